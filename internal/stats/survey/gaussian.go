package survey

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"povpipe/internal/base/parallel"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/vector"
)

// Gaussian draws from N(0, V) through a pivoted Cholesky factor of V. A draw
// costs nothing for each row of data, and V may be singular.
type Gaussian struct {
	factor [][]float64 // factor[r] covers the pivoted points from r on
	Place  []int32     // for each point, where a draw holds it; points with equal influence share a place
	Places int
}

// Gaussian samples the limit distribution of the result's error.
func (r *Result) Gaussian() *Gaussian {
	r.prepare()
	factor, order := pivotedFactor(r.influence.covariances(r.variance))
	placeOf := make([]int32, len(order))
	for place, point := range order {
		placeOf[point] = int32(place)
	}
	return &Gaussian{factor: factor, Place: gather(placeOf, r.distinct), Places: len(order)}
}

// pivotedFactor takes next the point with the largest share of its variance unexplained.
func pivotedFactor(covariance [][]float64) (factor [][]float64, order []int32) {
	const negligible = 1e-9
	n := len(covariance)
	order = Sequence(n)
	residual := make([]float64, n)
	for k := range residual {
		residual[k] = covariance[k][k]
	}
	for r := range n {
		pivot, largest := -1, negligible
		for place := r; place < n; place++ {
			// Near ties go to the earlier point, so that rounding cannot reorder the draws.
			if share := residual[place] / covariance[order[place]][order[place]]; share > largest*(1+1e-4) {
				pivot = place
				largest = share
			}
		}
		if pivot < 0 {
			break
		}
		order[r], order[pivot] = order[pivot], order[r]
		residual[r], residual[pivot] = residual[pivot], residual[r]
		row := gather(covariance[order[r]], order[r:])
		for s, earlier := range factor {
			earlier[r-s], earlier[pivot-s] = earlier[pivot-s], earlier[r-s]
			vector.AddScaled(row, -earlier[r-s], earlier[r-s:])
		}
		floats.Scale(1/math.Sqrt(residual[r]), row)
		for i, x := range row {
			residual[r+i] -= x * x
		}
		factor = append(factor, row)
	}
	return factor, order
}

// Draws calls use with each draw, indexed by Place, from several goroutines. use may not keep the slice.
func (g *Gaussian) Draws(ctx context.Context, key random.Key, draws int, use func(draw int, values []float64)) error {
	// Several draws share each pass over the factor, which may not fit in the processor's cache.
	const batch = 8
	return parallel.ForWorkers(ctx, (draws+batch-1)/batch, func() func(int) {
		stream := key.Stream()
		normals := make([]float64, batch*len(g.factor))
		values := make([]float64, batch*g.Places)
		return func(b int) {
			first := b * batch
			count := min(batch, draws-first)
			for d := range count {
				stream.Start(first + d)
				for r := range g.factor {
					normals[r*batch+d] = stream.NormFloat64()
				}
			}
			clear(values)
			for r, row := range g.factor {
				for d := range count {
					vector.AddScaled(values[d*g.Places+r:(d+1)*g.Places], normals[r*batch+d], row)
				}
			}
			for d := range count {
				use(first+d, values[d*g.Places:][:g.Places])
			}
		}
	})
}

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

// BandFactor is the half-width, in standard errors, of a band that covers the whole curve: the
// level quantile of the largest |t|. On a finer grid it is found from 1,000 of the points.
func (r *Result) BandFactor(ctx context.Context, key random.Key, level float64) (float64, error) {
	const draws, mostPoints = 1999, 1000
	if r.Len() > mostPoints {
		r = r.Pick(Spaced(r.Len(), mostPoints))
	}
	g := r.Gaussian()
	perError := make([]float64, g.Places)
	for k, stdError := range r.StdErrors() {
		if stdError > 0 {
			perError[g.Place[k]] = 1 / stdError
		}
	}
	largest := make([]float64, draws)
	err := g.Draws(ctx, key, draws, func(draw int, values []float64) {
		var t float64
		for place, value := range values {
			if size := math.Abs(value) * perError[place]; size > t {
				t = size
			}
		}
		largest[draw] = t
	})
	slices.Sort(largest)
	return largest[min(int(math.Ceil(level*(draws+1)))-1, draws-1)], err
}
