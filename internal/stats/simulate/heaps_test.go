package simulate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/surveytest"
)

func clustered() Design {
	return Design{
		Rows: 1200, Strata: 20, Clusters: 6, BetweenStrata: 0.1, Intracluster: 0.2, OversamplePoor: 2, HouseholdSize: 3,
	}
}

func twice(distribution string, design Design) Population {
	d := must(ParseDistribution(distribution, 0))
	return Synthetic(d, d, design)
}

func truthOf(t *testing.T, population Population, text, line string) float64 {
	study := Study{Population: population, Measures: []Measure{newMeasure(text, lineAt(line))}}
	return must(study.Truths(t.Context())).Measures[0][0]
}

func TestHeapsHaveTheirExactShares(t *testing.T) {
	below := distuv.LogNormal{Sigma: 0.6}.CDF
	for _, c := range []struct {
		distribution, measure, line string
		want                        float64
	}{
		{"rounded(lognormal(0, 0.6), 0.05)", "headcount", "0.6 * median", below(0.625)},
		{"rounded(lognormal(0, 0.6), 0.5)", "headcount", "0.5", below(0.75)},
		{"rounded(lognormal(0, 0.6), 0.5)", "quantile(0.001)", "1", 0.5},
		{"10 * rounded(2 * lognormal(0, 0.6), 0.3)", "median", "1", 21},
		{"heaped(lognormal(0, 0.6), 1.05, 0.2)", "median", "1", 1.05},
		{"heaped(rounded(lognormal(0, 0.6), 0.1), 0.72, 0.08)", "headcount", "0.72", 0.08 + 0.92*below(0.75)},
	} {
		got := truthOf(t, twice(c.distribution, simple(100)), c.measure, c.line)
		if !surveytest.Close(got, c.want, 1e-10, 0) {
			t.Errorf("%s of %s is %v, not %v", c.measure, c.distribution, got, c.want)
		}
	}
}

// The mean of many draws is an independent check on the truths, which come from slices.
func TestDrawnDomainsAgreeWithTheirTruths(t *testing.T) {
	poorest := clustered()
	poorest.BetweenStrata = 0.4
	poorest.DomainStrata = 5
	scattered := clustered()
	scattered.DomainClusters = 30
	for name, design := range map[string]Design{"strata": poorest, "clusters": scattered} {
		study := Study{Population: twice("heaped(rounded(lognormal(0, 0.6), 0.1), 0.72, 0.08)", design)}
		for _, text := range []string{"population", "mean", "headcount"} {
			study.Measures = append(study.Measures, newMeasure(text, lineAt("0.72")))
		}
		truths := must(study.Truths(t.Context())).Measures
		if !surveytest.Close(truths[0][0], 1200*3/4, 1e-9, 0) {
			t.Errorf("%s: the domain holds %v people", name, truths[0][0])
		}
		const replications = 300
		for i, found := range run(study, replications).Measures {
			mean := (found[0].Estimates + found[1].Estimates) / (2 * replications)
			if !surveytest.Close(mean, truths[i][0], 0.015, 0) {
				t.Errorf("%s, measure %d: the draws average %v, and the truth is %v", name, i, mean, truths[i][0])
			}
		}
	}
}

func TestADomainTakesItsLineFromEveryone(t *testing.T) {
	design := clustered()
	design.BetweenStrata = 1
	design.DomainStrata = 10
	// The domain is the poorer half, which holds all the poor.
	want := 2 * distuv.LogNormal{Sigma: 0.6}.CDF(0.6)
	if got := truthOf(t, twice("lognormal(0, 0.6)", design), "headcount", "0.6 * median"); math.Abs(got-want) > 1e-4 {
		t.Errorf("the headcount is %v, not %v", got, want)
	}
}

func TestScatteredDomainsHaveTheirClusters(t *testing.T) {
	design := clustered()
	design.DomainClusters = 5
	stream := random.NewKey(1).Stream()
	for range 20 {
		for _, w := range twice("lognormal(0, 0.6)", design).draw(stream) {
			domain := w.people("", Ignored{}, survey.ErrorMethod{}).domain[0]
			if units := domain.UnitsUpTo(domain.Len(), 100); units != 5 || domain.Len() != 50 {
				t.Fatalf("the domain has %d rows in %d clusters", domain.Len(), units)
			}
		}
	}
}

func TestTrueCurvesMatchClosedForms(t *testing.T) {
	x := []float64{0.1, 0.5, 0.9}
	richer := must(ParseDistribution("lognormal(0.85, 0.6)", 0.25))
	study := Study{
		Population: Synthetic(income, richer, simple(100)),
		Curves:     []Curve{{Curve: must(measure.ParseCurve("lorenz")), X: x}, {X: x}},
	}
	truths := must(study.Truths(t.Context())).Curves
	for k, p := range x {
		lorenz := normalBelow(distuv.UnitNormal.Quantile(p) - 0.6)
		if math.Abs(truths[0][0][k]-lorenz) > 1e-6 || math.Abs(truths[0][2][k]) > 1e-9 {
			t.Errorf("at %v the Lorenz curves are %v, and a's should be %v", p, truths[0], lorenz)
		}
		if math.Abs(truths[1][2][k]-0.25) > 1e-9 {
			t.Errorf("at %v growth is %v", p, truths[1][2][k])
		}
	}
}

func TestABandIsScoredWhereItIsGiven(t *testing.T) {
	none := math.NaN()
	var got Bands
	score := func(low, high []float64, truth ...float64) {
		got.count(survey.Band{Low: low, High: high, Notes: make([]note.List, len(low))}, truth, 0, nil)
	}
	score([]float64{none, 1}, []float64{none, 3}, none, 2)
	score([]float64{-1, -2}, []float64{1, 2}, 0, 3)
	score([]float64{none, none}, []float64{none, none}, 0, 0)
	score([]float64{0, 0}, []float64{1, 1}, 0, none)
	if got.Defined != 2 || got.Undefined.Count != 2 || got.Covered != 1 || got.ExcludedZero != 1 ||
		got.Banded != 1.5 || got.Margins != 2.5 {
		t.Errorf("%+v", got)
	}
}
