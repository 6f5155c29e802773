package measure

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/surveytest"
)

// checkByPerturbation compares standard errors with those from nudging every weight. The statistic
// is the change in a group between two waves of a panel, under a line from the whole first wave.
func checkByPerturbation(t *testing.T, name string, line func(*survey.Sample) survey.Estimate, statistic func(Subject) survey.Estimate) {
	t.Helper()
	for seed := range uint64(3) {
		waves := surveytest.Waves(rand.New(rand.NewPCG(seed, 9)), surveytest.Shape{Strata: 2, Clusters: 9, Rows: 4, Panel: true, FPC: true}, 2)
		change := func(weights [][]float64) survey.Estimate {
			var sides [2]survey.Estimate
			z := line(survey.NewSample(waves[0].Design, survey.ErrorMethod{}, waves[0].Welfare, weights[0]))
			for w, wave := range waves {
				groups := make([]int32, len(wave.Welfare))
				for row := 0; row < len(groups); row += 4 {
					groups[row] = -1
				}
				sides[w] = statistic(Subject{Sample: survey.NewSample(wave.Design, survey.ErrorMethod{}, wave.Welfare, weights[w]).Partition(groups, 1)[0], Line: z})
			}
			return sides[1].Sub(sides[0])
		}
		scores := surveytest.Perturbed(waves, func(weights [][]float64) []float64 { return change(weights).Value })
		result := survey.Linearised(change([][]float64{waves[0].Design.Weight, waves[1].Design.Weight}), waves[0].Design, waves[1].Design)
		covariance := result.Covariance()
		for k, got := range result.StdErrors() {
			if want := math.Sqrt(scores[k].Covariance(scores[k])); !surveytest.Close(got, want, 1e-6, 1e-3) {
				t.Errorf("%s, point %d: the standard error is %v, and perturbation gives %v", name, k, got, want)
			}
			if want := scores[k].Covariance(scores[0]); !surveytest.Close(covariance[k][0], want, 1e-6, 1e-3) {
				t.Errorf("%s, point %d: the covariance is %v, and perturbation gives %v", name, k, covariance[k][0], want)
			}
		}
	}
}

func estimatedLine(s *survey.Sample) survey.Estimate { return s.Mean().Times(0.9) }
func fixedLine(*survey.Sample) survey.Estimate       { return survey.Constant(10) }

func TestSmoothMeasuresAgainstWeightPerturbation(t *testing.T) {
	for _, text := range []string{"gap", "severity", "fgt(1.5)", "fgt(7)", "watts", "chakravarty(0.3)", "clark(-0.5)", "hagenaars", "sst", "takayama", "line * gap",
		"mean", "sd", "population", "lorenz(0.37)", "gini", "sgini(3.5)", "ge(2)", "ge(-1)", "ge(0.5)", "mld", "theil", "atkinson(0.5)", "atkinson(1)", "atkinson(2)",
		"s80s20", "palma", "log(mean) * exp(gini) - max(gap, severity) ^ gini"} {
		checkByPerturbation(t, text, estimatedLine, mustParse(text).Estimate)
	}
	// These step as the line passes a row, so a nudge can follow them only under a fixed line.
	for _, text := range []string{"headcount", "poor", "bourguignon_fields(2, 0.1)", "sen", "kakwani(3)", "kakwani(2.5)", "gap / headcount"} {
		checkByPerturbation(t, text, fixedLine, mustParse(text).Estimate)
	}
}

func TestSmoothCurvesAgainstWeightPerturbation(t *testing.T) {
	shares, lines := []float64{0.11, 0.3, 0.72, 0.95, 1}, []float64{7, 9, 14, 200}
	for text, x := range map[string][]float64{
		"dominance(1)": lines, "dominance(2)": lines, "dominance(4)": lines[:3], "dominance_shifted(2)": {0, 1, 4}, "dominance_shifted(3)": {-1, 2, 50},
		"dominance_scaled(3)": {0.6, 1, 2}, "tip": shares, "tip_normalized": shares, "generalized_lorenz": shares, "lorenz": shares,
		"across_lines(severity)": lines, "across_lines(fgt(1.5))": lines, "across_lines(watts)": lines, "across_lines(chakravarty(0.5))": lines,
		"across_lines(sen)": lines, "across_lines(kakwani(1.5))": lines, "across_lines(takayama * gini)": lines, "across_lines(gap / headcount)": lines,
	} {
		checkByPerturbation(t, text, estimatedLine, func(s Subject) survey.Estimate { return mustParseCurve(text).Estimate(s, x) })
	}
}

