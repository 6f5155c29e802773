package survey

import (
	"cmp"
	"math"
)

// binary gives a function's value, and its derivatives in x and y.
type binary = func(x, y float64) (value, inX, inY float64)

// Combine applies f point by point, with the chain rule.
// A value that is not finite becomes undefined.
func Combine(a, b Estimate, f binary) Estimate {
	points := max(a.Len(), b.Len())
	c := Estimate{Value: make([]float64, points), Notes: a.Notes}.Noting(b.Notes)
	var slopeA, slopeB []float64
	if a.IsRandom() {
		slopeA = make([]float64, points)
	}
	if b.IsRandom() {
		slopeB = make([]float64, points)
	}
	for k := range c.Value {
		x := a.At(k)
		y := b.At(k)
		value, inX, inY := f(x, y)
		if math.IsInf(value, 0) || math.IsNaN(value) || math.IsNaN(x) || math.IsNaN(y) {
			value = math.NaN()
			inX = 0
			inY = 0
		}
		c.Value[k] = value
		if slopeA != nil {
			slopeA[k] = inX
		}
		if slopeB != nil {
			slopeB[k] = inY
		}
	}
	c.terms = addTerms(addTerms(nil, a.terms, slopeA), b.terms, slopeB)
	c.path = combinedPath(a, b, c.Value, f)
	c.hints = combinedHints(a, b)
	return c
}

// mapRising applies a rising function point by point; f returns its value and its derivative.
func (a Estimate) mapRising(f func(x float64) (value, slope float64)) Estimate {
	return combineMonotone(a, Exactly(0), func(x, _ float64) (float64, float64, float64) {
		value, slope := f(x)
		return value, slope, 0
	})
}

// Add is a + b.
func (a Estimate) Add(b Estimate) Estimate {
	sum := combineMonotone(a, b, func(x, y float64) (float64, float64, float64) { return x + y, 1, 1 })
	sum.share = cmp.Or(a.shareAgainst(b), b.shareAgainst(a))
	return sum
}

// Sub is a - b.
func (a Estimate) Sub(b Estimate) Estimate {
	difference := combineMonotone(a, b, func(x, y float64) (float64, float64, float64) { return x - y, 1, -1 })
	difference.share = cmp.Or(a.shareAgainst(b), b.shareAgainst(a))
	return difference
}

// Mul is a * b.
func (a Estimate) Mul(b Estimate) Estimate {
	product := combineMonotone(a, b, func(x, y float64) (float64, float64, float64) { return x * y, y, x })
	product.share = cmp.Or(a.shareAgainst(b), b.shareAgainst(a))
	return product
}

// Div is a / b.
func (a Estimate) Div(b Estimate) Estimate {
	b = b.unboundedUnless(func(low, high float64) bool { return low >= 0 || high < 0 })
	quotient := combineMonotone(a, b, func(x, y float64) (float64, float64, float64) {
		return x / y, 1 / y, -x / y / y
	})
	if b.bounds == nil {
		quotient.bounds = nil
	}
	quotient.share = a.shareAgainst(b)
	return quotient
}

// Pow is a to the power b.
func (a Estimate) Pow(b Estimate) Estimate {
	a = a.unboundedUnless(func(low, _ float64) bool { return low >= 0 })
	power := combineMonotone(a, b, func(x, y float64) (float64, float64, float64) {
		value := math.Pow(x, y)
		if y == 0 {
			return value, 0, math.Log(x)
		}
		return value, y * math.Pow(x, y-1), value * math.Log(x)
	})
	if a.bounds == nil {
		power.bounds = nil
	}
	return power
}

// Max is the larger of a and b.
func (a Estimate) Max(b Estimate) Estimate {
	return combineMonotone(a, b, func(x, y float64) (float64, float64, float64) {
		if x > y {
			return x, 1, 0
		}
		return y, 0, 1
	})
}

// Min is the smaller of a and b.
func (a Estimate) Min(b Estimate) Estimate { return a.Times(-1).Max(b.Times(-1)).Times(-1) }

// Log is the natural logarithm.
func (a Estimate) Log() Estimate {
	return a.mapRising(func(x float64) (float64, float64) { return math.Log(max(x, 0)), 1 / x })
}

// Exp is e to the power a.
func (a Estimate) Exp() Estimate {
	return a.mapRising(func(x float64) (float64, float64) { return math.Exp(x), math.Exp(x) })
}

// Times is a * factor.
func (a Estimate) Times(factor float64) Estimate {
	if factor == 1 {
		return a
	}
	return a.Mul(Exactly(factor))
}

// Complement is 1 - a.
func (a Estimate) Complement() Estimate { return Exactly(1).Sub(a) }
