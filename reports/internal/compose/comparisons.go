package compose

import (
	"cmp"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/reports/internal/chart"
	"povpipe/reports/internal/document"
	"povpipe/schema"
)

// Up to so many pairs, or groups, each get their own curves. More are shown together.
const (
	fewPairs     = 6
	fewWavePairs = 12
	fewGroups    = 3
)

func (r *report) comparisons() (all blocks) {
	differences := indexBy(pointers(r.Differences), func(row differenceRow) string { return row.Analysis })
	tests := indexBy(r.tests, func(t *test) string { return t.Analysis })
	conclusions := indexBy(r.conclusions, func(c *conclusion) string { return c.Analysis })
	for _, entry := range r.spec.Comparisons {
		key := entry.Key.Value
		if differences[key] == nil && tests[key] == nil {
			continue
		}
		all = append(all, heading(key, entry.Value.Scope)...)
		undrawn := 0
		for _, by := range append([]string{""}, schema.Values(entry.Value.By)...) {
			differences := filter(differences[key], func(row differenceRow) bool { return row.By == by })
			verdicts := filter(conclusions[key], func(c *conclusion) bool { return c.By == by && c.test != nil })
			skipped, curves := r.curvesOfPairs(filter(tests[key], func(t *test) bool { return t.By == by }))
			undrawn += skipped
			if by != "" {
				all = append(all, document.Heading{Level: 4, Text: "By " + by})
			}
			all = slices.Concat(
				all,
				r.rankedDifferences(differences),
				folded("Table of differences", r.differencesTable(differences)),
				r.overviews(verdicts),
				r.rankings(key, by),
				curves,
			)
		}
		if undrawn > 0 || r.forPaper {
			all = append(
				all,
				folded(
					"Table of every test",
					r.hypothesesTable(fileName("tests", key), "Dominance tests", tests[key], func(t *test) string {
						return joined(", ", r.testHeading(t), r.context(t.Subject), r.pairName(t.Pair))
					}),
				)...)
		}
	}
	return all
}

func areFew(pairs int, across string) bool {
	return pairs <= fewPairs || across == "wave" && pairs <= fewWavePairs
}

// curvesOfPairs draws the pairs that are few enough to be read one by one, and counts the tests that it leaves out.
func (r *report) curvesOfPairs(tests []*test) (undrawn int, all blocks) {
	groups := len(distinct(tests, func(t *test) string { return t.Group }))
	var chosen [][]*test
	for _, tests := range groupBy(tests, func(t *test) contest { return contestOf(t.Pair) }) {
		pairs := groupBy(tests, func(t *test) schema.Pair { return t.Pair })
		if t := tests[0]; areFew(len(pairs), t.Across) && groups <= fewGroups {
			chosen = append(chosen, pairs...)
		} else if t.Across == "wave" && t.By == "" {
			chosen = append(chosen, last(pairs))
		}
	}
	// Where there is no room for all, the latest waves have it.
	from := len(chosen)
	for room := r.exhibits; from > 0 && room > 0; from-- {
		room -= len(distinct(chosen[from-1], pictureOf))
	}
	undrawn = len(tests)
	for _, tests := range chosen[from:] {
		title := joined(", ", r.pairName(tests[0].Pair), r.context(tests[0].Subject))
		var content blocks
		for _, tests := range groupBy(tests, pictureOf) {
			content = append(content, r.testExhibit(tests)...)
		}
		undrawn -= len(tests)
		if tests[0].By == "" && tests[0].Wave == last(chosen)[0].Wave {
			all = append(append(all, document.Heading{Level: 4, Text: title}), content...)
		} else {
			all = append(all, document.Fold{Summary: "Curves and tests: " + title, Blocks: content})
		}
	}
	if undrawn > 0 {
		all = append(
			all,
			document.Remark(
				"There are too many pairs to draw the curves of each. To see some, "+
					"give them a comparison of their own, with pairs or where.",
			),
		)
	}
	return undrawn, all
}

func (r *report) differenceRows(row differenceRow) int {
	where := r.whereOf(row.Analysis)
	a := r.rowCounts[side(where, row.Pair, row.A)]
	b := r.rowCounts[side(where, row.Pair, row.B)]
	return min(cmp.Or(a, b), cmp.Or(b, a))
}

func (r *report) differenceCell(t *table, row differenceRow) cell {
	// Each adjusted p-value has a note of its own, which the table's legend replaces.
	notes := note.HolmAdjusted.StrikeFrom(row.Note)
	return t.estimate(row.Interval, changeUnit(row.Measure), r.differenceRows(row), notes)
}

