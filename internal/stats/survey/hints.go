package survey

import (
	"math"
	"slices"
)

// hints is what is known of an estimate besides its value and its error. Intervals take their shape from it.
type hints struct {
	bounds    func(k int) (low, high float64) // of what the true value can be; nil for none
	share     *share                          // set if the value is a share, stretched from one bound to the other
	rows      func(k int) int                 // how many rows the point rests on; nil for all
	isExact   bool                            // it is a number of the spec
	isSampled bool                            // it is a line that was estimated
}

// share says that an estimate is the mean of something that lies between 0 and 1, and is mostly 0.
type share struct {
	sample  *Sample
	typical float64 // the usual size of what is not 0: 1 for a headcount, and less for a gap
}

// Exactly is a constant that the bounds of other estimates can be combined with.
func Exactly(value float64) Estimate {
	e := Constant(value).Within(value, value)
	e.isExact = true
	return e
}

// Within says where the true value must lie.
func (a Estimate) Within(low, high float64) Estimate {
	return a.WithinEach(func(int) (float64, float64) { return low, high })
}

// WithinEach is Within for bounds that differ from point to point.
func (a Estimate) WithinEach(bounds func(k int) (low, high float64)) Estimate {
	a.bounds = bounds
	a.share = nil
	a.isExact = false
	return a
}

// AsShareOf says that the estimate is the mean, over a sample, of something between 0 and 1.
// typical is the usual size of that thing where it is not 0.
func (a Estimate) AsShareOf(s *Sample, typical float64) Estimate {
	a = a.Within(0, 1)
	a.share = &share{s, typical}
	return a
}

// RestingOn says how many rows each point of a curve rests on.
func (a Estimate) RestingOn(rows func(k int) int) Estimate {
	a.rows = rows
	return a
}

// boundsAt always holds the estimate itself.
func (a Estimate) boundsAt(k int) (low, high float64) {
	if a.bounds == nil {
		return math.Inf(-1), math.Inf(1)
	}
	low, high = a.bounds(min(k, a.Len()-1))
	return min(low, a.At(k)), max(high, a.At(k))
}

func (a Estimate) rowsAt(k int) int {
	if a.rows == nil {
		return math.MaxInt
	}
	return a.rows(min(k, a.Len()-1))
}

// shareAgainst is a's share if the other operand is a number, which only moves or stretches it.
func (a Estimate) shareAgainst(other Estimate) *share {
	if other.isExact {
		return a.share
	}
	return nil
}

// unboundedUnless drops bounds over which a function would not be monotone.
func (a Estimate) unboundedUnless(isMonotone func(low, high float64) bool) Estimate {
	for k := 0; a.bounds != nil && k < a.Len(); k++ {
		if !isMonotone(a.boundsAt(k)) {
			a.bounds = nil
		}
	}
	return a
}

// bare is the estimate without its error, which a closure can hold at little cost.
func (a Estimate) bare() Estimate { return Estimate{Value: a.Value, hints: a.hints} }

func combinedHints(a, b Estimate) hints {
	h := hints{isSampled: a.isSampled || b.isSampled}
	if a.rows != nil || b.rows != nil {
		a := a.bare()
		b := b.bare()
		h.rows = func(k int) int { return min(a.rowsAt(k), b.rowsAt(k)) }
	}
	return h
}

// combineMonotone is Combine for a function that only rises or only falls in each argument while the other is held.
// Its extremes then lie at the corners of the arguments' bounds.
func combineMonotone(a, b Estimate, f binary) Estimate {
	c := Combine(a, b, f)
	c.isExact = a.isExact && b.isExact
	if a.bounds == nil && b.bounds == nil {
		return c
	}
	a = a.bare()
	b = b.bare()
	c.bounds = func(k int) (low, high float64) {
		lowA, highA := a.boundsAt(k)
		lowB, highB := b.boundsAt(k)
		low = math.Inf(1)
		high = math.Inf(-1)
		for _, corner := range [][2]float64{{lowA, lowB}, {lowA, highB}, {highA, lowB}, {highA, highB}} {
			// At a corner such as 0 / 0 the function takes only values that the other corners span.
			if value, _, _ := f(corner[0], corner[1]); !math.IsNaN(value) {
				low = min(low, value)
				high = max(high, value)
			}
		}
		if low > high {
			return math.Inf(-1), math.Inf(1)
		}
		return low, high
	}
	return c
}

func (h hints) pick(points []int32) hints {
	picked := h
	if h.bounds != nil {
		picked.bounds = func(k int) (float64, float64) { return h.bounds(int(points[k])) }
	}
	if h.rows != nil {
		picked.rows = func(k int) int { return h.rows(int(points[k])) }
	}
	return picked
}

// pooledHints hold in every imputation.
func pooledHints(runs []run) hints {
	h := runs[0].estimate.hints
	h.bounds = func(k int) (low, high float64) {
		low = math.Inf(1)
		high = math.Inf(-1)
		for _, one := range runs {
			ownLow, ownHigh := one.estimate.boundsAt(k)
			low = min(low, ownLow)
			high = max(high, ownHigh)
		}
		return low, high
	}
	if slices.ContainsFunc(runs, func(one run) bool { return one.estimate.share == nil }) {
		h.share = nil
	}
	return h
}

// AsRateOf is AsShareOf for something that is mostly 0 and has no upper bound, such as a count of the poor.
// Its interval is then that of a share too small to feel its bound.
func (a Estimate) AsRateOf(s *Sample, typical float64) Estimate {
	const room = 1e6
	a = a.Within(0, room*typical)
	a.share = &share{s, 1 / room}
	return a
}
