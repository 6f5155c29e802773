package measure

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/survey"
)

func sampleOfValues(y []float64, traits survey.Traits) *survey.Sample {
	design := survey.SimpleDesign("a", len(y))
	s := survey.NewSample(design, survey.ErrorMethod{}, y, design.Weight)
	s.Traits = traits
	return s
}

// Every measure and curve must see the same ties, whatever a deflator or single precision does to the last bits.
func TestRoundingBreaksNoTie(t *testing.T) {
	exact := []float64{700, 900, 1200, 1200, 1200, 1500, 1800, 2000, 2100, 2500, 3000, 3300, 4000, 5000, 9000}
	everything := func(y []float64, traits survey.Traits, strict bool) (values []float64) {
		s := Subject{Sample: sampleOfValues(y, traits).Partition(make([]int32, len(y)), 1)[0], Strict: strict}
		s.Line = mustParse("0.6 * median").Estimate(s)
		for _, text := range []string{"headcount", "gap", "fgt(0.5)", "watts", "sen", "sst", "kakwani(1.5)", "median_gap", "bourguignon_fields(1, 1)"} {
			values = append(values, mustParse(text).Estimate(s).Value[0])
		}
		return append(values, mustParseCurve("dominance_scaled(1)").Estimate(s, []float64{0.75, 1, 1.25, 1.5, 2.5}).Value...)
	}
	for strict, headcount := range map[bool]float64{false: 5. / 15, true: 2. / 15} {
		want := everything(exact, survey.Traits{}, strict)
		if want[0] != headcount {
			t.Fatalf("the headcount is %v", want[0])
		}
		for deflator := 0.9; deflator < 1.3; deflator += 0.01 {
			double := mapped(exact, func(y float64) float64 { return y / deflator })
			if got := everything(double, survey.Traits{}, strict); !floats.EqualApprox(got, want, 1e-12) {
				t.Errorf("over %v: %v, want %v", deflator, got, want)
			}
			single := mapped(double, func(y float64) float64 { return float64(float32(y)) })
			if got := everything(single, survey.Traits{IsSinglePrecision: true}, strict); !floats.EqualApprox(got, want, 1e-6) {
				t.Errorf("as floats over %v: %v, want %v", deflator, got, want)
			}
		}
	}
}

func TestARowOnTheLineHasNoGap(t *testing.T) {
	s := Subject{Sample: sampleOfValues([]float64{float64(float32(2.15)), 3}, survey.Traits{IsSinglePrecision: true}), Line: survey.Constant(2.15)}
	for text, want := range map[string]float64{"headcount": 0.5, "gap": 0, "watts": 0, "sst": 0} {
		if got := mustParse(text).Estimate(s).Value[0]; got != want {
			t.Errorf("%s is %v", text, got)
		}
	}
}

func TestAMeanOfZeroButForRoundingIsZero(t *testing.T) {
	s := Subject{Sample: sampleOfValues([]float64{0.3, -0.1, -0.2}, survey.Traits{})}
	if mean, gini := mustParse("mean").Estimate(s), mustParse("gini").Estimate(s); mean.Value[0] != 0 || !gini.Notes.Has(note.MeanNotPositive) {
		t.Error(mean.Value, gini.Value)
	}
}