func differenceMeasure(row differenceRow) lineMeasure { return lineMeasure{row.Line, row.Measure} }

func (r *report) differencesTable(rows []differenceRow) blocks {
	if len(rows) == 0 {
		return nil
	}
	t := r.newTable(
		fileName("differences", rows[0].Analysis, rows[0].By),
		joined(" by ", "Differences", rows[0].By),
		"differences.csv",
		labelColumn(
			"Measure",
		),
		numberColumn("Difference"),
		numberColumn(r.percentLevel()+" interval"),
		numberColumn("p-value"),
	)
	pairName := func(row differenceRow) string { return joined(", ", r.pairName(row.Pair), r.context(row.Subject)) }
	measureName := func(row differenceRow) string { return r.measureName(row.Line, row.Measure) }
	// The longer of the two lists goes down the rows.
	section, label, sections := pairName, measureName, groupBy(rows, func(row differenceRow) schema.Pair {
		return row.Pair
	})
	if measures := groupBy(rows, differenceMeasure); len(measures) < len(sections) {
		section, label, sections, t.Columns[0].Title = measureName, pairName, measures, "Pair"
	}
	for _, rows := range sections {
		title := section(rows[0])
		for _, row := range rows {
			t.add(title, func() []cell {
				return []cell{
					text(label(row)),
					r.differenceCell(t, row),
					text(changeUnit(row.Measure).round(row.Interval).interval),
					text(pValue(row.PValue)),
				}
			})
		}
	}
	return t.finish(joined(" ", changesLegend, r.adjustmentNote(rows[0].Analysis)))
}

// rankedDifferences ranks many groups by how one pair differs in each, and many
// items by how they differ from the first.
func (r *report) rankedDifferences(rows []differenceRow) blocks {
	var figures []document.Figure
	ofGroups := filter(rows, func(row differenceRow) bool { return row.By != "" })
	for _, rows := range groupBy(ofGroups, func(row differenceRow) schema.Pair { return withoutGroup(row.Pair) }) {
		p := withoutGroup(rows[0].Pair)
		figures = append(
			figures,
			r.differenceFigure(p, "Differences by "+p.By+", "+r.pairName(p), rows, func(row differenceRow) string {
				return r.item(row.By, row.Group)
			}),
		)
	}
	ofEveryone := filter(rows, func(row differenceRow) bool { return row.By == "" && row.Across != "wave" })
	for _, rows := range groupBy(ofEveryone, func(row differenceRow) contest { return contestOf(row.Pair) }) {
		p := rows[0].Pair
		p.B = ""
		rows = filter(rows, func(row differenceRow) bool { return row.A == p.A })
		figures = append(
			figures,
			r.differenceFigure(p, "Differences from "+r.item(p.Across, p.A), rows, func(row differenceRow) string {
				return r.item(row.Across, row.B)
			}),
		)
	}
	return r.lastOpen(filter(figures, func(f document.Figure) bool { return len(f.Panels) > 0 }), "differences.csv")
}

func withoutGroup(p schema.Pair) schema.Pair {
	p.Group = ""
	return p
}

func (r *report) differenceFigure(
	p schema.Pair,
	title string,
	rows []differenceRow,
	label func(differenceRow) string,
) document.Figure {
	figure := document.Figure{
		Name:  fileName("differences", p.Analysis, r.welfareKey(p.Welfare), p.Wave, p.By, p.A, p.B),
		Title: joined(", ", title, r.context(p.Subject)),
	}
	var marks string
	for _, rows := range groupBy(rows, differenceMeasure) {
		u := changeUnit(rows[0].Measure)
		plot, flagged := ranked(
			r.measureName(rows[0].Line, rows[0].Measure),
			u.axis("Difference"),
			u,
			mapped(rows, func(row differenceRow) entry {
				return entry{label(row), row.Interval, r.differenceRows(row)}
			}),
		)
		if len(plot.Rows) > 2 {
			figure.Panels = append(figure.Panels, plot)
			marks += flagged
		}
	}
	figure.Caption = r.rankedCaption(marks)
	return figure
}

func noHeading(*conclusion) string     { return "" }
func criterionOf(c *conclusion) string { return c.criterion }

