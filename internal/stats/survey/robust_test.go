package survey

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"povpipe/internal/base/note"
)

var robust = ErrorMethod{IsRobust: true}

func robustSample(wave string, y []float64) *Sample {
	d := SimpleDesign(wave, len(y))
	return NewSample(d, robust, y, d.Weight)
}

func assessed(s *Sample, compute func(*Sample) Estimate) *Result {
	results, _ := Assess(context.Background(), []Domain{{s}}, nil, func(samples []*Sample, _ []Estimate) []Estimate {
		return []Estimate{compute(samples[0])}
	})
	return results[0]
}

func countingTo(n int) (y []float64) {
	for i := range n {
		y = append(y, float64(i+1))
	}
	return y
}

func median(s *Sample) Estimate { return s.Quantile(Constant(0.5)) }

func TestAQuantileGetsWoodruffsInterval(t *testing.T) {
	// The error of F is 0.5 / sqrt(399) and t is 1.966, so the ranks are 0.5 -+ 0.0492: rows 181 and 220.
	s := robustSample("a", countingTo(400))
	if in := assessed(s, median).Intervals(0.95)[0]; in.Low != 181 || in.High != 220 || in.Method != Woodruff {
		t.Errorf("%+v", in)
	}
	curve := assessed(s, func(s *Sample) Estimate { return s.Quantile(Constant(0.25, 0.5)) })
	if in := curve.Intervals(0.95)[1]; math.Abs(in.Low-181) > 1 || math.Abs(in.High-220) > 1 {
		t.Errorf("from draws: %+v", in)
	}
}

func TestAQuantileInsideAHeapHasNoWidthAndSaysSo(t *testing.T) {
	y := countingTo(400)
	for i := 150; i < 250; i++ {
		y[i] = 200
	}
	r := assessed(robustSample("a", y), median)
	if in := r.Intervals(0.95)[0]; in.Low != 200 || in.High != 200 || !in.Notes.Has(note.IntervalOnHeap) {
		t.Errorf("%+v", in)
	}
	d := SimpleDesign("a", len(y))
	if classic := assessed(NewSample(d, ErrorMethod{}, y, d.Weight), median); !classic.Notes.Has(note.HeapedWelfare) {
		t.Error("classic inference does not warn of the heap")
	}
	if smooth := assessed(NewSample(d, ErrorMethod{}, countingTo(400), d.Weight), median); smooth.Notes != nil {
		t.Error("a false alarm:", smooth.Notes)
	}
}

func TestAShareGetsWilsonsInterval(t *testing.T) {
	s := robustSample("a", countingTo(50))
	critical := CriticalT(0.95, 49)
	for poor, size := range map[float64]float64{0: 50, 10: 49} {
		in := assessed(s, func(s *Sample) Estimate { return s.Shortfall(Constant(poor), 0, false).AsShareOf(s, 1).Times(100) }).Intervals(0.95)[0]
		for _, limit := range []float64{in.Low / 100, in.High / 100} {
			if miss := math.Pow(poor/50-limit, 2) - critical*critical*limit*(1-limit)/size; math.Abs(miss) > 1e-12 || in.Method != Wilson || in.Low >= in.High {
				t.Errorf("%v poor: %+v", poor, in)
			}
		}
	}
}

// clusteredSample has strata of some sizes, and two rows in each cluster.
func clusteredSample(sizes []int, weight func() float64, inDomain func(unit int) bool) *Sample {
	layout := Layout{Clustered: true}
	var y, domainWeight []float64
	for h, size := range sizes {
		for range size {
			for range 2 {
				w := weight()
				layout.Unit, layout.Weight, y = append(layout.Unit, int32(len(layout.Stratum))), append(layout.Weight, w), append(y, float64(len(y)))
				if !inDomain(len(layout.Stratum)) {
					w = 0
				}
				domainWeight = append(domainWeight, w)
			}
			layout.Stratum = append(layout.Stratum, int32(h))
		}
	}
	return NewSample(NewDesign(layout), robust, y, domainWeight)
}

