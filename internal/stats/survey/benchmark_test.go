package survey_test

import (
	"context"
	"math/rand/v2"
	"testing"

	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/surveytest"
)

// benchmarkWave has about 200,000 rows in clusters.
func benchmarkWave() surveytest.Wave {
	return surveytest.Waves(rand.New(rand.NewPCG(1, 1)), surveytest.Shape{Strata: 3, Clusters: 9000, Rows: 20}, 1)[0]
}

func benchmarkCurve(s *survey.Sample) *survey.Result {
	x := make([]float64, 1000)
	for k := range x {
		x[k] = 2 + 0.03*float64(k)
	}
	return survey.Linearised(s.Shortfall(survey.Constant(x...), 1, false), s.Design)
}

func BenchmarkSort(b *testing.B) {
	wave := benchmarkWave()
	for b.Loop() {
		wave.Sample()
	}
}

func BenchmarkDensityAtOnePoint(b *testing.B) {
	s := benchmarkWave().Sample()
	for b.Loop() {
		s.DensityAt([]float64{10})
	}
}

func BenchmarkCurveStdErrors(b *testing.B) {
	s := benchmarkWave().Sample()
	for b.Loop() {
		benchmarkCurve(s).StdErrors()
	}
}

func BenchmarkCurveFactor(b *testing.B) {
	s := benchmarkWave().Sample()
	for b.Loop() {
		benchmarkCurve(s).Sampler()
	}
}

func BenchmarkGaussianDraws(b *testing.B) {
	gaussian := benchmarkCurve(benchmarkWave().Sample()).Sampler()
	for b.Loop() {
		gaussian.Draws(context.Background(), random.NewKey(1), 1999, func(int, []float64) {})
	}
}

func BenchmarkResampleRows(b *testing.B) {
	wave := benchmarkWave()
	design := survey.SimpleDesign("", len(wave.Welfare))
	resampler := survey.NewResampler([]*survey.Sample{survey.NewSample(design, survey.ErrorMethod{}, wave.Welfare, design.Weight)})
	stream, multipliers := random.NewKey(1).Stream(), make([]float32, resampler.Units)
	for b.Loop() {
		resampler.Draw(stream, multipliers)
	}
}
