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

type indexRow = *schema.IndexRow

type lineMeasure struct{ line, measure string }

func indexMeasure(row indexRow) lineMeasure { return lineMeasure{row.Line, row.Measure} }
func indexWave(row indexRow) string         { return row.Wave }
func indexWelfare(row indexRow) string      { return row.Welfare }

func (r *report) indexName(row indexRow) string { return r.measureName(row.Line, row.Measure) }

func (r *report) indices() (all blocks) {
	for _, rows := range groupBy(pointers(r.Indices), func(row indexRow) string { return row.Analysis }) {
		analysis, _ := r.spec.Indices.Get(rows[0].Analysis)
		all = append(all, heading(rows[0].Analysis, analysis.Scope)...)
		for _, rows := range groupBy(rows, func(row indexRow) string { return row.By }) {
			if rows[0].By == "" {
				all = slices.Concat(all, r.trends(rows), r.headlineTable(rows), r.changesTable(rows))
				continue
			}
			all = append(all, document.Heading{Level: 4, Text: "By " + rows[0].By})
			all = slices.Concat(all, r.rankedGroups(rows), folded("Table by "+rows[0].By, r.groupsTable(rows)))
		}
	}
	return all
}

func (r *report) trends(rows []indexRow) blocks {
	waves := distinct(rows, indexWave)
	if len(waves) < 2 {
		return nil
	}
	const mostWaves = 120
	figure := document.Figure{
		Name:    fileName("indices", rows[0].Analysis),
		Title:   "Indices over waves",
		Caption: "Bars are " + r.percentLevel() + " intervals.",
	}
	if len(waves) > mostWaves {
		waves = latest(waves, mostWaves)
		figure.Caption = fmt.Sprintf("%s The last %d waves.", figure.Caption, mostWaves)
	}
	several := len(distinct(rows, indexWelfare)) > 1
	if !several {
		figure.Title = joined(", ", figure.Title, r.whichWelfare(rows[0].Welfare))
	}
	at := places(waves)
	measures := len(distinct(rows, indexMeasure))
	for _, rows := range groupBy(rows, indexMeasure) {
		for variables := range slices.Chunk(groupBy(rows, indexWelfare), chart.MostSeries) {
			u := levelUnit(rows[0].Measure)
			plot := chart.Plot{
				Title:  r.indexName(rows[0]),
				Narrow: measures == 3 || measures > 4,
				X:      chart.Axis{Label: "Wave", Categories: waves},
				Y:      u.axis(measureOf(rows[0].Measure).name),
			}
			plot.Alt = plot.Title + " by wave."
			for i, rows := range variables {
				series := chart.Series{Pen: chart.SeriesPen(i)}
				if several {
					series.Label = r.welfareName(rows[0].Welfare)
				}
				for _, row := range rows {
					if place, shown := at[row.Wave]; shown {
						series.Add(float64(place), row.Estimate, row.ConfLow, row.ConfHigh)
					}
				}
				values := mapped(latest(rows, 12), func(row indexRow) string {
					return u.round(row.Interval).estimate + " in " + row.Wave
				})
				plot.Series = append(plot.Series, series)
				plot.Alt = plot.Alt + " " + joined(": ", series.Label, listed(values, 12)) + "."
			}
			figure.Panels = append(figure.Panels, plot)
		}
	}
	return r.figures(figure)
}

func (r *report) indexCell(t *table, row indexRow) cell {
	return t.estimate(row.Interval, levelUnit(row.Measure), row.N, row.Note)
}

