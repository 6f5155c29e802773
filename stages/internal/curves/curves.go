// Package curves computes the section curves: a curve of each group in each wave, with its intervals and band.
package curves

import (
	"context"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/domain"
	"povpipe/stages/internal/wave"
)

// Compile adds the stages of every analysis in the section.
func Compile(c *analysis.Compiler) {
	for _, entry := range c.Spec.Curves {
		spec := entry.Value
		plan, _ := c.CheckCurve(spec.Pos, spec.Curve, spec.Line, spec.Grid, analysis.MaxCurvePoints)
		for _, level := range c.Levels(entry.Key.Value, spec.Scope, spec.Pos) {
			work := compute{
				Domains:   c.DomainsOf(level, plan.Line),
				Subject:   level.Subject,
				Plan:      plan,
				Inference: c.Inference,
				at:        spec.Pos,
			}
			c.Publish(dag.AddKept(c.Builder, dag.SubjectName("curves", level.Subject), work))
		}
	}
}

// compute gives one curve for each group.
type compute struct {
	Domains   domain.Ref
	Subject   schema.Subject
	Plan      analysis.CurvePlan
	Inference analysis.Inference

	at schema.Pos
}

func (w compute) Run(ctx context.Context, in dag.Inputs) (*schema.Tables, error) {
	const defaultPoints = 100
	domains := w.Domains.From(in)
	levels := domains.Levels(domain.By)
	x := w.Plan.Grid.Values(defaultPoints)
	curve, err := measure.ParseCurve(w.Plan.Curve)
	if err != nil {
		return nil, err
	}
	if rows := len(x) * len(levels); rows > analysis.MaxCurveRows {
		return nil, w.at.Errorf("%d points for each of %d groups make %d rows, and the limit is %d",
			len(x), len(levels), rows, analysis.MaxCurveRows).
			WithHint("use fewer points or groups")
	}
	rows, err := analysis.InParallel(ctx, len(levels), func(i int) (*analysis.Part, error) {
		return w.groupRows(ctx, domains, levels[i], curve, x)
	})
	if err != nil {
		return nil, dag.Blame(ctx, w.at, err)
	}
	return rows.Finish("curves", w.Subject, w.Plan.Warnings("curves "+w.Subject.Analysis), domains.Warnings()), nil
}

func (w compute) groupRows(
	ctx context.Context,
	domains domain.Domains,
	level wave.Level,
	curve *measure.Curve,
	x []float64,
) (*analysis.Part, error) {
	result, err := domains.Group(domain.Cell{domain.By: level.Key}).Curve(ctx, curve, x)
	if err != nil {
		return nil, err
	}
	subject := w.Subject
	subject.Group = level.Label
	key := random.NewKey(w.Inference.Seed, "band", subject.Analysis, subject.Welfare, subject.Wave, subject.By, level.Key)
	band, err := result.Band(ctx, key, survey.Sequence(len(x)), w.Inference.Level, slices.Min(result.DF()))
	part := new(analysis.Part)
	for k, interval := range result.Intervals(w.Inference.Level) {
		notes := note.Join(interval.Notes, curve.CautionAt(x[k]), band.Notes[k], domains.Caution())
		part.Curves = append(part.Curves, schema.CurveRow{
			Subject:    subject,
			CurvePoint: schema.CurvePoint{Line: w.Plan.Line, Curve: w.Plan.Curve, X: x[k]},
			Interval:   analysis.Columns(interval),
			BandLow:    band.Low[k],
			BandHigh:   band.High[k],
			Note:       notes.String(),
		})
		part.Troubles.Check(w.Plan.Curve, analysis.Columns(interval), notes)
	}
	return part, err
}