// overviews shows the verdicts on many pairs, or in many groups, in one picture.
func (r *report) overviews(verdicts []*conclusion) blocks {
	var figures []document.Figure
	caption := "Tests are at the " + r.percentAlpha() + " level."
	pairName := func(c *conclusion) string { return r.pairName(c.Pair) }
	contests := groupBy(verdicts, func(c *conclusion) contest { return contestOf(c.Pair) })
	for _, verdicts := range contests {
		s := verdicts[0].Subject
		criteria := groupBy(verdicts, criterionOf)
		figure := document.Figure{
			Name:    fileName("dominance", s.Analysis, r.welfareKey(s.Welfare), s.Wave, s.By, s.Group),
			Caption: joined(" ", caption, r.adjustmentNote(s.Analysis)),
		}
		if isComplete(criteria[0]) {
			figure.Title = joined(", ", "Dominance matrix", r.context(s))
			figure.Caption = "Each row is set against each column. " + figure.Caption
			figure.Panels = mapped(criteria, func(verdicts []*conclusion) chart.Panel {
				t := verdicts[0].test
				return r.matrix(r.testLabel(t)+": "+r.withLine(curveOf(t.curve).name+"s", t.line), verdicts, ofOneCriterion)
			})
		} else if !areFew(len(criteria[0]), verdicts[0].Across) {
			figure.Title, figure.Panels = joined(
				", ",
				"Verdicts",
				r.context(s),
			), []chart.Panel{
				grid(whoHas(verdicts[0].Across), verdicts, noHeading, pairName, criterionOf),
			}
		}
		if figure.Panels != nil {
			figures = append(figures, figure)
		}
	}
	ofGroups := filter(verdicts, func(c *conclusion) bool { return c.By != "" })
	for _, verdicts := range groupBy(ofGroups, func(c *conclusion) contest {
		return contestOf(withoutGroup(c.Pair))
	}) {
		s, pairs := withoutGroup(verdicts[0].Pair).Subject, groupBy(verdicts, pairName)
		if areFew(len(pairs), verdicts[0].Across) {
			figures = append(
				figures,
				document.Figure{Name: fileName("verdicts", s.Analysis, r.welfareKey(s.Welfare), s.Wave, "by", s.By),
					Title: joined(", ", "Verdicts by "+s.By, r.context(s)), Caption: caption,
					Panels: mapped(pairs, func(verdicts []*conclusion) chart.Panel {
						return grid(pairName(verdicts[0]), verdicts, noHeading, func(c *conclusion) string {
							return r.item(c.By, c.Group)
						}, criterionOf)
					})},
			)
		}
	}
	return r.lastOpen(figures, "verdicts.csv")
}

func whoHas(across string) string {
	if across == "wave" {
		return "Change between waves"
	}
	return "Difference in each pair"
}

func (r *report) rankings(analysis, by string) blocks {
	type rankingRow = *schema.RankingRow
	t := r.newTable(
		fileName("rankings", analysis, by),
		"Partial order",
		"rankings.csv",
		labelColumn(
			"Curve of",
		),
		numberColumn("Tier"),
		numberColumn("Above"),
		numberColumn("Below"),
		numberColumn("Crosses"),
		numberColumn("Undecided"),
	)
	comparison, _ := r.spec.Comparisons.Get(analysis)
	rows := filter(pointers(r.Rankings), func(row rankingRow) bool {
		return row.Analysis == analysis && row.By == by
	})
	section := func(row rankingRow) string {
		declared, _ := comparison.Tests.Get(row.Name)
		return joined(", ", cmp.Or(declared.Label.Value, row.Name), r.context(row.Subject))
	}
	for _, rows := range groupBy(rows, section) {
		if len(rows) < 3 {
			continue
		}
		// Items with no tier go last.
		slices.SortStableFunc(rows, func(p, q rankingRow) int {
			return cmp.Or(cmp.Compare(-q.Tier, -p.Tier), cmp.Compare(q.Above, p.Above))
		})
		for _, row := range rows {
			t.add(section(row), func() []cell {
				cells := []cell{text(r.item(row.Across, row.Item)), {Text: significant(row.Tier, 6), Marks: t.mark(row.Note)}}
				for _, pairs := range []int{row.Above, row.Below, row.Cross, row.Undecided} {
					if row.Above+row.Below+row.Cross+row.Undecided == 0 {
						cells = append(cells, text(blank))
					} else {
						cells = append(cells, text(whole(pairs)))
					}
				}
				return cells
			})
		}
	}
	const legend = "The columns count each item's verdicts. No verdict puts a curve above those of tier 1, " +
		"and items of one tier need not be equal. Only the minimum-t and empirical likelihood tests show that " +
		"a curve is above throughout; the others, on at least a part."
	return folded("Table of the partial order", t.finish(legend))
}
