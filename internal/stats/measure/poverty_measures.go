package measure

import (
	"povpipe/internal/base/papers"
	"povpipe/internal/stats/survey"
)

var povertyMeasures = []definition{
	{
		Entry: Entry{
			Name:      "headcount",
			NeedsLine: true,
			Summary:   "The share of people who are poor",
			Formula:   "H = fgt(0)",
			Source:    fgtPaper,
			Title:     "Poverty rate",
			Topic:     Poverty,
			IsShare:   true,
			Paper:     papers.Foster,
		},
		Properties: Properties{IsAdditive: true, IsScaleFree: true},
		compute:    func(s Subject, _ []float64) survey.Estimate { return s.fgt(0) },
	},
	{
		Entry: Entry{
			Name:      "gap",
			NeedsLine: true,
			Summary:   "The mean shortfall from the line, as a share of it",
			Formula:   "fgt(1)",
			Source:    fgtPaper,
			Title:     "Poverty gap",
			Topic:     Poverty,
			IsShare:   true,
			Paper:     papers.Foster,
		},
		Properties: Properties{IsAdditive: true, IsScaleFree: true},
		compute:    func(s Subject, _ []float64) survey.Estimate { return s.fgt(1) },
	},
	{
		Entry: Entry{
			Name:      "severity",
			NeedsLine: true,
			Summary:   "The mean squared shortfall",
			Formula:   "fgt(2)",
			Source:    fgtPaper,
			Title:     "Squared poverty gap",
			Topic:     Poverty,
			Paper:     papers.Foster,
		},
		Properties: Properties{IsAdditive: true, IsScaleFree: true},
		compute:    func(s Subject, _ []float64) survey.Estimate { return s.fgt(2) },
	},
	{
		Entry: Entry{
			Name:      "fgt",
			Arguments: []Argument{atLeast("a", 0)},
			NeedsLine: true,
			Summary:   "The Foster-Greer-Thorbecke index",
			Formula:   "E[(1 - y/z)^a] over the poor",
			Source:    fgtPaper,
			Title:     "FGT",
			Topic:     Poverty,
			Paper:     papers.Foster,
		},
		Properties: Properties{IsAdditive: true, IsScaleFree: true},
		compute:    func(s Subject, a []float64) survey.Estimate { return s.fgt(a[0]) },
	},
	{
		Entry: Entry{
			Name:      "watts",
			NeedsLine: true,
			Summary:   "The Watts index",
			Formula:   "E[-log(y/z)] over the poor",
			Source:    "Watts (1968)",
			Title:     "Watts index",
			Topic:     Poverty,
			Paper:     papers.Watts,
		},
		Properties: Properties{IsAdditive: true, IsScaleFree: true},
		compute:    func(s Subject, _ []float64) survey.Estimate { return s.clark(0) },
	},
	{
		Entry: Entry{
			Name:      "chakravarty",
			Arguments: []Argument{positive("e")},
			NeedsLine: true,
			Summary:   "Chakravarty's index",
			Formula:   "E[1 - (y/z)^e] over the poor",
			Source:    "Chakravarty (1983)",
			Title:     "Chakravarty",
			Topic:     Poverty,
			Paper:     papers.Chakravarty,
		},
		Properties: Properties{IsAdditive: true, IsScaleFree: true},
		compute:    func(s Subject, a []float64) survey.Estimate { return s.clark(a[0]).Times(a[0]) },
	},
	{
		Entry: Entry{
			Name:      "clark",
			Arguments: []Argument{{"b", "other than 0 (its limit there is watts)", func(b float64) bool { return b != 0 }}},
			NeedsLine: true,
			Summary:   "The Clark-Hemming-Ulph index",
			Formula:   "E[1 - (y/z)^b] / b over the poor",
			Source:    "Clark, Hemming and Ulph (1981)",
			Title:     "Clark–Hemming–Ulph",
			Topic:     Poverty,
			Paper:     papers.Clark,
		},
		Properties: Properties{IsAdditive: true, IsScaleFree: true},
		compute:    func(s Subject, a []float64) survey.Estimate { return s.clark(a[0]) },
	},
	{
		Entry: Entry{
			Name:      "hagenaars",
			NeedsLine: true,
			Summary:   "Hagenaars's index",
			Formula:   "watts / log z",
			Source:    "Hagenaars (1987)",
			Title:     "Hagenaars index",
			Topic:     Poverty,
			Paper:     papers.Hagenaars,
		},
		Properties: Properties{IsAdditive: true},
		compute:    func(s Subject, _ []float64) survey.Estimate { return s.hagenaars() },
	},
	{
		Entry: Entry{
			Name:      "bourguignon_fields",
			Arguments: []Argument{atLeast("a", 0), atLeast("d", 0)},
			NeedsLine: true,
			Summary:   "An FGT index with a fixed loss from being poor",
			Formula:   "fgt(a) + d H",
			Source:    "Bourguignon and Fields (1997)",
			Title:     "Bourguignon–Fields",
			Topic:     Poverty,
			Paper:     papers.Bourguignon,
		},
		Properties: Properties{IsAdditive: true, IsScaleFree: true},
		compute:    func(s Subject, a []float64) survey.Estimate { return s.fgt(a[0]).Add(s.fgt(0).Times(a[1])) },
	},
	{
		Entry: Entry{
			Name:      "sen",
			NeedsLine: true,
			Summary:   "Sen's index",
			Formula:   "kakwani(1)",
			Source:    "Sen (1976)",
			Title:     "Sen index",
			Topic:     Poverty,
			Paper:     papers.Sen,
		},
		Properties: Properties{IsScaleFree: true},
		compute:    func(s Subject, _ []float64) survey.Estimate { return s.kakwani(1) },
	},
	{
		Entry: Entry{
			Name:      "sst",
			NeedsLine: true,
			Summary:   "The Sen-Shorrocks-Thon index",
			Formula:   "2 * integral of the normalised TIP curve G over [0, 1]",
			Source:    "Shorrocks (1995)",
			Title:     "Sen–Shorrocks–Thon index",
			Topic:     Poverty,
			Paper:     papers.ShorrocksSen,
		},
		Properties: Properties{IsScaleFree: true},
		compute:    func(s Subject, _ []float64) survey.Estimate { return s.sst() },
	},
	{
		Entry: Entry{
			Name:      "kakwani",
			Arguments: []Argument{positive("k")},
			NeedsLine: true,
			Summary:   "Kakwani's rank-weighted index",
			Formula:   "k(k+1)/H^k * integral over [0, H] of (H - p)^(k-1) G(p)",
			Source:    "Kakwani (1980)",
			Title:     "Kakwani",
			Topic:     Poverty,
			Paper:     papers.Kakwani,
		},
		Properties: Properties{IsScaleFree: true},
		compute:    func(s Subject, a []float64) survey.Estimate { return s.kakwani(a[0]) },
	},
	{
		Entry: Entry{
			Name:      "takayama",
			NeedsLine: true,
			Summary:   "The Gini index of welfare censored at the line",
			Formula:   "(sst - gap) / (1 - gap)",
			Source:    "Takayama (1979)",
			Title:     "Takayama index",
			Topic:     Poverty,
			Paper:     papers.Takayama,
		},
		Properties: Properties{IsScaleFree: true},
		compute: func(s Subject, _ []float64) survey.Estimate {
			gap := s.fgt(1)
			return s.sst().Sub(gap).Div(gap.Complement())
		},
	},
	{
		Entry: Entry{
			Name:      "median_gap",
			NeedsLine: true,
			Summary:   "The relative median poverty gap",
			Formula:   "1 - Q(H/2) / z",
			Source:    "Eurostat",
			Title:     "Median poverty gap",
			Topic:     Poverty,
			IsShare:   true,
		},
		Properties: Properties{IsScaleFree: true},
		compute: func(s Subject, _ []float64) survey.Estimate {
			headcount := s.fgt(0)
			return wherePoor(s.Quantile(headcount.Times(0.5)).Div(s.Line).Complement(), headcount)
		},
	},
	{
		Entry: Entry{
			Name:      "poor",
			NeedsLine: true,
			Summary:   "The number of poor people",
			Formula:   "H * population",
			Title:     "Number of poor",
		},
		compute: func(s Subject, _ []float64) survey.Estimate { return s.fgt(0).Mul(s.Population()) },
	},
	{
		Entry: Entry{
			Name:      "line",
			NeedsLine: true,
			Summary:   "The poverty line itself",
			Formula:   "z",
			Title:     "Poverty line",
		},
		Properties: Properties{IsAdditive: true, isCommon: true},
		compute:    func(s Subject, _ []float64) survey.Estimate { return s.Line },
	},
}
