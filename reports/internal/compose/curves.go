package compose

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"povpipe/reports/internal/chart"
	"povpipe/reports/internal/document"
	"povpipe/schema"
)

type curveRow = *schema.CurveRow

// A grid of population shares with steps up to this is fine enough to read as a curve.
const fineStep = 0.0201

func (r *report) curves() (all blocks) {
	for _, rows := range groupBy(pointers(r.Curves), func(row curveRow) string { return row.Analysis }) {
		key := rows[0].Analysis
		analysis, _ := r.spec.Curves.Get(key)
		figure := document.Figure{
			Name:  fileName("curves", key),
			Title: r.withLine(curveOf(rows[0].Curve).name+"s", rows[0].Line),
		}
		isBare := func(row curveRow) bool { return lacksBand(row.Estimate, row.BandLow, row.BandHigh) }
		coverage := "Each shaded band covers all its points at once, with " + r.percentLevel() + " confidence."
		figure.Caption = joined(" ", coverage, r.bandCaveat(slices.ContainsFunc(rows, isBare)), readingOf(rows[0].Curve))
		for _, rows := range groupBy(rows, func(row curveRow) [2]string { return [2]string{row.Welfare, row.By} }) {
			s := rows[0].Subject
			title := cmp.Or(r.whichWelfare(s.Welfare), "Everyone")
			label := func(row curveRow) string { return r.item("wave", row.Wave) }
			if s.By != "" {
				wave := last(rows).Wave
				rows = filter(rows, func(row curveRow) bool { return row.Wave == wave })
				title = joined(", ", "By "+s.By, r.whichWelfare(s.Welfare), r.item("wave", wave))
				label = func(row curveRow) string { return r.item(row.By, row.Group) }
			}
			figure.Panels = append(
				figure.Panels,
				r.curvePlot(title, analysis.Where.Value, groupBy(rows, func(row curveRow) schema.Subject {
					return row.Subject
				}), label),
			)
		}
		all = slices.Concat(all, heading(key, analysis.Scope), r.figures(figure))
	}
	return all
}

func (r *report) bandLabel() string { return r.percentLevel() + " band, for all its points at once" }

func lacksBand(estimate, low, high float64) bool {
	return defined(estimate) && !(defined(low) && defined(high))
}

// bandCaveat says where a band is not to be relied on, or why it has gaps.
func (r *report) bandCaveat(hasGaps bool) string {
	switch {
	case !r.spec.IsRobust():
		return "The band may be too narrow where few rows bear it, as at the ends of a curve."
	case hasGaps:
		return "The band is drawn only where enough rows bear it."
	}
	return ""
}

func readingOf(curve string) string {
	switch {
	case isTIP(curve):
		return "A higher curve is more poverty. It turns flat at the headcount, and its height there is the mean gap."
	case isLorenz(curve):
		return "A curve nearer the diagonal is less inequality."
	case curveOf(curve).topic == poverty:
		return "A higher curve is more poverty."
	case curveOf(curve).topic == welfare:
		return "A higher curve is higher welfare."
	}
	return ""
}

func (r *report) curvePlot(title, where string, curves [][]curveRow, label func(curveRow) string) chart.Plot {
	const mostPoints = 150
	point := curves[0][0].CurvePoint
	var series []chart.Series
	var corners []chart.Corner
	for i, rows := range curves {
		s := chart.Series{Label: label(rows[0]), Pen: chart.SeriesPen(i)}
		for _, row := range rows {
			s.Add(row.X, row.Estimate, row.BandLow, row.BandHigh)
		}
		s = inOrder(s)
		if len(curves) <= chart.MostSeries {
			corners = append(
				corners,
				r.corner(point, population{where, rows[0].Welfare, rows[0].Wave, rows[0].By, rows[0].Group}, s)...)
		}
		series = append(series, s)
	}
	alt := fmt.Sprintf("%s: %s.", title, curveOf(point.Curve).name)
	if len(series) > 1 {
		alt = fmt.Sprintf(
			"%s: %ss of %s.",
			title,
			curveOf(point.Curve).name,
			listed(mapped(series, func(s chart.Series) string {
				return s.Label
			}), 8),
		)
	}
	if len(series) > chart.MostSeries {
		series = extremes(series)
	}
	return basePlot(title, alt, point, mapped(withoutFlatEnd(point.Curve, series), func(s chart.Series) chart.Series {
		return s.Thinned(mostPoints)
	}), corners)
}

// inOrder sorts a grid that the spec listed out of order.
func inOrder(s chart.Series) chart.Series {
	if slices.IsSorted(s.X) {
		return s
	}
	order := make([]int, len(s.X))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(s.X[i], s.X[j]) })
	return s.Picked(order)
}

