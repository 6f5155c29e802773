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
	path  *path // the part of the error that is not linear; nil under classic inference
	hints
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
func (a Estimate) IsRandom() bool { return len(a.terms) > 0 || a.path != nil }

// Noting adds notes.
func (a Estimate) Noting(notes note.List) Estimate {
	a.Notes = note.Join(a.Notes, notes)
	return a
}

// WithValue keeps the influence and replaces the value.
func (a Estimate) WithValue(value []float64) Estimate {
	a.Value = value
	a.bounds = nil
	a.share = nil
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
		slopes := slope()
		a.terms = addTerms(a.terms, argument.terms, slopes)
		a.path = a.path.plus(argument.path, slopes)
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

// Stack joins estimates of one point each, made for the purpose. Its variance
// costs a pass over the rows for each point. None may rest on a quantile or an estimated line.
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
	picked := Estimate{
		Value: gather(a.Value, points),
		Notes: a.Notes,
		path:  a.path.pick(points),
		hints: a.hints.pick(points),
	}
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

func (a Estimate) hasSameErrorAt(k, l int) bool {
	for _, t := range a.terms {
		if t.load[k] != t.load[l] {
			return false
		}
		r, isRamp := t.shape.(*ramp)
		if isRamp && (r.cuts[k] != r.cuts[l] || r.degree > 0 && r.knots[k] != r.knots[l]) {
			return false
		}
	}
	return math.IsNaN(a.Value[k]) == math.IsNaN(a.Value[l]) && a.path.isSameAt(k, l)
}
