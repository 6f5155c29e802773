package survey

import (
	"math"
	"slices"
	"sync"

	"povpipe/internal/base/note"
)

// Result is an estimate with everything that its sampling error needs.
type Result struct {
	Estimate
	free          []freeUnits
	runs          []run     // kept so that the result can be an input to Assess; nil after Minus or Pick
	designs       []*Design // the waves involved
	samples       []*Sample // of its domains and lines, in the first imputation
	insideOneUnit bool

	// Only robust inference has these.
	imputed []Estimate // by imputation, if any has a path
	first   *Estimate  // the first imputation with all its terms, where pooling or replicates have replaced them
	shares  []*Result  // b and a, if the result is the difference of two shares
	tail    *tail

	once      sync.Once
	distinct  []int32 // for each point, its place among those that differ
	differing *Result // those points alone, with ramps that ascend; nil if that is the result itself
	influence *influence
	variance  []float64 // of the linear terms, by distinct point
	inherited []float64 // the variances by point, if they came from a finer result

	sampler memo[bool, *Sampler]
	shape   memo[bool, *errorShape]
}

// IsRobust reports whether the result gets robust inference.
func (r *Result) IsRobust() bool { return len(r.samples) > 0 && r.samples[0].IsRobust() }

// IsPerturbed reports whether its error has a path, and so is known only through draws.
func (r *Result) IsPerturbed() bool { return r.path != nil || r.imputed != nil }

// versions lists the estimates among which draws of the error take turns.
func (r *Result) versions() []Estimate {
	if r.imputed != nil {
		return r.imputed
	}
	return []Estimate{r.Estimate}
}

func (r *Result) firstImputation() Estimate {
	if r.first != nil {
		return *r.first
	}
	return Estimate{Value: r.Value, terms: r.terms}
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
		samples: union(other.samples, r.samples...), insideOneUnit: r.insideOneUnit || other.insideOneUnit}
	for _, units := range other.free {
		for _, own := range r.free {
			if own.between == units.between && own.families[0] == units.families[0] && len(own.scores) != len(units.scores) {
				d.Estimate = d.Noting(note.PanelReplicatesDiffer.With())
			}
		}
		d.free = addFree(d.free, units, -1)
	}
	if d.IsRobust() {
		d.setRobustDifference(r, other)
	}
	return d
}

func (r *Result) setRobustDifference(b, a *Result) {
	// Two quantiles on one heap have no error to hide the rounding of their difference.
	margin := max(b.samples[0].TieMargin(), a.samples[0].TieMargin())
	for k, value := range r.Value {
		if math.Abs(value) <= margin*math.Abs(a.Value[k]) {
			r.Value[k] = 0
		}
	}
	if b.imputed != nil || a.imputed != nil {
		later := b.versions()
		earlier := a.versions()
		for m := range max(len(later), len(earlier)) {
			r.imputed = append(r.imputed, later[m%len(later)].Sub(earlier[m%len(earlier)]))
		}
		r.path = nil
	}
	if b.first != nil || a.first != nil {
		first := b.firstImputation().Sub(a.firstImputation())
		r.first = &first
	}
	if b.share != nil && a.share != nil {
		r.shares = []*Result{b, a}
	}
	r.tail = tailOfDifference(b, a)
}

// Pick keeps some points. They must ascend or descend.
func (r *Result) Pick(points []int32) *Result {
	picked := &Result{
		Estimate:      r.Estimate.Pick(points),
		designs:       r.designs,
		samples:       r.samples,
		insideOneUnit: r.insideOneUnit,
		tail:          r.tail.pick(points),
	}
	for _, e := range r.imputed {
		picked.imputed = append(picked.imputed, e.Pick(points))
	}
	if r.first != nil {
		first := r.first.Pick(points)
		picked.first = &first
	}
	for _, side := range r.shares {
		picked.shares = append(picked.shares, side.Pick(points))
	}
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
			if len(kept) == 0 || !r.hasSameErrorAt(int(k), int(kept[len(kept)-1])) {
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
			r.differing = source
		}
		r.influence = newInfluence(source.Estimate, source.freeScores())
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

func (r *Result) freeScores() (all []freeScores) {
	for _, units := range r.free {
		for number, scores := range units.scores {
			one := freeScores{scores: scores}
			if !units.between {
				one.unit = freeUnit{units.families[0], number}
			}
			all = append(all, one)
		}
	}
	return all
}

func (r *Result) hasSameErrorAt(k, l int) bool {
	for _, units := range r.free {
		if slices.ContainsFunc(units.scores, func(scores []float64) bool { return scores[k] != scores[l] }) {
			return false
		}
	}
	for _, e := range r.imputed {
		if !e.hasSameErrorAt(k, l) {
			return false
		}
	}
	return r.Estimate.hasSameErrorAt(k, l)
}

// LacksUnits reports whether there are too few sampling units for any standard error.
func (r *Result) LacksUnits() bool {
	return r.insideOneUnit || slices.ContainsFunc(r.designs, func(d *Design) bool { return d.DF() < 1 })
}

// StdErrors gives the standard error at each point, or NaN where there is none.
// Where the error has a path or a Pareto tail, it is the width of the 95% interval over 2t.
func (r *Result) StdErrors() []float64 {
	if !r.IsPerturbed() && r.tail == nil {
		return r.linearErrors()
	}
	errors := make([]float64, r.Len())
	for k, interval := range r.Intervals(0.95) {
		errors[k] = interval.StdError
	}
	return errors
}

// linearErrors gives the standard errors of the linear terms alone.
func (r *Result) linearErrors() []float64 {
	r.prepare()
	errors := make([]float64, r.Len())
	for k, at := range r.distinct {
		errors[k] = math.Sqrt(r.variance[at])
	}
	return errors
}

// Covariance gives the covariance matrix of the points, with zeros where there is no standard error.
// With a path there may be at most mostJointPoints of them.
func (r *Result) Covariance() [][]float64 {
	r.prepare()
	if r.IsPerturbed() {
		return r.errorShape().drawn().covariances(r.distinct)
	}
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
