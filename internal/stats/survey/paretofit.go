package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// paretoFit is a Pareto distribution fitted to a sample's richest rows, in which the share u of them has more than
//
//	threshold * u^-g
//
// The mean is finite for g below 1, and the variance for g below 1/2.
type paretoFit struct {
	sample    *Sample
	first     int // the first of the richest rows
	threshold float64
	g         float64 // Hill's (1975) estimate: their weighted mean of log(y / threshold)
	size      float64 // their Kish size
	flat      *Sample // the sample with those rows at the fitted tail's mean
}

// The fitted tail, and the longest that an interval allows for, still have a mean.
const largestEstimate, largestLimit = 0.9, 0.95

// fitPareto fits the top sqrt(n) rows. It is nil if no tail is asked for, or none can be fitted.
func (s *Sample) fitPareto() *paretoFit {
	first := s.Len() - int(math.Sqrt(float64(s.Len())))
	if !s.IsRobust() || !s.Traits.HasParetoTail || s.Len() < 4 {
		return nil
	}
	threshold := s.Y[first-1]
	// Rows on the threshold are no part of the tail.
	first = s.Cut(threshold, false)
	if !(threshold > 0) || first == s.Len() {
		return nil
	}
	var weight, squares, logs float64
	for i := first; i < s.Len(); i++ {
		weight += s.W[i]
		squares += s.W[i] * s.W[i]
		logs += s.W[i] * math.Log(s.Y[i]/threshold)
	}
	fit := &paretoFit{
		sample:    s,
		first:     first,
		threshold: threshold,
		g:         min(logs/weight, largestEstimate),
		size:      weight * weight / squares,
	}
	flat := slices.Clone(s.Y)
	for i := first; i < len(flat); i++ {
		flat[i] = threshold / (1 - fit.g)
	}
	fit.flat = s.withRows(flat, s.W, s.Row)
	return fit
}

// withRows is like the sample, but for its rows, and with no tail left to fit.
func (s *Sample) withRows(welfare, weight []float64, rows []int32) *Sample {
	other := SortedSample(s.Design, s.ErrorMethod, welfare, weight, rows)
	other.Traits = s.Traits
	other.Traits.HasParetoTail = false
	other.variables = s.variables
	return other
}

// limit is the g whose distance from the estimate is as rare as a normal deviate z.
// With k rows, 2 k (estimate of g) / g is chi-square on 2 k degrees of freedom.
func (f *paretoFit) limit(z float64) float64 {
	if z == 0 {
		return f.g
	}
	chiSquare := distuv.ChiSquared{K: 2 * f.size}.Quantile(distuv.UnitNormal.CDF(-z))
	return min(2*f.size*f.g/chiSquare, largestLimit)
}

// completed is the sample with a Pareto tail in place of its richest rows. Each row gets the mean of its
// own slice of the tail. The very richest is cut into ever thinner slices, which hold the rich that no sample sees.
func (f *paretoFit) completed(g float64) *Sample {
	s := f.sample
	welfare := slices.Clone(s.Y[:f.first])
	weight := slices.Clone(s.W[:f.first])
	rows := slices.Clone(s.Row[:f.first])
	whole := floats.Sum(s.W[f.first:])
	// addSlice takes the shares of the tail that lie above the slice's two ends.
	addSlice := func(i int, from, to float64) {
		mean := f.threshold * (math.Pow(from, 1-g) - math.Pow(to, 1-g)) / ((1 - g) * (from - to))
		welfare = append(welfare, max(mean, welfare[len(welfare)-1]))
		weight = append(weight, whole*(from-to))
		rows = append(rows, s.Row[i])
	}
	last := s.Len() - 1
	for i := f.first; i < last; i++ {
		if from, to := floats.Sum(s.W[i:])/whole, floats.Sum(s.W[i+1:])/whole; to < from {
			addSlice(i, from, to)
		}
	}
	const thinnest = 1e-80
	from := s.W[last] / whole
	for step := 0.25; from > thinnest; step = min(1.1*step, 2) {
		to := from * math.Exp(-step)
		addSlice(last, from, to)
		from = to
	}
	addSlice(last, from, 0)
	completed := s.withRows(welfare, weight, rows)
	completed.valuesOnly = true
	completed.isRedrawn = true
	return completed
}
