package dominance

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
)

// signs gives the sign of d under each row's alternative: a above b, then b above a.
var signs = [2]float64{-1, 1}

func above(sign float64) string {
	if sign < 0 {
		return "a"
	}
	return "b"
}

func minT(ctx context.Context, c *Comparison, key random.Key, out *Outcome) error {
	plain, ok := c.plainRatios(out)
	if !ok {
		return nil
	}
	// The bootstrap finds the distribution of the plain ratios for itself.
	t := plain
	if c.Method == Normal && c.isRobust() {
		t, _ = c.ratios(out)
	}
	if c.Method == TwoStage && !c.isHeadcountCurve() {
		return &Refusal{Reason: "the two-stage draw is defined on dominance(1) only", Remedy: "use `method: bootstrap`"}
	}
	out.Ranges = slices.Concat(c.sampleRanges(), c.runs("test", c.significant(t)))
	c.noteFlatPoints(plain, out)
	for row, sign := range signs {
		statistic, weakest := c.smallestRatio(t, sign)
		if weakest < 0 {
			out.giveUp(note.TestWithoutVariance.With())
			return nil
		}
		p := upperTail(statistic, c.df())
		var err error
		switch {
		case c.Method == Normal:
		case statistic <= 0:
			p = 1
		case c.isHeadcountCurve():
			p, err = c.tiltedP(
				ctx,
				key,
				out,
				tiltedTest{sign: sign, from: 0, to: len(c.X) - 1, weakest: weakest, statistic: statistic, studentised: true},
			)
		default:
			p, err = c.shiftedP(ctx, key, out, t, sign, statistic)
		}
		if err != nil || out.Undefined {
			return err
		}
		out.set(row, statistic, p)
	}
	return nil
}

func (c *Comparison) isHeadcountCurve() bool {
	return c.Curve.Name == "dominance" && c.Curve.Order == 1
}

// equalByConstruction reports whether any two curves meet at point k.
func (c *Comparison) equalByConstruction(k int) bool {
	return c.X[k] == 0 && (c.Curve.IsTIP() || c.Curve.IsLorenz()) || c.X[k] == 1 && c.Curve.Name == "lorenz"
}

// smallestRatio is the least of sign * t, and where it is. A point with no variance
// counts as 0 unless the curves are apart there in the direction under test.
func (c *Comparison) smallestRatio(t []float64, sign float64) (least float64, at int) {
	least = math.Inf(1)
	at = -1
	for k, ratio := range t {
		if math.IsNaN(ratio) {
			if sign*c.D.Value[k] > 0 || c.equalByConstruction(k) {
				continue
			}
			ratio = 0
		}
		if sign*ratio < least {
			least = sign * ratio
			at = k
		}
	}
	return least, at
}

func (c *Comparison) noteFlatPoints(t []float64, out *Outcome) {
	for k, ratio := range t {
		if math.IsNaN(ratio) && c.D.Value[k] == 0 && !c.equalByConstruction(k) && c.Curve.Axis != measure.ShareAxis {
			out.warn(note.GridOutsideData.With())
			return
		}
	}
}

// significant gives the sign of d where t passes the one-sided critical value, and 0 elsewhere.
func (c *Comparison) significant(t []float64) func(k int) float64 {
	critical := distuv.UnitNormal.Quantile(1 - c.Alpha)
	if c.isRobust() {
		critical = survey.CriticalT(1-2*c.Alpha, c.df())
	}
	return func(k int) float64 {
		if math.Abs(t[k]) > critical {
			return t[k]
		}
		return 0
	}
}

// shiftedP bootstraps min t on curves that have no tilt: d is moved
// by the same number of standard errors everywhere, until it just touches zero.
func (c *Comparison) shiftedP(
	ctx context.Context,
	key random.Key,
	out *Outcome,
	t []float64,
	sign, statistic float64,
) (float64, error) {
	stdErrors := c.D.StdErrors()
	draws := slices.Repeat([]float64{math.NaN()}, c.Draws)
	err := c.bootstrap(ctx, key, out, func(draw int, values []float64) {
		least := math.Inf(1)
		for k, ratio := range t {
			if !math.IsNaN(ratio) {
				least = min(least, sign*(ratio+values[k]/stdErrors[k])-statistic)
			}
		}
		draws[draw] = least
	})
	return simulatedP(statistic, draws), err
}

func (c *Comparison) sampleRanges() []Range {
	return c.runs("sample", func(k int) float64 { return c.D.Value[k] })
}

// runs lists each maximal run of grid points on which side keeps one sign other than 0.
func (c *Comparison) runs(basis string, side func(k int) float64) []Range {
	var ranges []Range
	var previous float64
	for k, x := range c.X {
		current := side(k)
		switch {
		case current == 0:
		case previous != 0 && (current > 0) == (previous > 0):
			ranges[len(ranges)-1].To = x
		default:
			ranges = append(ranges, Range{basis, above(current), x, x})
		}
		previous = current
	}
	return ranges
}

func maximumModulus(_ context.Context, c *Comparison, _ random.Key, out *Outcome) error {
	t, ok := c.ratios(out)
	if !ok {
		return nil
	}
	var lowest, highest, points float64
	for _, ratio := range t {
		if !math.IsNaN(ratio) {
			lowest = min(lowest, ratio)
			highest = max(highest, ratio)
			points += 1
		}
	}
	if points == 0 && slices.ContainsFunc(c.D.Value, func(d float64) bool { return d != 0 }) {
		out.giveUp(note.TestWithoutVariance.With())
		return nil
	}
	out.AAboveP = modulusP(-lowest, points, c.df())
	out.BAboveP = modulusP(highest, points, c.df())
	out.set(0, max(-lowest, highest), min(out.AAboveP, out.BAboveP))
	return nil
}

// modulusP is the chance that the largest of some independent |t ratios| reaches m.
func modulusP(m, points, df float64) float64 {
	if m <= 0 {
		return 1
	}
	return -math.Expm1(points * math.Log1p(-2*upperTail(m, df)))
}