func TestADomainHasTheFreedomOfItsOwnClusters(t *testing.T) {
	for name, c := range map[string]struct {
		inDomain      func(int) bool
		df, inflation float64
	}{
		"everyone":            {func(int) bool { return true }, 20, 1},
		"one stratum":         {func(u int) bool { return u < 5 }, 4, 1},
		"one in each stratum": {func(u int) bool { return u%5 == 0 }, 4, math.Sqrt(5.0 / 4)},
	} {
		in := clusteredSample([]int{5, 5, 5, 5, 5}, func() float64 { return 3 }, c.inDomain).information()
		if math.Abs(in.df-c.df) > 1e-9 || math.Abs(in.inflation-c.inflation) > 1e-9 {
			t.Errorf("%s: %+v", name, in)
		}
	}
}

func TestSatterthwaiteMatchesItsMatrices(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
		inDomain := map[int]bool{0: true, 1: true, 4: true}
		for range 6 {
			inDomain[r.IntN(12)] = true
		}
		s := clusteredSample([]int{3, 2, 1, 6}, func() float64 { return 1 + 9*r.Float64() }, func(u int) bool { return inDomain[u] })
		d := s.Design
		// toTotals takes the rows' errors to the units' totals of residuals.
		toTotals, centring := mat.NewDense(d.Units(), s.Len(), nil), mat.NewDense(d.Units(), d.Units(), nil)
		for i, u := range s.Unit {
			for j := range s.Len() {
				toTotals.Set(int(u), j, toTotals.At(int(u), j)-s.W[i]*s.W[j]/s.Total/s.Total)
			}
			toTotals.Set(int(u), i, toTotals.At(int(u), i)+s.W[i]/s.Total)
		}
		for u, h := range d.Stratum {
			for v, k := range d.Stratum {
				if h == k {
					centring.Set(u, v, -d.centre[h])
				}
			}
			centring.Set(u, u, 1-d.centre[h])
		}
		var form, square mat.Dense
		form.Product(toTotals.T(), centring, toTotals)
		square.Mul(&form, &form)
		if got, _ := s.satterthwaite(); math.Abs(got-math.Pow(mat.Trace(&form), 2)/mat.Trace(&square)) > 1e-9 {
			t.Fatalf("df %v, want %v", got, math.Pow(mat.Trace(&form), 2)/mat.Trace(&square))
		}
	})
}

func TestGroupsInTheSameClustersBringNoNewFreedom(t *testing.T) {
	s := clusteredSample([]int{6, 6, 30}, func() float64 { return 1 }, func(u int) bool { return u < 12 })
	for name, c := range map[string]struct {
		groupOf func(row int) int
		df      float64
	}{"two strata": {func(row int) int { return row / 12 }, 10}, "men and women of one stratum": {func(row int) int { return []int{row % 2, -1}[row/12] }, 5}} {
		groupOf := make([]int32, 84)
		for row := range 24 {
			groupOf[row] = int32(c.groupOf(row))
		}
		parts := s.Partition(groupOf, 2)
		if df := assessed(parts[1], (*Sample).Mean).Minus(assessed(parts[0], (*Sample).Mean)).DF()[0]; math.Abs(df-c.df) > 1e-9 {
			t.Errorf("%s: %v", name, df)
		}
	}
}

func TestTheThirdCumulantIsThatOfTheMean(t *testing.T) {
	y := []float64{1, 2, 2, 3, 5, 8, 30}
	want := stat.Skew(y, nil) * math.Pow(stat.StdDev(y, nil), 3) / 49
	if got := thirdCumulant(robustSample("a", y).Mean()); math.Abs(got-want) > 1e-12*want {
		t.Errorf("%v, want %v", got, want)
	}
	// In strata of two, one rich cluster must still show.
	s := clusteredSample(slices.Repeat([]int{2}, 30), func() float64 { return 1 }, func(int) bool { return true })
	for i := range s.Y {
		s.Y[i] = float64(1 + 1000*(i/119))
	}
	if in := assessed(s, (*Sample).Mean).Intervals(0.95)[0]; in.High-in.Estimate < 2*(in.Estimate-in.Low) {
		t.Errorf("%+v", in)
	}
}

