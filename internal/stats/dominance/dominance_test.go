package dominance

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"povpipe/internal/base/parallel"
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

func requestFor(test, curve string, grid measure.Grid) Request {
	return Request{Test: Find(test), Curve: must(measure.ParseCurve(curve)), Grid: grid, Draws: 199, Alpha: 0.05}
}

func groupOf(s *survey.Sample, line string) measure.Group {
	g := measure.Group{Domain: survey.Domain{s}}
	if line != "" {
		g.Line = must(measure.Rule{Formula: must(measure.Parse(line))}.On(context.Background(), g.Domain))
	}
	return g
}

func plain(name string, y ...float64) *survey.Sample {
	design := survey.SimpleDesign(name, len(y))
	return survey.NewSample(design, survey.ErrorMethod{}, y, design.Weight)
}

func lognormal(r *rand.Rand, n int, mu, sigma float64) *survey.Sample {
	y := make([]float64, n)
	for i := range y {
		y[i] = math.Exp(mu + sigma*r.NormFloat64())
	}
	return plain("", y...)
}

func compare(request Request, a, b *survey.Sample, line string) *Comparison {
	return must(Compare(context.Background(), request, Pair{A: groupOf(a, line), B: groupOf(b, line)}))
}

func outcomeOf(request Request, a, b *survey.Sample, line string) *Outcome {
	return must(compare(request, a, b, line).Run(context.Background(), random.NewKey(1)))
}

func seeded(t *rapid.T) *rand.Rand { return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1)) }

func slowHeadcount(w surveytest.Wave, x, sign float64, scores surveytest.Scores) float64 {
	var below, total float64
	for row, y := range w.Welfare {
		if total += w.Design.Weight[row]; y <= x {
			below += w.Design.Weight[row]
		}
	}
	u := make([]float64, len(w.Welfare))
	for row, y := range w.Welfare {
		if u[row] = -below / total; y <= x {
			u[row]++
		}
		u[row] *= sign * w.Design.Weight[row] / total
	}
	scores.Add(w.Design, u)
	return below / total
}

func TestSweepsMatchEvaluatingEveryObservedValue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := seeded(t)
		shape := surveytest.RandomShape(r)
		shape.Clusters += 12
		waves := surveytest.Waves(r, shape, 2)
		a, b := waves[0].Sample(), waves[1].Sample()
		from, to := max(a.Y[0], b.Y[0]), min(a.Y[a.Len()-1], b.Y[b.Len()-1])-0.01
		if from >= to {
			t.Skip("the samples do not overlap")
		}
		lowest, highest, changes, previous := math.Inf(1), math.Inf(-1), []float64{}, 0.0
		for _, x := range slices.Sorted(slices.Values(slices.Concat(a.Y, b.Y, []float64{from, to}))) {
			if x < from || x > to {
				continue
			}
			scores := surveytest.Scores{}
			d := slowHeadcount(waves[1], x, 1, scores) - slowHeadcount(waves[0], x, -1, scores)
			ratio := d / math.Sqrt(scores.Covariance(scores))
			if lowest, highest = min(lowest, ratio), max(highest, ratio); d*previous < 0 {
				changes = append(changes, x)
			}
			previous = d
		}
		grid := measure.Grid{Range: []float64{from, to}}
		got := outcomeOf(requestFor("min_t", "dominance(1)", grid), a, b, "").Hypotheses
		if !surveytest.Close(got[0].Statistic, -highest, 1e-8, 1) || !surveytest.Close(got[1].Statistic, lowest, 1e-8, 1) {
			t.Fatalf("got %v, want %v and %v", got, -highest, lowest)
		}
		found := []float64{}
		for _, crossing := range outcomeOf(requestFor("crossings", "dominance(1)", grid), a, b, "").Crossings {
			found = append(found, crossing.X)
		}
		if !slices.Equal(found, changes) {
			t.Fatalf("crossings at %v, want %v", found, changes)
		}
	})
}

