package survey

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/base/note"
)

// Result is an estimate with everything that its sampling error needs.
type Result struct {
	Estimate
	free          []freeUnits
	runs          []run     // kept so that the result can be an input to Assess; nil after Minus or Pick
	designs       []*Design // the waves involved
	insideOneUnit bool

	once      sync.Once
	distinct  []int32 // for each point, its place among those that differ
	influence *influence
	variance  []float64 // by distinct point
	inherited []float64 // the variances by point, if they came from a finer result
}

// freeUnits are units that belong to no design: replicates, or imputations.
type freeUnits struct {
	families []string // the units are shared with any others that name one of these
	between  bool
	scores   [][]float64 // by unit, then by point
}

// addFree returns base + factor * extra.
func addFree(base []freeUnits, extra freeUnits, factor float64) []freeUnits {
	sum := freeUnits{families: extra.families, between: extra.between, scores: make([][]float64, len(extra.scores))}
	for u, scores := range extra.scores {
		sum.scores[u] = make([]float64, len(scores))
		for k, score := range scores {
			sum.scores[u][k] = factor * score
		}
	}
	var all []freeUnits
	for _, other := range base {
		shared := slices.ContainsFunc(other.families, func(f string) bool { return slices.Contains(sum.families, f) })
		if !shared || other.between != sum.between {
			all = append(all, other)
			continue
		}
		sum.families = union(sum.families, other.families...)
		for u := range sum.scores {
			for k := range sum.scores[u] {
				if len(other.scores) == len(sum.scores) {
					sum.scores[u][k] += other.scores[u][k]
				} else {
					sum.scores[u][k] = math.NaN()
				}
			}
		}
	}
	return append(all, sum)
}

// Fixed is a result that no survey's rows went into, such as an absolute poverty line.
func Fixed(e Estimate) *Result { return &Result{Estimate: e, runs: []run{{estimate: e}}} }

// Linearised is the result of an estimate on designs without replicates or imputations.
func Linearised(e Estimate, designs ...*Design) *Result {
	r := Fixed(e)
	r.designs = union(nil, designs...)
	return r
}

// Minus is r - other, with the covariance of whatever units they share.
func (r *Result) Minus(other *Result) *Result {
	d := &Result{Estimate: r.Sub(other.Estimate), free: r.free, designs: union(other.designs, r.designs...),
		insideOneUnit: r.insideOneUnit || other.insideOneUnit}
	for _, units := range other.free {
		for _, own := range r.free {
			if own.between == units.between && own.families[0] == units.families[0] && len(own.scores) != len(units.scores) {
				d.Estimate = d.Noting(note.PanelReplicatesDiffer.With())
			}
		}
		d.free = addFree(d.free, units, -1)
	}
	return d
}

// Pick keeps some points. They must ascend or descend.
func (r *Result) Pick(points []int32) *Result {
	picked := &Result{Estimate: r.Estimate.Pick(points), designs: r.designs, insideOneUnit: r.insideOneUnit}
	for _, units := range r.free {
		kept := freeUnits{families: units.families, between: units.between}
		for _, scores := range units.scores {
			kept.scores = append(kept.scores, gather(scores, points))
		}
		picked.free = append(picked.free, kept)
	}
	return picked
}

// Thin is Pick for a result whose own standard errors are wanted anyway, which the kept points then inherit.
func (r *Result) Thin(points []int32) *Result {
	r.prepare()
	thinned := r.Pick(points)
	thinned.inherited = gather(r.variance, gather(r.distinct, points))
	return thinned
}

// Designs lists the waves that the result draws on.
func (r *Result) Designs() []*Design { return r.designs }

// prepare computes the variances. Neighbouring points with the same
// influence, as on the flat part of a TIP curve, are done once.
func (r *Result) prepare() {
	r.once.Do(func() {
		order := Sequence(r.Len())
		descending := slices.ContainsFunc(r.terms, func(t term) bool {
			shape, ok := t.shape.(*ramp)
			return ok && shape.descends()
		})
		if descending {
			slices.Reverse(order)
		}
		r.distinct = make([]int32, r.Len())
		kept := order[:0]
		for _, k := range order {
			if len(kept) == 0 || !r.sameInfluence(int(k), int(kept[len(kept)-1])) {
				kept = append(kept, k)
			}
			r.distinct[k] = int32(len(kept) - 1)
		}
		// On a grid of every observed value, the few repeats are not worth a copy.
		if !descending && len(kept) > 10_000 && 2*len(kept) > r.Len() {
			kept = order
			for k := range kept {
				kept[k] = int32(k)
				r.distinct[k] = int32(k)
			}
		}
		source := r
		if descending || len(kept) < r.Len() {
			source = r.Pick(kept)
		}
		var free [][]float64
		for _, units := range source.free {
			free = append(free, units.scores...)
		}
		r.influence = newInfluence(source.Estimate, free)
		switch {
		case r.LacksUnits():
			r.variance = filled(len(kept), math.NaN())
		case r.inherited != nil:
			r.variance = gather(r.inherited, kept)
		default:
			r.variance = r.influence.variances()
		}
	})
}