func TestHallsRatioInvertsHisTransformation(t *testing.T) {
	for _, g := range []float64{0.01, 0.2, 0.5} {
		if x := -hallRatio(2, g); math.Abs(x+g*x*x/3+g*g*x*x*x/27+g/6+2) > 1e-9 {
			t.Errorf("at %v it is %v", g, -x)
		}
	}
	if hallRatio(2, 1) < hallRatio(2, 0.5) || hallRatio(2, -0.5) != 2 {
		t.Error("more skewness gives a shorter interval")
	}
}

// A jackknife of clusters knows all that the clusters do, so robust results must agree, quantiles included.
func TestReplicatesGiveTheIntervalsOfTheDesignBehindThem(t *testing.T) {
	const clusters, rows = 40, 8
	r := rand.New(rand.NewPCG(1, 2))
	design := Layout{Wave: "a", Clustered: true, Stratum: make([]int32, clusters), Weight: filled(clusters*rows, 1)}
	jackknife := &Replicates{Scale: filled(clusters, (clusters-1.0)/clusters), IsJackknife: true}
	var y []float64
	for u := range int32(clusters) {
		weights, effect := filled(clusters*rows, clusters/(clusters-1.0)), r.NormFloat64()
		for range rows {
			weights[len(y)] = 0
			design.Unit, y = append(design.Unit, u), append(y, math.Round(20*math.Exp(0.3*effect+0.5*r.NormFloat64())))
		}
		jackknife.Weights = append(jackknife.Weights, weights)
	}
	replicated := Layout{Wave: "a", Weight: design.Weight, Unit: Sequence(len(y)), Stratum: make([]int32, len(y)), Replicates: jackknife}
	byDesign, byReplicates := NewSample(NewDesign(design), robust, y, design.Weight), NewSample(NewDesign(replicated), robust, y, design.Weight)
	for name, compute := range map[string]func(*Sample) Estimate{
		"headcount": func(s *Sample) Estimate { return s.Shortfall(median(s).Times(0.6), 0, false).AsShareOf(s, 1) },
		"quantiles": func(s *Sample) Estimate { return s.Quantile(Constant(0.2, 0.5, 0.8)) },
	} {
		want := assessed(byDesign, compute).Intervals(0.95)
		for k, got := range assessed(byReplicates, compute).Intervals(0.95) {
			if math.Abs(got.Low-want[k].Low)+math.Abs(got.High-want[k].High) > 0.01*(want[k].High-want[k].Low) || got.Notes != nil {
				t.Errorf("%s: %+v, want %+v", name, got, want[k])
			}
		}
	}
	groupOf := make([]int32, len(y))
	for row := range 5 * rows {
		groupOf[row] = 1
	}
	if df := byReplicates.Partition(groupOf, 2)[1].DF(); math.Abs(df-4) > 1e-6 {
		t.Errorf("five clusters have %v degrees of freedom", df)
	}
}

// Where nothing is heaped and the sample is large, the density's slope is right, and so robust must agree with classic.
func TestPathsAgreeWithSlopesOnSmoothData(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	y := make([]float64, 200_000)
	for i := range y {
		y[i] = math.Exp(0.6 * r.NormFloat64())
	}
	d := SimpleDesign("a", len(y))
	classic, perturbed := NewSample(d, ErrorMethod{}, y, d.Weight), NewSample(d, robust, y, d.Weight)
	for name, compute := range map[string]func(*Sample) Estimate{
		"headcount at the median": func(s *Sample) Estimate { return s.Shortfall(median(s).Times(0.6), 0, false) },
		"gap at the median":       func(s *Sample) Estimate { return s.Shortfall(median(s), 1, false).Div(median(s)) },
		"multiples of the mean":   func(s *Sample) Estimate { return s.Shortfall(s.Mean().Mul(Constant(0.4, 0.7, 1.5)), 0, false) },
		"ratio of quantiles":      func(s *Sample) Estimate { return s.Quantile(Constant(0.9)).Div(s.Quantile(Constant(0.1))) },
		"mean over median":        func(s *Sample) Estimate { return s.Mean().Div(median(s)) },
	} {
		got, want := assessed(perturbed, compute).StdErrors(), assessed(classic, compute).StdErrors()
		floats.Div(got, want)
		if floats.Min(got) < 0.9 || floats.Max(got) > 1.1 {
			t.Errorf("%s: the errors are %v times the classic ones", name, got)
		}
	}
}