func TestCrossingOfSecondOrderCurvesByHand(t *testing.T) {
	// From 4 on, D^2 is (x - 1)/2 for a and (2x - 7)/2 for b, so they meet at 6, with slopes 1/2 and 1.
	// There the terms are 5, 0 and 3, 2, whose means have variances 25/4 and 1/4.
	for _, curve := range []string{"dominance(2)", "across_lines(gap)"} {
		out := outcomeOf(requestFor("crossings", curve, measure.Grid{Range: []float64{2, 9}}), plain("a", 1, 10), plain("b", 3, 4), "")
		if len(out.Crossings) != 1 {
			t.Fatalf("%s: got %v", curve, out.Crossings)
		}
		if c := out.Crossings[0]; math.Abs(c.X-6) > 1e-11 || math.Abs(c.StdError-2*math.Sqrt(6.5)) > 1e-9 || c.AboveBefore != "a" {
			t.Errorf("%s: got %+v", curve, c)
		}
	}
}

func TestLikelihoodRatioByHand(t *testing.T) {
	// The table is 30, 70 against 20, 180, with expected counts 50/3, 250/3, 100/3, 500/3.
	want := 2 * (30*math.Log(1.8) + 70*math.Log(0.84) + 20*math.Log(0.6) + 180*math.Log(1.08))
	if got := likelihoodRatio(0.3, 0.1, 100, 200); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMaximumModulusAtTenPoints(t *testing.T) {
	if p := modulusP(2.80, 10, math.Inf(1)); math.Abs(p-0.05) > 0.0005 {
		t.Errorf("2.80 has the p-value %v, and is the 5%% point", p)
	}
}

func TestLorenzDrawMatchesTheReweightedCurve(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := seeded(t)
		shape := surveytest.RandomShape(r)
		shape.Clusters, shape.Lonely = shape.Clusters*(1+r.IntN(20)), survey.LonelyCenter
		waves := surveytest.Waves(r, shape, 2)
		samples := []*survey.Sample{waves[0].Sample(), waves[1].Sample()}
		grid := measure.Grid{Points: 2 + r.IntN(300), Range: [][]float64{nil, {0, 1}, {0.2, 0.7}}[r.IntN(3)]}
		c := compare(requestFor("ks", []string{"lorenz", "generalized_lorenz"}[r.IntN(2)], grid), samples[0], samples[1], "")
		resampler, stream := survey.NewResampler(samples), random.NewKey(r.Int()).Stream()
		multipliers := make([]float32, resampler.Units)
		resampler.Draw(stream, multipliers)
		fastA, fastB := c.lorenzCurves(samples, resampler)(multipliers, stream)
		slowA, slowB := c.reweightedCurves(samples, resampler)(multipliers, stream)
		if fast, slow := slices.Concat(fastA, fastB), slices.Concat(slowA, slowB); !slices.EqualFunc(fast, slow, func(x, y float64) bool {
			return surveytest.Close(x, y, 1e-10, 1e-3) || math.IsNaN(x) && math.IsNaN(y)
		}) {
			t.Fatalf("got %v, want %v", fast, slow)
		}
	})
}

func TestMultiplierTestMatchesANormalForEachUnit(t *testing.T) {
	const draws = 10_000
	r := rand.New(rand.NewPCG(1, 5))
	waves := surveytest.Waves(r, surveytest.Shape{Strata: 3, Clusters: 15, Rows: 5, Panel: true}, 2)
	request := requestFor("cvm", "tip", measure.Grid{Points: 25})
	request.Draws, request.Recenter = draws, "none"
	c := compare(request, waves[0].Sample(), waves[1].Sample(), "0.8 * mean")
	scores := surveytest.Perturbed(waves, func(weights [][]float64) []float64 {
		sample := func(w int) *survey.Sample {
			return survey.NewSample(waves[w].Design, survey.ErrorMethod{}, waves[w].Welfare, weights[w])
		}
		return compare(request, sample(0), sample(1), "0.8 * mean").D.Value
	})
	var units []string
	for unit := range scores[0] {
		units = append(units, unit)
	}
	slices.Sort(units)
	areas := func(d []float64) (a [3]float64) {
		for _, x := range d {
			a[0], a[1], a[2] = a[0]+max(-x, 0), a[1]+max(x, 0), a[2]+math.Abs(x)
		}
		return a
	}
	var want [3]float64
	for range draws {
		draw := make([]float64, len(scores))
		for _, unit := range units {
			normal := r.NormFloat64()
			for k := range draw {
				draw[k] += normal * scores[k][unit]
			}
		}
		for row, observed := range areas(c.D.Value) {
			if areas(draw)[row] >= observed {
				want[row] += 1.0 / draws
			}
		}
	}
	for row, h := range must(c.Run(context.Background(), random.NewKey(1))).Hypotheses {
		if math.Abs(h.PValue-want[row]) > 0.025 {
			t.Errorf("%s: p is %v, and a normal for each unit gives %v", h.H0, h.PValue, want[row])
		}
	}
}

