package survey_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/surveytest"
)

func TestSampleIsSortedAndKeepsItsRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := seeded(t)
		n := 1 + r.IntN(3000)
		y, w := make([]float64, n), make([]float64, n)
		for i := range y {
			y[i] = []float64{r.NormFloat64(), 1000 + 1e-9*r.Float64(), 0, math.Copysign(0, -1), math.Round(5 * r.NormFloat64()), 1e300 * r.NormFloat64()}[r.IntN(6)]
			w[i] = float64(r.IntN(4))
		}
		s := survey.NewSample(survey.SimpleDesign("", n), survey.ErrorMethod{}, y, w)
		if !slices.IsSorted(s.Y) {
			t.Fatal("not sorted")
		}
		for i, row := range s.Row {
			if s.Y[i] != y[row] || s.W[i] != w[row] || w[row] == 0 {
				t.Fatalf("row %d is wrong or repeated", row)
			}
			w[row] = 0
		}
		if slices.Max(w) > 0 {
			t.Fatal("a row with weight is lost")
		}
	})
}

func TestQuantileAllowsForRoundingInTheWeights(t *testing.T) {
	y, w := make([]float64, 1000), slices.Repeat([]float64{0.1}, 1000)
	for i := range y {
		y[i] = float64(i + 1)
	}
	s := survey.NewSample(survey.SimpleDesign("", 1000), survey.ErrorMethod{}, y, w)
	for k := 1.0; k <= 1000; k++ {
		if got := s.QuantileAt(k / 1000); got != k {
			t.Fatalf("Q(%v) is %v", k/1000, got)
		}
	}
	if got := s.QuantileAt(0.5001); got != 501 {
		t.Errorf("Q(0.5001) is %v", got)
	}
}

func TestDensityMatchesTheKernelSum(t *testing.T) {
	wave := surveytest.Waves(rand.New(rand.NewPCG(5, 6)), surveytest.Shape{Strata: 1, Clusters: 400, Rows: 4}, 1)[0]
	y, w := wave.Welfare, wave.Design.Weight
	var total, squares, mean, variance float64
	for i := range y {
		total, squares, mean = total+w[i], squares+w[i]*w[i], mean+w[i]*y[i]
	}
	for i := range y {
		variance += w[i] * math.Pow(y[i]-mean/total, 2) / total
	}
	plain := wave.Sample()
	shrink := math.Pow(total*total/squares, -0.2)
	widths := map[survey.Bandwidth]float64{
		survey.Silverman:       0.9 * min(math.Sqrt(variance), (plain.QuantileAt(0.75)-plain.QuantileAt(0.25))/1.34) * shrink,
		survey.NormalReference: 1.06 * math.Sqrt(variance) * shrink,
		survey.Deville:         math.Sqrt(variance) * math.Pow(total, -0.2),
	}
	kernels := map[survey.Kernel]func(float64) float64{
		survey.GaussianKernel:     func(u float64) float64 { return math.Exp(-u*u/2) / math.Sqrt(2*math.Pi) },
		survey.EpanechnikovKernel: func(u float64) float64 { return 0.75 * max(1-u*u, 0) },
	}
	for rule, h := range widths {
		for name, kernel := range kernels {
			s := survey.NewSample(wave.Design, survey.ErrorMethod{Kernel: name, Bandwidth: rule}, y, w)
			for _, x := range [][]float64{{8}, {1, 3, 5, 9, 14, 22, 40}} {
				for k, got := range s.DensityAt(x) {
					var want float64
					for i := range y {
						want += w[i] * kernel((x[k]-y[i])/h) / h / total
					}
					if !surveytest.Close(got, want, 1e-10, 1e-4) {
						t.Errorf("rule %d, kernel %d: f(%v) is %v, want %v", rule, name, x[k], got, want)
					}
				}
			}
		}
	}
}
