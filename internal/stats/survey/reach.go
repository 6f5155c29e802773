package survey

import (
	"math"
	"sync"
)

// side is below or above an estimate.
type side int

const (
	below side = iota
	above
)

func (s side) sign() float64 { return float64(2*s - 1) }

func (s side) opposite() side { return 1 - s }

// errorShape is all that robust inference knows of a result's error. Every interval, band and
// t ratio comes from its one method reach, which is why a p-value always agrees with its interval.
type errorShape struct {
	result     *Result
	completeDF float64 // as if nothing were imputed
	df         []float64
	inflation  float64
	linear     []float64 // the standard errors of the linear terms
	skewness   func() []float64
	drawn      func() *percentiles // nil without a path
	profile    *profile            // takes the place of the draws in intervals, where there is one
}

func (r *Result) errorShape() *errorShape { return r.shape.get(true, r.newErrorShape) }

func (r *Result) newErrorShape() *errorShape {
	e := r.newLinearShape()
	if !r.IsPerturbed() {
		return e
	}
	// Rubin's rule needs the whole standard error, for which the draws are first made without it.
	e.df = r.withRubin(e.completeDF, func() []float64 {
		rough := r.newPercentiles(usualZ, 1, nil)
		stdErrors := make([]float64, r.Len())
		for k, point := range r.distinct {
			stdErrors[k] = (rough.reach(point, below, usualZ) + rough.reach(point, above, usualZ)) / (2 * usualZ)
			stdErrors[k] = max(stdErrors[k], r.betweenError(k))
		}
		return stdErrors
	})
	e.profile = r.newProfile()
	e.drawn = sync.OnceValue(func() *percentiles {
		return r.newPercentiles(CriticalT(0.95, max(r.TypicalDF(), 1)), e.inflation, nil)
	})
	return e
}

// newLinearShape leaves any path out.
func (r *Result) newLinearShape() *errorShape {
	e := &errorShape{result: r, linear: r.linearErrors()}
	e.completeDF, e.inflation = r.ownFreedom()
	e.df = r.withRubin(e.completeDF, r.linearErrors)
	e.skewness = sync.OnceValue(func() []float64 { return r.skewness(e.linear) })
	return e
}

// reach is how far the interval for a t ratio goes from the estimate, on one side. It grows with t.
func (e *errorShape) reach(k int, s side, t float64) float64 {
	r := e.result
	var reach float64
	switch {
	case r.tail.movesAt(k):
		reach = r.tail.reach(k, s, t, e.df[k])
	case e.drawn == nil:
		reach = e.linearReach(k, s, t)
	default:
		// The draws hold the linear terms as if they were normal. In squares, their own shape takes the place of that.
		reach = e.pathReach(k, s, t)
		normal := t * e.inflation * e.linear[k]
		shaped := e.linearReach(k, s, t)
		if shaped != normal {
			// A line's error can cancel most of the linear one. Only the part that is left has that shape.
			left := 1.0
			if reach < normal {
				left = reach * reach / (normal * normal)
			}
			reach = math.Sqrt(max(reach*reach+left*(shaped*shaped-normal*normal), 0))
		}
	}
	low, high := r.boundsAt(k)
	return min(reach, [2]float64{r.Value[k] - low, high - r.Value[k]}[s])
}

func (e *errorShape) pathReach(k int, s side, t float64) float64 {
	if e.profile != nil {
		return e.profile.reach(s, t*e.inflation)
	}
	return e.drawn().reach(e.result.distinct[k], s, t)
}

func (e *errorShape) linearReach(k int, s side, t float64) float64 {
	stdError := e.inflation * e.linear[k]
	switch {
	case e.result.shares != nil:
		return e.newcombeReach(k, s, t)
	case e.result.share != nil:
		return e.wilsonReach(k, s, t)
	case !(stdError > 0):
		return stdError
	}
	// A sample shows less skewness than its population has, most of all one that missed the rich and so needs
	// the allowance. With few units, on the other hand, what it shows is mostly noise.
	const understatement, noiseDF = 1.5, 10
	skewness := e.skewness()[k] * understatement * e.df[k] / (e.df[k] + noiseDF)
	return stdError * max(t, hallRatio(t, s.sign()*skewness))
}