func TestRecentringNeverRaisesAOneSidedP(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 3))
	a, b := lognormal(r, 2000, 0, 0.8), lognormal(r, 2000, -0.27, 0.55)
	request := requestFor("ks", "dominance(1)", measure.Grid{Range: []float64{0.1, 0.55}, Points: 60})
	request.Draws = 999
	none := outcomeOf(request, a, b, "").Hypotheses
	for _, rule := range []string{"uniform", "pointwise", "contact"} {
		request.Recenter = rule
		got := outcomeOf(request, a, b, "").Hypotheses
		if got[0].PValue > none[0].PValue || got[1].PValue > none[1].PValue || got[2] != none[2] {
			t.Errorf("%s gives %v, against %v", rule, got, none)
		}
	}
}

func TestBootstrapsAgreeWithTheNormalLimitAtOnePoint(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	a, b := lognormal(r, 500, 0, 0.6), lognormal(r, 500, 0.05, 0.6)
	for _, c := range []struct{ test, curve, method string }{
		{"min_t", "dominance(1)", Bootstrap}, {"min_t", "dominance(1)", TwoStage}, {"elr", "dominance(1)", Bootstrap}, {"elr", "dominance(1)", TwoStage}, {"min_t", "dominance(2)", Bootstrap},
	} {
		grid := measure.Grid{At: []float64{1}}
		normal := outcomeOf(requestFor("min_t", c.curve, grid), a, b, "").Hypotheses
		row := 0
		if normal[1].Statistic > 0 {
			row = 1
		}
		request := requestFor(c.test, c.curve, grid)
		request.Method, request.Draws = c.method, 2999
		if got := outcomeOf(request, a, b, "").Hypotheses; math.Abs(got[row].PValue-normal[row].PValue) > 0.035 || got[1-row].PValue != 1 {
			t.Errorf("%v: got %v, against the normal %v", c, got, normal)
		}
	}
}

func TestWaldAtOnePointIsAOneSidedZTest(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	request := requestFor("wald", "tip", measure.Grid{At: []float64{0.8, 0.9, 1}}) // all past the headcount, so two are dropped
	request.Draws = 20_000
	c := compare(request, lognormal(r, 400, 0, 0.6), lognormal(r, 400, 0.12, 0.6), "0.7")
	out, z := must(c.Run(context.Background(), random.NewKey(1))), c.D.Value[0]/c.D.StdErrors()[0]
	if h := out.Hypotheses[0]; z > 0 || math.Abs(h.Statistic-z*z) > 1e-9 || !surveytest.Close(h.PValue, distuv.UnitNormal.CDF(z), 0.03, 0) || !strings.Contains(out.Notes.String(), "dropped 2 points") {
		t.Errorf("z is %v; got %+v", z, out)
	}
}

var everyTest = []struct{ test, curve, line string }{
	{"ks", "lorenz", ""}, {"cvm", "tip", "0.8 * median"}, {"ks", "dominance(2)", ""}, {"min_t", "tip_normalized", "0.8 * median"},
	{"elr", "dominance(1)", ""}, {"bft", "generalized_lorenz", ""}, {"wald", "quantile", ""}, {"crossings", "dominance(1)", ""},
}

