package survey_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/surveytest"
)

func seeded(t *rapid.T) *rand.Rand {
	return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
}

// slowShortfall gives the rows' contributions to E[(x - y)+^degree] over a domain.
func slowShortfall(w surveytest.Wave, inDomain func(row int) bool, x float64, degree int) []float64 {
	term := func(y float64) float64 {
		if y > x {
			return 0
		}
		return math.Pow(x-y, float64(degree))
	}
	var total, mean float64
	for row, y := range w.Welfare {
		if inDomain(row) {
			total, mean = total+w.Design.Weight[row], mean+w.Design.Weight[row]*term(y)
		}
	}
	u := make([]float64, len(w.Welfare))
	for row, y := range w.Welfare {
		if inDomain(row) {
			u[row] = w.Design.Weight[row] * (term(y) - mean/total) / total
		}
	}
	return u
}

func domainOf(w surveytest.Wave, inDomain func(row int) bool) *survey.Sample {
	groups := make([]int32, len(w.Welfare))
	for row := range groups {
		if !inDomain(row) {
			groups[row] = -1
		}
	}
	return w.Sample().Partition(groups, 1)[0]
}

// The difference of two curves on different domains and waves, plus a common column from a third place.
func checkAgainstDefinition(t *rapid.T, r *rand.Rand, shape surveytest.Shape, every int) {
	waves := surveytest.Waves(r, shape, 2)
	a, b := waves[0], waves[r.IntN(2)]
	inA, inB := func(row int) bool { return row%every == 0 }, func(row int) bool { return row%every <= 1 && row > 0 }
	degreeA, degreeB := r.IntN(4), r.IntN(4)
	x := make([]float64, 1+r.IntN(6))
	for k := range x {
		x[k] = math.Round(25 * r.Float64())
	}
	if slices.Sort(x); r.IntN(3) == 0 {
		slices.Reverse(x)
	}
	at := survey.Constant(x...)
	estimate := domainOf(b, inB).Shortfall(at, degreeB, false).Sub(domainOf(a, inA).Shortfall(at, degreeA, false)).
		Add(waves[1].Sample().Shortfall(survey.Constant(9), 1, false).Mul(at))
	result := survey.Linearised(estimate, a.Design, b.Design)

	// Under LonelyAverage only the strata that the domains touch count, and the second wave is touched everywhere.
	rescaling := 1.0
	if shape.Lonely == survey.LonelyAverage {
		inFirst := func(row int) bool { return inA(row) || b.Design == a.Design && inB(row) }
		rescaling = math.Sqrt(strataOverRegular(a.Design, inFirst) / strataOverRegular(a.Design, func(int) bool { return true }))
	}
	scores := make([]surveytest.Scores, len(x))
	for k := range x {
		scores[k] = surveytest.Scores{}
		for _, part := range []struct {
			wave   surveytest.Wave
			u      []float64
			factor float64
		}{{b, slowShortfall(b, inB, x[k], degreeB), 1}, {a, slowShortfall(a, inA, x[k], degreeA), -1}, {waves[1], slowShortfall(waves[1], func(int) bool { return true }, 9, 1), x[k]}} {
			for row := range part.u {
				part.u[row] *= part.factor
				if part.wave.Design == a.Design {
					part.u[row] *= rescaling
				}
			}
			scores[k].Add(part.wave.Design, part.u)
		}
	}
	stdErrors, covariance := result.StdErrors(), result.Covariance()
	for k := range x {
		if want := math.Sqrt(scores[k].Covariance(scores[k])); !surveytest.Close(stdErrors[k], want, 1e-7, 1e-4) {
			t.Fatalf("standard error at %v is %v, want %v", x[k], stdErrors[k], want)
		}
		for l := range x {
			if want := scores[k].Covariance(scores[l]); !surveytest.Close(covariance[k][l], want, 1e-7, max(stdErrors[k]*stdErrors[l], 1e-4)) {
				t.Fatalf("covariance of %v and %v is %v, want %v", x[k], x[l], covariance[k][l], want)
			}
		}
	}
}

func TestCovarianceMatchesItsDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := seeded(t)
		checkAgainstDefinition(t, r, surveytest.RandomShape(r), 2)
	})
}

func TestSmallDomainsOfLargeDesignsMatchTheDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := seeded(t)
		shape := surveytest.RandomShape(r)
		shape.Clusters = 1200 / shape.Strata
		checkAgainstDefinition(t, r, shape, 150)
	})
}

func TestMeanOfAStratifiedClusterSampleByHand(t *testing.T) {
	// Cluster totals of (y - 4)/6 are -5/6, -1/6 in one stratum and 1/6, 5/6 in the other:
	// each lies 2/6 from its stratum's mean, so the variance is 2 * 4 * (2/6)^2.
	design := survey.NewDesign(survey.Layout{Weight: []float64{1, 1, 1, 1, 1, 1}, Unit: []int32{0, 0, 1, 2, 3, 3}, Stratum: []int32{0, 0, 1, 1}, Clustered: true})
	mean := survey.Linearised(survey.NewSample(design, survey.ErrorMethod{}, []float64{1, 2, 3, 5, 6, 7}, design.Weight).Mean(), design)
	if got, want := mean.StdErrors()[0], math.Sqrt(8.0/9); mean.Value[0] != 4 || !surveytest.Close(got, want, 1e-14, 0) || mean.DF()[0] != 2 {
		t.Errorf("mean %v, standard error %v (want %v), df %v", mean.Value[0], got, want, mean.DF()[0])
	}
}

func TestDomainInsideOneClusterHasNoStandardError(t *testing.T) {
	design := survey.NewDesign(survey.Layout{Weight: []float64{1, 1, 1, 1}, Unit: []int32{0, 0, 1, 2}, Stratum: []int32{0, 0, 0}, Clustered: true})
	domain := survey.Domain{survey.NewSample(design, survey.ErrorMethod{}, []float64{1, 2, 3, 4}, []float64{1, 1, 0, 0})}
	results, _ := survey.Assess(context.Background(), []survey.Domain{domain}, nil, func(s []*survey.Sample, _ []survey.Estimate) []survey.Estimate {
		return []survey.Estimate{s[0].Mean()}
	})
	if r := results[0]; r.Value[0] != 1.5 || !math.IsNaN(r.StdErrors()[0]) || !strings.Contains(r.NotesAt(0).String(), "single sampling unit") {
		t.Errorf("got %v, %v, %q", r.Value, r.StdErrors(), r.NotesAt(0).String())
	}
}

func TestPanelCountsSharedUnitsOnce(t *testing.T) {
	wave := func(name string, codes ...string) *survey.Sample {
		design := survey.NewDesign(survey.Layout{Wave: name, Panel: "p", Weight: []float64{1, 1, 1, 1}, Unit: survey.Sequence(4), Stratum: []int32{0, 0, 1, 1}, Clustered: true,
			UnitKey: func(u int32) string { return codes[u] }, StratumKey: func(h int32) string { return string('A' + h) }})
		return survey.NewSample(design, survey.ErrorMethod{}, []float64{1, 2, 4, 8}, design.Weight)
	}
	// Codes restart in each stratum, so only A1, A2 and B1 return: 5 units in 2 strata.
	a, b := wave("a", "1", "2", "1", "2"), wave("b", "1", "2", "1", "3")
	if df := survey.Linearised(b.Mean().Sub(a.Mean()), a.Design, b.Design).DF()[0]; df != 3 {
		t.Errorf("df is %v, want 3", df)
	}
}

