package survey_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/surveytest"
)

func relaid(w surveytest.Wave, change func(*survey.Layout)) surveytest.Wave {
	layout := w.Design.Layout
	change(&layout)
	return surveytest.Wave{Design: survey.NewDesign(layout), Welfare: w.Welfare}
}

// withReplicates gives a wave replicates of which some are zero and some negative, each with its own scale.
func withReplicates(r *rand.Rand, w surveytest.Wave, count int, centreMean bool) surveytest.Wave {
	replicates := &survey.Replicates{CentreMean: centreMean}
	for i := range count {
		weights := slices.Clone(w.Design.Weight)
		for row := 1; row < len(weights); row++ {
			weights[row] *= []float64{-0.05, 0, 1, 1.5, 2.5}[r.IntN(5)]
		}
		replicates.Weights, replicates.Scale = append(replicates.Weights, weights), append(replicates.Scale, 1/float64(i+2))
	}
	return relaid(w, func(l *survey.Layout) { l.Replicates = replicates })
}

var lineMultiples = []float64{0.7, 1, 1.6}

// anchoredChange is the change from a to b in E[(x - y)+], at multiples of a's mean.
func anchoredChange(ctx context.Context, a, b survey.Domain) (*survey.Result, error) {
	line, err := survey.Assess(ctx, []survey.Domain{a}, nil, func(s []*survey.Sample, _ []survey.Estimate) []survey.Estimate {
		return []survey.Estimate{s[0].Mean()}
	})
	var sides []*survey.Result
	for _, domain := range []survey.Domain{a, b} {
		var results []*survey.Result
		if err == nil {
			results, err = survey.Assess(ctx, []survey.Domain{domain}, line, func(s []*survey.Sample, z []survey.Estimate) []survey.Estimate {
				return []survey.Estimate{s[0].Shortfall(z[0].Mul(survey.Constant(lineMultiples...)), 1, false)}
			})
		}
		sides = append(sides, results...)
	}
	if err != nil {
		return nil, err
	}
	return sides[1].Minus(sides[0]), nil
}

func slowAnchoredChange(waves []surveytest.Wave, weights [][]float64) []float64 {
	change := make([]float64, len(lineMultiples))
	for k, multiple := range lineMultiples {
		x := multiple * stat.Mean(waves[0].Welfare, weights[0])
		for w, wave := range waves {
			gaps := make([]float64, len(wave.Welfare))
			for row, y := range wave.Welfare {
				gaps[row] = max(x-y, 0)
			}
			change[k] += float64(2*w-1) * stat.Mean(gaps, weights[w])
		}
	}
	return change
}

func fullWeights(waves []surveytest.Wave) [][]float64 {
	return [][]float64{waves[0].Design.Weight, waves[1].Design.Weight}
}

// slowReplicateScores varies both waves together in a panel, and one at a time otherwise.
func slowReplicateScores(waves []surveytest.Wave) []surveytest.Scores {
	scores := []surveytest.Scores{{}, {}, {}}
	sets := [][]int{{0}, {1}}
	if waves[0].Design.Panel != "" {
		sets = [][]int{{0, 1}}
	}
	for _, set := range sets {
		replicates := waves[set[0]].Design.Replicates
		values := make([][]float64, len(scores))
		for r := range replicates.Weights {
			weights := fullWeights(waves)
			for _, w := range set {
				weights[w] = waves[w].Design.Replicates.Weights[r]
			}
			for k, value := range slowAnchoredChange(waves, weights) {
				values[k] = append(values[k], value)
			}
		}
		for k, centre := range slowAnchoredChange(waves, fullWeights(waves)) {
			if replicates.CentreMean {
				centre = stat.Mean(values[k], nil)
			}
			for r, value := range values[k] {
				scores[k][fmt.Sprint(set, r)] = math.Sqrt(replicates.Scale[r]) * (value - centre)
			}
		}
	}
	return scores
}

func checkCovariance(t *rapid.T, result *survey.Result, tolerance float64, want func(k, l int) float64) {
	for k, row := range result.Covariance() {
		if got := result.StdErrors()[k]; !surveytest.Close(got*got, want(k, k), tolerance, 1e-3) {
			t.Errorf("the variance at %d is %v, want %v", k, got*got, want(k, k))
		}
		for l, got := range row {
			if !surveytest.Close(got, want(k, l), tolerance, 1e-2) {
				t.Errorf("the covariance of %d and %d is %v, want %v", k, l, got, want(k, l))
			}
		}
	}
}

