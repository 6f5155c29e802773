package compose

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"povpipe/internal/base/papers"
	"povpipe/reports/internal/chart"
	"povpipe/reports/internal/document"
	"povpipe/schema"
)

type partRow = *schema.DecompositionRow

type decompositionKey struct {
	schema.Pair
	lineMeasure
}

func decompositionOf(row partRow) decompositionKey {
	return decompositionKey{row.Pair, lineMeasure{row.Line, row.Measure}}
}

func methodTerm(method string) (name string, cited []papers.Paper) {
	switch method {
	case "shapley":
		return "Growth and redistribution (Shapley)", []papers.Paper{papers.Datt, papers.ShorrocksShapley}
	case "datt_ravallion":
		return "Growth and redistribution (Datt–Ravallion)", []papers.Paper{papers.Datt}
	case "contributions":
		return "Contributions of groups", []papers.Paper{papers.Foster}
	case "ravallion_huppi":
		return "Change within groups and shifts between them", []papers.Paper{papers.Huppi}
	case "within_between":
		return "Inequality within and between groups", []papers.Paper{papers.ShorrocksEntropy}
	case "lerman_yitzhaki":
		return "Inequality by income source", []papers.Paper{papers.Lerman}
	case "growth_incidence":
		return "Growth of the poorest", []papers.Paper{papers.RavallionChen}
	}
	return method, nil
}

func componentName(component string) string {
	names := map[string]string{
		"within":      "within groups",
		"between":     "between groups",
		"line":        "change in the line",
		"mean_growth": "growth of the mean",
	}
	return cmp.Or(names[component], spaced(component))
}

func (r *report) partName(row partRow) string {
	if row.Item == "" {
		return capitalised(componentName(row.Component))
	}
	analysis, _ := r.spec.Decompositions.Get(row.Analysis)
	if row.Component == "contribution" {
		return r.item(analysis.Groups.Value, row.Item)
	}
	return capitalised(componentName(row.Component)) + ": " + r.item(analysis.Groups.Value, row.Item)
}

// partUnit treats a growth rate as a level, since its percentages are not points.
func partUnit(row partRow) unit {
	return unit{percent: measureOf(row.Measure).percent, change: row.Across != "" && row.Method != "growth_incidence"}
}

// mainParts are the parts that add up to the total: the components, or the items where there is only one component.
func mainParts(rows []partRow) []partRow {
	if parts := filter(rows[1:], func(row partRow) bool { return row.Item == "" }); len(parts) > 0 {
		return parts
	}
	parts := slices.Clone(rows[1:])
	slices.SortStableFunc(parts, func(p, q partRow) int { return cmp.Compare(q.Estimate, p.Estimate) })
	return parts
}

func (r *report) decompositionName(row partRow) string {
	return joined(", ", r.measureName(row.Line, row.Measure), r.context(row.Subject), r.pairName(row.Pair))
}

func (r *report) decompositions() (all blocks) {
	incidence := indexBy(pointers(r.GrowthIncidence), func(row *schema.GrowthIncidenceRow) string {
		return row.Analysis
	})
	for _, rows := range groupBy(pointers(r.Decompositions), func(row partRow) string { return row.Analysis }) {
		key := rows[0].Analysis
		analysis, _ := r.spec.Decompositions.Get(key)
		title, _ := methodTerm(rows[0].Method)
		splits := groupBy(rows, decompositionOf)
		// Everyone comes before any group, and takes the room first.
		slices.SortStableFunc(splits, func(p, q []partRow) int {
			return cmp.Compare(min(len(p[0].By), 1), min(len(q[0].By), 1))
		})
		figure := document.Figure{
			Name:    fileName("decomposition", key),
			Title:   title,
			Caption: "The parts add up to the total. Lines are " + r.percentLevel() + " intervals.",
		}
		if points := incidence[key]; points != nil {
			figure = r.growthIncidence(points, rows, analysis.Annualize.Value)
		} else {
			figure.Panels = mapped(splits, r.partsPlot)
		}
		all = slices.Concat(
			all,
			heading(key, analysis.Scope),
			r.figures(figure),
			folded("Table of the parts", append(r.partsTable(title, splits), r.detailsTable(key)...)),
		)
	}
	return all
}

