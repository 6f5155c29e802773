package measure

import (
	"context"

	"povpipe/internal/stats/survey"
)

// Rule says how a poverty line is found.
type Rule struct {
	Name     string   // results that use the same name share its outside error
	Formula  *Measure // needs no line itself
	StdError float64  // from other data
	Strict   bool
}

// Line is a rule applied to a population.
type Line struct {
	Rule
	From   survey.Domain // nil if the formula reads no data
	Result *survey.Result
}

// On computes the line from a population, which a constant formula ignores.
func (r Rule) On(ctx context.Context, population survey.Domain) (*Line, error) {
	estimate := func(s *survey.Sample) survey.Estimate {
		z := r.Formula.Estimate(Subject{Sample: s})
		if r.StdError > 0 {
			z = z.WithOutsideError(r.Name, r.StdError)
		}
		return z
	}
	if r.Formula.IsConstant {
		return &Line{Rule: r, Result: survey.Fixed(estimate(nil))}, nil
	}
	results, err := survey.Assess(
		ctx,
		[]survey.Domain{population},
		nil,
		func(samples []*survey.Sample, _ []survey.Estimate) []survey.Estimate {
			return []survey.Estimate{estimate(samples[0])}
		},
	)
	if err != nil {
		return nil, err
	}
	return &Line{Rule: r, From: population, Result: results[0]}, nil
}

// Value is the line's estimate.
func (l *Line) Value() float64 { return l.Result.Value[0] }

// Group is some people and the line, if any, that they are judged against.
type Group struct {
	Domain survey.Domain
	Line   *Line
}

// Subject is the group under its full-sample weights, in its first imputation, with the line held fixed.
func (g Group) Subject() Subject {
	s := Subject{Sample: g.Domain[0]}
	if g.Line != nil {
		s.Line = survey.Constant(g.Line.Value())
		s.Strict = g.Line.Strict
	}
	return s
}

// Assess computes statistics of the group with their design-based errors, the line's included.
func (g Group) Assess(ctx context.Context, compute func(Subject) []survey.Estimate) ([]*survey.Result, error) {
	return AssessTogether(ctx, []Group{g}, func(subjects []Subject) []survey.Estimate { return compute(subjects[0]) })
}

// AssessTogether is Assess for statistics that draw on several groups at once, each under its own line.
func AssessTogether(
	ctx context.Context,
	groups []Group,
	compute func([]Subject) []survey.Estimate,
) ([]*survey.Result, error) {
	var domains []survey.Domain
	var inputs []*survey.Result
	for _, g := range groups {
		domains = append(domains, g.Domain)
		if g.Line != nil {
			inputs = append(inputs, g.Line.Result)
		}
	}
	return survey.Assess(ctx, domains, inputs, func(samples []*survey.Sample, lines []survey.Estimate) []survey.Estimate {
		subjects := make([]Subject, len(groups))
		for i, g := range groups {
			subjects[i].Sample = samples[i]
			if g.Line != nil {
				subjects[i].Line, subjects[i].Strict, lines = lines[0], g.Line.Strict, lines[1:]
			}
		}
		return compute(subjects)
	})
}

// Measures computes measures of the group.
func (g Group) Measures(ctx context.Context, measures []*Measure) ([]*survey.Result, error) {
	return g.Assess(ctx, func(s Subject) []survey.Estimate {
		estimates := make([]survey.Estimate, len(measures))
		for i, m := range measures {
			estimates[i] = m.Estimate(s)
		}
		return estimates
	})
}

// Curve computes a curve of the group at ascending points.
func (g Group) Curve(ctx context.Context, c *Curve, x []float64) (*survey.Result, error) {
	results, err := g.Assess(ctx, func(s Subject) []survey.Estimate { return []survey.Estimate{c.Estimate(s, x)} })
	if err != nil {
		return nil, err
	}
	return results[0], nil
}

// Slopes gives a curve's derivative at ascending points, averaged over the imputations as the curve itself is.
func (g Group) Slopes(c *Curve, x []float64) []float64 {
	s := g.Subject()
	slopes := make([]float64, len(x))
	for _, s.Sample = range g.Domain {
		for k, slope := range c.Slopes(s, x) {
			slopes[k] += slope / float64(len(g.Domain))
		}
	}
	return slopes
}
