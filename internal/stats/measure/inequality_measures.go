package measure

import (
	"povpipe/internal/base/papers"
	"povpipe/internal/stats/survey"
)

var share = Argument{"p", "above 0 and at most 1", func(p float64) bool { return p > 0 && p <= 1 }}

var inequalityMeasures = []definition{
	{
		Entry: Entry{
			Name:    "mean",
			Summary: "Mean welfare",
			Formula: "E[y]",
			Title:   "Mean",
			Topic:   Welfare,
		},
		Properties: Properties{IsAdditive: true},
		bounds:     likeWelfare,
		compute:    func(s Subject, _ []float64) survey.Estimate { return s.Mean() },
	},
	{
		Entry: Entry{
			Name:    "sd",
			Summary: "The standard deviation of welfare",
			Formula: "sqrt(E[(y - mean)^2])",
			Title:   "Standard deviation",
		},
		bounds: nonNegative,
		compute: func(s Subject, _ []float64) survey.Estimate {
			mean := s.Mean().Value[0]
			return s.Expect(func(i int) float64 { return (s.Y[i] - mean) * (s.Y[i] - mean) }).Pow(survey.Constant(0.5))
		},
	},
	{
		Entry: Entry{
			Name:    "median",
			Summary: "Median welfare",
			Formula: "quantile(0.5)",
			Title:   "Median",
			Topic:   Welfare,
		},
		bounds:  likeWelfare,
		compute: func(s Subject, _ []float64) survey.Estimate { return s.Quantile(survey.Constant(0.5)) },
	},
	{
		Entry: Entry{
			Name:      "quantile",
			Arguments: []Argument{share},
			Summary:   "The welfare that a share p of people do not exceed",
			Formula:   "Q(p) = inf{y: F(y) >= p}",
			Title:     "Quantile",
			Topic:     Welfare,
		},
		bounds: likeWelfare,
		compute: func(s Subject, a []float64) survey.Estimate {
			return s.Quantile(survey.Constant(a[0])).Noting(extremeNote(a[0]))
		},
	},
	{
		Entry: Entry{
			Name:    "population",
			Summary: "The number of people",
			Formula: "the sum of weight * persons",
			Title:   "Population",
		},
		bounds:  nonNegative,
		compute: func(s Subject, _ []float64) survey.Estimate { return s.Population() },
	},
	{
		Entry: Entry{
			Name:      "lorenz",
			Arguments: []Argument{share},
			Summary:   "The share of welfare held by the poorest p",
			Formula:   "integral of Q over [0, p], over the mean",
			Source:    "Lorenz (1905)",
			Title:     "Lorenz share",
			IsShare:   true,
		},
		Properties:    Properties{IsScaleFree: true},
		dividesByMean: true,
		bounds:        belowDiagonal,
		compute:       func(s Subject, a []float64) survey.Estimate { return s.lorenz(a) },
	},
	{
		Entry: Entry{
			Name:    "gini",
			Summary: "The Gini index",
			Formula: "1 - 2 * integral of the Lorenz curve",
			Source:  "Gini (1912)",
			Title:   "Gini index",
			Topic:   Inequality,
		},
		Properties:    Properties{IsScaleFree: true},
		dividesByMean: true,
		bounds:        upToOne,
		compute:       func(s Subject, _ []float64) survey.Estimate { return s.sgini(2) },
	},
	{
		Entry: Entry{
			Name:      "sgini",
			Arguments: []Argument{atLeast("v", 1)},
			Summary:   "The single-parameter Gini index",
			Formula:   "1 - E[v (1 - rank)^(v-1) y] / mean",
			Source:    "Donaldson and Weymark (1980)",
			Title:     "S-Gini",
			Topic:     Inequality,
			Paper:     papers.Donaldson,
		},
		Properties:    Properties{IsScaleFree: true},
		dividesByMean: true,
		bounds:        upToOne,
		compute:       func(s Subject, a []float64) survey.Estimate { return s.sgini(a[0]) },
	},
	{
		Entry: Entry{
			Name:      "ge",
			Arguments: []Argument{anyNumber("a")},
			Summary:   "Generalised entropy",
			Formula:   "(E[(y/mean)^a] - 1) / (a (a - 1))",
			Source:    "Shorrocks (1980)",
			Title:     "GE",
			Topic:     Inequality,
			Paper:     papers.ShorrocksEntropy,
		},
		Properties:    Properties{IsScaleFree: true},
		dividesByMean: true,
		bounds:        nonNegative,
		compute:       func(s Subject, a []float64) survey.Estimate { return s.entropy(a[0]) },
	},
	{
		Entry: Entry{
			Name:    "mld",
			Summary: "The mean log deviation",
			Formula: "ge(0) = E[-log(y/mean)]",
			Source:  "Theil (1967)",
			Title:   "Mean log deviation",
			Topic:   Inequality,
			Paper:   papers.Theil,
		},
		Properties:    Properties{IsScaleFree: true},
		dividesByMean: true,
		bounds:        nonNegative,
		compute:       func(s Subject, _ []float64) survey.Estimate { return s.entropy(0) },
	},
	{
		Entry: Entry{
			Name:    "theil",
			Summary: "The Theil index",
			Formula: "ge(1) = E[(y/mean) log(y/mean)]",
			Source:  "Theil (1967)",
			Title:   "Theil index",
			Topic:   Inequality,
			Paper:   papers.Theil,
		},
		Properties:    Properties{IsScaleFree: true},
		dividesByMean: true,
		bounds:        nonNegative,
		compute:       func(s Subject, _ []float64) survey.Estimate { return s.entropy(1) },
	},
	{
		Entry: Entry{
			Name:      "atkinson",
			Arguments: []Argument{atLeast("e", 0)},
			Summary:   "The Atkinson index",
			Formula:   "1 - E[(y/mean)^(1-e)]^(1/(1-e))",
			Source:    "Atkinson (1970)",
			Title:     "Atkinson",
			Topic:     Inequality,
			Paper:     papers.Atkinson,
		},
		Properties:    Properties{IsScaleFree: true},
		dividesByMean: true,
		bounds:        upToOne,
		compute:       func(s Subject, a []float64) survey.Estimate { return s.atkinson(a[0]) },
	},
	{
		Entry: Entry{
			Name:    "s80s20",
			Summary: "The top fifth's welfare over the bottom fifth's",
			Formula: "(1 - lorenz(0.8)) / lorenz(0.2)",
			Source:  "Eurostat",
			Title:   "S80/S20 ratio",
			Topic:   Inequality,
		},
		Properties:    Properties{IsScaleFree: true},
		dividesByMean: true,
		bounds:        atLeastOne,
		compute:       func(s Subject, _ []float64) survey.Estimate { return s.shareRatio(0.8, 0.2) },
	},
	{
		Entry: Entry{
			Name:    "palma",
			Summary: "The top tenth's welfare over the bottom 40%'s",
			Formula: "(1 - lorenz(0.9)) / lorenz(0.4)",
			Source:  "Cobham and Sumner (2013)",
			Title:   "Palma ratio",
			Topic:   Inequality,
		},
		Properties:    Properties{IsScaleFree: true},
		dividesByMean: true,
		bounds:        nonNegative,
		compute:       func(s Subject, _ []float64) survey.Estimate { return s.shareRatio(0.9, 0.4) },
	},
}