func (r *report) partsPlot(rows []partRow) chart.Panel {
	const mostParts = 30
	u := partUnit(rows[0])
	parts := mainParts(rows)
	plot := chart.Intervals{
		Title: r.decompositionName(rows[0]),
		X:     unit{u.percent, true}.axis("Contribution"),
		Bars:  true,
	}
	if len(parts) > mostParts {
		plot.Title += "; the largest " + whole(mostParts) + " of " + whole(len(parts))
	}
	for _, row := range append(slices.Clone(first(parts, mostParts)), rows[0]) {
		plot.Rows = append(
			plot.Rows,
			chart.Interval{
				Label: r.partName(row),
				Text:  u.round(row.Interval).estimate,
				Value: row.Estimate,
				Low:   row.ConfLow,
				High:  row.ConfHigh,
				Color: chart.Blue,
			},
		)
	}
	plot.Rows[len(plot.Rows)-1].Color = chart.Ink
	plot.Alt = plot.Title + ": " + listed(mapped(plot.Rows, func(row chart.Interval) string {
		return row.Label + " " + row.Text
	}), 10) + "."
	return plot
}

func (r *report) growthIncidence(points []*schema.GrowthIncidenceRow, parts []partRow, annual bool) document.Figure {
	const mostPoints = 150
	means := indexBy(filter(parts, func(row partRow) bool {
		return row.Component == "mean_growth"
	}), func(row partRow) schema.Pair {
		return row.Pair
	})
	figure := document.Figure{
		Name:  fileName("growth-incidence", points[0].Analysis),
		Title: "Growth incidence",
		Caption: "Growth at each rank, which is not that of the same people. Where the curve is above the " +
			"growth of the mean, that rank gained on the rest in the sample.",
	}
	isBare := func(row *schema.GrowthIncidenceRow) bool { return lacksBand(row.Estimate, row.BandLow, row.BandHigh) }
	figure.Caption = joined(" ", figure.Caption, r.bandCaveat(slices.ContainsFunc(points, isBare)))
	growth := unit{percent: true}
	yLabel := "Growth"
	if annual {
		yLabel = "Growth per year"
	}
	curves := groupBy(points, func(row *schema.GrowthIncidenceRow) schema.Pair { return row.Pair })
	slices.SortStableFunc(curves, func(p, q []*schema.GrowthIncidenceRow) int {
		return cmp.Compare(min(len(p[0].By), 1), min(len(q[0].By), 1))
	})
	for _, rows := range curves {
		curve := chart.Series{Label: yLabel, BandLabel: r.bandLabel(), Pen: chart.SeriesPen(0)}
		for _, row := range rows {
			curve.Add(row.X, row.Estimate, row.BandLow, row.BandHigh)
		}
		curve = inOrder(curve).Thinned(mostPoints)
		plot := chart.Plot{
			Title:  joined(", ", r.pairName(rows[0].Pair), r.context(rows[0].Subject)),
			X:      growth.axis("Rank, from the poorest"),
			Y:      growth.axis(yLabel),
			Series: []chart.Series{curve},
		}
		middle := rows[len(rows)/2]
		plot.X.Zero = true
		plot.Y.Zero = true
		atMiddle := growth.round(middle.Interval).estimate + " at the rank " + percent(middle.X)
		plot.Alt = "Growth incidence curve, " + plot.Title + ": growth is " + atMiddle + "."
		for _, mean := range first(means[rows[0].Pair], 1) {
			plot.Level = mean.Estimate
			plot.LevelLabel = "Growth of the mean: " + growth.round(mean.Interval).estimate
		}
		figure.Panels = append(figure.Panels, plot)
	}
	return figure
}

func (r *report) partsTable(title string, splits [][]partRow) blocks {
	t := r.newTable(
		fileName("decomposition", splits[0][0].Analysis),
		title,
		"decompositions.csv",
		labelColumn(
			"Part",
		),
		numberColumn("Estimate"),
		numberColumn(r.percentLevel()+" interval"),
		numberColumn("Share of total"),
	)
	for _, rows := range splits {
		section := r.decompositionName(rows[0])
		u := partUnit(rows[0])
		for _, row := range rows {
			t.add(section, func() []cell {
				estimate := u.round(row.Interval)
				share := unit{percent: true}.round(schema.Interval{Estimate: row.Share, StdError: row.ShareStdError})
				if row == rows[0] {
					share = rounded{}
				}
				return []cell{
					text(r.partName(row)),
					{Text: estimate.estimate, StdError: estimate.stdError, Marks: t.mark(row.Note)},
					text(estimate.interval),
					{Text: share.estimate, StdError: share.stdError},
				}
			})
		}
	}
	if !partUnit(splits[0][0]).change {
		return t.finish(errorsLegend)
	}
	return t.finish(changesLegend + " Shares mean little where the total may be zero.")
}