func (r *report) headlineTable(rows []indexRow) blocks {
	name := fileName("indices", rows[0].Analysis)
	waves := len(distinct(rows, indexWave))
	if waves == 1 {
		t := r.newTable(
			name,
			joined(", ", "Estimates", r.item("wave", rows[0].Wave)),
			"indices.csv",
			labelColumn("Measure"),
			numberColumn("Estimate"),
			numberColumn(r.percentLevel()+" interval"),
		)
		for _, row := range rows {
			t.add(r.whichWelfare(row.Welfare), func() []cell {
				return []cell{
					text(r.indexName(row)),
					r.indexCell(t, row),
					text(levelUnit(row.Measure).round(row.Interval).interval),
				}
			})
		}
		return t.finish(errorsLegend)
	}
	p := pivot[indexRow]{
		name:    name,
		title:   "Estimates by wave",
		source:  "indices.csv",
		stub:    "Measure",
		legend:  errorsLegend,
		row:     r.indexName,
		column:  indexWave,
		section: func(row indexRow) string { return r.whichWelfare(row.Welfare) },
		cell: func(t *table, row indexRow) cell {
			c := r.indexCell(t, row)
			c.Detail = levelUnit(row.Measure).round(row.Interval).interval
			return c
		},
	}
	if !r.forPaper {
		p.legend = "Standard errors in brackets, and " + r.percentLevel() + " intervals beneath."
	}
	if waves > 6 && waves > len(distinct(rows, indexMeasure)) {
		p.stub, p.row, p.column = "Wave", p.column, p.row
	}
	return p.tables(r, rows)
}

type differenceRow = *schema.DifferenceRow

func (r *report) whereOf(comparison string) string {
	analysis, _ := r.spec.Comparisons.Get(comparison)
	return analysis.Where.Value
}

// changesOf finds, in any comparison, the changes over waves of the indices in rows.
func (r *report) changesOf(rows []indexRow) []differenceRow {
	type change struct {
		from string
		to   estimand
	}
	wanted := places(mapped(rows, func(row indexRow) estimand {
		return estimand{r.indexed(row.Subject), row.Line, row.Measure}
	}))
	key := func(row differenceRow) change {
		return change{row.A, estimand{side(r.whereOf(row.Analysis), row.Pair, row.B), row.Line, row.Measure}}
	}
	found := filter(pointers(r.Differences), func(row differenceRow) bool {
		if row.Across != "wave" || row.By != "" {
			return false
		}
		_, ok := wanted[key(row).to]
		return ok
	})
	return mapped(groupBy(found, key), func(alike []differenceRow) differenceRow { return alike[0] })
}

func (r *report) changesTable(rows []indexRow) blocks {
	changes := r.changesOf(rows)
	if len(changes) == 0 && len(distinct(rows, indexWave)) > 1 {
		return blocks{
			document.Remark(
				"Overlapping intervals do not show that nothing changed. For changes with their own standard " +
					"errors, list these measures in a comparison across waves.",
			),
		}
	}
	p := pivot[differenceRow]{title: "Changes", source: "differences.csv", stub: "Measure", legend: changesLegend,
		section: func(row differenceRow) string { return r.whichWelfare(row.Welfare) },
		row:     func(row differenceRow) string { return r.measureName(row.Line, row.Measure) },
		column:  func(row differenceRow) string { return r.pairName(row.Pair) },
		cell: func(t *table, row differenceRow) cell {
			c := r.differenceCell(t, row)
			c.Detail = pClause(row.PValue)
			return c
		}}
	if slices.ContainsFunc(changes, func(row differenceRow) bool { return r.adjustmentNote(row.Analysis) != "" }) {
		p.legend += " The comparison adjusts p-values by Holm's method."
	}
	if pairs := len(distinct(changes, p.column)); pairs > 6 && pairs > len(distinct(changes, p.row)) {
		p.stub, p.row, p.column = "Waves", p.column, p.row
	}
	return p.tables(r, changes)
}

func (r *report) groupsTable(rows []indexRow) blocks {
	by := rows[0].By
	return pivot[indexRow]{
		name:       fileName("indices", rows[0].Analysis, "by", by),
		title:      "Estimates by " + by,
		source:     "indices.csv",
		stub:       by,
		legend:     errorsLegend,
		section:    func(row indexRow) string { return r.context(schema.Subject{Welfare: row.Welfare, Wave: row.Wave}) },
		row:        func(row indexRow) string { return row.Group },
		column:     r.indexName,
		cell:       r.indexCell,
		lastColumn: "Rows",
		lastCell:   func(row indexRow) cell { return text(whole(row.N)) },
	}.tables(
		r,
		rows,
	)
}

