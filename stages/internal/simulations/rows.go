package simulations

import (
	"context"
	"math"
	"strconv"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/dominance"
	"povpipe/internal/stats/simulate"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/dag"
)

// tabulateStudy turns the truths and the shards' tallies into rows.
type tabulateStudy struct {
	Truths dag.Ref[truths]
	Shards []dag.Ref[simulate.Tally]
	Plan   studyPlan
}

func (w tabulateStudy) Run(_ context.Context, in dag.Inputs) (*schema.Tables, error) {
	known := w.Truths.From(in)
	var tallies []*simulate.Tally
	for _, shard := range w.Shards {
		tallies = append(tallies, shard.From(in))
	}
	tally := simulate.Sum(tallies)
	subject := "simulations " + w.Plan.Name + ", n " + strconv.Itoa(known.Rows)
	tables := &schema.Tables{Warnings: dag.Warning(subject, "", known.Notes, "")}
	tables.Warnings = append(tables.Warnings, known.Warnings...)
	for i, test := range w.Plan.Tests {
		tables.Simulations = append(tables.Simulations, w.rejectionRows(test, tally.Tests[i], known)...)
		tables.Warnings = append(tables.Warnings, dag.Warnings(subject+", test "+test.Name, tally.Tests[i].Omissions())...)
		tables.Warnings = append(tables.Warnings, test.Plan.Warnings("simulations "+w.Plan.Name+", test "+test.Name)...)
	}
	i := 0
	for _, set := range w.Plan.Sets {
		for _, text := range set.Measures {
			row := schema.CoverageRow{
				Analysis: w.Plan.Name,
				N:        known.Rows,
				Line:     set.Line,
				Measure:  text.Value,
				Level:    w.Plan.Inference.Level,
				Banded:   math.NaN(),
			}
			for of, found := range tally.Measures[i] {
				row.Of = simulate.Subjects[of]
				row.Truth = known.Values.Measures[i][of]
				tables.Coverage = append(tables.Coverage, withCoverage(row, found, known.Notes))
			}
			// The difference is undefined whenever either side is.
			trouble := note.Join(tally.Measures[i][2].Omissions(), missingTruth(row.Truth))
			tables.Warnings = append(tables.Warnings, dag.Warning(subject+", measure "+text.Value, "", trouble, "")...)
			i++
		}
	}
	for i, curve := range w.Plan.Curves {
		tables.Coverage = append(tables.Coverage, w.bandRows(curve, tally.Curves[i], known)...)
		about := ", curve " + curve.Name
		tables.Warnings = append(tables.Warnings, dag.Warnings(subject+about, tally.Curves[i][2].Omissions())...)
		tables.Warnings = append(tables.Warnings, curve.Plan.Warnings("simulations "+w.Plan.Name+about)...)
	}
	return tables, nil
}

func (w tabulateStudy) rejectionRows(
	test analysis.TestPlan,
	found simulate.Rejections,
	known *truths,
) []schema.SimulationRow {
	var rows []schema.SimulationRow
	for _, h := range dominance.Find(test.Test).Hypotheses {
		for _, alpha := range w.Plan.Alphas {
			row := schema.SimulationRow{
				Analysis: w.Plan.Name,
				Name:     test.Name,
				N:        known.Rows,
				H0:       h[0],
				H1:       h[1],
				Alpha:    alpha,
				Note:     note.Join(found.Notes(), known.Notes).String(),
			}
			row.Rate, row.StdError = found.Rate(found.Rejected[len(rows)])
			rows = append(rows, row)
		}
	}
	return rows
}

func withCoverage(row schema.CoverageRow, found simulate.Intervals, notes note.List) schema.CoverageRow {
	row.Rate, row.StdError = found.Rate(found.Covered)
	if math.IsNaN(row.Truth) {
		row.Rate = math.NaN()
		row.StdError = math.NaN()
	}
	row.Bias = found.Estimates/float64(found.Defined) - row.Truth
	row.Margin = found.Margins / float64(found.Defined)
	row.ExcludesZero, _ = found.Rate(found.ExcludedZero)
	row.Note = note.Join(missingTruth(row.Truth), found.Notes(), notes).String()
	return row
}

func missingTruth(truth float64) note.List {
	if math.IsNaN(truth) {
		return note.NoTruth.With()
	}
	return nil
}
