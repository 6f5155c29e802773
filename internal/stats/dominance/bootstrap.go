package dominance

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"povpipe/internal/base/note"
	"povpipe/internal/base/parallel"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
)

// bootstrap resamples units, recomputes lines and curves, and calls use with each draw's d
// less the observed d, from several goroutines. Undefined draws are counted and left out.
func (c *Comparison) bootstrap(
	ctx context.Context,
	key random.Key,
	out *Outcome,
	use func(draw int, values []float64),
) error {
	samples := []*survey.Sample{c.A.Domain[0], c.B.Domain[0]}
	for _, g := range c.groups() {
		if g.Line != nil && g.Line.From != nil && !slices.Contains(samples, g.Line.From[0]) {
			samples = append(samples, g.Line.From[0])
		}
	}
	resampler := survey.NewResampler(samples)
	out.noteOrphans(resampler)
	newCurves := c.reweightedCurves
	if c.Curve.IsLorenz() {
		newCurves = c.lorenzCurves
	}
	stretch := c.D.Stretcher()
	var failed atomic.Int64
	err := parallel.ForWorkers(ctx, c.Draws, func() func(int) {
		stream, curves := key.Stream(), newCurves(samples, resampler)
		multipliers := make([]float32, resampler.Units)
		values := make([]float64, len(c.X))
		return func(draw int) {
			stream.Start(draw)
			resampler.Draw(stream, multipliers)
			a, b := curves(multipliers, stream)
			factor := stretch(stream)
			if c.D.IsPerturbed() {
				// As in survey.Sampler, a draw says where the truth may lie, seen from the estimate.
				factor = -factor
			}
			var sum float64
			for k, d := range c.D.Value {
				values[k] = factor * (b[k] - a[k] - d)
				sum += values[k]
			}
			if math.IsNaN(sum) {
				failed.Add(1)
			} else {
				use(draw, values)
			}
		}
	})
	out.noteFailures(int(failed.Load()))
	return err
}

func (o *Outcome) noteOrphans(r *survey.Resampler) {
	if r.Orphans*10 > r.Units {
		o.note(note.PanelOrphans.With(words.Count(r.Orphans, "unit")))
	}
}

func (o *Outcome) noteFailures(failed int) {
	switch {
	case failed == 0:
	case failed == o.Draws:
		o.giveUp(note.AllDrawsUndefined.With())
	default:
		o.warn(note.DrawsLeftOut.With(words.Count(failed, "bootstrap draw")))
		o.Draws -= failed
	}
}

// drawnCurves gives both curves under one draw's multipliers. The slices are valid until the next call.
type drawnCurves func(multipliers []float32, stream *random.Stream) (a, b []float64)

func (c *Comparison) reweightedCurves(samples []*survey.Sample, resampler *survey.Resampler) drawnCurves {
	drawn := make([]*survey.Sample, len(samples))
	weights := make([][]float64, len(samples))
	for i, s := range samples {
		weights[i] = make([]float64, s.Len())
	}
	return func(multipliers []float32, stream *random.Stream) (a, b []float64) {
		for i, s := range samples {
			for row, slot := range resampler.Slots[i] {
				weights[i][row] = s.W[row] * float64(multipliers[slot])
			}
			drawn[i] = s.Reweighted(weights[i], drawn[i])
		}
		outsideError := stream.NormFloat64()
		var curves [2][]float64
		for side, g := range c.groups() {
			subject := measure.Subject{Sample: drawn[side]}
			if g.Line != nil {
				z := g.Line.Value()
				if g.Line.From != nil {
					z = g.Line.Formula.Estimate(measure.Subject{Sample: drawn[slices.Index(samples, g.Line.From[0])]}).Value[0]
				}
				subject.Line = survey.Constant(z + g.Line.StdError*outsideError)
				subject.Strict = g.Line.Strict
			}
			curves[side] = c.Curve.Estimate(subject, c.X).Value
		}
		return curves[0], curves[1]
	}
}
