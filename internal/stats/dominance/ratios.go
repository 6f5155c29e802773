package dominance

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// plainRatios gives d / std_error, which is NaN at points with no variance.
// ok is false, and the outcome undefined, if a standard error is unknown.
func (c *Comparison) plainRatios(out *Outcome) (t []float64, ok bool) {
	t = c.D.StdErrors()
	for k, stdError := range t {
		switch {
		case math.IsNaN(stdError):
			out.giveUp(c.D.Pick([]int32{int32(k)}).Intervals(1 - c.Alpha)[0].Notes)
			return nil, false
		case stdError == 0:
			t[k] = math.NaN()
		default:
			t[k] = c.D.Value[k] / stdError
		}
	}
	return t, true
}

// mostShapedPoints is how many points of a grid get the ratio that agrees with their robust interval.
const mostShapedPoints = 1000

// ratios gives the t ratios by which each point is judged on its own. Under classic inference they are the plain ones.
func (c *Comparison) ratios(out *Outcome) (t []float64, ok bool) {
	t, ok = c.plainRatios(out)
	level := 1 - 2*c.Alpha
	switch {
	case !ok || !c.isRobust():
		return t, ok
	case len(c.X) <= mostShapedPoints || c.D.IsPerturbed():
		return c.D.Ratios(level), true
	}
	// On a finer grid, each point is scaled as the nearest listed point at or below it is.
	points, listed := c.Listed(mostShapedPoints)
	for i, shaped := range listed.Ratios(level) {
		from := int(points[i])
		to := len(t)
		if i+1 < len(points) {
			to = int(points[i+1])
		}
		if scale := shaped / t[from]; scale > 0 {
			floats.Scale(scale, t[from:to])
		}
		t[from] = shaped
	}
	return t, true
}

// df is the degrees of freedom of a t ratio. Classic tests take the normal limit.
func (c *Comparison) df() float64 {
	if !c.isRobust() {
		return math.Inf(1)
	}
	return c.D.TypicalDF()
}

// upperTail is the chance that a t ratio passes t.
func upperTail(t, df float64) float64 {
	if math.IsInf(df, 1) {
		return distuv.UnitNormal.CDF(-t)
	}
	return distuv.StudentsT{Sigma: 1, Nu: df}.CDF(-t)
}
