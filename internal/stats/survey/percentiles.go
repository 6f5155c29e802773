package survey

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/base/parallel"
)

// percentiles holds draws of an error that has a path, and reads intervals off them.
type percentiles struct {
	stretch   float64 // the normals behind the draws were times this, so that their 97.5% point stands for this * 1.96 of t
	inflation float64
	draws     [][]float64 // by distinct point, in the order drawn; nil for a grid too fine to keep them
	ranked    []*ranked   // by distinct point
}

// mostJointPoints is how many points are drawn together. Their covariance takes room and time by its square.
const mostJointPoints = 1000

// newPercentiles draws the error with its linear parts stretched, so that the 2.5% and 97.5% points
// lie at the t ratio t. That allows for few degrees of freedom, and reaches a band's far percentiles
// with no more draws. wanted lists the distinct points that will be asked for, and is nil for all.
func (r *Result) newPercentiles(t, inflation float64, wanted []int32) *percentiles {
	r.prepare()
	source := cmp.Or(r.differing, r)
	p := &percentiles{stretch: t / usualZ, inflation: inflation, ranked: make([]*ranked, source.Len())}
	if wanted == nil {
		wanted = Sequence(source.Len())
	}
	wanted = slices.Compact(slices.Sorted(slices.Values(wanted)))
	if source.Len() <= mostJointPoints {
		p.draws = p.draw(r.Sampler())
		for _, point := range wanted {
			p.ranked[point] = newRanked(p.draws[point])
		}
		return p
	}
	for points := range slices.Chunk(wanted, mostJointPoints/4) {
		sampler := source.Pick(points).Sampler()
		draws := p.draw(sampler)
		for i, point := range points {
			p.ranked[point] = newRanked(draws[sampler.Place[i]])
		}
	}
	return p
}

// usualZ is the 97.5% point of the normal distribution.
var usualZ = distuv.UnitNormal.Quantile(0.975)

func (p *percentiles) draw(s *Sampler) [][]float64 {
	var normals [][]float64
	for _, version := range s.versions {
		for len(normals) < len(version.factor) {
			normals = append(normals, fixedNormals(len(normals)))
		}
	}
	byPoint := make([][]float64, s.Places)
	for k := range byPoint {
		byPoint[k] = make([]float64, fixedDraws)
	}
	fill := func(draw int, into []float64) {
		for r := range into {
			into[r] = p.stretch * p.inflation * normals[r][draw]
		}
	}
	// These draws are few, and their callers are already spread over the cores.
	alone := parallel.WithLimit(context.Background(), 1)
	s.draw(alone, fixedDraws, func() func(int, []float64) { return fill }, func(draw int, errors []float64) {
		for k, e := range errors {
			byPoint[k][draw] = e
		}
	})
	return byPoint
}

func isFinite(x float64) bool { return x-x == 0 }

// reach is how far the percentile that stands for a t ratio lies from the estimate, on one side.
// Beyond the draws that can be trusted, it grows in proportion to t.
func (p *percentiles) reach(point int32, s side, t float64) float64 {
	const lastRank, mostUndefined = 7, fixedDraws / 100
	draws := p.ranked[point]
	undefined := fixedDraws - len(draws.values)
	if undefined > mostUndefined || math.IsNaN(t) {
		return math.NaN()
	}
	z := t / p.stretch
	rank := max(int(distuv.UnitNormal.CDF(-z)*fixedDraws), lastRank)
	beyond := max(z/-normalQuantiles()[lastRank], 1)
	// An undefined draw, such as growth from nothing, may lie beyond either end.
	rank = max(rank-undefined, 0)
	if s == above {
		rank = len(draws.values) - 1 - rank
	}
	return beyond * max(s.sign()*draws.at(rank), 0)
}

// covariances gives those of the draws about the estimate at some distinct points, with the stretch taken out.
func (p *percentiles) covariances(points []int32) [][]float64 {
	scale := 1 / (p.stretch * p.inflation * math.Sqrt(fixedDraws))
	scaled := make([][]float64, len(points))
	for k, point := range points {
		scaled[k] = make([]float64, fixedDraws)
		for draw, e := range p.draws[point] {
			if isFinite(e) {
				scaled[k][draw] = scale * e
			}
		}
	}
	matrix := make([][]float64, len(scaled))
	for k := range matrix {
		matrix[k] = make([]float64, len(scaled))
		for l := range k + 1 {
			matrix[k][l] = floats.Dot(scaled[k], scaled[l])
			matrix[l][k] = matrix[k][l]
		}
	}
	return matrix
}
