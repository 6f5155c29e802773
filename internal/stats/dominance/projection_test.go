package dominance

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"povpipe/internal/stats/random"
)

// The problem is convex, so these conditions prove the solution optimal: u >= 0, m = d + V u >= 0 and u'm = 0.
func TestProjectionMeetsItsOptimalityConditions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := seeded(t)
		points := 1 + r.IntN(25)
		rank, persistence := 1+r.IntN(2*points), []float64{0, 0.9, 0.999}[r.IntN(3)] // V is singular if rank < points
		roots := make([][]float64, points)
		normals := make([]float64, rank)
		for j := range normals {
			normals[j] = 2 * r.NormFloat64()
		}
		for k := range roots {
			roots[k] = make([]float64, rank)
			for j := range roots[k] {
				if roots[k][j] = (1 - persistence) * r.NormFloat64(); k > 0 {
					roots[k][j] += persistence * roots[k-1][j]
				}
			}
			floats.Scale(1/floats.Norm(roots[k], 2), roots[k])
		}
		v, d := make([][]float64, points), make([]float64, points)
		for k := range v {
			d[k] = floats.Dot(roots[k], normals)
			for l := range v {
				v[k] = append(v[k], floats.Dot(roots[k], roots[l]))
			}
		}
		solver := newProjector(v)
		minimum, _ := solver.project(d)
		var quadratic float64
		for k, u := range solver.dual {
			m := d[k] + floats.Dot(v[k], solver.dual)
			if quadratic += u * (m - d[k]); u < 0 || m < -1e-6 || math.Abs(u*m) > 1e-6*max(u, 1) {
				t.Fatalf("point %d has u = %v and m = %v", k, u, m)
			}
		}
		if math.Abs(minimum-quadratic) > 1e-5*max(minimum, 1) {
			t.Fatalf("the minimum is %v, and u'Vu is %v", minimum, quadratic)
		}
	})
}

func TestChiBarWeightsOfTwoPointsAreKnown(t *testing.T) {
	_, correlation, factor := independentPoints([][]float64{{4, 1}, {1, 1}})
	weights, _ := chiBarWeights(t.Context(), random.NewKey(1), 40_000, correlation, factor)
	// With correlation 1/2, both elements are positive a third of the time, and neither a sixth.
	if !floats.EqualApprox(weights, []float64{1.0 / 6, 0.5, 1.0 / 3}, 0.01) {
		t.Errorf("got %v", weights)
	}
}
