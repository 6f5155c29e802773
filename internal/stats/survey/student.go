package survey

import (
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/stat/distuv"
)

// CriticalT is the half-width, in standard errors, of a two-sided interval.
func CriticalT(level, df float64) float64 {
	switch {
	case !(df > 0):
		return math.NaN()
	case math.IsInf(df, 1):
		return distuv.UnitNormal.Quantile((1 + level) / 2)
	}
	if last := lastCritical.Load(); last != nil && last.level == level && last.df == df {
		return last.value
	}
	found := &critical{level, df, distuv.StudentsT{Sigma: 1, Nu: df}.Quantile((1 + level) / 2)}
	lastCritical.Store(found)
	return found.value
}

type critical struct{ level, df, value float64 }

// lastCritical saves most inversions of the t distribution, which cost more than a small group's estimate.
var lastCritical atomic.Pointer[critical]

// TwoSidedP is the p-value of a t statistic.
func TwoSidedP(t, df float64) float64 {
	switch {
	case !(df > 0) || math.IsNaN(t):
		return math.NaN()
	case math.IsInf(df, 1):
		return 2 * distuv.UnitNormal.CDF(-math.Abs(t))
	}
	return 2 * distuv.StudentsT{Sigma: 1, Nu: df}.CDF(-math.Abs(t))
}

// NormalScore is the normal deviate that is as rare as a t ratio. It keeps its digits far into the tails.
func NormalScore(t, df float64) float64 {
	return math.Copysign(distuv.UnitNormal.Quantile(max(TwoSidedP(t, df)/2, 1e-300)), t)
}

// studentScore is the t ratio that is as rare as a positive normal deviate.
func studentScore(z, df float64) float64 { return CriticalT(1-TwoSidedP(z, math.Inf(1)), df) }