// hallRatio is how many standard errors an upper limit needs if the estimate has
// some skewness g. Hall (1992) shows that
//
//	T + g T^2 / 3 + g^2 T^3 / 27 + g / 6
//
// is nearer to symmetric than the t ratio T itself. This is minus the T at which that is -t. It peaks where g t is
// about 1.2 and then falls, so a larger g is held there: more skewness should never give a shorter interval.
func hallRatio(t, g float64) float64 {
	if !(g > 1e-6) {
		return t
	}
	g = min(g, 1.2/t)
	return 3 / g * (1 - math.Cbrt(1-g*(t+g/6)))
}

// wilsonReach solves (p - limit)^2 = t^2 limit (1 - limit) / n for the limit (Wilson 1927), where n is the
// effective size p (1 - p) / variance (Korn and Graubard 1998).
//
// A variance from few units, or few poor rows, is too often too small. So it is first drawn up towards that
// of a simple random sample of Kish's size, which counts for as much as priorDF degrees of freedom.
func (e *errorShape) wilsonReach(k int, s side, t float64) float64 {
	const priorDF = 10
	r := e.result
	low, high := r.boundsAt(k)
	if !(high > low) {
		return e.linear[k]
	}
	p := (r.Value[k] - low) / (high - low)
	in := r.share.sample.information()
	stdError := e.inflation * e.linear[k] / (high - low)
	var perSize float64 // 1 / n
	if p > 0 && p < 1 || math.IsNaN(stdError) {
		perSize = stdError * stdError / (p * (1 - p))
	}
	if simple := r.share.typical * in.unsampled / in.kishSize; perSize < simple {
		evidence := min(e.df[k], in.kishSize*p*(1-p)/r.share.typical)
		perSize = (evidence*perSize + priorDF*simple) / (evidence + priorDF)
	}
	spread := t * t * perSize
	towardsHalf := spread * (0.5 - p)
	halfWidth := math.Sqrt(spread*p*(1-p) + spread*spread/4)
	return (high - low) * max(halfWidth+s.sign()*towardsHalf, 0) / (1 + spread)
}

// newcombeReach is for b - a, where both are shares. With their own reaches on the sides that move
// the difference this way, and their correlation c, it is (Newcombe 1998)
//
//	sqrt(reach of b^2 + reach of a^2 - 2 c (reach of b) (reach of a))
func (e *errorShape) newcombeReach(k int, s side, t float64) float64 {
	b := e.result.shares[0].linearShape()
	a := e.result.shares[1].linearShape()
	reachB := b.wilsonReach(k, s, t)
	reachA := a.wilsonReach(k, s.opposite(), t)
	var c float64
	if product := b.linear[k] * a.linear[k]; product > 0 {
		c = (b.linear[k]*b.linear[k] + a.linear[k]*a.linear[k] - e.linear[k]*e.linear[k]) / (2 * product)
	}
	return math.Sqrt(max(reachB*reachB+reachA*reachA-2*c*reachB*reachA, 0))
}

func (r *Result) linearShape() *errorShape {
	if !r.IsPerturbed() {
		return r.errorShape()
	}
	return r.shape.get(false, r.newLinearShape)
}

const largestRatio = 1e6

// ratio is the t ratio at which the interval just reaches 0, with the estimate's sign.
// The search starts from the critical value, so that it ends on the side of it that the interval says.
func (e *errorShape) ratio(k int, critical float64) float64 {
	value := e.result.Value[k]
	towardsZero := below
	if value < 0 {
		towardsZero = above
	}
	reachesZero := func(t float64) bool {
		reach := e.reach(k, towardsZero, t)
		return math.IsNaN(reach) || reachesZero(value, reach)
	}
	if reachesZero(0) {
		return 0
	}
	// Where every draw lies on one heap, no interval reaches 0. The draws show no more than their own range.
	low, high := 0.0, critical
	for !reachesZero(high) {
		if high > largestRatio {
			return math.Copysign(max(e.unreachedRatio(), critical*(1+1e-9)), value)
		}
		low = high
		high = 2 * high
	}
	for high-low > 1e-11*high {
		if middle := (low + high) / 2; reachesZero(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return math.Copysign(high, value)
}

func (e *errorShape) unreachedRatio() float64 {
	if e.drawn == nil || e.profile != nil {
		return largestRatio
	}
	return -normalQuantiles()[0] * e.drawn().stretch
}

// reachesZero allows for rounding, since a draw that undoes a difference between two heaps should give exactly 0.
func reachesZero(value, reach float64) bool { return reach >= math.Abs(value)*(1-1e-6) }
