package compose

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"povpipe/reports/internal/chart"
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
	if slices.ContainsFunc(t.points, isWorthDrawing) {
		title := r.withLine(curveOf(t.curve).name+"s", t.line)
		if len(tests) == 1 {
			title = joined(": ", r.givenLabel(t), title)
		}
		all = append(all, document.Figure{
			Name:    fileName("comparison", t.Analysis, t.Name, r.welfareKey(t.Welfare), t.Wave, t.By, t.Group, t.A, t.B),
			Title:   joined(", ", title, r.context(t.Subject), r.pairName(t.Pair)),
			Caption: readingOf(t.curve),
			Panels:  r.testPanels(t),
		})
	}
	says := func(t *test) string { return joined(" ", t.Summary, r.rangesSentence(t), noteSentence(t.Note)) }
	all = append(all, document.List(mapped(groupBy(tests, says), func(alike []*test) document.Item {
		return document.Item{
			Lead:  joined("; ", mapped(alike, r.testHeading)...),
			Text:  says(alike[0]),
			Color: conclusionOf(alike[0]).color(),
		}
	})))
	done := filter(tests, func(t *test) bool { return conclusionOf(t).direction != unknown })
	return slices.Concat(all, r.hypothesesTable("", "", done, func(t *test) string {
		if len(tests) == 1 {
			return ""
		}
		return r.testLabel(t)
	}), r.crossingsTable(t))
}

// isWorthDrawing is false where a side is suppressed, or nobody on either is poor.
func isWorthDrawing(p *schema.ComparedCurveRow) bool {
	return defined(p.EstimateA) && defined(p.EstimateB) && (p.EstimateA != 0 || p.EstimateB != 0)
}

func noteSentence(note string) string {
	if note == "" {
		return ""
	}
	return "Note: " + note + "."
}

func (r *report) testPanels(t *test) []chart.Panel {
	a := chart.Series{Label: r.item(t.Across, t.A), Pen: chart.SeriesPen(1)}
	b := chart.Series{Label: r.item(t.Across, t.B), Pen: chart.SeriesPen(0)}
	d := chart.Series{
		Pen:       chart.Pen{Color: chart.Ink, Width: 1.6},
		BandLabel: r.percentLevel() + " band for the whole curve",
	}
	for _, p := range t.points {
		a.Y, b.Y = append(a.Y, p.EstimateA), append(b.Y, p.EstimateB)
		d.Add(p.X, p.EstimateB-p.EstimateA, p.BandLow, p.BandHigh)
	}
	a.X, b.X = d.X, d.X
	a = inOrder(a)
	b = inOrder(b)
	d = inOrder(d)
	point := t.points[0].CurvePoint
	where := r.whereOf(t.Analysis)
	corners := append(r.corner(point, side(where, t.Pair, t.A), a), r.corner(point, side(where, t.Pair, t.B), b)...)
	series := withoutFlatEnd(t.curve, []chart.Series{a, b, d})
	term := curveOf(t.curve)
	both := basePlot(
		"Both curves",
		fmt.Sprintf("%ss of %s and %s. %s", term.name, a.Label, b.Label, t.Summary),
		point,
		series[:2],
		corners,
	)
	difference := chart.Plot{
		Title:     b.Label + " minus " + a.Label,
		X:         both.X,
		Y:         unit{term.shareY, true}.axis("Difference"),
		Series:    series[2:],
		Spans:     r.spans(t, series[2]),
		Crossings: crossingsOf(t, d),
	}
	difference.X.Zero = both.X.Zero || both.Series[0].X[0] == 0
	difference.Alt = fmt.Sprintf(
		"%s, with its band. In the sample the curves cross %s.",
		difference.Title,
		times(len(difference.Crossings)),
	)
	return []chart.Panel{both, difference}
}

// gain says what it means for a side to be on the better side of the other.
func gainIn(t topic) string {
	return [...]string{"higher", "less poverty", "less inequality", "higher welfare"}[t]
}

// spans shades in the colour of the side that is better off. A test without ranges of its own gets those of its band.
func (r *report) spans(t *test, d chart.Series) (spans []chart.Span) {
	subject := curveOf(t.curve).topic
	var strips []chart.Span
	for _, s := range []struct {
		side, label string
		color       chart.Color
	}{{"b", t.B, chart.Blue}, {"a", t.A, chart.Vermilion}} {
		above := s.side
		if subject == poverty {
			above = map[string]string{"a": "b", "b": "a"}[s.side]
		}
		claim := r.item(t.Across, s.label) + " has " + gainIn(subject)
		shaded := chart.Span{
			Label:  claim + ": significant at each point",
			Color:  s.color,
			Ranges: t.rangesOf("test", above),
		}
		if len(t.ranges) == 0 {
			shaded.Label = claim + ": the band excludes zero"
			shaded.Ranges = clearOfZero(d, above == "b")
		}
		spans = append(spans, shaded)
		strips = append(
			strips,
			chart.Span{Label: claim + " in the sample", Color: s.color, Strip: true, Ranges: t.rangesOf("sample", above)},
		)
	}
	return append(spans, strips...)
}

func (t *test) rangesOf(basis, above string) (ranges [][2]float64) {
	for _, row := range t.ranges {
		if row.Basis == basis && row.Above == above {
			ranges = append(ranges, [2]float64{row.From, row.To})
		}
	}
	return ranges
}

