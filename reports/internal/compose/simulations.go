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

type (
	rejectionRow = *schema.SimulationRow
	coverageRow  = *schema.CoverageRow
)

// eachSimulation visits the simulations that have results.
func (r *report) eachSimulation(
	visit func(key string, s schema.Simulation, rejections []rejectionRow, coverage []coverageRow),
) {
	rejections := indexBy(pointers(r.Simulations), func(row rejectionRow) string { return row.Analysis })
	coverage := indexBy(pointers(r.Coverage), func(row coverageRow) string { return row.Analysis })
	for _, entry := range r.spec.Simulations {
		if key := entry.Key.Value; rejections[key] != nil || coverage[key] != nil {
			visit(key, entry.Value, rejections[key], coverage[key])
		}
	}
}

func (r *report) simulations() (all blocks) {
	r.eachSimulation(func(key string, s schema.Simulation, rejections []rejectionRow, coverage []coverageRow) {
		all = slices.Concat(
			all,
			heading(key, schema.Scope{Label: s.Label}),
			blocks{document.Paragraph(r.setting(s))},
			r.rejectionsTable(key, s, rejections),
			r.coverageTable(key, filter(coverage, isInterval)),
			r.bandsTable(key, s, filter(coverage, isBand)),
		)
	})
	return all
}

func (r *report) setting(s schema.Simulation) string {
	describe := func(p schema.Population) string {
		words := p.Distribution.Value
		if words == "" {
			words = joined(" ", "resampled from", cmp.Or(r.welfareName(p.Welfare.Value), "the survey"), p.Wave.Value)
		}
		if p.Growth.Value != 0 {
			words += " with growth of " + percent(p.Growth.Value)
		}
		if p.Tail.IsSet() {
			words += ", analysed with a Pareto tail"
		}
		return words
	}
	sentences := []string{
		fmt.Sprintf(
			"%s of two samples: a is %s, and b is %s.",
			count(s.Replications.Or(1000), "replication"),
			describe(s.A),
			describe(s.B),
		),
	}
	var design []string
	add := func(name string, value float64, isSet bool) {
		if isSet {
			design = append(design, name+" "+significant(value, 6))
		}
	}
	d := s.Design
	add("correlation", s.Correlation.Value, s.Correlation.IsSet())
	add("strata", float64(d.Strata.Value), d.Strata.IsSet())
	add("clusters in each stratum", float64(d.Clusters.Value), d.Clusters.IsSet())
	add("variance between strata", d.BetweenStrata.Value, d.BetweenStrata.IsSet())
	add("intracluster correlation", d.Intracluster.Value, d.Intracluster.IsSet())
	add("oversampling of the poor", d.OversamplePoor.Value, d.OversamplePoor.IsSet())
	add("mean household size", d.HouseholdSize.Value, d.HouseholdSize.IsSet())
	add("share kept", d.Kept.Value, d.Kept.IsSet())
	if design != nil {
		sentences = append(sentences, "Design: "+joined(", ", design...)+".")
	}
	if domain := simulatedDomain(s); domain != "" {
		sentences = append(sentences, "Results are for "+domain+", and lines come from everyone.")
	}
	if s.Ignore != nil {
		sentences = append(sentences, "The analysis ignores "+listed(schema.Values(s.Ignore), 4)+".")
	}
	return joined(" ", sentences...)
}

// simulatedDomain is empty where results are for everyone.
func simulatedDomain(s schema.Simulation) string {
	switch {
	case s.Where.IsSet():
		return "the rows where " + s.Where.Value
	case s.Domain.Clusters.IsSet():
		return count(s.Domain.Clusters.Value, "cluster") + " picked at random"
	case s.Domain.Strata.Value == 1:
		return "the poorest stratum"
	case s.Domain.Strata.IsSet():
		return "the " + whole(s.Domain.Strata.Value) + " poorest strata"
	}
	return ""
}

// rate has three decimals, as Monte Carlo tables do, or two where its standard error supports no more.
func rate(t *table, value, stdError float64, note string) cell {
	if !defined(value) || !defined(stdError) {
		return cell{Text: significant(value, 3), Marks: t.mark(note)}
	}
	decimals := 3
	if stdError >= 0.05 {
		decimals = 2
	}
	return cell{Text: fixed(value, decimals), StdError: fixed(stdError, decimals), Marks: t.mark(note)}
}

func simulatedTest(s schema.Simulation, name string) string {
	declared, _ := s.Tests.Get(name)
	if !declared.Test.IsSet() {
		return name
	}
	label := cmp.Or(declared.Label.Value, name)
	return label + ": " + testName(declared.Test.Value) + " on " + curvesCalled(declared.Curve.Value)
}

