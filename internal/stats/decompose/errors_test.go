package decompose

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/surveytest"
)

func TestErrorsAgainstWeightPerturbation(t *testing.T) {
	for seed, c := range []struct {
		groups   int
		anchored bool
	}{{3, true}, {3, false}, {9, true}} {
		s := newStudy(rand.New(rand.NewPCG(uint64(seed), 2)), surveytest.Shape{Strata: 2, Clusters: 9, Rows: 4, Panel: true, Movers: true, FPC: true}, c.groups)
		for name, decompose := range s.methods("severity", "watts") {
			under := func(weights [][]float64) []Term { return decompose(s.sides(weights, "3 + 0.6 * mean", c.anchored)) }
			scores := surveytest.Perturbed(s.waves, func(weights [][]float64) []float64 { return values(under(weights)) })
			all, names := results(under(s.weights()))
			for k, result := range all {
				if got, want := result.StdErrors()[0], math.Sqrt(scores[k].Covariance(scores[k])); !surveytest.Close(got, want, 1e-5, 1e-3) {
					t.Errorf("%s, %s: the standard error is %v, and perturbation gives %v", name, names[k], got, want)
				}
			}
		}
	}
}

// resampled draws n - 1 of the n clusters of each stratum, for independent waves.
func (s study) resampled(r *rand.Rand) [][]float64 {
	var weights [][]float64
	for _, wave := range s.waves {
		d := wave.Design
		times, inStratum := make([]float64, d.Units()), make([][]int, d.Strata())
		for u, h := range d.Stratum {
			inStratum[h] = append(inStratum[h], u)
		}
		for _, units := range inStratum {
			for range len(units) - 1 {
				times[units[r.IntN(len(units))]] += float64(len(units)) / float64(len(units)-1)
			}
		}
		weight := make([]float64, len(d.Weight))
		for row, u := range d.Unit {
			weight[row] = d.Weight[row] * times[u]
		}
		weights = append(weights, weight)
	}
	return weights
}

// The bootstrap is handed over as replicate weights, so this also runs every method under that design.
// Headcounts and quantiles take steps, which no perturbation can follow.
func TestErrorsAgainstABootstrap(t *testing.T) {
	const draws = 400
	r := rand.New(rand.NewPCG(3, 4))
	s := newStudy(r, surveytest.Shape{Strata: 3, Clusters: 700, Rows: 4}, 3)
	replicates := []*survey.Replicates{{}, {}}
	for range draws {
		for w, weight := range s.resampled(r) {
			replicates[w].Weights, replicates[w].Scale = append(replicates[w].Weights, weight), append(replicates[w].Scale, 1./draws)
		}
	}
	replicated := s
	replicated.waves = nil
	for w, wave := range s.waves {
		layout := wave.Design.Layout
		layout.Replicates = replicates[w]
		replicated.waves = append(replicated.waves, surveytest.Wave{Design: survey.NewDesign(layout), Welfare: wave.Welfare})
	}
	var ratios []float64
	compare := func(name string, linearised, bootstrapped *survey.Result) {
		for k, got := range linearised.StdErrors() {
			// 400 draws know a standard error to 4%, and a sample's own density at a point is rougher still.
			if want := bootstrapped.StdErrors()[k]; !surveytest.Close(got, want, 0.2, 1e-9) {
				t.Errorf("%s: the standard error is %v, and the bootstrap gives %v", name, got, want)
			} else if want > 1e-9 {
				ratios = append(ratios, got/want)
			}
		}
	}
	for _, anchored := range []bool{true, false} {
		a, b := s.sides(s.weights(), "0.8 * median", anchored)
		again, andAgain := replicated.sides(s.weights(), "0.8 * median", anchored)
		for name, decompose := range s.methods("headcount") {
			if !anchored && name != "shapley headcount" {
				continue
			}
			bootstrapped := decompose(again, andAgain)
			for i, term := range decompose(a, b) {
				compare(name+", "+term.Name, term.Value, bootstrapped[i].Value)
			}
		}
		shares := []float64{0.1, 0.3, 0.5, 0.7, 0.9}
		compare("growth_incidence", must(GrowthIncidence(t.Context(), a.Group, b.Group, shares, 2)), must(GrowthIncidence(t.Context(), again.Group, andAgain.Group, shares, 2)))
	}
	if mean := stat.Mean(ratios, nil); !surveytest.Close(mean, 1, 0.04, 0) {
		t.Errorf("over %d terms the standard errors are %v times the bootstrap's", len(ratios), mean)
	}
}

func BenchmarkWithinBetweenInManyGroups(b *testing.B) {
	s := newStudy(rand.New(rand.NewPCG(1, 1)), surveytest.Shape{Strata: 3, Clusters: 9000, Rows: 20}, 1000)
	first, second := s.sides(s.weights(), "10", true)
	for b.Loop() {
		for _, term := range s.methods()["within_between theil"](first, second) {
			term.Value.StdErrors()
		}
	}
}
