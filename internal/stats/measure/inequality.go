package measure

import (
	"math"
	"slices"

	"povpipe/internal/stats/survey"
)

func lineless(name, summary, formula, source string, compute func(Subject, []float64) survey.Estimate, args ...Argument) definition {
	return definition{Entry{Name: name, Arguments: args, Summary: summary, Formula: formula, Source: source}, compute}
}

// relative is a measure that is a ratio to the mean, and so needs the mean to be positive.
func relative(name, summary, formula, source string, compute func(Subject, []float64) survey.Estimate, args ...Argument) definition {
	return lineless(name, summary, formula, source, func(s Subject, a []float64) survey.Estimate {
		if !(s.Mean().Value[0] > 0) {
			return survey.Undefined(1, meanNotPositive)
		}
		return compute(s, a)
	}, args...)
}

const meanNotPositive = "undefined: mean welfare is not positive, so set the welfare's negatives or floor"

// extremeNote warns of the two quantiles that have no normal limit.
func extremeNote(p float64) string {
	if p > 0 && p < 1 {
		return ""
	}
	return "this is the sample's lowest or highest welfare, for which the standard error means nothing"
}

var share = Argument{"p", "above 0 and at most 1", func(p float64) bool { return p > 0 && p <= 1 }}

var inequalityMeasures = []definition{
	lineless("mean", "Mean welfare", "E[y]", "",
		func(s Subject, _ []float64) survey.Estimate { return s.Mean() }),
	lineless("sd", "The standard deviation of welfare", "sqrt(E[(y - mean)^2])", "",
		func(s Subject, _ []float64) survey.Estimate {
			mean := s.Mean().Value[0]
			return s.Expect(func(i int) float64 { return (s.Y[i] - mean) * (s.Y[i] - mean) }).Pow(survey.Constant(0.5))
		}),
	lineless("median", "Median welfare", "quantile(0.5)", "",
		func(s Subject, _ []float64) survey.Estimate { return s.Quantile(survey.Constant(0.5)) }),
	lineless("quantile", "The welfare that a share p of people do not exceed", "Q(p) = inf{y: F(y) >= p}", "",
		func(s Subject, a []float64) survey.Estimate {
			return s.Quantile(survey.Constant(a[0])).Noting(extremeNote(a[0]))
		}, share),
	lineless("population", "The number of people", "the sum of weight * persons", "",
		func(s Subject, _ []float64) survey.Estimate { return s.Population() }),
	relative("lorenz", "The share of welfare held by the poorest p", "integral of Q over [0, p], over the mean", "Lorenz (1905)",
		func(s Subject, a []float64) survey.Estimate { return s.lorenz(a) }, share),
	relative("gini", "The Gini index", "1 - 2 * integral of the Lorenz curve", "Gini (1912)",
		func(s Subject, _ []float64) survey.Estimate { return s.sgini(2) }),
	relative("sgini", "The single-parameter Gini index", "1 - E[v (1 - rank)^(v-1) y] / mean", "Donaldson and Weymark (1980)",
		func(s Subject, a []float64) survey.Estimate { return s.sgini(a[0]) }, atLeast("v", 1)),
	relative("ge", "Generalised entropy", "(E[(y/mean)^a] - 1) / (a (a - 1))", "Shorrocks (1980)",
		func(s Subject, a []float64) survey.Estimate { return s.entropy(a[0]) }, anyNumber("a")),
	relative("mld", "The mean log deviation", "ge(0) = E[-log(y/mean)]", "Theil (1967)",
		func(s Subject, _ []float64) survey.Estimate { return s.entropy(0) }),
	relative("theil", "The Theil index", "ge(1) = E[(y/mean) log(y/mean)]", "Theil (1967)",
		func(s Subject, _ []float64) survey.Estimate { return s.entropy(1) }),
	relative("atkinson", "The Atkinson index", "1 - E[(y/mean)^(1-e)]^(1/(1-e))", "Atkinson (1970)",
		func(s Subject, a []float64) survey.Estimate { return s.atkinson(a[0]) }, atLeast("e", 0)),
	relative("s80s20", "The top fifth's welfare over the bottom fifth's", "(1 - lorenz(0.8)) / lorenz(0.2)", "Eurostat",
		func(s Subject, _ []float64) survey.Estimate { return s.shareRatio(0.8, 0.2) }),
	relative("palma", "The top tenth's welfare over the bottom 40%'s", "(1 - lorenz(0.9)) / lorenz(0.4)", "Cobham and Sumner (2013)",
		func(s Subject, _ []float64) survey.Estimate { return s.shareRatio(0.9, 0.4) }),
}

// generalizedLorenz is the integral of Q up to each share: p Q(p) - E[(Q(p) - y)+], with Q(p) held fixed.
func (s Subject) generalizedLorenz(shares []float64) survey.Estimate {
	quantiles := s.Quantiles(shares)
	curve := survey.Constant(shares...).Mul(survey.Constant(quantiles...)).Sub(s.Shortfall(survey.Constant(quantiles...), 1, false))
	if !slices.Contains(shares, 1) {
		return curve
	}
	// At 1 the curve is the mean itself; through the largest income it would lose digits.
	whole := survey.Constant(mapped(shares, math.Floor)...)
	return curve.Mul(whole.Complement()).Add(s.Mean().Mul(whole))
}

func (s Subject) lorenz(shares []float64) survey.Estimate {
	if !(s.Mean().Value[0] > 0) {
		return survey.Undefined(len(shares), meanNotPositive)
	}
	return s.generalizedLorenz(shares).Div(s.Mean())
}

func (s Subject) shareRatio(top, bottom float64) survey.Estimate {
	poorest := s.lorenz([]float64{bottom})
	if !(poorest.Value[0] > 0) {
		return survey.Undefined(1, "undefined: the poorest have no positive share of welfare, so set the welfare's floor")
	}
	return s.lorenz([]float64{top}).Complement().Div(poorest)
}

// sgini uses the rank-weighted mean: the lowest welfare plus the integral of (1 - F(t))^v above it.
func (s Subject) sgini(v float64) survey.Estimate {
	influence := make([]float64, s.Len())
	weighted := s.Y[0]
	for i := 1; i < s.Len(); i++ {
		above, step := 1-s.Share(i), s.Y[i]-s.Y[i-1]
		power := above
		if v != 2 {
			power = math.Pow(max(above, 0), v-1)
		}
		weighted += power * above * step
		influence[i] = influence[i-1] + v*power*step
	}
	return s.Expect(func(i int) float64 { return influence[i] }).WithValue([]float64{weighted}).Div(s.Mean()).Complement()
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
	if why := outOfDomain(s.Sample, domain); why != "" {
		return survey.Undefined(1, why)
	}
	switch a {
	case 0:
		moment, drift := s.relativeMoment(math.Log)
		return drift.Log().Sub(moment)
	case 1:
		moment, drift := s.relativeMoment(func(r float64) float64 { return r * math.Log(max(r, math.SmallestNonzeroFloat64)) })
		return moment.Div(drift).Sub(drift.Log())
	}
	moment, drift := s.relativeMoment(func(r float64) float64 { return math.Pow(r, a) })
	return moment.Div(drift.Pow(survey.Constant(a))).Complement().Times(1 / (a * (1 - a)))
}

func (s Subject) atkinson(e float64) survey.Estimate {
	if why := outOfDomain(s.Sample, 1-e); why != "" {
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
