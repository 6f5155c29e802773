package compose

import (
	"slices"
	"strings"

	"povpipe/internal/base/papers"
)

func testPapers(kind, curve string) []papers.Paper {
	switch kind {
	case "ks", "cvm":
		if strings.Contains(curve, "lorenz") {
			return []papers.Paper{papers.BarrettLorenz}
		}
		return []papers.Paper{papers.BarrettGaps}
	case "min_t", "elr":
		return []papers.Paper{papers.Chen}
	case "bft":
		return []papers.Paper{papers.Bishop, papers.Thuysbaert}
	case "wald":
		return []papers.Paper{papers.Wolak, papers.Thuysbaert}
	}
	return []papers.Paper{papers.Davidson}
}

// bibliography is the papers cited so far.
type bibliography []string

// cite gives the papers in brackets, or nothing if there are none.
func (b *bibliography) cite(cited ...papers.Paper) string {
	var citations []string
	for _, paper := range cited {
		if paper.Citation != "" && !slices.Contains(citations, paper.Citation) {
			citations = append(citations, paper.Citation)
			*b = append(*b, paper.Reference)
		}
	}
	return bracketed(joined("; ", citations...))
}

func (b bibliography) references() []string { return slices.Compact(slices.Sorted(slices.Values(b))) }