func basePlot(title, alt string, point schema.CurvePoint, series []chart.Series, corners []chart.Corner) chart.Plot {
	curve := point.Curve
	plot := chart.Plot{Title: title, Alt: alt, Series: series, Corners: corners}
	plot.X, plot.Y = curveOf(curve).axes()
	// A curve over lines takes a line only if each row has its own.
	if plot.X.Label == "Poverty line" && point.Line != "" {
		plot.X.Label = "Multiple of each row's own line"
	}
	if isLorenz(curve) {
		plot.Diagonal, plot.X.Zero, plot.Y.Zero = "Equality", true, true
	}
	if isLorenz(curve) || isTIP(curve) {
		plot.Series = mapped(series, fromOrigin)
	}
	if len(corners) > 0 {
		plot.X.Zero, plot.Y.Zero = true, true
		// One pair of words explains every corner: on the outermost guides, where nothing else is.
		var furthest, highest int
		for i, corner := range corners {
			if corner.X > corners[furthest].X {
				furthest = i
			}
			if corner.Y > corners[highest].Y {
				highest = i
			}
		}
		corners[furthest].XLabel, corners[highest].YLabel = "headcount", "mean gap"
	}
	return plot
}

// fromOrigin starts a cumulative curve at zero, if its grid starts next to it.
func fromOrigin(s chart.Series) chart.Series {
	if !(s.X[0] > 0 && s.X[0] < fineStep) || !defined(s.Y[0]) {
		return s
	}
	for _, values := range []*[]float64{&s.X, &s.Y, &s.Low, &s.High} {
		if *values != nil {
			// Times zero, so that a band that is absent at the first point is absent at the origin.
			*values = append([]float64{0 * math.Abs((*values)[0])}, *values...)
		}
	}
	return s
}

// extremes names the highest and the lowest of many curves, and draws the rest in grey.
func extremes(series []chart.Series) []chart.Series {
	const mostDrawn = 60
	height := func(s chart.Series) (sum float64) {
		for _, y := range filter(s.Y, defined) {
			sum += y
		}
		return sum
	}
	series = filter(series, func(s chart.Series) bool { return slices.ContainsFunc(s.Y, defined) })
	if len(series) < 3 {
		return series
	}
	slices.SortStableFunc(series, func(a, b chart.Series) int { return cmp.Compare(height(a), height(b)) })
	lowest := series[0]
	highest := last(series)
	others := series[1 : len(series)-1]
	lowest.Label, lowest.Pen, highest.Label, highest.Pen = "Lowest: "+lowest.Label, chart.SeriesPen(
		0,
	), "Highest: "+highest.Label, chart.SeriesPen(
		1,
	)
	var drawn []chart.Series
	for i := 0; i < len(others); i += (len(others) + mostDrawn - 1) / mostDrawn {
		drawn = append(drawn, chart.Series{Pen: chart.Pen{Color: chart.Faint, Width: 0.8}, X: others[i].X, Y: others[i].Y})
	}
	drawn[0].Label = count(len(others), "other")
	if len(drawn) < len(others) {
		drawn[0].Label = whole(len(drawn)) + " of " + drawn[0].Label
	}
	return append(drawn, highest, lowest)
}

// flatFrom is the first point of a curve's flat end.
func flatFrom(ys []float64) int {
	from := len(ys) - 1
	for from > 0 && ys[from-1] == last(ys) {
		from--
	}
	return from
}

// withoutFlatEnd stops TIP curves a little past the largest headcount, since nothing changes beyond it.
func withoutFlatEnd(curve string, series []chart.Series) []chart.Series {
	if !isTIP(curve) {
		return series
	}
	var end float64
	for _, s := range series {
		if defined(last(s.Y)) {
			end = max(end, 1.3*s.X[flatFrom(s.Y)])
		}
	}
	return mapped(series, func(s chart.Series) chart.Series { return s.CutAt(end) })
}

// corner marks a TIP curve's headcount and gap: from the indices if they have the headcount,
// and otherwise where this curve, or an earlier one of the same people, turns flat on a fine grid.
func (r *report) corner(point schema.CurvePoint, who population, s chart.Series) []chart.Corner {
	if !isTIP(point.Curve) || !defined(last(s.Y)) || last(s.Y) <= 0 {
		return nil
	}
	key := estimand{who, point.Line, "headcount"}
	from := flatFrom(s.Y)
	headcount, known := r.headcounts[key]
	if row := r.levels[key]; row != nil {
		headcount = row.Estimate
		known = true
	} else if from > 0 && from < len(s.X)-1 && s.X[from]-s.X[from-1] <= fineStep {
		headcount = s.X[from]
		known = true
		if who != (population{}) {
			r.headcounts[key] = headcount
		}
	}
	// A grid may end at the headcount itself, which a fine one overshoots by part of a step.
	if !known || !(headcount <= 1.02*last(s.X)) {
		return nil
	}
	return []chart.Corner{{X: headcount, Y: last(s.Y), Color: s.Pen.Color}}
}