// rankedGroups draws the latest wave on the page, and each wave for a paper.
func (r *report) rankedGroups(rows []indexRow) blocks {
	var chosen [][]indexRow
	// The first welfare variable goes last, where it is the one left open.
	for _, rows := range slices.Backward(groupBy(rows, indexWelfare)) {
		if waves := groupBy(rows, indexWave); r.forPaper {
			chosen = append(chosen, latest(waves, r.exhibits)...)
		} else {
			chosen = append(chosen, last(waves))
		}
	}
	var figures []document.Figure
	for _, rows := range chosen {
		s := rows[0].Subject
		figure := document.Figure{Name: fileName("indices", s.Analysis, "by", s.By, r.welfareKey(s.Welfare), s.Wave),
			Title: joined(", ", "Ranking by "+s.By, r.whichWelfare(s.Welfare), r.item("wave", s.Wave))}
		var marks string
		for _, rows := range groupBy(rows, indexMeasure) {
			u := levelUnit(rows[0].Measure)
			plot, flagged := ranked(
				r.indexName(rows[0]),
				u.axis(measureOf(rows[0].Measure).name),
				u,
				mapped(rows, func(row indexRow) entry {
					return entry{r.item(row.By, row.Group), row.Interval, row.N}
				}),
			)
			everyone := r.indexed(s)
			everyone.by = ""
			everyone.group = ""
			// A total for everyone is no benchmark for its parts.
			total := r.levels[estimand{everyone, rows[0].Line, rows[0].Measure}]
			if total != nil && rows[0].Measure != "poor" && rows[0].Measure != "population" {
				plot.Reference = total.Estimate
				plot.ReferenceLabel = "Everyone: " + u.round(total.Interval).estimate
			}
			// A measure that is the same in every group, as a national line is, ranks nothing.
			if len(plot.Rows) > 0 && plot.Rows[0].Value != last(plot.Rows).Value {
				figure.Panels = append(figure.Panels, plot)
				marks += flagged
			}
		}
		figure.Caption = r.rankedCaption(marks)
		if figure.Panels != nil {
			figures = append(figures, figure)
		}
	}
	return r.lastOpen(figures, "indices.csv")
}

// welfareKey is for file names, which need it only where the spec has several.
func (r *report) welfareKey(key string) string {
	if r.whichWelfare(key) == "" {
		return ""
	}
	return key
}

func (r *report) rankedCaption(marks string) string {
	opening := "Bars are " + r.percentLevel() + " intervals. The order is that of the estimates, not a test."
	return joined(" ", append([]string{opening}, flagNotes(marks)...)...)
}

// entry is one row of an interval plot. rows is 0 where it is not known.
type entry struct {
	label string
	schema.Interval
	rows int
}

func (e entry) drawn(u unit) (row chart.Interval, marks string) {
	marks = flags(e.Interval, u, e.rows)
	return chart.Interval{
		Label:  e.label,
		Text:   u.round(e.Interval).estimate + marks,
		Value:  e.Estimate,
		Low:    e.ConfLow,
		High:   e.ConfHigh,
		Color:  chart.Blue,
		Hollow: marks != "",
	}, marks
}

// ranked sorts entries from the largest. Of very many, it draws both ends.
func ranked(title string, x chart.Axis, u unit, entries []entry) (plot chart.Intervals, marks string) {
	const mostRows = 50
	plot = chart.Intervals{Title: title, X: x}
	shown := filter(entries, func(e entry) bool { return defined(e.Estimate) })
	if len(shown) == 0 {
		return plot, ""
	}
	if absent := len(entries) - len(shown); absent > 0 {
		plot.Title += "; " + whole(absent) + " without an estimate"
	}
	slices.SortStableFunc(shown, func(a, b entry) int { return cmp.Compare(b.Estimate, a.Estimate) })
	plot.Alt = fmt.Sprintf(
		"%s, ranked: from %s for %s down to %s for %s.",
		title,
		u.round(shown[0].Interval).estimate,
		shown[0].label,
		u.round(last(shown).Interval).estimate,
		last(shown).label,
	)
	for i, e := range shown {
		if skipped := len(shown) - mostRows; skipped > 1 && i >= mostRows/2 && i < len(shown)-mostRows/2 {
			if i == mostRows/2 {
				plot.Rows = append(
					plot.Rows,
					chart.Interval{Label: "… " + whole(skipped) + " more", Value: math.NaN(), Low: math.NaN(), High: math.NaN()},
				)
			}
			continue
		}
		row, flagged := e.drawn(u)
		plot.Rows = append(plot.Rows, row)
		marks += flagged
	}
	return plot, marks
}
