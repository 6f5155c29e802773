package survey

import (
	"math"
	"slices"

	"povpipe/internal/base/note"
)

// Estimate is a statistic at one or more points, with its influence function. One point
// combines with many as a scalar does with a vector. Estimates are never changed once made.
type Estimate struct {
	Value []float64 // NaN where undefined
	Notes note.List // why a value is undefined, or should be read with care
	terms []term
}

// term is one part of an influence function: at point k it is load[k] times the shape.
type term struct {
	shape shape
	load  []float64
}

// shape is a *column, a *ramp or an outside.
type shape interface{ design() *Design }

// outside names an error that comes from other data, and so is a unit of its own.
type outside string

func (outside) design() *Design { return nil }

// Constant has no sampling error.
func Constant(values ...float64) Estimate { return Estimate{Value: values} }

// Undefined has no value at any of its points.
func Undefined(points int, why note.List) Estimate {
	return Estimate{Value: filled(points, math.NaN()), Notes: why}
}

func filled(n int, value float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = value
	}
	return values
}

// Len counts the points.
func (a Estimate) Len() int { return len(a.Value) }

// At is the value at point k; a single value stands for every point.
func (a Estimate) At(k int) float64 { return pointOf(a.Value, k) }

func pointOf(values []float64, k int) float64 {
	if len(values) == 1 {
		return values[0]
	}
	return values[k]
}

// IsRandom reports whether the estimate has any influence to pass on.
func (a Estimate) IsRandom() bool { return len(a.terms) > 0 }

// Noting adds notes.
func (a Estimate) Noting(notes note.List) Estimate {
	a.Notes = note.Join(a.Notes, notes)
	return a
}

// WithValue keeps the influence and replaces the value.
func (a Estimate) WithValue(value []float64) Estimate {
	a.Value = value
	return a
}

// WithOutsideError adds an independent error. Estimates that give the same name share it.
func (a Estimate) WithOutsideError(name string, stdError float64) Estimate {
	a.terms = addTerms(a.terms, []term{{outside(name), []float64{stdError}}}, filled(a.Len(), 1))
	return a
}

// OutsideError gives the part of each point's error that comes from the named outside error.
func (a Estimate) OutsideError(name string) []float64 {
	for _, t := range a.terms {
		if t.shape == outside(name) {
			return t.load
		}
	}
	return make([]float64, a.Len())
}

// Through applies the chain rule for an argument that was held fixed in computing a. slope
// gives the derivative of a in the argument at each point; it is called only if it is needed.
func (a Estimate) Through(argument Estimate, slope func() []float64) Estimate {
	if argument.IsRandom() {
		a.terms = addTerms(a.terms, argument.terms, slope())
	}
	return a.Noting(argument.Notes)
}

// addTerms returns base + slope * extra, at as many points as slope has.
func addTerms(base, extra []term, slope []float64) []term {
	sum := slices.Clone(base)
	unscaled := !slices.ContainsFunc(slope, func(factor float64) bool { return factor != 1 })
	for _, t := range extra {
		same := slices.IndexFunc(sum, func(s term) bool { return s.shape == t.shape })
		if same < 0 && unscaled && len(t.load) == len(slope) {
			sum = append(sum, t)
			continue
		}
		load := make([]float64, len(slope))
		for k, factor := range slope {
			if own := pointOf(t.load, k); own != 0 && factor != 0 {
				load[k] = own * factor
			}
		}
		if same < 0 {
			sum = append(sum, term{t.shape, load})
			continue
		}
		for k, earlier := range sum[same].load {
			// Loads that cancel but for rounding, as in a Lorenz curve at 1, must cancel exactly.
			load[k] += earlier
			if math.Abs(load[k]) < 1e-14*math.Abs(earlier) {
				load[k] = 0
			}
		}
		sum[same].load = load
	}
	return sum
}

// Combine applies f point by point; f returns its value and its derivatives in a and b.
// A value that is not finite becomes undefined.
func Combine(a, b Estimate, f func(x, y float64) (value, inX, inY float64)) Estimate {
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
	return c
}

