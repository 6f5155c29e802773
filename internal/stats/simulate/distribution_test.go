package simulate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/stats/surveytest"
)

func TestQuantilesInvertTheSharesAbove(t *testing.T) {
	gb2 := func(a, b, p, q float64) func(float64) float64 {
		return func(y float64) float64 {
			if y < b {
				return 1 - distuv.Beta{Alpha: p, Beta: q}.CDF(1/(1+math.Pow(b/y, a)))
			}
			return distuv.Beta{Alpha: q, Beta: p}.CDF(1 / (1 + math.Pow(y/b, a)))
		}
	}
	for text, above := range map[string]func(y float64) float64{
		"lognormal(-1, sqrt(0.36))": distuv.LogNormal{Mu: -1, Sigma: 0.6}.Survival,
		"singh_maddala(1.6, 2.265)": func(y float64) float64 { return math.Pow(1+math.Pow(y, 1.6), -2.265) },
		"2 * pareto(3, 1.5)":        distuv.Pareto{Xm: 6, Alpha: 1.5}.Survival,
		"gb2(3.5, 20000, 0.7, 0.9)": gb2(3.5, 20000, 0.7, 0.9),
		"gb2(0.8, 1, 30, 5)":        gb2(0.8, 1, 30, 5),
		"gb2(9, 1, 0.2, 0.3) * 7":   gb2(9, 7, 0.2, 0.3),
	} {
		d := must(ParseDistribution(text, 0.1))
		for z := -4.0; z <= 6; z += 0.13 {
			if got := above(d.at(0.5, z) / 1.1); !surveytest.Close(got, normalBelow(-z), 1e-6, 0) {
				t.Fatalf("%s has %v above the score %v, not %v", text, got, z, normalBelow(-z))
			}
		}
	}
}

func TestNestedMixturesWeighTheirParts(t *testing.T) {
	d := must(ParseDistribution("mixture(1/4, pareto(1, 1), 3/4, 10 * mixture(1/3, pareto(1, 1), 2/3, pareto(10, 1)))", 0))
	for uniform, median := range map[float64]float64{0: 2, 0.24: 2, 0.26: 20, 0.49: 20, 0.51: 200, 1: 200} {
		if got := d.at(uniform, 0); !surveytest.Close(got, median, 1e-12, 0) {
			t.Errorf("%v picks the part with the median %v, not %v", uniform, got, median)
		}
	}
}
