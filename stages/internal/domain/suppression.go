package domain

import (
	"cmp"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/decompose"
	"povpipe/internal/stats/survey"
)

// suppression decides which groups are too small to publish.
type suppression struct{ MinRows int }

func (s suppression) tooFew() note.List { return note.Suppressed.With(words.Count(s.MinRows, "row")) }

// publishable is the domain itself, or else one without rows that says why.
func (s suppression) publishable(domain survey.Domain) survey.Domain {
	if fewest, most := domain.RowCounts(); most > 0 && fewest < s.MinRows {
		return domain.Emptied(s.tooFew())
	}
	return domain
}

// withheld says, for each subgroup of a decomposition, why its results are withheld, if they are. The total less the
// published parts gives away the sum of the others, so the next smallest joins them unless that sum has enough rows.
func (s suppression) withheld(subgroups int, sides []decompose.Divided) []note.List {
	reasons := make([]note.List, subgroups)
	fewest := make([][]int, len(sides))
	most := make([][]int, len(sides))
	for i, side := range sides {
		fewest[i], most[i] = side.RowCounts()
		for g := range reasons {
			if most[i][g] > 0 && fewest[i][g] < s.MinRows {
				reasons[g] = s.tooFew()
			}
		}
	}
	for i := range sides {
		var published []int
		hiddenRows := 0
		hidesAny := false
		for g, reason := range reasons {
			if reason != nil {
				hiddenRows += fewest[i][g]
				hidesAny = hidesAny || most[i][g] > 0
			} else if most[i][g] > 0 {
				published = append(published, g)
			}
		}
		// Any subgroup that is still published has enough rows by itself.
		if hidesAny && hiddenRows < s.MinRows && len(published) > 0 {
			smallest := slices.MinFunc(published, func(g, h int) int { return cmp.Compare(fewest[i][g], fewest[i][h]) })
			reasons[smallest] = note.SuppressedWithOthers.With()
		}
	}
	return reasons
}