func TestErrorsThatNeedADensityMatchTheSpreadOfEstimates(t *testing.T) {
	const replications, rows = 500, 1500
	statistics := map[string]func(Subject) survey.Estimate{}
	for _, text := range []string{"median", "quantile(0.9) / quantile(0.1)", "headcount", "gap", "sen", "kakwani(1.5)", "median_gap", "poor"} {
		statistics[text] = mustParse(text).Estimate
	}
	for text, x := range map[string]float64{"gap_quantile_normalized": 0.1, "dominance_shifted(1)": 0.1, "dominance_scaled(1)": 1.3, "tip": 0.15, "across_lines(median_gap)": 0.8} {
		statistics[text] = func(s Subject) survey.Estimate { return mustParseCurve(text).Estimate(s, []float64{x}) }
	}
	values, stdErrors := map[string][]float64{}, map[string][]float64{}
	r := rand.New(rand.NewPCG(10, 11))
	for range replications {
		y, w := make([]float64, rows), make([]float64, rows)
		for i := range y {
			y[i], w[i] = math.Exp(0.6*r.NormFloat64()), 1+r.Float64()
		}
		s := survey.NewSample(survey.SimpleDesign("", rows), survey.ErrorMethod{}, y, w)
		subject := Subject{Sample: s, Line: mustParse("0.7 * median").Estimate(Subject{Sample: s})}
		for name, statistic := range statistics {
			e := statistic(subject)
			values[name], stdErrors[name] = append(values[name], e.Value[0]), append(stdErrors[name], survey.Linearised(e, s.Design).StdErrors()[0])
		}
	}
	for name := range statistics {
		// The spread of 500 estimates is itself known to about 3%.
		if spread, claimed := stat.StdDev(values[name], nil), stat.Mean(stdErrors[name], nil); !surveytest.Close(spread, claimed, 0.1, 0) {
			t.Errorf("%s: estimates spread by %v, and the standard error says %v", name, spread, claimed)
		}
	}
}

func TestSlopesMatchDifferences(t *testing.T) {
	s := at(surveytest.Waves(rand.New(rand.NewPCG(1, 2)), surveytest.Shape{Strata: 1, Clusters: 40, Rows: 3}, 1)[0].Sample(), 11)
	for text, x := range map[string]float64{"dominance(3)": 9.1, "dominance_shifted(2)": 2.3, "dominance_scaled(2)": 0.8, "tip_normalized": 0.21,
		"lorenz": 0.43, "generalized_lorenz": 0.43, "across_lines(watts)": 8.7, "across_lines(fgt(1.5))": 8.7, "across_lines(sst)": 8.7} {
		curve := mustParseCurve(text)
		around := curve.Estimate(s, []float64{x - 1e-6, x + 1e-6}).Value
		if got, want := curve.Slopes(s, []float64{x})[0], (around[1]-around[0])/2e-6; !surveytest.Close(got, want, 1e-6, 0) {
			t.Errorf("%s: the slope is %v, want %v", text, got, want)
		}
	}
}

func TestOutsideErrorOfALineIsSharedByItsResults(t *testing.T) {
	s := equallyWeighted(1, 2, 3, 6, 8)
	gap := func(stdError float64) survey.Estimate {
		line, _ := Rule{Name: "z", Formula: mustParse("4"), StdError: stdError}.On(t.Context(), nil)
		return mustParse("gap").Estimate(Subject{Sample: s, Line: line.Result.Estimate})
	}
	alone, with := survey.Linearised(gap(0), s.Design).StdErrors()[0], survey.Linearised(gap(0.5), s.Design).StdErrors()[0]
	// The gap's slope in z is (1 + 2 + 3) / 5 / 16.
	if want := math.Hypot(alone, 0.5*0.075); !surveytest.Close(with, want, 1e-12, 0) {
		t.Errorf("got %v, want %v", with, want)
	}
	if difference := survey.Linearised(gap(0.5).Sub(gap(0.5)), s.Design).StdErrors()[0]; difference != 0 {
		t.Errorf("a result less itself has the standard error %v", difference)
	}
}

func TestSlopesAreAveragedOverImputations(t *testing.T) {
	// The slope of dominance(2) is the distribution function: 1/4 in one imputation and 3/4 in the other.
	g := Group{Domain: survey.Domain{equallyWeighted(1, 6, 7, 8), equallyWeighted(1, 2, 3, 8)}}
	if got := g.Slopes(mustParseCurve("dominance(2)"), []float64{5})[0]; got != 0.5 {
		t.Errorf("the slope is %v, want 0.5", got)
	}
}
