package decompose

import (
	"context"
	"math/bits"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
)

// The things that differ between a and b, as bits. A set of them names a counterfactual in which those are b's.
const (
	meanOfB = 1 << iota
	lorenzOfB
	lineOfB
)

var factorNames = []string{"growth", "redistribution", "line"}

// counterfactuals gives a scale-free poverty measure for every mix of the two sides' means, Lorenz
// curves and, if they differ, lines. Scaling welfare up is scaling the line down, so no row is touched.
func counterfactuals(m *measure.Measure, sides []measure.Subject, linesDiffer bool) []survey.Estimate {
	poverty := make([]survey.Estimate, lineOfB, 2*lineOfB)
	if linesDiffer {
		poverty = poverty[:2*lineOfB]
	}
	means := []survey.Estimate{mean.Estimate(sides[0]), mean.Estimate(sides[1])}
	for mix := range poverty {
		level := mix & meanOfB
		shape := mix & lorenzOfB / lorenzOfB
		s := sides[shape]
		s.Line = sides[mix/lineOfB].Line
		switch {
		case level == shape:
			poverty[mix] = m.Estimate(s)
		case means[0].Value[0] > 0 && means[1].Value[0] > 0:
			s.Line = s.Line.Mul(means[shape].Div(means[level]))
			poverty[mix] = m.Estimate(s)
		default:
			poverty[mix] = survey.Undefined(1, note.MeanNotPositive.With())
		}
	}
	return poverty
}

// DattRavallion splits the change in a scale-free poverty measure into the effect
// of each factor alone, with a as the reference, and a residual.
func DattRavallion(ctx context.Context, m *measure.Measure, a, b measure.Group) ([]Term, error) {
	return assess(ctx, []measure.Group{a, b}, func(sides []measure.Subject) []formula {
		poverty := counterfactuals(m, sides, a.Line != b.Line)
		residual := poverty[len(poverty)-1].Sub(poverty[0])
		formulas := []formula{part("total", Whole, residual)}
		for factor := 0; 1<<factor < len(poverty); factor++ {
			effect := poverty[1<<factor].Sub(poverty[0])
			formulas = append(formulas, part(factorNames[factor], Whole, effect))
			residual = residual.Sub(effect)
		}
		return append(formulas, part("residual", Whole, residual))
	})
}

// Shapley splits the same change into each factor's effect, averaged over every
// order in which the factors could change.
func Shapley(ctx context.Context, m *measure.Measure, a, b measure.Group) ([]Term, error) {
	return assess(ctx, []measure.Group{a, b}, func(sides []measure.Subject) []formula {
		poverty := counterfactuals(m, sides, a.Line != b.Line)
		// The share of the orders in which a given set of none, one or two factors comes just before this one.
		weights := []float64{1. / 2, 1. / 2}
		if a.Line != b.Line {
			weights = []float64{1. / 3, 1. / 6, 1. / 3}
		}
		formulas := []formula{part("total", Whole, poverty[len(poverty)-1].Sub(poverty[0]))}
		for factor := range weights {
			effect := survey.Constant(0)
			for before := range poverty {
				if after := before | 1<<factor; after != before {
					effect = effect.Add(poverty[after].Sub(poverty[before]).Times(weights[bits.OnesCount(uint(before))]))
				}
			}
			formulas = append(formulas, part(factorNames[factor], Whole, effect))
		}
		return formulas
	})
}