func TestReplicatesAgainstRecomputing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := seeded(t)
		shape, count, centreMean := surveytest.RandomShape(r), 2+r.IntN(9), r.IntN(2) == 0
		waves := surveytest.Waves(r, shape, 2)
		for w := range waves {
			waves[w] = withReplicates(r, waves[w], count, centreMean)
		}
		result, err := anchoredChange(t.Context(), survey.Domain{waves[0].Sample()}, survey.Domain{waves[1].Sample()})
		if err != nil {
			t.Fatal(err)
		}
		scores := slowReplicateScores(waves)
		checkCovariance(t, result, 1e-9, func(k, l int) float64 { return scores[k].Covariance(scores[l]) })
		if got, want := result.DF()[0], map[bool]int{true: count - 1, false: 2 * (count - 1)}[shape.Panel]; got != float64(want) {
			t.Errorf("%v degrees of freedom, want %d", got, want)
		}
	})
}

func TestImputationsAgainstRubinsRules(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := seeded(t)
		shape, m, replicated := surveytest.RandomShape(r), 2+r.IntN(3), r.IntN(2) == 0
		shape.Ties = false
		complete := surveytest.Waves(r, shape, 2)
		for w := 0; w < 2 && replicated; w++ {
			complete[w] = withReplicates(r, complete[w], 6, false)
		}
		var domains [2]survey.Domain
		var within [][]surveytest.Scores
		values := make([][]float64, len(lineMultiples))
		for imputation := range m {
			var waves []surveytest.Wave
			for w, wave := range complete {
				wave = relaid(wave, func(l *survey.Layout) { l.Imputation = imputation + 1 })
				wave.Welfare = slices.Clone(wave.Welfare)
				for row := 0; row < len(wave.Welfare); row += 2 {
					wave.Welfare[row] *= math.Exp(0.5 * r.NormFloat64())
				}
				waves, domains[w] = append(waves, wave), append(domains[w], wave.Sample())
			}
			if replicated {
				within = append(within, slowReplicateScores(waves))
			} else {
				within = append(within, surveytest.Perturbed(waves, func(weights [][]float64) []float64 { return slowAnchoredChange(waves, weights) }))
			}
			for k, value := range slowAnchoredChange(waves, fullWeights(waves)) {
				values[k] = append(values[k], value)
			}
		}
		between := func(k, l int) float64 { return (1 + 1/float64(m)) * stat.Covariance(values[k], values[l], nil) }
		total := func(k, l int) float64 {
			sum := between(k, l)
			for _, scores := range within {
				sum += scores[k].Covariance(scores[l]) / float64(m)
			}
			return sum
		}
		result, err := anchoredChange(t.Context(), domains[0], domains[1])
		if err != nil {
			t.Fatal(err)
		}
		checkCovariance(t, result, 1e-5, total)
		designDF := survey.Linearised(survey.Constant(0), complete[0].Design, complete[1].Design).DF()[0]
		for k, df := range result.DF() {
			if want := stat.Mean(values[k], nil); !surveytest.Close(result.Value[k], want, 1e-12, 1) {
				t.Errorf("the estimate is %v, want %v", result.Value[k], want)
			}
			if want := min(designDF, float64(m-1)*math.Pow(total(k, k)/between(k, k), 2)); !surveytest.Close(df, want, 1e-4, 0) {
				t.Errorf("%v degrees of freedom, want %v", df, want)
			}
		}
	})
}

// slowResiduals replaces u/d by its residual from a weighted regression on the columns of x.
func slowResiduals(u, d []float64, x [][]float64) []float64 {
	design, response := mat.NewDense(len(u), len(x), nil), mat.NewVecDense(len(u), nil)
	for row := range u {
		response.SetVec(row, u[row]/math.Sqrt(d[row]))
		for j := range x {
			design.Set(row, j, x[j][row]*math.Sqrt(d[row]))
		}
	}
	var coefficients, fitted mat.VecDense
	if err := coefficients.SolveVec(design, response); err != nil {
		panic(err)
	}
	fitted.MulVec(design, &coefficients)
	residuals := make([]float64, len(u))
	for row := range u {
		residuals[row] = u[row] - fitted.AtVec(row)*math.Sqrt(d[row])
	}
	return residuals
}