func TestACompletedTailHasParetosMoments(t *testing.T) {
	s := robustSample("a", countingTo(100))
	s.Traits.HasParetoTail = true
	fit := s.paretoFit()
	var hill float64
	for y := 91.0; y <= 100; y++ {
		hill += math.Log(y/90) / 10
	}
	if fit.threshold != 90 || math.Abs(fit.g-hill) > 1e-12 || !(fit.limit(-2) < fit.g && fit.g < fit.limit(2)) {
		t.Fatalf("%+v", fit)
	}
	for _, g := range []float64{0.1, 0.4, 0.95} {
		completed := fit.completed(g)
		if want := 0.9*45.5 + 0.1*90/(1-g); math.Abs(completed.Mean().Value[0]/want-1) > 1e-9 || math.Abs(completed.Total-100) > 1e-9 {
			t.Errorf("at %v the mean is %v, want %v", g, completed.Mean().Value[0], want)
		}
		// In the tail, the mean of y log(y / threshold) is threshold g / (1 - g)^2.
		got := completed.Expect(func(i int) float64 { return completed.Y[i] * max(math.Log(completed.Y[i]/90), 0) }).Value[0]
		if want := 0.1 * 90 * g / (1 - g) / (1 - g); math.Abs(got/want-1) > 0.02 {
			t.Errorf("at %v the entropy is %v, want %v", g, got, want)
		}
	}
	if assessed(s, median).tail != nil || assessed(s, (*Sample).Mean).Intervals(0.95)[0].Method != Pareto {
		t.Error("the tail goes to the wrong results")
	}
}

func TestQuickSearchesMatchSlowOnes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.OneOf(rapid.Float64Range(-5, 1e9), rapid.Just(3.0)), 1, 200).Draw(t, "values")
		sorted, ranks := slices.Sorted(slices.Values(values)), newRanked(append(values, math.NaN()))
		g := newGuide(sorted)
		for rank, x := range sorted {
			if ranks.at(rank) != x {
				t.Fatalf("rank %d is %v", rank, ranks.at(rank))
			}
			for _, probe := range []float64{x, x - 1, 2 * x, math.Inf(1)} {
				if want := sort.Search(len(sorted), func(i int) bool { return sorted[i] > probe }); g.countUpTo(probe) != want {
					t.Fatalf("%d values up to %v, want %d", g.countUpTo(probe), probe, want)
				}
			}
		}
	})
}

// Independent draws would miss the 2.5% point by sqrt(0.025 0.975 / 2048) / density = 0.059, as a root mean square.
func TestFixedNormalsFindAPercentileBetterThanChance(t *testing.T) {
	const directions, byChance = 200, 0.059
	for dimensions, most := range map[int]float64{1: byChance / 10, 2: byChance / 2, 4: byChance * 0.75, 8: byChance} {
		r := rand.New(rand.NewPCG(1, 2))
		var squares float64
		for range directions {
			direction := make([]float64, dimensions)
			for d := range direction {
				direction[d] = r.NormFloat64()
			}
			sums := make([]float64, fixedDraws)
			for d, length := range direction {
				floats.AddScaled(sums, length/floats.Norm(direction, 2), fixedNormals(d))
			}
			slices.Sort(sums)
			squares += math.Pow(sums[51]+usualZ, 2)
		}
		if miss := math.Sqrt(squares / directions); miss > most {
			t.Errorf("in %d dimensions the percentile is off by %v", dimensions, miss)
		}
	}
}
