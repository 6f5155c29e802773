package measure

import (
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/survey"
)

var meanNotPositive = note.MeanNotPositive.With()

// extremeNote warns of the two quantiles that have no normal limit.
func extremeNote(p float64) note.List {
	if p > 0 && p < 1 {
		return nil
	}
	return note.ExtremeQuantile.With()
}

// generalizedLorenz is the integral of Q up to each share: p Q(p) - E[(Q(p) - y)+], with Q(p) held fixed.
func (s Subject) generalizedLorenz(shares []float64) survey.Estimate {
	quantiles := s.Quantiles(shares)
	curve := survey.Constant(shares...).
		Mul(survey.Constant(quantiles...)).
		Sub(s.Shortfall(survey.Constant(quantiles...), 1, false))
	if !slices.Contains(shares, 1) {
		return curve
	}
	// At 1 the curve is the mean itself; through the largest income it would lose digits.
	whole := survey.Constant(mapped(shares, math.Floor)...)
	return curve.Mul(whole.Complement()).Add(s.Mean().Mul(whole))
}

func (s Subject) lorenz(shares []float64) survey.Estimate {
	if !s.hasPositiveMean() {
		return survey.Undefined(len(shares), meanNotPositive)
	}
	return s.generalizedLorenz(shares).Div(s.Mean())
}

func (s Subject) shareRatio(top, bottom float64) survey.Estimate {
	poorest := s.lorenz([]float64{bottom})
	if !(poorest.Value[0] > s.TieMargin()) {
		return survey.Undefined(1, note.PoorestShareNotPositive.With())
	}
	return s.lorenz([]float64{top}).Complement().Div(poorest)
}

// sgini uses the rank-weighted mean: the lowest welfare plus the integral of (1 - F(t))^v above it.
func (s Subject) sgini(v float64) survey.Estimate {
	influence := make([]float64, s.Len())
	weighted := s.Y[0]
	for i := 1; i < s.Len(); i++ {
		above := 1 - s.Share(i)
		step := s.Y[i] - s.Y[i-1]
		power := above
		if v != 2 {
			power = math.Pow(max(above, 0), v-1)
		}
		weighted += power * above * step
		influence[i] = influence[i-1] + v*power*step
	}
	return s.Expect(func(i int) float64 {
		return influence[i]
	}).WithValue([]float64{weighted}).Div(s.Mean()).Complement()
}

// relativeMoment is E[g(y / mean)] with the mean held fixed, and the ratio of the mean to that fixed value.
func (s Subject) relativeMoment(g func(r float64) float64) (moment, drift survey.Estimate) {
	mean := s.Mean().Value[0]
	values := mapped(s.Y, func(y float64) float64 { return g(y / mean) })
	return s.Expect(func(i int) float64 { return values[i] }), s.Mean().Div(survey.Constant(mean))
}

func (s Subject) entropy(a float64) survey.Estimate {
	domain := a
	if a == 1 {
		domain = 0.5 // y log y is 0 at zero, but has no value below it
	}
	if why := outOfDomain(s.Sample, domain); why != nil {
		return survey.Undefined(1, why)
	}
	switch a {
	case 0:
		moment, drift := s.relativeMoment(math.Log)
		return drift.Log().Sub(moment)
	case 1:
		moment, drift := s.relativeMoment(func(r float64) float64 {
			return r * math.Log(max(r, math.SmallestNonzeroFloat64))
		})
		return moment.Div(drift).Sub(drift.Log())
	}
	moment, drift := s.relativeMoment(func(r float64) float64 { return math.Pow(r, a) })
	return moment.Div(drift.Pow(survey.Constant(a))).Complement().Times(1 / (a * (1 - a)))
}

func (s Subject) atkinson(e float64) survey.Estimate {
	if why := outOfDomain(s.Sample, 1-e); why != nil {
		return survey.Undefined(1, why)
	}
	if e == 1 {
		return s.entropy(0).Times(-1).Exp().Complement()
	}
	// Negative powers are taken of multiples of the lowest welfare, which cannot overflow.
	unit := 1.0
	if e > 1 {
		unit = s.Y[0] / s.Mean().Value[0]
	}
	moment, drift := s.relativeMoment(func(r float64) float64 { return math.Pow(r/unit, 1-e) })
	return moment.Pow(survey.Constant(1 / (1 - e))).Times(unit).Div(drift).Complement()
}

func (s Subject) hasPositiveMean() bool { return s.Mean().Value[0] > 0 }