func clearOfZero(d chart.Series, above bool) (ranges [][2]float64) {
	open := false
	for i, x := range d.X {
		isClear := defined(d.Low[i]) && defined(d.High[i]) &&
			(above && d.Low[i] > negligible(d) || !above && d.High[i] < -negligible(d))
		if isClear && open {
			ranges[len(ranges)-1][1] = x
		} else if isClear {
			ranges = append(ranges, [2]float64{x, x})
		}
		open = isClear
	}
	return ranges
}

// negligible is the size of a difference that is only rounding, as where Lorenz curves meet at 1.
func negligible(d chart.Series) float64 {
	if middle := d.High[len(d.High)/2] - d.Low[len(d.Low)/2]; defined(middle) {
		return 1e-9 * math.Abs(middle)
	}
	return 0
}

// crossingsOf takes a test's own crossings, or else reads them off the drawn line.
func crossingsOf(t *test, d chart.Series) (xs []float64) {
	if t.kind == "" || len(t.crossings) > 0 {
		return mapped(t.crossings, func(row *schema.CrossingRow) float64 { return row.X })
	}
	previous := -1
	for i, y := range d.Y {
		if !defined(y) || math.Abs(y) <= negligible(d) {
			continue
		}
		if previous >= 0 && (y > 0) != (d.Y[previous] > 0) {
			xs = append(xs, d.X[previous]+(d.X[i]-d.X[previous])*d.Y[previous]/(d.Y[previous]-y))
		}
		previous = i
	}
	return xs
}

// rangesSentence gives the stretches on which a test that is undecided overall does find a difference.
func (r *report) rangesSentence(t *test) string {
	if t.Verdict != "undecided" {
		return ""
	}
	var claims []string
	for _, s := range [][2]string{{"a", t.A}, {"b", t.B}} {
		if ranges := t.rangesOf("test", s[0]); len(ranges) > 0 {
			widest := slices.MaxFunc(ranges, func(p, q [2]float64) int { return cmp.Compare(p[1]-p[0], q[1]-q[0]) })
			claims = append(
				claims,
				fmt.Sprintf(
					"the curve of %s is significantly above from %s to %s",
					r.item(t.Across, s[1]),
					significant(widest[0], 3),
					significant(widest[1], 3),
				),
			)
		}
	}
	if claims == nil {
		return ""
	}
	return "At its widest, " + listed(claims, 2) + "; a range found by looking at the data is not a test at that level."
}

// hypothesis puts "a<=b" and its kin into words.
func hypothesis(code, a, b string) string {
	words := map[string]string{
		"a<=b":    "A nowhere above B",
		"a>=b":    "A nowhere below B",
		"a=b":     "equal curves",
		"any":     "any other",
		"a>b":     "A above B throughout",
		"a<b":     "A below B throughout",
		"not a>b": "A not above B throughout",
		"not a<b": "A not below B throughout",
	}
	return strings.NewReplacer("A", a, "B", b).Replace(cmp.Or(words[code], code))
}

// hypothesisPair leaves out an alternative that is only the null's negation.
func hypothesisPair(h0, h1, a, b string) string {
	null := hypothesis(h0, a, b)
	if h0 == "a=b" {
		null = capitalised(null)
	}
	if h1 == "any" || h0 == "not "+h1 {
		return null
	}
	return null + ", against " + hypothesis(h1, a, b)
}

func (r *report) hypothesesTable(name, title string, tests []*test, section func(*test) string) blocks {
	t := r.newTable(
		name,
		title,
		"tests.csv",
		labelColumn("Null hypothesis"),
		numberColumn("Statistic"),
		numberColumn("p-value"),
		numberColumn("At "+r.percentAlpha()),
	)
	for _, one := range tests {
		for _, h := range one.hypotheses {
			t.add(section(one), func() []cell {
				decision := map[string]string{"true": "rejected", "false": "not rejected"}[h.Reject]
				p := text(pValue(h.PValue))
				if name != "" {
					p.Marks = t.mark(one.Note)
				}
				return []cell{
					text(hypothesisPair(h.H0, h.H1, r.item(h.Across, h.A), r.item(h.Across, h.B))),
					text(significant(h.Statistic, 3)),
					p,
					text(cmp.Or(decision, blank)),
				}
			})
		}
	}
	if len(tests) == 0 {
		return nil
	}
	return t.finish(r.adjustmentNote(tests[0].Analysis))
}

func (r *report) adjustmentNote(analysis string) string {
	if comparison, _ := r.spec.Comparisons.Get(analysis); comparison.Adjust.Value == "holm" {
		return "p-values are adjusted for all the pairs by Holm's method."
	}
	return ""
}

func (r *report) crossingsTable(one *test) blocks {
	const mostOnPage = 8
	t := r.newTable(
		fileName("crossings", one.Analysis, one.Name, r.welfareKey(one.Welfare), one.Wave, one.By, one.Group, one.A, one.B),
		joined(
			", ",
			"Crossings",
			r.context(one.Subject),
			r.pairName(one.Pair),
		),
		"crossings.csv",
		numberColumn("Crossing"),
		numberColumn(curveOf(one.curve).x),
		labelColumn("Was above"),
	)
	if !r.forPaper {
		t.room = mostOnPage
	}
	for _, row := range one.crossings {
		t.add("", func() []cell {
			at := unit{}.round(schema.Interval{Estimate: row.X, StdError: row.StdError})
			above := map[string]string{"a": row.A, "b": row.B}[row.AboveBefore]
			return []cell{
				text(whole(row.Crossing)),
				{Text: at.estimate, StdError: at.stdError, Marks: t.mark(row.Note)},
				text(r.item(row.Across, above)),
			}
		})
	}
	return t.finish(errorsLegend)
}
