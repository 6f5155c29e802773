package compose

import (
	"fmt"
	"math"

	"povpipe/reports/internal/chart"
	"povpipe/schema"
)

func (r *report) testPanels(t *test) []chart.Panel {
	a := chart.Series{Label: r.item(t.Across, t.A), Pen: chart.SeriesPen(1)}
	b := chart.Series{Label: r.item(t.Across, t.B), Pen: chart.SeriesPen(0)}
	d := chart.Series{Pen: chart.Pen{Color: chart.Ink, Width: 1.6}, BandLabel: r.bandLabel()}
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

// gainIn says what it means for a side to be on the better side of the other.
func gainIn(t topic) string {
	return [...]string{"a higher value", "less poverty", "less inequality", "higher welfare"}[t]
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
			Label:  claim + ": significant point by point",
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
	least := negligible(d)
	for i, x := range d.X {
		isClear := defined(d.Low[i]) && defined(d.High[i]) &&
			(above && d.Low[i] > least || !above && d.High[i] < -least)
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
	var largest float64
	for _, y := range filter(d.Y, defined) {
		largest = max(largest, math.Abs(y))
	}
	return 1e-9 * largest
}

// crossingsOf takes a test's own crossings, or else reads them off the drawn line.
func crossingsOf(t *test, d chart.Series) (xs []float64) {
	if t.kind == "" || len(t.crossings) > 0 {
		return mapped(t.crossings, func(row *schema.CrossingRow) float64 { return row.X })
	}
	previous := -1
	least := negligible(d)
	for i, y := range d.Y {
		if !defined(y) || math.Abs(y) <= least {
			continue
		}
		if previous >= 0 && (y > 0) != (d.Y[previous] > 0) {
			xs = append(xs, d.X[previous]+(d.X[i]-d.X[previous])*d.Y[previous]/(d.Y[previous]-y))
		}
		previous = i
	}
	return xs
}