func (r *report) detailsTable(key string) blocks {
	type detailRow = *schema.DecompositionDetailRow
	analysis, _ := r.spec.Decompositions.Get(key)
	return pivot[detailRow]{
		name:   fileName("decomposition", key, "details"),
		title:  "What lies behind each part",
		source: "decomposition_details.csv",
		stub:   cmp.Or(analysis.Groups.Value, "Source"),
		legend: errorsLegend,
		section: func(row detailRow) string {
			return joined(", ", r.measureName(row.Line, row.Measure), r.context(row.Subject))
		},
		row: func(row detailRow) string { return row.Item },
		column: func(row detailRow) string {
			return strings.Replace(capitalised(spaced(row.Statistic)), "Index", "Own index", 1)
		},
		cell: func(t *table, row detailRow) cell {
			u := unit{
				percent: strings.HasSuffix(row.Statistic, "_share") ||
					row.Statistic == "index" && measureOf(row.Measure).percent,
			}
			return t.estimate(row.Interval, u, 0, row.Note)
		},
	}.tables(
		r,
		filter(pointers(r.DecompositionDetails), func(row detailRow) bool { return row.Analysis == key }),
	)
}

func (r *report) totalClause(total partRow) string {
	value := partUnit(total).round(total.Interval).estimate
	switch {
	case total.Across == "":
		return " is " + value + r.during(total.Wave)
	case total.Method == "growth_incidence":
		return " was " + value + ", " + r.pairName(total.Pair) + r.during(total.Wave) + bracketed(total.Note)
	}
	if !(total.ConfLow > 0 || total.ConfHigh < 0) {
		value += " in the sample"
	}
	if total.Across == "wave" {
		return " changed by " + value + " from " + r.pairName(total.Pair)
	}
	return " differs by " + value + " for " + r.pairName(total.Pair) + r.during(total.Wave)
}

// totalSentences gives a total's interval, and says if it leaves a change in doubt.
func (r *report) totalSentences(total partRow) string {
	interval := r.intervalSentence(total.Interval, partUnit(total))
	if interval != "" && total.Across != "" && total.ConfLow <= 0 && total.ConfHigh >= 0 {
		return interval + " It includes zero, so the direction is not shown."
	}
	return interval
}

// decompositionFindings tells, of each analysis, the first measure in the latest wave or pair.
func (r *report) decompositionFindings() (items []document.Item) {
	const mostParts = 4
	ofEveryone := filter(pointers(r.Decompositions), func(row partRow) bool { return row.By == "" })
	for _, rows := range groupBy(ofEveryone, func(row partRow) string { return row.Analysis }) {
		rows = last(groupBy(filter(rows, func(row partRow) bool {
			return row.Line == rows[0].Line && row.Measure == rows[0].Measure
		}), decompositionOf))
		total := rows[0]
		u := partUnit(rows[0])
		parts := filter(mainParts(rows), func(row partRow) bool { return defined(row.Estimate) })
		if !defined(total.Estimate) || len(parts) == 0 {
			continue
		}
		slices.SortStableFunc(parts, func(p, q partRow) int {
			return cmp.Compare(math.Abs(q.Estimate), math.Abs(p.Estimate))
		})
		analysis, _ := r.spec.Decompositions.Get(total.Analysis)
		named := mapped(first(parts, mostParts), func(row partRow) string {
			shown := u.round(row.Interval)
			name := r.partName(row)
			if row.Item == "" {
				name = componentName(row.Component)
			}
			return name + ", " + shown.estimate + bracketed(shown.interval)
		})
		largest := "Its largest estimated parts, with " + r.percentLevel() + " intervals: " + joined("; ", named...)
		items = append(items, document.Item{
			Color: chart.Ink,
			Lead:  r.subjectOf(total.Line, total.Measure, total.Welfare, analysis.Where.Value) + r.totalClause(total) + ".",
			Text:  joined(" ", r.totalSentences(total), largest+"."),
		})
	}
	return items
}
