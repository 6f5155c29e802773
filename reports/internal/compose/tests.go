package compose

import (
	"cmp"
	"math"
	"slices"

	"povpipe/reports/internal/document"
	"povpipe/schema"
)

// test is all that the tables say about one test of one pair.
type test struct {
	*schema.VerdictRow
	kind, line, curve string // kind is empty for a search for crossings, which has no hypotheses
	hypotheses        []*schema.TestRow
	points            []*schema.ComparedCurveRow
	ranges            []*schema.RangeRow
	crossings         []*schema.CrossingRow
}

func gatherTests(results *schema.Tables) []*test {
	type key struct {
		schema.Pair
		name string
	}
	hypotheses := indexBy(pointers(results.Tests), func(row *schema.TestRow) key { return key{row.Pair, row.Name} })
	points := indexBy(pointers(results.ComparedCurves), func(row *schema.ComparedCurveRow) key {
		return key{row.Pair, row.Name}
	})
	ranges := indexBy(pointers(results.Ranges), func(row *schema.RangeRow) key { return key{row.Pair, row.Name} })
	crossings := indexBy(pointers(results.Crossings), func(row *schema.CrossingRow) key {
		return key{row.Pair, row.Name}
	})
	return mapped(pointers(results.Verdicts), func(verdict *schema.VerdictRow) *test {
		k := key{verdict.Pair, verdict.Name}
		t := &test{
			VerdictRow: verdict,
			hypotheses: hypotheses[k],
			points:     points[k],
			ranges:     ranges[k],
			crossings:  crossings[k],
		}
		if len(t.hypotheses) > 0 {
			t.kind = t.hypotheses[0].Test
			t.line = t.hypotheses[0].Line
			t.curve = t.hypotheses[0].Curve
		} else if len(t.points) > 0 {
			t.line = t.points[0].Line
			t.curve = t.points[0].Curve
		}
		return t
	})
}

func (r *report) givenLabel(t *test) string {
	comparison, _ := r.spec.Comparisons.Get(t.Analysis)
	declared, _ := comparison.Tests.Get(t.Name)
	return declared.Label.Value
}

func (r *report) testLabel(t *test) string { return cmp.Or(r.givenLabel(t), t.Name) }

func (r *report) testHeading(t *test) string { return r.testLabel(t) + ": " + testName(t.kind) }

// picture is the same for tests that can share a figure: one curve and grid, and no ranges of their own.
type picture struct {
	schema.Pair
	line, curve, owner string
	points             int
	from, to           uint64
}

func pictureOf(t *test) picture {
	p := picture{Pair: t.Pair, line: t.line, curve: t.curve, points: len(t.points)}
	if p.points == 0 || len(t.ranges) > 0 || len(t.crossings) > 0 {
		p.owner = t.Name
	} else {
		p.from = math.Float64bits(t.points[0].X)
		p.to = math.Float64bits(last(t.points).X)
	}
	return p
}

// testExhibit is both curves and their difference, with the tests that they belong to beneath.
func (r *report) testExhibit(tests []*test) (all blocks) {
	t := tests[0]
	if t.hasCurves() {
		title := r.withLine(curveOf(t.curve).name+"s", t.line)
		if len(tests) == 1 {
			title = joined(": ", r.givenLabel(t), title)
		}
		hasGaps := slices.ContainsFunc(t.points, func(p *schema.ComparedCurveRow) bool {
			return lacksBand(p.EstimateB-p.EstimateA, p.BandLow, p.BandHigh)
		})
		all = append(all, document.Figure{
			Name:    fileName("comparison", t.Analysis, t.Name, r.welfareKey(t.Welfare), t.Wave, t.By, t.Group, t.A, t.B),
			Title:   joined(", ", title, r.context(t.Subject), r.pairName(t.Pair)),
			Caption: joined(" ", readingOf(t.curve), r.bandCaveat(hasGaps)),
			Panels:  r.testPanels(t),
		})
	}
	says := func(t *test) string {
		return joined(" ", t.Summary, r.rangesSentence(t), noteSentence(t.Note), r.contrary(t, conclusionOf(t)))
	}
	all = append(all, document.List(mapped(groupBy(tests, says), func(alike []*test) document.Item {
		return document.Item{
			Lead:  joined("; ", mapped(alike, r.testHeading)...),
			Text:  says(alike[0]),
			Color: conclusionOf(alike[0]).color(),
		}
	})))
	done := filter(tests, func(t *test) bool { return isCompared(conclusionOf(t)) })
	return slices.Concat(all, r.hypothesesTable("", "", done, func(t *test) string {
		if len(tests) == 1 {
			return ""
		}
		return r.testLabel(t)
	}), r.crossingsTable(t))
}

// hasCurves is false where a side is suppressed, or nobody on either is poor.
func (t *test) hasCurves() bool {
	return slices.ContainsFunc(t.points, func(p *schema.ComparedCurveRow) bool {
		return defined(p.EstimateA) && defined(p.EstimateB) && (p.EstimateA != 0 || p.EstimateB != 0)
	})
}

func noteSentence(note string) string {
	if note == "" {
		return ""
	}
	return "Note: " + note + "."
}

// rangesSentence gives the stretches on which a test that is undecided overall does find a difference,
// unless its summary has given those of its band.
func (r *report) rangesSentence(t *test) string {
	if t.Verdict != "undecided" || t.AAboveWhere+t.BAboveWhere != "" {
		return ""
	}
	var claims []string
	for _, s := range [][2]string{{"a", t.A}, {"b", t.B}} {
		if ranges := t.rangesOf("test", s[0]); len(ranges) > 0 {
			widest := slices.MaxFunc(ranges, func(p, q [2]float64) int { return cmp.Compare(p[1]-p[0], q[1]-q[0]) })
			ends := slices.Compact([]string{significant(widest[0], 3), significant(widest[1], 3)})
			claims = append(claims, "the curve of "+r.item(t.Across, s[1])+" is above at "+joined(" to ", ends...))
		}
	}
	if claims == nil {
		return ""
	}
	return "Tested point by point, " + listed(claims, 2) + ". Among many points, some pass by chance."
}
