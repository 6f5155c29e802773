package schema

import "reflect"

// Tables holds the results of a run. In every row, NaN stands for an undefined number.
//
// A table is written if it has rows, or if the table named by its "with" tag has.
// The columns tagged "key" say what a row is about. Rows with the same keys, such as a curve's points, come in order.
type Tables struct {
	Samples              []SampleRow              `table:"samples"`
	Indices              []IndexRow               `table:"indices"`
	Curves               []CurveRow               `table:"curves"`
	Differences          []DifferenceRow          `table:"differences"`
	CurveDifferences     []CurveDifferenceRow     `table:"curve_differences" with:"verdicts"`
	ComparedCurves       []ComparedCurveRow       `table:"compared_curves" with:"verdicts"`
	Tests                []TestRow                `table:"tests" with:"verdicts"`
	Verdicts             []VerdictRow             `table:"verdicts"`
	Ranges               []RangeRow               `table:"ranges" with:"verdicts"`
	Crossings            []CrossingRow            `table:"crossings" with:"verdicts"`
	Rankings             []RankingRow             `table:"rankings"`
	Decompositions       []DecompositionRow       `table:"decompositions"`
	DecompositionDetails []DecompositionDetailRow `table:"decomposition_details"`
	GrowthIncidence      []GrowthIncidenceRow     `table:"growth_incidence"`
	Simulations          []SimulationRow          `table:"simulations"`
	Coverage             []CoverageRow            `table:"coverage"`
	Warnings             []WarningRow             `table:"warnings"`
}

// TableNames lists the tables that a run may write.
func TableNames() (names []string) {
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Tables]()) {
		names = append(names, field.Tag.Get("table"))
	}
	return names
}

// Append adds the rows of other after those of t.
func (t *Tables) Append(other *Tables) {
	into := reflect.ValueOf(t).Elem()
	from := reflect.ValueOf(other).Elem()
	for i := range into.NumField() {
		into.Field(i).Set(reflect.AppendSlice(into.Field(i), from.Field(i)))
	}
}

// SampleRow counts what became of the rows of one wave.
type SampleRow struct {
	Welfare      string  `column:"welfare" key:"true"`
	Wave         string  `column:"wave" key:"true"`
	Rows         int     `column:"rows"`
	RowsUsed     int     `column:"rows_used"`
	RowsMissing  int     `column:"rows_missing"`
	RowsNegative int     `column:"rows_negative"`
	Population   float64 `column:"population"`
	Strata       int     `column:"strata"`
	Clusters     int     `column:"clusters"`
	DF           int     `column:"df"`
	Note         string  `column:"note"`
}

// Subject says whom a row is about.
type Subject struct {
	Analysis string `column:"analysis" key:"true"`
	Welfare  string `column:"welfare" key:"true"`
	Wave     string `column:"wave" key:"true"`
	By       string `column:"by" key:"true"`
	Group    string `column:"group" key:"true"`
}

// Pair says which two distributions a row compares. Differences are b minus a.
type Pair struct {
	Subject
	Across string `column:"across" key:"true"`
	A      string `column:"a" key:"true"`
	B      string `column:"b" key:"true"`
}

// Interval is an estimate with its standard error and confidence interval.
type Interval struct {
	Estimate float64 `column:"estimate"`
	StdError float64 `column:"std_error"`
	ConfLow  float64 `column:"conf_low"`
	ConfHigh float64 `column:"conf_high"`

	IntervalMethod string `column:"interval"` // t, hall, wilson, woodruff or pareto
}

// IndexRow is one measure of one group in one wave.
type IndexRow struct {
	Subject
	Line    string `column:"line" key:"true"`
	Measure string `column:"measure" key:"true"`
	Interval
	DF        float64 `column:"df"`
	N         int     `column:"n"`
	LineValue float64 `column:"line_value"`
	Note      string  `column:"note"`
}

// CurvePoint names a point of a curve.
type CurvePoint struct {
	Line  string  `column:"line" key:"true"`
	Curve string  `column:"curve" key:"true"`
	X     float64 `column:"x"`
}

