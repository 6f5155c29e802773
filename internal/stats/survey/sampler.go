package survey

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/stats/random"
)

// Sampler draws a result's error at all its points together.
type Sampler struct {
	Place  []int32 // for each point, where a draw holds it; points with the same error share a place
	Places int

	result   *Result
	versions []*jointError // the draws take these in turn
}

// jointError is the joint distribution of an estimate's linear terms and of the leaves of its path.
// The points of the linear terms come first.
type jointError struct {
	*gaussian
	nodes   []*path
	first   []int    // by node, the first point of a leaf
	args    [][2]int // by node, the numbers of its arguments, or -1
	unknown []int32  // the places that have no standard error

	covariance [][]float64 // kept only for an estimate of one point
}

// Sampler prepares draws of the result's error.
func (r *Result) Sampler() *Sampler { return r.sampler.get(true, r.newSampler) }

func (r *Result) newSampler() *Sampler {
	r.prepare()
	s := &Sampler{Place: r.distinct, Places: len(r.variance), result: r}
	if !r.IsPerturbed() {
		g := newGaussian(r.influence.covariances(r.variance))
		s.versions = []*jointError{{gaussian: g}}
		s.Place = gather(g.place, r.distinct)
		return s
	}
	source := cmp.Or(r.differing, r)
	for _, e := range source.versions() {
		linear, variances := r.influence, r.variance
		if source.imputed != nil {
			linear = newInfluence(e, source.freeScores())
			variances = linear.variances()
		}
		s.versions = append(s.versions, newJointError(linear, variances, e.path))
	}
	return s
}

func newJointError(linear *influence, variances []float64, p *path) *jointError {
	j := &jointError{nodes: p.nodes()}
	parts := []*influence{linear}
	variances = slices.Clone(variances)
	numberOf := map[*path]int{nil: -1}
	for number, node := range j.nodes {
		numberOf[node] = number
		j.first = append(j.first, len(variances))
		j.args = append(j.args, [2]int{numberOf[node.args[0]], numberOf[node.args[1]]})
		if node.isLeaf() {
			leaf, own := node.influence()
			parts = append(parts, leaf)
			variances = append(variances, own...)
		}
	}
	covariance := joined(parts).covariances(variances)
	if linear.points == 1 {
		j.covariance = covariance
	}
	j.gaussian = newGaussian(covariance)
	// A leaf whose error is unknown must not pass for one without error.
	for point, variance := range variances {
		if math.IsNaN(variance) {
			j.unknown = append(j.unknown, j.place[point])
		}
	}
	return j
}

// newEvaluator gives a function from a Gaussian draw to the whole error at some number of points.
// Its result is valid until the next call.
func (j *jointError) newEvaluator(points int) func(values []float64) []float64 {
	errors := make([]float64, points)
	byNode := make([][]float64, len(j.nodes))
	for n, node := range j.nodes {
		byNode[n] = make([]float64, len(node.at))
	}
	none := []float64{0}
	errorsOf := func(n int) []float64 {
		if n < 0 {
			return none
		}
		return byNode[n]
	}
	return func(values []float64) []float64 {
		for _, place := range j.unknown {
			values[place] = math.NaN()
		}
		for n, node := range j.nodes {
			own := byNode[n]
			if node.isLeaf() {
				for k := range own {
					own[k] = values[j.place[j.first[n]+k]]
				}
				continue
			}
			first, second := errorsOf(j.args[n][0]), errorsOf(j.args[n][1])
			for k, at := range node.at {
				own[k] = node.apply(at, pointOf(first, k), pointOf(second, k))
			}
		}
		whole := errorsOf(len(j.nodes) - 1)
		for k := range errors {
			errors[k] = values[j.place[k]] + pointOf(whole, k)
		}
		return errors
	}
}

// draw calls use with the error in each draw, by place. newFill gives each goroutine its source of normals.
func (s *Sampler) draw(
	ctx context.Context,
	draws int,
	newFill func() func(int, []float64),
	use func(int, []float64),
) error {
	turns := len(s.versions)
	for turn, version := range s.versions {
		err := version.draw(ctx, (draws-turn+turns-1)/turns, func() drawer {
			fill := newFill()
			evaluate := func(values []float64) []float64 { return values }
			if s.result.IsPerturbed() {
				evaluate = version.newEvaluator(s.Places)
			}
			return drawer{
				fill: func(i int, normals []float64) { fill(turn+i*turns, normals) },
				use:  func(i int, values []float64) { use(turn+i*turns, evaluate(values)) },
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Draws calls use with each draw of the estimate less the truth, indexed by Place, from several goroutines.
// use may not keep the slice. Under robust inference the draws are Student's t, and not normal.
//
// A path says where the truth may lie, seen from the estimate. So its draws are reversed: if a line that is
// a little lower would lose a heap, then the estimate may be too high by that heap.
func (s *Sampler) Draws(ctx context.Context, key random.Key, draws int, use func(draw int, values []float64)) error {
	stretch := s.result.Stretcher()
	newFill := func() func(int, []float64) {
		stream := key.Stream()
		fill := seededNormals(stream)
		return func(draw int, normals []float64) {
			fill(draw, normals)
			floats.Scale(stretch(stream), normals)
		}
	}
	return s.draw(ctx, draws, newFill, func(draw int, values []float64) {
		if s.result.IsPerturbed() {
			floats.Scale(-1, values)
		}
		use(draw, values)
	})
}

// Stretcher gives the random factor that turns a normal draw of the error into
// Student's t. It is 1 under classic inference.
func (r *Result) Stretcher() func(*random.Stream) float64 {
	if !r.IsRobust() {
		return func(*random.Stream) float64 { return 1 }
	}
	df := r.TypicalDF()
	inflation := r.Inflation()
	return func(stream *random.Stream) float64 {
		return inflation * math.Sqrt(df/distuv.ChiSquared{K: df, Src: stream}.Rand())
	}
}