func TestCalibrationAgainstARegression(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := seeded(t)
		shape, x := surveytest.RandomShape(r), []float64{6, 11, 25}
		shape.Strata, shape.Clusters = max(shape.Strata, 2), shape.Clusters+12
		inDomain := func(row int) bool { return row%3 > 0 }
		scores, change := []surveytest.Scores{{}, {}, {}}, survey.Constant(0)
		var designs []*survey.Design
		for w, wave := range surveytest.Waves(r, shape, 2) {
			rows, sign := len(wave.Welfare), float64(2*w-1)
			ones, dummy, number, category := slices.Repeat([]float64{1}, rows), make([]float64, rows), make([]float64, rows), make([]int32, rows)
			for row, y := range wave.Welfare {
				dummy[row], category[row], number[row] = float64(row%2), int32(row%2), 1000+y+5*r.NormFloat64()
			}
			// The dummy repeats the category, which must change nothing.
			wave = relaid(wave, func(l *survey.Layout) {
				l.Calibration = []survey.Variable{{Categories: category, Levels: 2}, {Numbers: number, Levels: 1}, {Numbers: dummy, Levels: 1}}
			})
			change, designs = change.Add(domainOf(wave, inDomain).Shortfall(survey.Constant(x...), 1, false).Times(sign)), append(designs, wave.Design)
			for k := range x {
				u := slowResiduals(slowShortfall(wave, inDomain, x[k], 1), wave.Design.Weight, [][]float64{ones, dummy, number})
				for row := range u {
					u[row] *= sign
				}
				scores[k].Add(wave.Design, u)
			}
			if stdError := survey.Linearised(wave.Sample().Population(), wave.Design).StdErrors()[0]; stdError > 1e-9 {
				t.Errorf("the calibrated population has the standard error %v", stdError)
			}
		}
		checkCovariance(t, survey.Linearised(change, designs...), 1e-8, func(k, l int) float64 { return scores[k].Covariance(scores[l]) })
		checkCovariance(t, survey.Linearised(change.Pick([]int32{1}), designs...), 1e-8, func(int, int) float64 { return scores[1].Covariance(scores[1]) })
	})
}

func TestAssessRefusesWhatItCannotPairOrHold(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	waves := surveytest.Waves(r, surveytest.Shape{Strata: 1, Clusters: 9, Rows: 1, Panel: true}, 2)
	imputed := func(w surveytest.Wave, m int) (domain survey.Domain) {
		for imputation := range m {
			domain = append(domain, relaid(w, func(l *survey.Layout) { l.Imputation = imputation + 1 }).Sample())
		}
		return domain
	}
	replicated := func(w surveytest.Wave, count int) survey.Domain {
		return survey.Domain{withReplicates(r, w, count, false).Sample()}
	}
	for want, domains := range map[string][]survey.Domain{
		"2 and 3 imputations": {imputed(waves[0], 2), imputed(waves[1], 3)},
		"4 and 5 replicates":  {replicated(waves[0], 4), replicated(waves[1], 5)},
		"pass the limit":      {replicated(waves[0], 999)},
	} {
		_, err := survey.Assess(t.Context(), domains, nil, func([]*survey.Sample, []survey.Estimate) []survey.Estimate {
			return []survey.Estimate{survey.Constant(make([]float64, 50_000)...)}
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

// One replicate should cost far less than BenchmarkSort, on the same rows.
func Benchmark999Replicates(b *testing.B) {
	const count, distinct = 999, 37
	wave := withReplicates(rand.New(rand.NewPCG(1, 1)), benchmarkWave(), distinct, false)
	replicates := wave.Design.Replicates
	replicates.Weights, replicates.Scale = slices.Repeat(replicates.Weights, count/distinct), slices.Repeat(replicates.Scale, count/distinct)
	domains := []survey.Domain{{wave.Sample()}}
	for b.Loop() {
		survey.Assess(b.Context(), domains, nil, func(s []*survey.Sample, _ []survey.Estimate) []survey.Estimate {
			return []survey.Estimate{s[0].Shortfall(s[0].Quantile(survey.Constant(0.5)).Times(0.6), 0, false)}
		})
	}
}
