package dominance

import (
	"math"
	"math/rand/v2"
	"testing"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
)

// fewClusters draws 10 strata of 2 clusters of 30 rows, from a lognormal with some spread.
func fewClusters(r *rand.Rand, wave string, method survey.ErrorMethod, spread float64) measure.Group {
	layout := survey.Layout{Wave: wave, Clustered: true}
	var y []float64
	for u := range int32(20) {
		effect := 0.4 * r.NormFloat64()
		for range 30 {
			layout.Unit, layout.Weight = append(layout.Unit, u), append(layout.Weight, 1)
			y = append(y, math.Exp(spread*(effect+r.NormFloat64())))
		}
		layout.Stratum = append(layout.Stratum, u/2)
	}
	return measure.Group{Domain: survey.Domain{survey.NewSample(survey.NewDesign(layout), method, y, layout.Weight)}}
}

func runOn(t *testing.T, test, curveText string, grid measure.Grid, a, b measure.Group) *Outcome {
	curve, _ := measure.ParseCurve(curveText)
	c, err := Compare(t.Context(), Request{Test: Find(test), Curve: curve, Grid: grid, Draws: 99, Alpha: 0.05}, Pair{A: a, B: b})
	if err != nil {
		t.Fatal(err)
	}
	out, err := c.Run(t.Context(), random.NewKey(1))
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func TestRobustWaldHoldsItsSizeOnFewClusters(t *testing.T) {
	const samples = 400
	size := func(method survey.ErrorMethod) (rate float64) {
		r := rand.New(rand.NewPCG(1, 2))
		for range samples {
			out := runOn(t, "wald", "dominance(1)", measure.Grid{Range: []float64{0.5, 2}, Points: 8}, fewClusters(r, "a", method, 0.5), fewClusters(r, "b", method, 0.5))
			if out.Hypotheses[2].Rejects(0.05) {
				rate += 1.0 / samples
			}
		}
		return rate
	}
	if classic, robust := size(survey.ErrorMethod{}), size(survey.ErrorMethod{IsRobust: true}); classic < 0.15 || robust > 0.08 {
		t.Errorf("classic rejects %v and robust %v", classic, robust)
	}
}

func TestWaldsDefaultPointsFollowTheData(t *testing.T) {
	for method, want := range map[survey.ErrorMethod]int{{}: 10, {IsRobust: true}: 2} {
		r := rand.New(rand.NewPCG(1, 2))
		if got := runOn(t, "wald", "lorenz", measure.Grid{}, fewClusters(r, "a", method, 0.5), fewClusters(r, "b", method, 0.5)).Points; got != want {
			t.Errorf("%+v: %d points", method, got)
		}
	}
}

func TestARobustCrossingHasTheSpreadOfItsEstimates(t *testing.T) {
	const samples = 200
	r, robust := rand.New(rand.NewPCG(3, 4)), survey.ErrorMethod{IsRobust: true}
	var squares, claimed float64
	for range samples {
		// Two lognormals with one median cross there.
		out := runOn(t, "crossings", "dominance(1)", measure.Grid{Range: []float64{0.3, 3}}, fewClusters(r, "a", robust, 0.2), fewClusters(r, "b", robust, 0.8))
		squares += math.Pow(out.Crossings[0].X-1, 2) / samples
		claimed += out.Crossings[0].StdError / samples
	}
	if ratio := claimed / math.Sqrt(squares); !(ratio > 0.85 && ratio < 1.2) {
		t.Errorf("the standard error is %v times the spread", ratio)
	}
	same := runOn(t, "crossings", "dominance(1)", measure.Grid{Range: []float64{0.3, 3}}, fewClusters(r, "a", robust, 0.5), fewClusters(r, "b", robust, 0.5))
	if c := same.Crossings[0]; !math.IsNaN(c.StdError) || !c.Notes.Has(note.CrossingUnbounded) {
		t.Errorf("a crossing of equal curves: %+v", c)
	}
}
