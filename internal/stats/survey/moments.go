package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"povpipe/internal/base/note"
)

// The estimates from which every measure and curve is built. None may be called on an empty sample.

// Expect is E[g], where g is given for each of the sample's rows.
func (s *Sample) Expect(g func(i int) float64) Estimate {
	// Measured from a typical row, so that a constant g has no influence at all.
	origin := g(s.Len() / 2)
	var sum float64
	for i, w := range s.W {
		sum += w * (g(i) - origin)
	}
	mean := origin + sum/s.Total
	if s.valuesOnly {
		return Constant(mean)
	}
	centred := newColumn(s, s.Len(), func(i int) float64 { return g(i) - mean })
	return Estimate{Value: []float64{mean}, terms: []term{{centred, []float64{1}}}}
}

// ExpectFirst is E[g] for a g that is zero after the first rows.
func (s *Sample) ExpectFirst(rows int, g func(i int) float64) Estimate {
	if rows == s.Len() {
		return s.Expect(g)
	}
	var sum float64
	for i, w := range s.W[:rows] {
		sum += w * g(i)
	}
	mean := sum / s.Total
	if s.valuesOnly || rows == 0 {
		return Constant(mean)
	}
	return Estimate{
		Value: []float64{mean},
		terms: []term{{newColumn(s, rows, g), []float64{1}}, {s.ones(), []float64{-mean}}},
	}
}

// MeanOf is the mean of some amounts in the sample's order. If they cancel but for rounding, it is exactly 0.
func (s *Sample) MeanOf(amounts []float64) Estimate {
	mean := s.Expect(func(i int) float64 { return amounts[i] })
	var gross float64
	for i, w := range s.W {
		gross += math.Abs(w * amounts[i])
	}
	if math.Abs(mean.Value[0]) <= s.TieMargin()*gross/s.Total {
		return mean.WithValue([]float64{0})
	}
	return mean
}

// Mean is E[y].
func (s *Sample) Mean() Estimate { return s.mean() }

// Population is the sum of the weights.
func (s *Sample) Population() Estimate {
	if s.valuesOnly {
		return Constant(s.Total)
	}
	return Estimate{Value: []float64{s.Total}, terms: []term{{s.ones(), []float64{s.Total}}}}
}

// Ramp is, at each point k, E[(knots[k] - x)^degree] over the first cuts[k] rows, with knots held
// fixed. x is welfare or an increasing function of it, and knots and cuts rise or fall together.
func (s *Sample) Ramp(x, knots []float64, cuts []int32, degree int) Estimate {
	r := &ramp{sample: s, x: x, knots: knots, cuts: cuts, degree: degree}
	value := r.values()
	if s.valuesOnly {
		return Constant(value...)
	}
	load := make([]float64, len(knots))
	centring := make([]float64, len(knots))
	for k, cut := range cuts {
		// With no row, or with every row giving the same value, nothing varies.
		if constant := int(cut) == s.Len() && (degree == 0 || x[0] == x[cut-1]); cut > 0 && !constant {
			load[k] = 1
			centring[k] = -value[k]
		}
	}
	var own shape = r
	if len(knots) == 1 {
		own = r.column(0)
	}
	return Estimate{Value: value, terms: []term{{own, load}, {s.ones(), centring}}}
}

// Shortfall is E[(x - y)+^degree], and the distribution function at degree 0.
// The points of x must rise or fall. strict leaves out the rows that sit on x.
func (s *Sample) Shortfall(x Estimate, degree int, strict bool) Estimate {
	if slices.ContainsFunc(x.Value, math.IsNaN) {
		return Undefined(x.Len(), x.Notes)
	}
	if degree == 0 {
		return s.distribution(x, strict)
	}
	// A row on x falls short by nothing, whatever rounding says.
	cuts := s.Cuts(x.Value, true)
	return s.Ramp(s.Y, x.Value, cuts, degree).Through(x, func() []float64 {
		lower := &ramp{sample: s, x: s.Y, knots: x.Value, cuts: cuts, degree: degree - 1}
		if degree == 1 {
			lower.cuts = s.Cuts(x.Value, strict)
		}
		slope := lower.values()
		floats.Scale(float64(degree), slope)
		return slope
	})
}

func (s *Sample) distribution(x Estimate, strict bool) Estimate {
	shares := s.Ramp(s.Y, x.Value, s.Cuts(x.Value, strict), 0)
	if s.isPerturbed() {
		if x.IsRandom() {
			shares.path = x.wholeError().through(s.quickShare(strict), x.Value)
		}
		return shares.Noting(x.Notes)
	}
	if x.isSampled {
		shares = shares.Noting(s.HeapCautionNear(x.Value))
	}
	return shares.Through(x, func() []float64 { return s.DensityAt(x.Value) })
}

// Quantiles is QuantileAt at many shares.
func (s *Sample) Quantiles(shares []float64) []float64 {
	quantiles := make([]float64, len(shares))
	for k, p := range shares {
		quantiles[k] = s.QuantileAt(p)
	}
	return quantiles
}

// Quantile is Q(p). Its classic influence is (p - 1[y <= Q]) / f(Q). The shares must ascend.
func (s *Sample) Quantile(p Estimate) Estimate {
	if slices.ContainsFunc(p.Value, math.IsNaN) {
		return Undefined(p.Len(), p.Notes)
	}
	if s.isPerturbed() {
		return s.perturbedQuantile(p)
	}
	p = p.Noting(s.heapCautionAtShares(p.Value))
	if r := s.Design.Replicates; r != nil && r.IsJackknife {
		p = p.Noting(note.JackknifeQuantile.With())
	}
	quantiles := s.Quantiles(p.Value)
	if s.valuesOnly && !p.IsRandom() {
		return Constant(quantiles...).Noting(p.Notes)
	}
	excess := p.Sub(s.Shortfall(Constant(quantiles...), 0, false))
	if !s.valuesOnly {
		// Rows tied at Q make F(Q) exceed p, and the influence is measured from p.
		excess.terms = addTerms(excess.terms, []term{{s.ones(), []float64{1}}}, excess.Value)
	}
	return excess.Div(Constant(s.DensityAt(quantiles)...)).orUnknownError().WithValue(quantiles)
}

// perturbedQuantile has the error Q(p - e) - Q(p), where e is the error of F at the step that is nearest to p.
// On a heap that is where the quantile would leave it.
func (s *Sample) perturbedQuantile(p Estimate) Estimate {
	quantiles := s.Quantiles(p.Value)
	cuts := s.Cuts(quantiles, false)
	for k, below := range s.Cuts(quantiles, true) {
		isNearer := p.Value[k]-s.Share(int(below)) < s.Share(int(cuts[k]))-p.Value[k]
		if below > 0 && (isNearer || int(cuts[k]) == s.Len()) {
			cuts[k] = below
		}
	}
	excess := p.Sub(s.Ramp(s.Y, quantiles, cuts, 0))
	return Estimate{Value: quantiles, Notes: p.Notes, path: excess.wholeError().through(s.quickQuantile(), p.Value)}
}

// orUnknownError marks the points where a division failed as having no standard error, rather than none.
func (a Estimate) orUnknownError() Estimate {
	unknown := make([]float64, a.Len())
	for k, value := range a.Value {
		if math.IsNaN(value) {
			unknown[k] = value
		}
	}
	if slices.ContainsFunc(unknown, math.IsNaN) {
		a.terms = addTerms(a.terms, []term{{outside(""), []float64{1}}}, unknown)
	}
	return a
}
