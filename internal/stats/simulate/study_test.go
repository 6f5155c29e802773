package simulate

import (
	"context"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/stats/dominance"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/surveytest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var (
	income     = must(ParseDistribution("lognormal(0.85, 0.6)", 0))
	halfMedian = lineAt("0.5 * median")
)

func lineAt(formula string) Line {
	return Line{Name: formula, Formulas: [2]string{formula, formula}, From: [2]int{0, 1}}
}

func simple(rows int) Design {
	return Design{Rows: rows, Strata: 1, OversamplePoor: 1, HouseholdSize: 1}
}

func newTest(test, curve string, line Line, grid measure.Grid, draws int) Test {
	return Test{Name: test, Line: line, Request: dominance.Request{Test: dominance.Find(test), Curve: must(measure.ParseCurve(curve)), Grid: grid, Draws: draws}}
}

func newMeasure(text string, line Line) Measure { return Measure{line, must(measure.Parse(text))} }

func run(s Study, replications int) *Tally {
	s.Alphas, s.Level = []float64{0.05}, 0.95
	truths := must(s.Truths(context.Background()))
	return must(s.Run(context.Background(), random.NewKey(1), truths, 0, replications))
}

// near allows three standard errors of a rate, and of the 1,000 replications behind a printed one.
func near(counts Counts, count int, want float64) bool {
	rate, _ := counts.Rate(count)
	return math.Abs(rate-want) <= 3*math.Sqrt(want*(1-want)*(1/float64(counts.Defined)+0.001))
}

func TestPrintedRejectionRates(t *testing.T) {
	tip, lorenz := newTest("cvm", "tip", halfMedian, measure.Grid{Points: 200}, 199), newTest("cvm", "lorenz", Line{}, measure.Grid{Points: 100}, 99)
	matched := simple(500)
	matched.Kept, matched.Correlation, matched.Matched = 1, 0.7, true
	for _, c := range []struct {
		source, b string
		design    Design
		test      Test
		printed   float64 // for a>=b at 5%
	}{
		{"Barrett, Donald and Hsu, Table 1, case 1", "lognormal(0.85, 0.6)", simple(500), tip, 0.057},
		{"Barrett, Donald and Hsu, Table 1, case 4", "lognormal(0.85, 0.7)", simple(500), tip, 0.563},
		{"Barrett, Donald and Bhattacharya, Table 1, case 2", "lognormal(0.85, 0.55)", simple(500), lorenz, 0.573},
		{"Barrett, Donald and Bhattacharya, Table 2, case 2", "lognormal(0.85, 0.55)", matched, lorenz, 0.735},
		{"Barrett, Donald and Bhattacharya, Table 2, case 3", "mixture(0.8, lognormal(0.6, 0.2), 0.2, lognormal(1.8, 0.3))", matched, lorenz, 0.593},
	} {
		method := survey.ErrorMethod{Kernel: survey.EpanechnikovKernel, Bandwidth: survey.NormalReference}
		found := run(Study{Population: Synthetic(income, must(ParseDistribution(c.b, 0)), c.design), ErrorMethod: method, Tests: []Test{c.test}}, 300).Tests[0]
		if !near(found.Counts, found.Rejected[1], c.printed) {
			t.Errorf("%s: %d of %d rejected, against the printed %v", c.source, found.Rejected[1], found.Defined, c.printed)
		}
	}
}

func TestSizeAndCoverageHoldOnlyIfTheDesignIsDeclared(t *testing.T) {
	design := Design{Rows: 1200, Strata: 20, Clusters: 6, BetweenStrata: 0.1, Intracluster: 0.4, OversamplePoor: 2, HouseholdSize: 3, Kept: 0.5, Correlation: 0.5}
	study := Study{Population: Synthetic(income, income, design), Measures: []Measure{newMeasure("gap", halfMedian)},
		Tests: []Test{newTest("cvm", "tip", lineAt("1.5"), measure.Grid{Points: 20}, 99)}}
	declared := run(study, 400)
	if found := declared.Tests[0]; !near(found.Counts, found.Rejected[2], 0.05) {
		t.Errorf("the test rejects %d of %d true nulls", found.Rejected[2], found.Defined)
	}
	for subject, found := range declared.Measures[0] {
		if !near(found.Counts, found.Covered, 0.95) {
			t.Errorf("%d of %d intervals cover %s", found.Covered, found.Defined, Subjects[subject])
		}
	}
	study.Ignored, study.Measures = Ignored{Strata: true, Clusters: true}, nil
	if found := run(study, 200).Tests[0]; found.Rejected[2] < 25 {
		t.Errorf("with the design ignored the test rejects only %d of %d", found.Rejected[2], found.Defined)
	}
}

