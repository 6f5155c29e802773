package dominance

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"povpipe/internal/stats/measure"
)

func TestEvidenceIsReadFromLimits(t *testing.T) {
	request := requestFor("ks", "lorenz", measure.Grid{})
	out := &Outcome{BorneFrom: 0.05, BorneTo: 0.95}
	absent := math.NaN()
	band := []Limits{
		{0.01, -0.9, -1, -0.8}, // rests on too few rows
		{0.2, -0.3, -0.9, -0.01},
		{0.1, -0.2, -0.9, -0.01},
		{0.3, -0.3, -0.35, 0.01}, // far from zero on its short side only
		{0.4, 0.1, 0.1, 0.1},
		{0.5, 0.5, absent, absent},
		{0.6, 0.5, absent, absent},
	}
	// Four points widen an interval by 2.498 / 1.960 = 1.27.
	pointwise := []Limits{{0.2, -0.3, -0.4, -0.2}, {0.3, -0.3, -0.4, 0}, {0.5, 0.5, 0.1, 0.6}, {0.6, 0.5, 0.11, 2}}
	want := Evidence{AAbove: []Gap{{0.1, 0.2, 0.3}}, BAbove: []Gap{{0.6, 0.6, 0.5}}}
	if got := request.Evidence(out, band, pointwise); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestAPointNeedsThirtyRows(t *testing.T) {
	var low, high []float64
	for i := range 300 {
		low = append(low, float64(1+i))
		high = append(high, float64(101+i))
	}
	for curve, want := range map[string][2]float64{
		"lorenz":               {0.1, 0.9},
		"tip":                  {0.1, 1},
		"dominance(1)":         {30, 371},
		"dominance(2)":         {30, math.Inf(1)},
		"dominance_scaled(1)":  {0.15, 1.855},
		"dominance_shifted(1)": {-171, 170},
	} {
		request := requestFor("ks", curve, measure.Grid{Range: []float64{0.1, 0.9}, Points: 2})
		from, to := compare(request, plain("a", low...), plain("b", high...), "200").borne()
		if [2]float64{from, to} != want {
			t.Errorf("%s is borne from %v to %v", curve, from, to)
		}
	}
}

func TestSummariesSayWhatWasShown(t *testing.T) {
	const (
		partly = " on at least part of the curve (5% level). The test cannot show that this holds "
		lines  = "at each of 10 lines from 1 to 2"
	)
	both := Evidence{AAbove: []Gap{{0.1, 0.2, 0.03}}, BAbove: []Gap{{0.5, 0.5, 0.01}}}
	for _, c := range []struct {
		curve    string
		p        [3]float64
		evidence Evidence
		want     string
	}{
		{"dominance(1)", [3]float64{0, 1, 0}, Evidence{AAbove: both.AAbove},
			"B has less poverty than A" + partly + lines + "."},
		{"dominance(1)", [3]float64{0, 1, 0}, both, "B has less poverty than A" + partly + lines +
			". But B is significantly worse than A at lines of 0.5, by 1 percentage point."},
		{"dominance(2)", [3]float64{1, 0, 0}, both, "A has less poverty than B" + partly + lines +
			". But A is significantly worse than B at lines of 0.1 to 0.2, by up to 0.03."},
		{"lorenz", [3]float64{1, 0, 0}, both, "B has less inequality than A" + partly +
			"at each of 10 population shares from 1 to 2. But B is significantly worse than A " +
			"for the poorest 10% to 20% of people, by up to 3 percentage points."},
		{"quantile", [3]float64{0, 0, 0}, both, "The curves of A and B cross, so which has higher welfare depends " +
			"on the rank (5% level). B is significantly better than A at the ranks 50% from the bottom, by 0.01. " +
			"It is significantly worse at the ranks 10% to 20% from the bottom, by up to 0.03."},
		{"tip", [3]float64{1, 1, 1}, Evidence{},
			"The test does not show which of A and B has less poverty, which is not proof that they are equal (5% level)."},
		{"tip", [3]float64{1, 1, 0}, Evidence{},
			"The curves of A and B differ, but the test does not show which has less poverty (5% level)."},
		{"across_lines(1 - headcount)", [3]float64{0, 1, 0}, Evidence{},
			"B has a lower value than A" + partly + lines + "."},
	} {
		request := requestFor("ks", c.curve, measure.Grid{})
		out := &Outcome{From: 1, To: 2, Points: 10}
		for row, h := range request.Test.Hypotheses {
			out.Hypotheses = append(out.Hypotheses, Hypothesis{H0: h[0], H1: h[1], PValue: c.p[row]})
		}
		if got := request.Summary(out, c.evidence, Names{A: "A", B: "B"}); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.curve, got, c.want)
		}
	}
}

func TestTinyGroupsBearNoEvidence(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, curve := range []string{"dominance(1)", "tip", "lorenz"} {
		request := requestFor("ks", curve, gridFor(curve))
		if from, to := compare(request, lognormal(r, 20, 0, 1), lognormal(r, 900, 0, 1), "1").borne(); from <= to {
			t.Errorf("%s is borne from %v to %v", curve, from, to)
		}
	}
}
