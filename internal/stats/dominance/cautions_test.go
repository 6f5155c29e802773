package dominance

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
)

// inPairs spreads a sample over strata of two clusters.
func inPairs(s *survey.Sample, strata int) *survey.Sample {
	layout := survey.Layout{Weight: s.W, Clustered: true}
	for _, row := range s.Row {
		layout.Unit = append(layout.Unit, row%int32(2*strata))
	}
	for u := range 2 * strata {
		layout.Stratum = append(layout.Stratum, int32(u/2))
	}
	return survey.NewSample(survey.NewDesign(layout), s.ErrorMethod, s.Y, s.W)
}

func TestCautions(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	a, b := lognormal(r, 1500, 0, 0.6), lognormal(r, 1500, 0, 0.6)
	outlier := plain("", append(slices.Clone(b.Y), 500)...)
	twoStage := requestFor("elr", "dominance(1)", measure.Grid{At: []float64{1}})
	twoStage.Method = TwoStage
	lorenz, wald := requestFor("ks", "lorenz", measure.Grid{Points: 20}), requestFor("wald", "tip", measure.Grid{})
	for i, c := range []struct {
		request    Request
		a, b       *survey.Sample
		line, want string
	}{
		{lorenz, a, b, "", ""},
		{lorenz, a, outlier, "", "the ten richest rows"},
		{requestFor("ks", "generalized_lorenz", measure.Grid{Range: []float64{0.1, 0.9}, Points: 9}), a, outlier, "", ""},
		{lorenz, a, inPairs(b, 14), "", "only 28 clusters"},
		{lorenz, a, inPairs(b, 24), "", "only 24 degrees of freedom"},
		{lorenz, a, inPairs(b, 25), "", ""},
		{wald, a, b, "1", ""},
		{wald, a, b, "0.6", "poor rows, so wald may reject too often"},
		{wald, inPairs(a, 100), inPairs(b, 100), "1", "10 points are many for 200 degrees of freedom"},
		{requestFor("bft", "quantile", measure.Grid{}), a, b, "", ""},
		{requestFor("bft", "quantile", measure.Grid{Points: 100}), a, b, "", "rows lie beyond an end of the grid"},
		{requestFor("bft", "quantile", measure.Grid{At: []float64{0, 1}}), a, b, "", "undefined: the lowest and highest"},
		{requestFor("bft", "dominance(2)", measure.Grid{At: []float64{900}}), a, b, "", "lies above the data"},
		{twoStage, a, b, "", ""},
		{twoStage, a, inPairs(b, 50), "", "the two-stage draw may reject too often"},
	} {
		if got := outcomeOf(c.request, c.a, c.b, c.line).Warnings.String(); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("case %d warns %q, want %q", i, got, c.want)
		}
	}
}

func TestShiftedCurvesClaimNothingOfNormalisedGaps(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	request := requestFor("min_t", "dominance_shifted(2)", measure.Grid{Range: []float64{0, 0.1}, Points: 5})
	out := outcomeOf(request, lognormal(r, 1000, 0, 0.6), lognormal(r, 1000, 1, 0.6), "median")
	if summary := request.Summary(out, Evidence{}, Names{A: "a", B: "b", Line: "own"}); !strings.Contains(summary, "as measured by the mean gap in money") {
		t.Error(summary)
	}
}

func TestTheHighestRowAloneDoesNotRejectOnQuantiles(t *testing.T) {
	a := lognormal(rand.New(rand.NewPCG(3, 3)), 500, 0, 0.6)
	b := plain("b", append(slices.Clone(a.Y[:499]), 1000)...)
	if out := outcomeOf(requestFor("ks", "quantile", measure.Grid{Points: 10}), a, b, ""); out.To != 0.9 || out.Hypotheses[2].PValue != 1 {
		t.Errorf("got %+v", out)
	}
}