func gridFor(curve string) measure.Grid {
	if strings.HasPrefix(curve, "dominance") {
		return measure.Grid{Range: []float64{0.5, 1.2}, Points: 30}
	}
	return measure.Grid{Range: []float64{0.05, 0.9}, Points: 8}
}

func TestClearCasesAndSwappingSides(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	unequal, equal := lognormal(r, 1500, -0.8, 0.9), lognormal(r, 1500, 0.3, 0.4)
	for _, c := range everyTest[:7] {
		request := requestFor(c.test, c.curve, gridFor(c.curve))
		if c.line != "" {
			c.line = "0.9"
		}
		want, swapped := AAbove, BAbove
		if request.Curve.IsLorenz() || c.curve == "quantile" {
			want, swapped = swapped, want
		}
		forward, backward := outcomeOf(request, unequal, equal, c.line), outcomeOf(request, equal, unequal, c.line)
		if request.Verdict(forward) != want || request.Verdict(backward) != swapped {
			t.Errorf("%v: got %s and %s", c, request.Verdict(forward), request.Verdict(backward))
		}
		if summary := request.Summary(forward, Evidence{}, Names{A: "before", B: "after"}); !strings.HasPrefix(summary, "after has ") {
			t.Errorf("%v: %s", c, summary)
		}
	}
}

func TestIdenticalSamplesNeverReject(t *testing.T) {
	s := lognormal(rand.New(rand.NewPCG(8, 8)), 300, 0, 0.6)
	for _, c := range everyTest {
		for _, other := range []*survey.Sample{s, plain("copy", s.Y...)} {
			request := requestFor(c.test, c.curve, gridFor(c.curve))
			out := outcomeOf(request, s, other, c.line)
			if request.Verdict(out) != Undecided || !strings.Contains(out.Notes.String(), "identical") || slices.ContainsFunc(out.Hypotheses, func(h Hypothesis) bool { return !(h.PValue >= 0.5) }) {
				t.Errorf("%v: got %+v", c, out)
			}
		}
	}
}

func TestDrawsDoNotDependOnTheWorkers(t *testing.T) {
	waves := surveytest.Waves(rand.New(rand.NewPCG(9, 9)), surveytest.Shape{Strata: 2, Clusters: 30, Rows: 4, Panel: true}, 2)
	for _, c := range everyTest {
		request := requestFor(c.test, c.curve, gridFor(c.curve))
		if request.Curve.Order > 0 {
			request.Grid.Range = []float64{6, 12}
		}
		run := func(workers int) *Outcome {
			return must(compare(request, waves[0].Sample(), waves[1].Sample(), c.line).Run(parallel.WithLimit(context.Background(), workers), random.NewKey(3)))
		}
		if one, many := run(1), run(4); one.Undefined || !reflect.DeepEqual(one, many) {
			t.Errorf("%v: %+v against %+v", c, one, many)
		}
	}
}

func TestHolmByHand(t *testing.T) {
	p := []float64{0.04, 0.01, math.NaN(), 0.03, 0.6}
	if count := Holm([]*float64{&p[0], &p[1], &p[2], &p[3], &p[4]}); count != 4 || math.Abs(p[1]-0.04)+math.Abs(p[3]-0.09)+math.Abs(p[0]-0.09)+math.Abs(p[4]-0.6) > 1e-15 {
		t.Errorf("got %v over %d", p, count)
	}
}

func TestRankGivesTiersAndSurvivesACycle(t *testing.T) {
	tiers := func(verdicts ...Verdict) (all []int) {
		for _, s := range Rank(3, [][2]int{{0, 1}, {0, 2}, {1, 2}}, verdicts) {
			all = append(all, s.Tier)
		}
		return all
	}
	if chain, fork, cycle := tiers(BAbove, BAbove, BAbove), tiers(AAbove, AAbove, Cross), tiers(AAbove, BAbove, AAbove); !slices.Equal(chain, []int{3, 2, 1}) ||
		!slices.Equal(fork, []int{1, 2, 2}) || !slices.Equal(cycle, []int{0, 0, 0}) {
		t.Errorf("got %v, %v, %v", chain, fork, cycle)
	}
}
