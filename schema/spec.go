// Package schema defines the spec language and the result tables. It parses a
// spec strictly, remembering where each value was written, and derives the JSON
// Schema from the same types. It checks a spec's shape; package stages checks
// its meaning.
package schema

// Version is the first version of the spec language.
const Version = 1

// LatestVersion is the version that new specs should use. It is the same language with safer defaults.
const LatestVersion = 2

// Spec is a whole analysis plan.
type Spec struct {
	Pos            Pos                `json:"-"`
	Version        Count              `json:"version" required:"true" doc:"The version of the spec language: 1 or 2. Version 2 has safer defaults."`
	Title          Text               `json:"title,omitzero" doc:"The report's heading."`
	Seed           Count              `json:"seed,omitzero" doc:"Seeds every simulated p-value and band. Default 1."`
	Level          Number             `json:"level,omitzero" doc:"The confidence level; tests are at 1 - level. Default 0.95."`
	Inference      Text               `json:"inference,omitzero" enum:"classic,robust" doc:"robust also holds on heaped incomes, small groups and long tails. Default: robust in version 2, classic in version 1."`
	Density        Density            `json:"density,omitzero" doc:"The density estimate behind quantiles and estimated lines."`
	Sources        Map[Source]        `json:"sources,omitzero" doc:"Survey files and their designs."`
	Welfare        Map[Welfare]       `json:"welfare,omitzero" doc:"Welfare variables."`
	Lines          Map[Line]          `json:"lines,omitzero" doc:"Poverty lines."`
	Indices        Map[Indices]       `json:"indices,omitzero" doc:"Poverty and inequality measures, wave by wave."`
	Curves         Map[Curve]         `json:"curves,omitzero" doc:"Curves with intervals and bands, wave by wave."`
	Comparisons    Map[Comparison]    `json:"comparisons,omitzero" doc:"Differences and dominance tests between waves, groups or welfare variables."`
	Decompositions Map[Decomposition] `json:"decompositions,omitzero" doc:"Why poverty or inequality is what it is, and why it changed."`
	Simulations    Map[Simulation]    `json:"simulations,omitzero" doc:"Monte Carlo studies of size, power and coverage."`
	Suppress       Suppress           `json:"suppress,omitzero" doc:"Blanks the results of small groups in every output."`
	Warnings       WarningRules       `json:"warnings,omitzero" doc:"Which warnings stop the run, and which are accepted; see povpipe explain warnings."`
	Expect         []Expectation      `json:"expect,omitzero" doc:"Published numbers and verdicts that the results must match."`
	Output         Output             `json:"output,omitzero" doc:"Which figures and formatted tables to write."`
}

// Suppress protects small groups.
type Suppress struct {
	MinRows Count `json:"min_rows,omitzero" doc:"A group with fewer rows than this gets empty cells."`
}

// Density chooses the kernel density estimate.
type Density struct {
	Kernel    Text `json:"kernel,omitzero" enum:"gaussian,epanechnikov" doc:"Default gaussian."`
	Bandwidth Text `json:"bandwidth,omitzero" enum:"silverman,normal,deville" doc:"Default silverman; deville reproduces R's convey."`
}

// Welfare says how well off each row is: value / scale / deflator.
type Welfare struct {
	Pos       Pos     `json:"-"`
	Label     Text    `json:"label,omitzero" doc:"Replaces the key in headings."`
	Source    Text    `json:"source,omitzero" doc:"May be left out where only one source is declared."`
	Value     Text    `json:"value" required:"true" doc:"A row expression: income or consumption."`
	Scale     Text    `json:"scale,omitzero" doc:"A row expression: the equivalence scale. Default 1."`
	Deflator  PerWave `json:"deflator,omitzero" doc:"A row expression, or a map from wave to number."`
	Persons   Text    `json:"persons,omitzero" doc:"A row expression: how many people the row stands for. Default 1."`
	Negatives Text    `json:"negatives,omitzero" enum:"keep,zero,drop,error" doc:"What to do with negative welfare. Default keep, with a warning."`
	Floor     Number  `json:"floor,omitzero" doc:"Bottom coding."`
	Ceiling   Number  `json:"ceiling,omitzero" doc:"Top coding."`
	Missing   Text    `json:"missing,omitzero" enum:"drop,error" doc:"What to do with missing welfare. Default drop, with a count."`
	Tail      Text    `json:"tail,omitzero" enum:"pareto" doc:"pareto: intervals allow for rich households that the sample missed."`
}