func (r *report) rejectionsTable(key string, s schema.Simulation, rows []rejectionRow) blocks {
	size := func(row rejectionRow) string { return "n = " + whole(row.N) }
	alpha := func(row rejectionRow) string { return "at " + percent(row.Alpha) }
	p := pivot[rejectionRow]{
		name:   fileName("simulation", key),
		title:  "Rejection rates",
		source: "simulations.csv",
		stub:   "Null hypothesis",
		legend: "Monte Carlo standard errors in brackets. A rate is the test's size where the " +
			"null holds, and its power where it does not.",
		section: func(row rejectionRow) string { return simulatedTest(s, row.Name) },
		row:     func(row rejectionRow) string { return hypothesisPair(row.H0, row.H1, "a", "b") },
		column:  func(row rejectionRow) string { return size(row) + ", " + alpha(row) },
		cell:    func(t *table, row rejectionRow) cell { return rate(t, row.Rate, row.StdError, row.Note) },
	}
	if len(distinct(rows, p.column)) > 4 && len(distinct(rows, alpha)) > 1 {
		p.section, p.column = func(row rejectionRow) string {
			return simulatedTest(s, row.Name) + ", " + size(row)
		}, alpha
	}
	return p.tables(r, rows)
}

func (r *report) coverageTable(key string, rows []coverageRow) blocks {
	t := r.newTable(
		fileName("coverage", key),
		"Coverage of "+r.percentLevel()+" intervals",
		"coverage.csv",
		labelColumn("Of"),
		numberColumn("True value"),
		numberColumn("Coverage"),
		numberColumn("Bias"),
		numberColumn("Margin"),
		numberColumn("Excludes zero"),
	)
	for _, row := range rows {
		t.add(r.measureName(row.Line, row.Measure)+", n = "+whole(row.N), func() []cell {
			u := unit{percent: measureOf(row.Measure).percent, change: row.Of == "b-a"}
			points := changeUnit(row.Measure)
			// A bias is known far more finely than the margin that it is set against.
			finely := func(u unit, x float64) string {
				return u.round(schema.Interval{Estimate: x, StdError: row.Margin / 4}).estimate
			}
			cells := []cell{
				text(row.Of),
				text(finely(u, row.Truth)),
				rate(t, row.Rate, row.StdError, row.Note),
				text(finely(points, row.Bias)),
				text(blank),
				{},
			}
			if defined(row.Margin) {
				cells[4] = text(
					"±" + points.round(schema.Interval{Estimate: row.Margin, StdError: row.Margin / 4}).bare + points.suffix(),
				)
			}
			if u.change {
				cells[0], cells[5] = text("b − a"), text(blank)
				if defined(row.ExcludesZero) {
					cells[5] = text(fixed(row.ExcludesZero, 3))
				}
			}
			return cells
		})
	}
	return t.finish(
		"Monte Carlo standard errors in brackets. The margin is the mean half-width of the interval. How often " +
			"it excludes zero is the power to detect a true change, and the rate of false alarms where there is none.",
	)
}

func span(values []float64) string {
	low := fixed(100*slices.Min(values), 1) + "%"
	high := fixed(100*slices.Max(values), 1) + "%"
	if low == high {
		return low
	}
	return low + " to " + high
}

func (r *report) simulationFindings() (items []document.Item) {
	r.eachSimulation(func(key string, s schema.Simulation, rejections []rejectionRow, coverage []coverageRow) {
		var sentences []string
		rejections = filter(rejections, func(row rejectionRow) bool { return defined(row.Rate) })
		if len(rejections) > 0 {
			alpha := slices.MinFunc(rejections, func(p, q rejectionRow) int {
				return cmp.Compare(math.Abs(p.Alpha+r.level-1), math.Abs(q.Alpha+r.level-1))
			}).Alpha
			shown := filter(rejections, func(row rejectionRow) bool {
				return row.Alpha == alpha && row.N == last(rejections).N && row.Name == rejections[0].Name
			})
			if len(shown) > 0 {
				sentences = append(
					sentences,
					fmt.Sprintf(
						"With %s rows, at the %s level, the test %s rejected %s of the samples.",
						whole(shown[0].N),
						percent(alpha),
						shown[0].Name,
						listed(mapped(shown, func(row rejectionRow) string {
							return "“" + hypothesisPair(row.H0, row.H1, "a", "b") + "” in " + span([]float64{row.Rate})
						}), 4),
					),
				)
			}
		}
		sentences = append(
			sentences,
			r.coverageSentence("intervals covered the true value", filter(coverage, isInterval)),
			r.coverageSentence("bands held the true curve", filter(coverage, isBand)),
		)
		items = append(
			items,
			document.Item{
				Lead:  "Simulation: " + cmp.Or(s.Label.Value, key) + ".",
				Text:  joined(" ", sentences...),
				Color: chart.Ink,
			},
		)
	})
	return items
}

// coverageSentence is empty where no row has a rate.
func (r *report) coverageSentence(claim string, rows []coverageRow) string {
	rates := filter(mapped(rows, func(row coverageRow) float64 { return row.Rate }), defined)
	if len(rates) == 0 {
		return ""
	}
	return "The " + r.percentLevel() + " " + claim + " in " + span(rates) + " of the samples."
}