func TestAnOutsideErrorMovesTheLine(t *testing.T) {
	line := lineAt("1.5")
	line.StdError = 0.1
	found := run(Study{Population: Synthetic(income, income, simple(1000)), Measures: []Measure{newMeasure("headcount", line)}}, 400).Measures[0][0]
	if found.Covered == found.Defined || !near(found.Counts, found.Covered, 0.95) {
		t.Errorf("%d of %d intervals cover", found.Covered, found.Defined)
	}
}

func TestTruthsMatchClosedForms(t *testing.T) {
	normal := distuv.UnitNormal
	study := Study{Population: Synthetic(income, must(ParseDistribution("pareto(1, 1.8)", 0.5)), simple(10)),
		Measures: []Measure{newMeasure("mean", Line{}), newMeasure("gini", Line{}), newMeasure("headcount", lineAt("0.9 * median")), newMeasure("ge(2)", Line{})}}
	want := [][2]float64{
		{math.Exp(0.85 + 0.18), 1.5 * 1.8 / 0.8},
		{2*normal.CDF(0.6/math.Sqrt2) - 1, 1 / 2.6},
		{normal.CDF(math.Log(0.9) / 0.6), 1 - 0.5*math.Pow(0.9, -1.8)},
		{math.Expm1(0.36) / 2, math.NaN()},
	}
	for i, got := range must(study.Truths(context.Background())).Measures {
		for side, value := range want[i] {
			if !surveytest.Close(got[side], value, 3e-5, 1) && !(math.IsNaN(value) && math.IsNaN(got[side])) {
				t.Errorf("%s of %s is %v, not %v", study.Measures[i].Name, Subjects[side], value, got[side])
			}
		}
	}
}

func TestTruthsOfAMixtureAndAGB2(t *testing.T) {
	a, b := must(ParseDistribution("mixture(0.25, pareto(2, 3), 0.75, lognormal(0, 1))", 0)), must(ParseDistribution("gb2(2, 5, 1.5, 1)", 0))
	study := Study{Population: Synthetic(a, b, simple(10)), Measures: []Measure{newMeasure("mean", Line{})}}
	got := must(study.Truths(context.Background())).Measures[0]
	if !surveytest.Close(got[0], 0.75+0.75*math.Exp(0.5), 1e-5, 0) || !surveytest.Close(got[1], 5*math.Gamma(2)*math.Gamma(0.5)/math.Gamma(1.5), 1e-5, 0) {
		t.Errorf("the means are %v", got)
	}
}

func TestShardsAddUpAndCountWhatIsUndefined(t *testing.T) {
	study := Study{Population: Synthetic(income, income, simple(10)), Alphas: []float64{0.5, 0.1}, Tests: []Test{newTest("ks", "tip", lineAt("0.8"), measure.Grid{Points: 10}, 19)}}
	part := func(from, to int) *Tally {
		return must(study.Run(context.Background(), random.NewKey(1), Truths{}, from, to))
	}
	whole := part(0, 60)
	if sum := Sum([]*Tally{part(0, 7), part(7, 60)}); !reflect.DeepEqual(sum, whole) {
		t.Errorf("the parts give %+v, and the whole %+v", sum, whole)
	}
	if found := whole.Tests[0]; found.Defined+found.Undefined.Count != 60 || !strings.Contains(found.Notes().String(), "of 60 replications with no result; the first said: undefined: nobody is poor") {
		t.Errorf("got %+v", found)
	}
}
