package comparisons

import (
	"context"
	"math"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/dominance"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/dag"
)

// maxListedPoints bounds one test's rows in curve_differences. A finer grid is thinned.
const maxListedPoints = 1_000

// tested is what one test found for some pairs, before they are judged together.
type tested struct {
	Pairs    []schema.Pair
	Outcomes []dominance.Outcome
	Tables   schema.Tables // the curves and warnings
}

// runTests does one test on each pair of a contrast.
type runTests struct {
	Pairs     analysis.PairsRef
	Test      analysis.TestPlan
	Inference analysis.Inference
}

func (w runTests) Run(ctx context.Context, in dag.Inputs) (*tested, error) {
	pairs, warnings, err := w.Pairs.From(in)
	if err != nil {
		return nil, err
	}
	request, err := w.Test.Request()
	if err != nil {
		return nil, err
	}
	found := &tested{Pairs: make([]schema.Pair, len(pairs)), Outcomes: make([]dominance.Outcome, len(pairs))}
	rows, err := analysis.InParallel(ctx, len(pairs), func(i int) (*analysis.Part, error) {
		pair := pairs[i]
		matched := pair.Labels.Across == "welfare" && pair.A.Domain.Design() == pair.B.Domain.Design()
		comparison, err := dominance.Compare(ctx, request, dominance.Pair{A: pair.A, B: pair.B, Matched: matched})
		if err != nil {
			return nil, err
		}
		key := random.NewKey(w.Inference.Seed, append(pair.Keys, w.Test.Name)...)
		outcome, err := comparison.Run(ctx, key)
		if err != nil {
			return nil, err
		}
		outcome.Notes = note.Join(outcome.Notes, pair.Caution)
		found.Pairs[i] = pair.Labels
		found.Outcomes[i] = *outcome
		return w.curveRows(ctx, pair.Labels, comparison, key, min(maxListedPoints, analysis.MaxCurveRows/len(pairs)))
	})
	if err != nil {
		return nil, w.Test.Blame(ctx, err)
	}
	found.Tables = rows.Tables
	about := "comparisons " + w.Pairs.Pair.Analysis + ", test " + w.Test.Name
	found.Tables.Warnings = append(warnings, w.Test.Plan.Warnings(about)...)
	if len(rows.Troubles) > 0 {
		found.Tables.Warnings = append(
			found.Tables.Warnings,
			dag.Warnings(about, note.BandOnFewRows.With(survey.FewestBandRows))...)
	}
	return found, nil
}

func (w runTests) curveRows(
	ctx context.Context,
	pair schema.Pair,
	c *dominance.Comparison,
	key random.Key,
	mostPoints int,
) (*analysis.Part, error) {
	at := func(k int32) schema.CurvePoint {
		return schema.CurvePoint{Line: w.Test.Plan.Line, Curve: w.Test.Plan.Curve, X: c.X[k]}
	}
	part := new(analysis.Part)
	listed, d := c.Listed(mostPoints)
	intervals := d.Intervals(w.Test.Level)
	for i, k := range listed {
		row := schema.CurveDifferenceRow{
			Pair:       pair,
			Name:       w.Test.Name,
			CurvePoint: at(k),
			Interval:   analysis.Columns(intervals[i]),
			Note:       intervals[i].Notes.String(),
		}
		part.CurveDifferences = append(part.CurveDifferences, row)
	}
	drawn, band, err := c.Drawn(ctx, key.Child("band"))
	for i, k := range drawn {
		row := schema.ComparedCurveRow{
			Pair:       pair,
			Name:       w.Test.Name,
			CurvePoint: at(k),
			EstimateA:  c.CurveA.Value[k],
			EstimateB:  c.CurveB.Value[k],
			BandLow:    band.Low[i],
			BandHigh:   band.High[i],
		}
		notes := band.Notes[i]
		if math.IsNaN(row.BandLow) && notes == nil {
			notes = c.D.NotesAt(int(k))
		}
		row.Note = notes.String()
		part.Troubles.CheckClassic(notes)
		part.ComparedCurves = append(part.ComparedCurves, row)
	}
	return part, err
}