// Map applies f point by point; f returns its value and its derivative.
func (a Estimate) Map(f func(x float64) (value, slope float64)) Estimate {
	return Combine(a, Constant(0), func(x, _ float64) (float64, float64, float64) {
		value, slope := f(x)
		return value, slope, 0
	})
}

// Add is a + b.
func (a Estimate) Add(b Estimate) Estimate {
	return Combine(a, b, func(x, y float64) (float64, float64, float64) { return x + y, 1, 1 })
}

// Sub is a - b.
func (a Estimate) Sub(b Estimate) Estimate {
	return Combine(a, b, func(x, y float64) (float64, float64, float64) { return x - y, 1, -1 })
}

// Mul is a * b.
func (a Estimate) Mul(b Estimate) Estimate {
	return Combine(a, b, func(x, y float64) (float64, float64, float64) { return x * y, y, x })
}

// Div is a / b.
func (a Estimate) Div(b Estimate) Estimate {
	return Combine(a, b, func(x, y float64) (float64, float64, float64) { return x / y, 1 / y, -x / y / y })
}

// Pow is a to the power b.
func (a Estimate) Pow(b Estimate) Estimate {
	return Combine(a, b, func(x, y float64) (float64, float64, float64) {
		value := math.Pow(x, y)
		if y == 0 {
			return value, 0, math.Log(x)
		}
		return value, y * math.Pow(x, y-1), value * math.Log(x)
	})
}

// Max is the larger of a and b.
func (a Estimate) Max(b Estimate) Estimate {
	return Combine(a, b, func(x, y float64) (float64, float64, float64) {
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
	return a.Map(func(x float64) (float64, float64) { return math.Log(x), 1 / x })
}

// Exp is e to the power a.
func (a Estimate) Exp() Estimate {
	return a.Map(func(x float64) (float64, float64) { return math.Exp(x), math.Exp(x) })
}

// Times is a * factor.
func (a Estimate) Times(factor float64) Estimate {
	if factor == 1 {
		return a
	}
	return a.Mul(Constant(factor))
}

// Complement is 1 - a.
func (a Estimate) Complement() Estimate { return Constant(1).Sub(a) }

// Stack joins estimates of one point each, made for the purpose. Its variance
// costs a pass over the rows for each point.
func Stack(points []Estimate) Estimate {
	stacked := Estimate{Value: make([]float64, len(points))}
	place := map[shape]int{}
	for k, point := range points {
		stacked.Value[k] = point.Value[0]
		stacked = stacked.Noting(point.Notes)
		for _, t := range point.terms {
			if _, ok := place[t.shape]; !ok {
				place[t.shape] = len(stacked.terms)
				stacked.terms = append(stacked.terms, term{t.shape, make([]float64, len(points))})
			}
			stacked.terms[place[t.shape]].load[k] = t.load[0]
		}
	}
	const mostScores = 1 << 25
	for _, t := range stacked.terms {
		c, ok := t.shape.(*column)
		if ok && len(points)*c.design().Units() > mostScores && c != c.sample.ones() {
			if span := nonZeroSpan(t.load); span[1]-span[0] == 1 {
				c.crowded = true
			}
		}
	}
	return stacked
}

// Pick keeps some points, in the order given.
func (a Estimate) Pick(points []int32) Estimate {
	picked := Estimate{Value: gather(a.Value, points), Notes: a.Notes}
	for _, t := range a.terms {
		kept := term{t.shape, gather(t.load, points)}
		if r, ok := t.shape.(*ramp); ok {
			kept.shape = r.pick(points)
		}
		picked.terms = append(picked.terms, kept)
	}
	return picked
}

// sampleOf is nil for an outside error.
func sampleOf(s shape) *Sample {
	switch s := s.(type) {
	case *column:
		return s.sample
	case *ramp:
		return s.sample
	}
	return nil
}

// samplesOf lists the samples on which some terms lie.
func samplesOf(terms []term) (samples []*Sample) {
	for _, t := range terms {
		if s := sampleOf(t.shape); s != nil && !slices.Contains(samples, s) {
			samples = append(samples, s)
		}
	}
	return samples
}
