package schema

// Simulation is a Monte Carlo study.
type Simulation struct {
	Pos          Pos                  `json:"-"`
	Label        Text                 `json:"label,omitzero" doc:"Replaces the key in headings."`
	A            Population           `json:"a" required:"true" doc:"The first population: a distribution, or a welfare variable and wave."`
	B            Population           `json:"b" required:"true" doc:"The second population."`
	N            []Count              `json:"n,omitzero" doc:"Rows in each sample; a list runs each. For a survey, the default is its own size."`
	Correlation  Number               `json:"correlation,omitzero" doc:"Matched pairs, through a Gaussian copula. Default: independent samples."`
	Design       SimulationDesign     `json:"design,omitzero" doc:"How distributions are sampled. Default: simple random samples."`
	Domain       SimulationDomain     `json:"domain,omitzero" doc:"For distributions: the part of the design that results are about. Lines still come from everyone."`
	Where        Text                 `json:"where,omitzero" doc:"For a survey: a row expression, the domain that results are about. Lines still come from everyone."`
	Ignore       []Text               `json:"ignore,omitzero" enum:"strata,clusters,weights,panel" doc:"Parts of the design that the analysis leaves out, to show the harm."`
	Replications Count                `json:"replications,omitzero" doc:"Pairs of samples drawn. Default 1000."`
	Alphas       []Number             `json:"alphas,omitzero" doc:"Levels at which rejections are counted. Default 1 - level."`
	Lines        []Text               `json:"lines,omitzero" doc:"Names under lines."`
	Measures     []Text               `json:"measures,omitzero" doc:"Measures whose intervals are checked."`
	Curves       Map[SimulationCurve] `json:"curves,omitzero" doc:"Curves whose bands are checked."`
	Tests        Map[Test]            `json:"tests,omitzero" doc:"Dominance tests whose rejections are counted."`
	Battery      []Text               `json:"battery,omitzero" enum:"poverty,inequality" doc:"Ready-made sets of tests; poverty needs lines."`
}

// Population is what a simulation draws from. A bare expression stands for its distribution.
type Population struct {
	Pos          Pos    `json:"-"`
	Distribution Text   `json:"distribution,omitzero" shorthand:"true" doc:"lognormal(mu, sigma), singh_maddala(a, q), pareto(minimum, alpha), gb2(a, b, p, q), mixture(weight, distribution, ...), heaped(distribution, value, share) or rounded(distribution, unit)."`
	Welfare      Text   `json:"welfare,omitzero" doc:"A welfare variable, whose survey is resampled under its design."`
	Wave         Text   `json:"wave,omitzero" doc:"Its wave. May be left out where there is only one."`
	Growth       Number `json:"growth,omitzero" doc:"All welfare is multiplied by 1 + growth: -0.03 is a fall of 3%."`
	Tail         Text   `json:"tail,omitzero" enum:"pareto" doc:"pareto: a distribution's intervals allow for rich households that the sample missed."`
}

// SimulationDomain is a part of a synthetic design.
type SimulationDomain struct {
	Pos      Pos   `json:"-"`
	Strata   Count `json:"strata,omitzero" doc:"So many whole strata, from the poorest."`
	Clusters Count `json:"clusters,omitzero" doc:"So many clusters, scattered at random over the strata."`
}

// SimulationCurve asks how often a curve's band holds the true curve.
type SimulationCurve struct {
	Pos   Pos  `json:"-"`
	Curve Text `json:"curve" required:"true" doc:"A curve, or growth_incidence; see povpipe explain."`
	Line  Text `json:"line,omitzero" doc:"A name under lines."`
	Grid
}

// SimulationDesign describes a synthetic complex sample.
type SimulationDesign struct {
	Pos            Pos    `json:"-"`
	Strata         Count  `json:"strata,omitzero" doc:"How many strata, of equal population. Default 1."`
	Clusters       Count  `json:"clusters,omitzero" doc:"Clusters in each stratum, which share the n rows. Default: none."`
	BetweenStrata  Number `json:"between_strata,omitzero" doc:"The share of the variance of welfare's normal score on which strata are formed. Default 0."`
	Intracluster   Number `json:"intracluster,omitzero" doc:"The correlation of normal scores in a cluster, beyond their stratum's part. Default 0."`
	OversamplePoor Number `json:"oversample_poor,omitzero" doc:"How many times likelier the poorer half of a cluster is to be drawn; weights undo it. Default 1."`
	HouseholdSize  Number `json:"household_size,omitzero" doc:"The mean number of persons in a row. Default 1."`
	Kept           Number `json:"kept,omitzero" doc:"The share of a's clusters, or rows, that return in b. It needs correlation."`
}

// SimulationRow is how often one hypothesis of one test was rejected at one level.
type SimulationRow struct {
	Analysis string  `column:"analysis" key:"true"`
	Name     string  `column:"name" key:"true"`
	N        int     `column:"n" key:"true"`
	H0       string  `column:"h0" key:"true"`
	H1       string  `column:"h1" key:"true"`
	Alpha    float64 `column:"alpha" key:"true"`
	Rate     float64 `column:"rate"`
	StdError float64 `column:"std_error"`
	Note     string  `column:"note"`
}

// CoverageRow is how often a measure's interval covered its true value, or a curve's band the true curve.
type CoverageRow struct {
	Analysis     string  `column:"analysis" key:"true"`
	N            int     `column:"n" key:"true"`
	Line         string  `column:"line" key:"true"`
	Measure      string  `column:"measure" key:"true"` // band(NAME) for a curve
	Of           string  `column:"of" key:"true"`      // "a", "b" or "b-a"
	Truth        float64 `column:"truth"`
	Level        float64 `column:"level"`
	Rate         float64 `column:"rate"`
	StdError     float64 `column:"std_error"`
	Bias         float64 `column:"bias"`          // the mean estimate less the truth
	Margin       float64 `column:"margin"`        // the mean half-width of the interval
	ExcludesZero float64 `column:"excludes_zero"` // for b-a, how often a change is detected
	Banded       float64 `column:"banded"`        // for a curve, the mean share of its points that had a band
	Note         string  `column:"note"`
}
