package measure

import (
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/surveytest"
)

// messyDomains gives two small, tied waves under a random design, with any of replicates, calibration and imputations.
func messyDomains(seed uint64, method survey.ErrorMethod) (domains [2]survey.Domain) {
	r := rand.New(rand.NewPCG(seed, 1))
	waves := surveytest.Waves(r, surveytest.RandomShape(r), 2)
	kind, imputations, hasTail := r.IntN(3), []int{1, 1, 3}[r.IntN(3)], r.IntN(4) == 0
	for w, wave := range waves {
		layout := wave.Design.Layout
		switch kind {
		case 1:
			layout.Replicates = &survey.Replicates{Scale: slices.Repeat([]float64{4.0 / 12}, 12)}
			for range 12 {
				layout.Replicates.Weights = append(layout.Replicates.Weights, mapped(layout.Weight, func(x float64) float64 { return x * (0.5 + float64(r.IntN(2))) }))
			}
		case 2:
			layout.Calibration = []survey.Variable{{Numbers: mapped(wave.Welfare, func(y float64) float64 { return y + 9*r.Float64() })}}
		}
		for m := range imputations {
			y := wave.Welfare
			if imputations > 1 {
				layout.Imputation = m + 1
				y = mapped(y, func(y float64) float64 { return y + float64(r.IntN(5)/4) })
			}
			s := survey.NewSample(survey.NewDesign(layout), method, y, layout.Weight)
			s.Traits.HasParetoTail = hasTail
			domains[w] = append(domains[w], s)
		}
	}
	return domains
}

func TestRobustIntervalsKeepTheirPromises(t *testing.T) {
	ranges := map[string][2]float64{
		"headcount": {0, 1}, "100 * headcount": {0, 100}, "1 - gap": {0, 1}, "gap / headcount": {0, math.Inf(1)}, "sen": {0, 1}, "watts": {0, math.Inf(1)},
		"poor": {0, math.Inf(1)}, "median_gap": {0, 1}, "gini": {0, 1}, "lorenz(0.4)": {0, 0.4}, "theil": {0, math.Inf(1)}, "mean / median": {0, math.Inf(1)},
	}
	texts := slices.Sorted(maps.Keys(ranges))
	var measures []*Measure
	for _, text := range texts {
		measures = append(measures, mustParse(text))
	}
	rapid.Check(t, func(t *rapid.T) {
		seed, level := rapid.Uint64().Draw(t, "seed"), rapid.SampledFrom([]float64{0.8, 0.95, 0.99}).Draw(t, "level")
		rule := Rule{Name: "z", Formula: mustParse(rapid.SampledFrom([]string{"4", "0.8 * median", "0.7 * mean"}).Draw(t, "line"))}
		anchored := rapid.Bool().Draw(t, "anchored")
		resultsUnder := func(method survey.ErrorMethod) (results [2][]*survey.Result) {
			domains := messyDomains(seed, method)
			for w, domain := range domains {
				from := domain
				if anchored {
					from = domains[0]
				}
				line, err := rule.On(context.Background(), from)
				if err != nil {
					t.Fatal(err)
				}
				results[w], _ = Group{domain, line}.Measures(context.Background(), measures)
			}
			return results
		}
		classic, robust := resultsUnder(survey.ErrorMethod{}), resultsUnder(survey.ErrorMethod{IsRobust: true})
		for m, text := range texts {
			change := robust[1][m].Minus(robust[0][m])
			own, difference := robust[1][m].Intervals(level)[0], change.Intervals(level)[0]
			if want := classic[1][m].Value[0]; own.Estimate != want && !math.IsNaN(want) {
				t.Fatalf("%s: the estimate moved from %v to %v", text, want, own.Estimate)
			}
			if own.Low < ranges[text][0]-1e-12 || own.High > ranges[text][1]+1e-12 {
				t.Fatalf("%s leaves its range: %+v", text, own)
			}
			for _, in := range []survey.Interval{own, difference} {
				if in.Low > in.Estimate || in.High < in.Estimate || !(in.Low < in.High) && len(in.Notes) == 0 {
					t.Fatalf("%s: %+v", text, in)
				}
			}
			p := survey.TwoSidedP(change.Ratios(level)[0], difference.DF)
			if excludesZero := difference.Low > 0 || difference.High < 0; !math.IsNaN(p) && excludesZero != (p < 1-level) {
				t.Fatalf("%s: p = %v beside %+v", text, p, difference)
			}
		}
	})
}

// coverage gives how often a measure's interval covers the truth in simple random samples.
func coverage(text string, truth float64, method survey.ErrorMethod, traits survey.Traits, draw func(*rand.Rand) float64) float64 {
	const samples, rows = 2000, 400
	r, covered := rand.New(rand.NewPCG(5, 6)), 0.0
	d := survey.SimpleDesign("a", rows)
	for range samples {
		s := survey.NewSample(d, method, mapped(d.Weight, func(float64) float64 { return draw(r) }), d.Weight)
		s.Traits = traits
		line, _ := Rule{Formula: mustParse("0.6 * median")}.On(context.Background(), survey.Domain{s})
		results, _ := Group{survey.Domain{s}, line}.Measures(context.Background(), []*Measure{mustParse(text)})
		if in := results[0].Intervals(0.95)[0]; in.Low <= truth && truth <= in.High {
			covered++
		}
	}
	return covered / samples
}

func TestLongTailsAreCovered(t *testing.T) {
	robust := survey.ErrorMethod{IsRobust: true}
	pareto := func(index float64) func(*rand.Rand) float64 {
		return func(r *rand.Rand) float64 { return math.Pow(1-r.Float64(), -1/index) }
	}
	// The Gini index of a Pareto distribution is 1 / (2 index - 1).
	if classic, hall := coverage("gini", 0.25, survey.ErrorMethod{}, survey.Traits{}, pareto(2.5)), coverage("gini", 0.25, robust, survey.Traits{}, pareto(2.5)); classic > 0.9 || hall < 0.91 {
		t.Errorf("with a variance, classic covers %v and robust %v", classic, hall)
	}
	// Its Theil index is 1 / (index - 1) - log(index / (index - 1)).
	theil := 2 - math.Log(3)
	if hall, tail := coverage("theil", theil, robust, survey.Traits{}, pareto(1.5)), coverage("theil", theil, robust, survey.Traits{HasParetoTail: true}, pareto(1.5)); hall > 0.9 || tail < 0.92 {
		t.Errorf("without one, robust covers %v and a Pareto tail %v", hall, tail)
	}
}

// The hardest place for a heap is a hair above the true line: half of all samples then count it as poor.
func TestAHeapOnTheTrueLineIsCovered(t *testing.T) {
	// A tenth of people have 601, and the others are uniform up to 2,250. So the median is 1,000, and the line 600.
	draw := func(r *rand.Rand) float64 { return []float64{2250 * r.Float64(), 601}[r.IntN(10)/9] }
	classic, robust := coverage("headcount", 0.24, survey.ErrorMethod{}, survey.Traits{}, draw), coverage("headcount", 0.24, survey.ErrorMethod{IsRobust: true}, survey.Traits{}, draw)
	if classic > 0.7 || robust < 0.92 {
		t.Errorf("classic covers %v and robust %v", classic, robust)
	}
}
