package dominance

import (
	"context"
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
)

// stretch is neighbouring grid points that behave alike in every draw, such as the flat end of a TIP curve.
type stretch struct {
	place          int32   // where a draw holds their value
	share          float64 // of the grid
	shiftA, shiftB float64 // added to a draw of -d when testing a<=b, and of d when testing a>=b
}

// functional reduces values of d to the statistics against a<=b, a>=b and a=b.
type functional func(values []float64, stretches []stretch, width float64) [3]float64

func largestGap(values []float64, stretches []stretch, _ float64) [3]float64 {
	var aAbove, bAbove, apart float64
	for i := range stretches {
		s := &stretches[i]
		d := values[s.place]
		if gap := s.shiftA - d; gap > aAbove {
			aAbove = gap
		}
		if gap := s.shiftB + d; gap > bAbove {
			bAbove = gap
		}
		if gap := math.Abs(d); gap > apart {
			apart = gap
		}
	}
	return [3]float64{aAbove, bAbove, apart}
}

func area(values []float64, stretches []stretch, width float64) [3]float64 {
	var aAbove, bAbove, apart float64
	for i := range stretches {
		s := &stretches[i]
		d := values[s.place]
		gapA, gapB := s.shiftA-d, s.shiftB+d
		// x + |x| is twice the positive part, without a branch that random signs would defeat.
		aAbove += s.share * (gapA + math.Abs(gapA))
		bAbove += s.share * (gapB + math.Abs(gapB))
		apart += s.share * math.Abs(d)
	}
	return [3]float64{aAbove * width / 2, bAbove * width / 2, apart * width}
}

func functionalTest(reduce functional) func(context.Context, *Comparison, random.Key, *Outcome) error {
	return func(ctx context.Context, c *Comparison, key random.Key, out *Outcome) error {
		var t []float64
		if c.Method == Multiplier || c.Recenter == "contact" {
			var ok bool
			t, ok = c.plainRatios(out)
			if !ok {
				return nil
			}
		}
		width := c.X[len(c.X)-1] - c.X[0]
		if c.Curve.Axis == measure.ShareAxis || width == 0 {
			width = 1
		}
		identity := survey.Sequence(len(c.X))
		observed := reduce(c.D.Value, c.stretches(identity, func(int, float64) float64 { return 0 }), width)

		var draws [3][]float64
		for row := range draws {
			draws[row] = slices.Repeat([]float64{math.NaN()}, c.Draws)
		}
		var stretches []stretch
		record := func(draw int, values []float64) {
			for row, statistic := range reduce(values, stretches, width) {
				draws[row][draw] = statistic
			}
		}
		var err error
		if c.Method == Multiplier {
			sampler := c.D.Sampler()
			stretches = c.stretches(sampler.Place, c.recentring(t))
			err = sampler.Draws(ctx, key, c.Draws, record)
		} else {
			stretches = c.stretches(identity, c.recentring(t))
			err = c.bootstrap(ctx, key, out, record)
		}
		if out.Undefined {
			return err
		}
		for row, statistic := range observed {
			p := 1.0
			if statistic > 0 {
				p = simulatedP(statistic, draws[row])
			}
			out.set(row, math.Sqrt(c.effectiveSize())*statistic, p)
		}
		if c.Method == Multiplier && !slices.ContainsFunc(t, func(x float64) bool {
			return !math.IsNaN(x)
		}) && observed[2] > 0 {
			out.warn(note.NoVarianceAnywhere.With())
		}
		return err
	}
}

func (c *Comparison) stretches(place []int32, shift func(k int, sign float64) float64) []stretch {
	var all []stretch
	share := 1 / float64(len(place))
	for k := range place {
		next := stretch{place[k], share, shift(k, -1), shift(k, 1)}
		last := len(all) - 1
		if last >= 0 && all[last].place == next.place && all[last].shiftA == next.shiftA &&
			all[last].shiftB == next.shiftB {
			all[last].share += share
		} else {
			all = append(all, next)
		}
	}
	return all
}

// effectiveSize is N, by which the papers scale their statistics.
func (c *Comparison) effectiveSize() float64 {
	a := float64(c.A.Domain.Len())
	b := float64(c.B.Domain.Len())
	if c.Matched {
		return (a + b) / 2
	}
	return a * b / (a + b)
}

// recentring returns what is added to a draw of sign * d at point k. It is negative where
// the null is clearly slack, since such points should not raise the critical value.
func (c *Comparison) recentring(t []float64) func(k int, sign float64) float64 {
	rule := c.Recenter
	if rule == "" && c.Curve.IsTIP() {
		rule = "uniform"
	}
	logM := math.Log(float64(max(c.A.Domain.Len()+c.B.Domain.Len(), 4)))
	switch rule {
	case "contact":
		threshold := math.Sqrt(2 * math.Log(logM))
		return func(k int, sign float64) float64 {
			if sign*t[k] < -threshold {
				return sign * c.D.Value[k]
			}
			return 0
		}
	case "uniform", "pointwise":
		scale := 0.1 * c.meanSpread() / math.Sqrt(c.effectiveSize())
		slack := scale * math.Sqrt(0.3*logM)
		drop := scale * math.Sqrt(0.4*logM/math.Log(logM))
		return func(k int, sign float64) float64 {
			switch d := sign * c.D.Value[k]; {
			case d >= -slack:
				return 0
			case rule == "pointwise":
				return d
			}
			return -drop
		}
	}
	return func(int, float64) float64 { return 0 }
}

// meanSpread is S: the two standard deviations of welfare, in the curve's units, averaged.
func (c *Comparison) meanSpread() float64 {
	var sum float64
	for _, g := range c.groups() {
		s := g.Subject()
		switch spread := s.Spread(); {
		case c.Curve.IsNormalized():
			sum += spread / s.Line.Value[0]
		case c.Curve.Name == "lorenz":
			sum += spread / s.Mean().Value[0]
		default:
			sum += spread
		}
	}
	return sum / 2
}
