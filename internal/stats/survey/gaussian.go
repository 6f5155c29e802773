package survey

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"povpipe/internal/base/parallel"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/vector"
)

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

// gaussian draws from N(0, V) through a pivoted Cholesky factor of V. A draw
// costs nothing for each row of data, and V may be singular.
type gaussian struct {
	factor [][]float64 // factor[r] covers the pivoted points from r on
	place  []int32     // for each point, where a draw holds it
}

func newGaussian(covariance [][]float64) *gaussian {
	factor, order := pivotedFactor(covariance)
	g := &gaussian{factor: factor, place: make([]int32, len(order))}
	for place, point := range order {
		g.place[point] = int32(place)
	}
	return g
}

// drawer is one goroutine's part in making draws.
type drawer struct {
	fill func(draw int, normals []float64) // gives the independent normals behind a draw
	use  func(draw int, values []float64)  // gets the draw, by place; it may not keep the slice
}

// draw makes the draws 0 to draws - 1, from several goroutines.
func (g *gaussian) draw(ctx context.Context, draws int, newDrawer func() drawer) error {
	// Several draws share each pass over the factor, which may not fit in the processor's cache.
	const batch = 8
	rank := len(g.factor)
	places := len(g.place)
	return parallel.ForWorkers(ctx, (draws+batch-1)/batch, func() func(int) {
		own := newDrawer()
		normals := make([]float64, batch*rank)
		values := make([]float64, batch*places)
		return func(b int) {
			first := b * batch
			count := min(batch, draws-first)
			for d := range count {
				own.fill(first+d, normals[d*rank:][:rank])
			}
			clear(values)
			for r, row := range g.factor {
				for d := range count {
					vector.AddScaled(values[d*places+r:(d+1)*places], normals[d*rank+r], row)
				}
			}
			for d := range count {
				own.use(first+d, values[d*places:][:places])
			}
		}
	})
}

// seededNormals fills each draw from its own place in a stream.
func seededNormals(stream *random.Stream) func(draw int, normals []float64) {
	return func(draw int, normals []float64) {
		stream.Start(draw)
		for r := range normals {
			normals[r] = stream.NormFloat64()
		}
	}
}