// CurveRow is one point of one group's curve in one wave.
type CurveRow struct {
	Subject
	CurvePoint
	Interval
	BandLow  float64 `column:"band_low"`
	BandHigh float64 `column:"band_high"`
	Note     string  `column:"note"`
}

// DifferenceRow is the difference in one measure.
type DifferenceRow struct {
	Pair
	Line    string `column:"line" key:"true"`
	Measure string `column:"measure" key:"true"`
	Interval
	DF        float64 `column:"df"`
	Statistic float64 `column:"statistic"`
	PValue    float64 `column:"p_value"`
	Note      string  `column:"note"`
}

// CurveDifferenceRow is the difference between a test's two curves at one point.
type CurveDifferenceRow struct {
	Pair
	Name string `column:"name" key:"true"`
	CurvePoint
	Interval
	Note string `column:"note"`
}

// ComparedCurveRow is what a figure of a test needs at one point: both curves,
// and the uniform band of their difference.
type ComparedCurveRow struct {
	Pair
	Name string `column:"name" key:"true"`
	CurvePoint
	EstimateA float64 `column:"estimate_a"`
	EstimateB float64 `column:"estimate_b"`
	BandLow   float64 `column:"band_low"`
	BandHigh  float64 `column:"band_high"`
	Note      string  `column:"note"`
}

// TestRow is one hypothesis of one test. Reject is "true", "false", or empty where the test is undefined.
type TestRow struct {
	Pair
	Name      string  `column:"name" key:"true"`
	Test      string  `column:"test" key:"true"`
	Line      string  `column:"line" key:"true"`
	Curve     string  `column:"curve" key:"true"`
	H0        string  `column:"h0" key:"true"`
	H1        string  `column:"h1" key:"true"`
	Statistic float64 `column:"statistic"`
	PValue    float64 `column:"p_value"`
	Reject    string  `column:"reject" type:"bool"`
	Draws     float64 `column:"draws" type:"int"`
	Note      string  `column:"note"`
}

// VerdictRow is what one test concludes.
type VerdictRow struct {
	Pair
	Name    string `column:"name" key:"true"`
	Verdict string `column:"verdict"`
	Summary string `column:"summary"`

	// Where each curve is significantly above the other, and by how much, whatever the verdict.
	AAboveWhere string `column:"a_above_where"`
	BAboveWhere string `column:"b_above_where"`

	Note string `column:"note"`
}

// RangeRow is a stretch of the grid on which one curve is above the other.
type RangeRow struct {
	Pair
	Name  string  `column:"name" key:"true"`
	Basis string  `column:"basis" key:"true"`
	Above string  `column:"above"`
	From  float64 `column:"from"`
	To    float64 `column:"to"`
	Note  string  `column:"note"`
}

// CrossingRow is a point where two curves change places.
type CrossingRow struct {
	Pair
	Name        string  `column:"name" key:"true"`
	Crossing    int     `column:"crossing" key:"true"`
	X           float64 `column:"x"`
	StdError    float64 `column:"std_error"`
	AboveBefore string  `column:"above_before"`
	Note        string  `column:"note"`
}

// RankingRow is one item's place in the partial order that a test gives over all pairs.
type RankingRow struct {
	Subject
	Across     string  `column:"across" key:"true"`
	Name       string  `column:"name" key:"true"`
	Item       string  `column:"item" key:"true"`
	Tier       float64 `column:"tier" type:"int"`
	Above      int     `column:"above"`
	Below      int     `column:"below"`
	Cross      int     `column:"cross"`
	Undecided  int     `column:"undecided"`
	AboveItems string  `column:"above_items"`
	Note       string  `column:"note"`
}

// WarningRow is something to know before trusting the results.
type WarningRow struct {
	About string `column:"about" key:"true"`
	Code  string `column:"code"` // povpipe explain gives its cause and remedy
	Note  string `column:"note"`

	// Private may quote ids and values of rows. It is no column: the console shows it, and no file holds it.
	Private string `json:"-"`
}
