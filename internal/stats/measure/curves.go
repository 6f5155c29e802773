package measure

import (
	"math"

	"povpipe/internal/base/papers"
	"povpipe/internal/stats/survey"
)

var order = Argument{"s", "a whole number from 1 to 10", func(s float64) bool {
	return s >= 1 && s <= maxOrder && s == math.Trunc(s)
}}

var curves = []CurveEntry{
	{
		Entry: Entry{
			Name:      "dominance",
			Arguments: []Argument{order},
			Summary:   "The dominance curve of order s; the distribution function at s = 1",
			Formula:   "D^s(x) = E[(x - y)+^(s-1)] / (s-1)!",
			Source:    davidsonPaper,
			Topic:     Poverty,
			Paper:     papers.Davidson,
		},
		Axis: WelfareAxis,
		compute: func(c *Curve, s Subject, x survey.Estimate) survey.Estimate {
			return s.dominance(x, c.Order)
		},
	},
	{
		Entry: Entry{
			Name:      "dominance_shifted",
			Arguments: []Argument{order},
			NeedsLine: true,
			Summary:   "The dominance curve, measured down from the line",
			Formula:   "D^s(z - x)",
			Source:    davidsonPaper,
			Topic:     Poverty,
			Paper:     papers.Davidson,
		},
		Axis: DistanceAxis,
		compute: func(c *Curve, s Subject, x survey.Estimate) survey.Estimate {
			return s.dominance(s.Line.Sub(x), c.Order)
		},
	},
	{
		Entry: Entry{
			Name:      "dominance_scaled",
			Arguments: []Argument{order},
			NeedsLine: true,
			Summary:   "The dominance curve in multiples of the line; equality dominance if the line is the mean",
			Formula:   "D^s(x z) / z^(s-1)",
			Source:    davidsonPaper,
			Topic:     Poverty,
			Paper:     papers.Davidson,
		},
		Axis: MultipleAxis,
		compute: func(c *Curve, s Subject, x survey.Estimate) survey.Estimate {
			return s.dominance(s.Line.Mul(x), c.Order).Div(s.Line.Pow(survey.Constant(float64(c.Order - 1))))
		},
	},
	{
		Entry: Entry{
			Name:    "quantile",
			Summary: "The quantile function",
			Formula: "Q(p) = inf{y: F(y) >= p}",
			Source:  davidsonPaper,
			Title:   "Quantile curve",
			Topic:   Welfare,
		},
		Axis:       ShareAxis,
		Vertical:   "Welfare",
		bounds:     likeWelfare,
		hasTwoEnds: true,
		compute:    func(_ *Curve, s Subject, p survey.Estimate) survey.Estimate { return s.Quantile(p) },
	},
	{
		Entry: Entry{
			Name:      "gap_quantile",
			NeedsLine: true,
			Summary:   "The poverty gap at each rank",
			Formula:   "(z - Q(p))+",
			Source:    davidsonPaper,
			Title:     "Poverty gap curve",
			Topic:     Poverty,
			Paper:     papers.Davidson,
		},
		Axis:     ShareAxis,
		Vertical: "Gap to the line",
		bounds:   nonNegative,
		compute:  func(_ *Curve, s Subject, p survey.Estimate) survey.Estimate { return s.gapQuantile(p) },
	},
	{
		Entry: Entry{
			Name:      "gap_quantile_normalized",
			NeedsLine: true,
			Summary:   "The poverty gap at each rank, as a share of the line",
			Formula:   "(z - Q(p))+ / z",
			Source:    davidsonPaper,
			Title:     "Normalised poverty gap curve",
			Topic:     Poverty,
			IsShare:   true,
			Paper:     papers.Davidson,
		},
		Axis:     ShareAxis,
		Vertical: "Gap as a share of the line",
		bounds:   upToOne,
		compute:  func(_ *Curve, s Subject, p survey.Estimate) survey.Estimate { return s.gapQuantile(p).Div(s.Line) },
	},
	{
		Entry: Entry{
			Name:      "tip",
			NeedsLine: true,
			Summary:   "The TIP curve, or poverty gap profile",
			Formula:   "integral over [0, p] of (z - Q(t))+",
			Source:    tipPaper,
			Title:     "TIP curve",
			Topic:     Poverty,
			Paper:     papers.Jenkins,
		},
		Axis:     ShareAxis,
		Vertical: "Cumulative gap per person",
		bounds:   nonNegative,
		compute:  func(_ *Curve, s Subject, p survey.Estimate) survey.Estimate { return s.tip(p) },
	},
	{
		Entry: Entry{
			Name:      "tip_normalized",
			NeedsLine: true,
			Summary:   "The TIP curve of gaps as shares of the line",
			Formula:   "G(p) = integral over [0, p] of (1 - Q(t)/z)+",
			Source:    tipPaper,
			Title:     "Normalised TIP curve",
			Topic:     Poverty,
			IsShare:   true,
			Paper:     papers.Jenkins,
		},
		Axis:     ShareAxis,
		Vertical: "Cumulative normalised gap",
		bounds:   cumulativeGaps,
		compute:  func(_ *Curve, s Subject, p survey.Estimate) survey.Estimate { return s.tip(p).Div(s.Line) },
	},
	{
		Entry: Entry{
			Name:    "generalized_lorenz",
			Summary: "The generalised Lorenz curve",
			Formula: "integral over [0, p] of Q",
			Source:  "Shorrocks (1983)",
			Title:   "Generalised Lorenz curve",
			Topic:   Welfare,
			Paper:   papers.ShorrocksRanking,
		},
		Axis:     ShareAxis,
		Vertical: "Cumulative welfare per person",
		bounds:   likeWelfare,
		compute: func(_ *Curve, s Subject, p survey.Estimate) survey.Estimate {
			return s.generalizedLorenz(p.Value).Through(p, func() []float64 { return s.Quantiles(p.Value) })
		},
	},
	{
		Entry: Entry{
			Name:    "lorenz",
			Summary: "The Lorenz curve",
			Formula: "integral over [0, p] of Q, over the mean",
			Source:  "Barrett, Donald and Bhattacharya (2013)",
			Title:   "Lorenz curve",
			Topic:   Inequality,
			IsShare: true,
			Paper:   papers.Atkinson,
		},
		Axis:       ShareAxis,
		Vertical:   "Share of total welfare",
		bounds:     belowDiagonal,
		hasTwoEnds: true,
		compute: func(_ *Curve, s Subject, p survey.Estimate) survey.Estimate {
			return s.lorenz(p.Value).Through(p, func() []float64 {
				return survey.Constant(s.Quantiles(p.Value)...).Div(s.Mean()).Value
			})
		},
	},
	{
		Entry: Entry{
			Name:      "across_lines",
			Arguments: []Argument{{Name: "MEASURE", Range: "a measure that needs a line"}},
			Summary:   "Any poverty measure against its line",
			Formula:   "MEASURE at z = x",
			Source:    davidsonPaper,
			Topic:     Poverty,
		},
		Axis: LineAxis,
		compute: func(c *Curve, s Subject, x survey.Estimate) survey.Estimate {
			s.Line = x
			return c.Measure.Estimate(s)
		},
	},
}
