package measure

import (
	"math"

	"povpipe/internal/stats/survey"
)

// bounds says where a measure's true value must lie, which its robust interval then keeps to.
type bounds func(s Subject, args []float64, e survey.Estimate) survey.Estimate

// hasLosses reports whether any welfare is negative. Gaps and inequality then have no upper bound.
func (s Subject) hasLosses() bool { return s.Y[0] < 0 }

func nonNegative(_ Subject, _ []float64, e survey.Estimate) survey.Estimate {
	return e.Within(0, math.Inf(1))
}

func atLeastOne(_ Subject, _ []float64, e survey.Estimate) survey.Estimate {
	return e.Within(1, math.Inf(1))
}

// likeWelfare is for amounts, which are negative only if welfare can be.
func likeWelfare(s Subject, _ []float64, e survey.Estimate) survey.Estimate {
	if s.hasLosses() {
		return e.Within(math.Inf(-1), math.Inf(1))
	}
	return e.Within(0, math.Inf(1))
}

// upToOne is for indices that pass 1 only where there are losses.
func upToOne(s Subject, _ []float64, e survey.Estimate) survey.Estimate {
	if s.hasLosses() {
		return e.Within(0, math.Inf(1))
	}
	return e.Within(0, 1)
}

// meanOfGaps is for the mean of a power of the poor's gaps. If gaps are spread
// evenly, that power averages 1 / (power + 1).
func meanOfGaps(power float64) bounds {
	return func(s Subject, _ []float64, e survey.Estimate) survey.Estimate {
		if s.hasLosses() && power > 0 {
			return e.AsRateOf(s.Sample, 1/(power+1))
		}
		return e.AsShareOf(s.Sample, 1/(power+1))
	}
}

func meanOfGapsToArgument(s Subject, args []float64, e survey.Estimate) survey.Estimate {
	return meanOfGaps(args[0])(s, args, e)
}

// meanOfLosses is for the mean of something that only the poor have, and that has no upper bound.
func meanOfLosses(s Subject, _ []float64, e survey.Estimate) survey.Estimate {
	return e.AsRateOf(s.Sample, 0.5)
}

func countOfPeople(s Subject, _ []float64, e survey.Estimate) survey.Estimate {
	return e.AsRateOf(s.Sample, s.Total)
}

// belowDiagonal is for a cumulative share, which cannot pass the share of people behind it.
func belowDiagonal(s Subject, shares []float64, e survey.Estimate) survey.Estimate {
	low := 0.0
	if s.hasLosses() {
		low = math.Inf(-1)
	}
	return e.WithinEach(func(k int) (float64, float64) { return low, shares[k] })
}

// The bounds of a curve take its points in place of arguments.

func cumulativeGaps(s Subject, shares []float64, e survey.Estimate) survey.Estimate {
	if s.hasLosses() {
		return e.Within(0, math.Inf(1))
	}
	return belowDiagonal(s, shares, e)
}

// RowsAt counts the rows on which one point of the curve rests. Where the curve is pinned at both
// ends, or follows single rows, that is the fewer of those below and those above the point.
func (c *Curve) RowsAt(s Subject, x float64) int {
	var rows int
	switch c.Axis {
	case ShareAxis:
		rows = s.RowsUpTo(x)
	case MultipleAxis:
		rows = s.Cut(x*s.Line.Value[0], s.Strict)
	case DistanceAxis:
		rows = s.Cut(s.Line.Value[0]-x, s.Strict)
	default:
		rows = s.Cut(x, s.Strict)
	}
	switch {
	case c.Axis == ShareAxis && c.NeedsLine:
		return min(rows, s.poorRows())
	case c.Order == 1 || c.hasTwoEnds:
		return min(rows, s.Len()-rows)
	}
	return rows
}