func (r *Result) sameInfluence(k, l int) bool {
	for _, t := range r.terms {
		if t.load[k] != t.load[l] {
			return false
		}
		if shape, ok := t.shape.(*ramp); ok &&
			(shape.cuts[k] != shape.cuts[l] || shape.degree > 0 && shape.knots[k] != shape.knots[l]) {
			return false
		}
	}
	for _, units := range r.free {
		if slices.ContainsFunc(units.scores, func(scores []float64) bool { return scores[k] != scores[l] }) {
			return false
		}
	}
	return math.IsNaN(r.Value[k]) == math.IsNaN(r.Value[l])
}

// LacksUnits reports whether there are too few sampling units for any standard error.
func (r *Result) LacksUnits() bool {
	return r.insideOneUnit || slices.ContainsFunc(r.designs, func(d *Design) bool { return d.DF() < 1 })
}

// StdErrors gives the standard error at each point, or NaN where there is none.
func (r *Result) StdErrors() []float64 {
	r.prepare()
	errors := make([]float64, r.Len())
	for k, at := range r.distinct {
		errors[k] = math.Sqrt(r.variance[at])
	}
	return errors
}

// Covariance gives the covariance matrix of the points, with zeros where there is no standard error.
func (r *Result) Covariance() [][]float64 {
	r.prepare()
	matrix := gather(r.influence.covariances(r.variance), r.distinct)
	for k, row := range matrix {
		matrix[k] = gather(row, r.distinct)
	}
	return matrix
}

// NotesAt says why a point has no value or no standard error, or should be read with care.
func (r *Result) NotesAt(k int) note.List {
	r.prepare()
	switch {
	case math.IsNaN(r.Value[k]) && len(r.Notes) == 0:
		return note.FormulaUndefined.With()
	case math.IsNaN(r.Value[k]):
		return r.Notes
	case !math.IsNaN(r.variance[r.distinct[k]]):
		// A curve has one list of notes, and what they say of empty cells is about its other points.
		return r.Notes.Without(note.NoValue, note.NoError)
	case r.insideOneUnit:
		return note.Join(r.Notes, note.SingleUnit.With())
	case r.LacksUnits() || r.influence.lacksStrata:
		return note.Join(r.Notes, note.NoStratumWithTwoUnits.With())
	case len(r.free) > 0 && len(r.Notes) > 0:
		return r.Notes
	}
	return note.Join(r.Notes, note.NoDerivative.With())
}

// DF gives the degrees of freedom at each point: the design's, or Rubin's where those are fewer. With r the share of
// the variance that lies between the m imputations of a wave, Rubin's are 1 / (sum over waves of r^2 / (m - 1)).
func (r *Result) DF() []float64 {
	design := math.Inf(1)
	if len(r.designs) > 0 {
		design = float64(degreesOfFreedom(r.designs))
	}
	df := filled(r.Len(), design)
	if !slices.ContainsFunc(r.free, func(units freeUnits) bool { return units.between }) {
		return df
	}
	for k, stdError := range r.StdErrors() {
		var inverse float64
		for _, units := range r.free {
			if !units.between {
				continue
			}
			var share float64
			for _, scores := range units.scores {
				share += scores[k] * scores[k] / (stdError * stdError)
			}
			inverse += share * share / float64(len(units.scores)-1)
		}
		if inverse > 0 {
			df[k] = min(design, 1/inverse)
		}
	}
	return df
}

// CriticalT is the half-width, in standard errors, of a two-sided interval.
func CriticalT(level, df float64) float64 {
	switch {
	case !(df > 0):
		return math.NaN()
	case math.IsInf(df, 1):
		return distuv.UnitNormal.Quantile((1 + level) / 2)
	}
	if last := lastCritical.Load(); last != nil && last.level == level && last.df == df {
		return last.value
	}
	found := &critical{level, df, distuv.StudentsT{Sigma: 1, Nu: df}.Quantile((1 + level) / 2)}
	lastCritical.Store(found)
	return found.value
}

type critical struct{ level, df, value float64 }

// lastCritical saves most inversions of the t distribution, which cost more than a small group's estimate.
var lastCritical atomic.Pointer[critical]

// TwoSidedP is the p-value of a t statistic.
func TwoSidedP(t, df float64) float64 {
	switch {
	case !(df > 0) || math.IsNaN(t):
		return math.NaN()
	case math.IsInf(df, 1):
		return 2 * distuv.UnitNormal.CDF(-math.Abs(t))
	}
	return 2 * distuv.StudentsT{Sigma: 1, Nu: df}.CDF(-math.Abs(t))
}