func TestGaussianDrawsHaveTheCovariance(t *testing.T) {
	const draws = 40_000
	waves := surveytest.Waves(rand.New(rand.NewPCG(1, 2)), surveytest.Shape{Strata: 2, Clusters: 5, Rows: 6, Panel: true}, 2)
	x := survey.Constant(0.01, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15, 16) // more points than units: V is singular
	result := survey.Linearised(waves[1].Sample().Shortfall(x, 1, false).Sub(waves[0].Sample().Shortfall(x, 1, false)), waves[0].Design, waves[1].Design)
	gaussian, n := result.Sampler(), x.Len()
	sums := make([]float64, n*n)
	var lock sync.Mutex
	gaussian.Draws(context.Background(), random.NewKey(1), draws, func(_ int, values []float64) {
		lock.Lock()
		defer lock.Unlock()
		for i := range sums {
			sums[i] += values[gaussian.Place[i/n]] * values[gaussian.Place[i%n]] / draws
		}
	})
	want, stdErrors := result.Covariance(), result.StdErrors()
	for i, got := range sums {
		if k, l := i/n, i%n; math.Abs(got-want[k][l]) > 0.03*stdErrors[k]*stdErrors[l] {
			t.Errorf("draws give %v at (%d, %d), want %v", got, k, l, want[k][l])
		}
	}
}

func TestBootstrapMultipliersGiveTheDesignVariance(t *testing.T) {
	const draws = 20_000
	for name, shape := range map[string]surveytest.Shape{
		"strata":         {Strata: 3, Clusters: 4, Rows: 4},
		"fpc and lonely": {Strata: 4, Clusters: 5, Rows: 4, FPC: true},
		"panel":          {Strata: 2, Clusters: 150, Rows: 2, Panel: true},
		"several blocks": {Strata: 1, Clusters: 7000, Rows: 1},
	} {
		waves := surveytest.Waves(rand.New(rand.NewPCG(3, 4)), shape, 2)
		samples := []*survey.Sample{waves[0].Sample(), waves[1].Sample()}
		resampler, stream := survey.NewResampler(samples), random.NewKey(2).Stream()
		multipliers := make([]float32, resampler.Units)
		count := draws / (1 + shape.Clusters/1000)
		var variance float64
		for draw := range count {
			stream.Start(draw)
			resampler.Draw(stream, multipliers)
			var linear float64
			for side, s := range samples {
				mean := s.Mean().Value[0]
				for i, slot := range resampler.Slots[side] {
					linear += float64(2*side-1) * s.W[i] * (s.Y[i] - mean) / s.Total * float64(multipliers[slot])
				}
			}
			variance += linear * linear / float64(count)
		}
		want := survey.Linearised(samples[1].Mean().Sub(samples[0].Mean()), waves[0].Design, waves[1].Design).StdErrors()[0]
		if !surveytest.Close(math.Sqrt(variance), want, 0.04, 0) {
			t.Errorf("%s: the bootstrap gives %v, the design %v", name, math.Sqrt(variance), want)
		}
	}
}

func strataOverRegular(d *survey.Design, inDomain func(row int) bool) float64 {
	touched, regular := map[int32]bool{}, map[int32]bool{}
	for row, u := range d.Unit {
		if h := d.Stratum[u]; inDomain(row) {
			touched[h] = true
			if d.Size[h] > 1 {
				regular[h] = true
			}
		}
	}
	return float64(len(touched)) / float64(len(regular))
}

func TestADomainOfLonelyStrataHasNoAverageToTake(t *testing.T) {
	design := survey.NewDesign(survey.Layout{Weight: []float64{1, 1, 1, 1}, Unit: []int32{0, 1, 2, 3}, Stratum: []int32{0, 0, 1, 2}, Lonely: survey.LonelyAverage})
	parts := survey.NewSample(design, survey.ErrorMethod{}, []float64{1, 3, 5, 9}, design.Weight).Partition([]int32{0, 0, 1, 1}, 2)
	if got := survey.Linearised(parts[0].Mean(), design).StdErrors()[0]; math.Abs(got-1) > 1e-14 {
		t.Errorf("the stratum of two has the error %v", got)
	}
	if r := survey.Linearised(parts[1].Mean(), design); !math.IsNaN(r.StdErrors()[0]) || !r.NotesAt(0).Has(note.NoStratumWithTwoUnits) {
		t.Error(r.StdErrors(), r.NotesAt(0))
	}
}