// Line is a poverty line. A bare number or expression stands for its value.
type Line struct {
	Pos      Pos     `json:"-"`
	Label    Text    `json:"label,omitzero" doc:"Replaces the key in headings."`
	Value    PerWave `json:"value,omitzero" shorthand:"true" doc:"A number or an expression over measures, or a map from wave to either."`
	Wave     Text    `json:"wave,omitzero" doc:"Anchors the line: it is always computed from this wave."`
	Within   Text    `json:"within,omitzero" enum:"population,group" doc:"Whose welfare gives the line. Default population."`
	Column   Text    `json:"column,omitzero" doc:"A column with each row's own line."`
	StdError Number  `json:"std_error,omitzero" doc:"The standard error of a number estimated from other data."`
	Strict   Flag    `json:"strict,omitzero" doc:"true: poor means below the line. Default: at or below."`
}

// Scope is what every kind of analysis shares: whose welfare, and which rows.
type Scope struct {
	Label   Text   `json:"label,omitzero" doc:"Replaces the key in headings."`
	Welfare []Text `json:"welfare,omitzero" doc:"Welfare variables. May be left out where only one is declared."`
	By      []Text `json:"by,omitzero" doc:"Columns whose groups get results of their own."`
	Where   Text   `json:"where,omitzero" doc:"A row expression: a domain that leaves the lines alone."`
}

// Indices asks for measures in every wave.
type Indices struct {
	Pos Pos `json:"-"`
	Scope
	Lines    []Text `json:"lines,omitzero" doc:"Names under lines."`
	Measures []Text `json:"measures" required:"true" doc:"Measures, or arithmetic over them; see povpipe explain."`
}

// Grid says where a curve is evaluated.
type Grid struct {
	At     []Number `json:"at,omitzero" doc:"The points themselves."`
	Range  []Number `json:"range,omitzero" doc:"[from, to], both included."`
	Points Count    `json:"points,omitzero" doc:"How many evenly spaced points."`
}

// Curve asks for a curve in every wave.
type Curve struct {
	Pos Pos `json:"-"`
	Scope
	Curve Text `json:"curve" required:"true" doc:"A curve; see povpipe explain."`
	Line  Text `json:"line,omitzero" doc:"A name under lines."`
	Grid
}

// Comparison asks for differences and tests between pairs of distributions.
type Comparison struct {
	Pos Pos `json:"-"`
	Scope
	Across   Text      `json:"across" required:"true" doc:"wave, welfare or a column."`
	Pairs    Pairs     `json:"pairs,omitzero" doc:"consecutive, all, baseline, or a list of [a, b]."`
	Lines    []Text    `json:"lines,omitzero" doc:"Names under lines."`
	Measures []Text    `json:"measures,omitzero" doc:"Measures whose differences are wanted."`
	Tests    Map[Test] `json:"tests,omitzero" doc:"Dominance tests."`
	Battery  []Text    `json:"battery,omitzero" enum:"poverty,inequality" doc:"Ready-made sets of tests; poverty needs lines."`
	Adjust   Text      `json:"adjust,omitzero" enum:"none,holm" doc:"holm: p-values allow for all the pairs compared. Default none."`
}

// Test is one dominance test.
type Test struct {
	Pos   Pos  `json:"-"`
	Label Text `json:"label,omitzero" doc:"Replaces the key in headings."`
	Test  Text `json:"test" required:"true" doc:"A test; see povpipe explain."`
	Curve Text `json:"curve" required:"true" doc:"A curve; see povpipe explain."`
	Line  Text `json:"line,omitzero" doc:"A name under lines."`
	Grid
	Draws    Count `json:"draws,omitzero" doc:"Simulated draws behind a p-value. Default 1999."`
	Method   Text  `json:"method,omitzero" doc:"How the p-value is found; the choices depend on the test."`
	Recenter Text  `json:"recenter,omitzero" enum:"none,uniform,pointwise,contact" doc:"Shifts one-sided draws down where the null is slack."`
}

// IsRobust reports whether intervals and tests use robust inference.
func (s *Spec) IsRobust() bool {
	if s.Inference.IsSet() {
		return s.Inference.Value == "robust"
	}
	return s.Version.Value >= 2
}
