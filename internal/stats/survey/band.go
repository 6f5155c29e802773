package survey

import (
	"context"
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/random"
)

// Spaced picks at most limit evenly spaced points of n, both ends among them.
func Spaced(n, limit int) []int32 {
	if n <= limit {
		return Sequence(n)
	}
	points := make([]int32, limit)
	for i := range points {
		points[i] = int32(math.Round(float64(i) * float64(n-1) / float64(limit-1)))
	}
	return points
}

// Band covers a whole curve at once. Its limits are NaN where there is none.
type Band struct {
	Low, High []float64
	Notes     []note.List // by point
}

// FewestBandRows is how many rows a point needs for its t ratio to behave so far out in the tails as a band asks.
const FewestBandRows = 20

// Band gives the band over some of the points, at a level.
// A classic band is never inside the t intervals on leastDF degrees of freedom.
func (r *Result) Band(ctx context.Context, key random.Key, points []int32, level, leastDF float64) (Band, error) {
	band := Band{
		Low:   filled(len(points), math.NaN()),
		High:  filled(len(points), math.NaN()),
		Notes: make([]note.List, len(points)),
	}
	if r.IsRobust() {
		return band, r.fillRobustBand(ctx, key, points, level, band)
	}
	factor, err := r.bandFactor(ctx, key, points, level)
	factor = math.Max(factor, CriticalT(level, leastDF))
	stdErrors := r.linearErrors()
	for i, k := range points {
		band.Low[i] = r.Value[k] - factor*stdErrors[k]
		band.High[i] = r.Value[k] + factor*stdErrors[k]
		if stdErrors[k] > 0 && r.rowsAt(int(k)) < FewestBandRows {
			band.Notes[i] = note.BandOnFewRows.With(FewestBandRows)
		}
	}
	return band, err
}

// fillRobustBand takes the pointwise intervals at a higher critical value, on the points that have enough rows.
func (r *Result) fillRobustBand(ctx context.Context, key random.Key, points []int32, level float64, band Band) error {
	pointwise := r.errorShape()
	var places, borne []int32 // of the points that get a band: among the points, and in the result
	for i, k := range points {
		switch {
		case math.IsNaN(pointwise.linear[k]):
		case r.rowsAt(int(k)) < FewestBandRows:
			band.Notes[i] = note.BandLeftOut.With(FewestBandRows)
		default:
			places = append(places, int32(i))
			borne = append(borne, k)
		}
	}
	if len(borne) == 0 {
		return nil
	}
	factor, err := r.bandFactor(ctx, key, borne, level)
	factor = max(factor, CriticalT(level, math.Inf(1)))
	wide := *pointwise
	if r.IsPerturbed() {
		far := r.newPercentiles(studentScore(factor, r.TypicalDF()), wide.inflation, gather(r.distinct, borne))
		wide.drawn = func() *percentiles { return far }
	}
	var critical, criticalDF float64
	for i, point := range borne {
		k := int(point)
		// The variance at a point is no better known than its own rows allow.
		if df := min(wide.df[k], float64(r.rowsAt(k))); df != criticalDF {
			critical = studentScore(factor, df)
			criticalDF = df
		}
		low, high := wide.limits(k, critical)
		innerLow, innerHigh := pointwise.limits(k, CriticalT(level, wide.df[k]))
		band.Low[places[i]] = min(low, innerLow)
		band.High[places[i]] = max(high, innerHigh)
	}
	return err
}

// bandFactor is the level quantile of the largest |z| along a normal error with the result's correlations.
// On a finer grid it is found from mostJointPoints of the points.
func (r *Result) bandFactor(ctx context.Context, key random.Key, points []int32, level float64) (float64, error) {
	const draws = 1999
	covariance, variances := r.distinctCovariances(gather(points, Spaced(len(points), mostJointPoints)))
	g := newGaussian(covariance)
	perError := make([]float64, len(variances))
	for point, variance := range variances {
		if variance > 0 {
			perError[g.place[point]] = 1 / math.Sqrt(variance)
		}
	}
	largest := make([]float64, draws)
	record := func(draw int, values []float64) {
		var z float64
		for place, value := range values {
			if size := math.Abs(value) * perError[place]; size > z {
				z = size
			}
		}
		largest[draw] = z
	}
	err := g.draw(ctx, draws, func() drawer { return drawer{fill: seededNormals(key.Stream()), use: record} })
	slices.Sort(largest)
	return largest[min(int(math.Ceil(level*(draws+1)))-1, draws-1)], err
}

// distinctCovariances is for those of some points that differ.
func (r *Result) distinctCovariances(points []int32) (matrix [][]float64, variances []float64) {
	if !r.IsPerturbed() {
		if len(points) < r.Len() {
			r = r.Thin(points)
		}
		r.prepare()
		return r.influence.covariances(r.variance), r.variance
	}
	if r.errorShape().drawn().draws == nil {
		return r.Thin(points).distinctCovariances(Sequence(len(points)))
	}
	matrix = r.errorShape().drawn().covariances(slices.Compact(gather(r.distinct, points)))
	for k, row := range matrix {
		variances = append(variances, row[k])
	}
	return matrix, variances
}
