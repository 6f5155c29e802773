package survey

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// tail is what a result would be with Pareto tails in place of the richest rows. With T(g) that result, its limits are
//
//	T(g) -+ sqrt(flat reach^2 + sum over the tails of (T(limit of g) - T(g))^2)
//
// The flat reach is that of the result with the richest rows at their tail's mean, which holds all the other errors.
type tail struct {
	flat   *Result
	shift  []float64 // T(g) less the estimate, by point
	swings []swing
}

// swing is T(limit of g) - T(g) for the tail of one sample: by limit, then by point.
type swing struct {
	sample *Sample
	moves  [len(tailDeviates)][]float64
}

// tailDeviates are the normal deviates of the limits: those of 90%, 95% and 99% intervals, on each side.
var tailDeviates = [...]float64{1.644854, 1.959964, 2.575829, -1.644854, -1.959964, -2.575829}

// allowForTails gives a tail to the results that move with one.
func (a assessment) allowForTails(ctx context.Context, results []*Result) error {
	var owners []*Sample
	for _, d := range a.domains {
		if d[0].paretoFit() != nil {
			owners = union(owners, d[0])
		}
	}
	for _, input := range a.inputs {
		for _, s := range input.tail.allSwings() {
			owners = union(owners, s.sample)
		}
	}
	if len(owners) == 0 {
		return nil
	}
	centres := a.valuesWithTails(nil, 0)
	tails := make([]*tail, len(results))
	for i, r := range results {
		tails[i] = &tail{shift: floats.SubTo(make([]float64, r.Len()), centres[i], r.Value)}
	}
	for _, owner := range owners {
		swings := make([]swing, len(results))
		for limit := range tailDeviates {
			for i, values := range a.valuesWithTails(owner, limit) {
				swings[i].sample = owner
				swings[i].moves[limit] = movesFrom(centres[i], values)
			}
		}
		for i, t := range tails {
			t.swings = append(t.swings, swings[i])
		}
	}
	if !slices.ContainsFunc(tails, (*tail).moves) {
		return ctx.Err()
	}
	flats, err := a.flattened(ctx)
	for i, flat := range flats {
		if tails[i].moves() {
			tails[i].flat = flat
			results[i].tail = tails[i]
		}
	}
	return err
}

// movesFrom is 0 where the values differ only by rounding.
func movesFrom(centre, values []float64) []float64 {
	moves := make([]float64, len(centre))
	for k := range moves {
		if move := values[k] - centre[k]; math.Abs(move) > 1e-9*math.Abs(centre[k])+1e-15 {
			moves[k] = move
		}
	}
	return moves
}

// valuesWithTails computes the statistics with every tail at its estimate, but for the owner's, which is at a limit.
func (a assessment) valuesWithTails(owner *Sample, limit int) [][]float64 {
	var inputs []Estimate
	for _, input := range a.inputs {
		inputs = append(inputs, Constant(input.valuesWithTails(owner, limit)...))
	}
	imputations, _ := a.imputations()
	var means [][]float64
	for m := range imputations {
		var samples []*Sample
		for _, d := range a.domains {
			s := nth(d, m)
			switch fit := s.paretoFit(); {
			case fit == nil:
				samples = append(samples, s.Reweighted(s.W, nil))
			case d[0] == owner:
				samples = append(samples, fit.completed(fit.limit(tailDeviates[limit])))
			default:
				samples = append(samples, fit.completed(fit.g))
			}
		}
		for i, estimate := range a.compute(samples, inputs) {
			if m == 0 {
				means = append(means, make([]float64, estimate.Len()))
			}
			floats.AddScaled(means[i], 1/float64(imputations), estimate.Value)
		}
	}
	return means
}

func (r *Result) valuesWithTails(owner *Sample, limit int) []float64 {
	values := slices.Clone(r.Value)
	if r.tail != nil {
		floats.Add(values, r.tail.shift)
	}
	for _, s := range r.tail.allSwings() {
		if s.sample == owner {
			floats.Add(values, s.moves[limit])
		}
	}
	return values
}

// flattened assesses the statistics with the richest rows at their tail's mean.
func (a assessment) flattened(ctx context.Context) ([]*Result, error) {
	var domains []Domain
	for _, d := range a.domains {
		flat := slices.Clone(d)
		for m, s := range d {
			if fit := s.paretoFit(); fit != nil {
				flat[m] = fit.flat
			}
		}
		domains = append(domains, flat)
	}
	var inputs []*Result
	for _, input := range a.inputs {
		inputs = append(inputs, input.flatOrOwn())
	}
	return Assess(ctx, domains, inputs, a.compute)
}

func (r *Result) flatOrOwn() *Result {
	if r.tail == nil {
		return r
	}
	return r.tail.flat
}

func (t *tail) allSwings() []swing {
	if t == nil {
		return nil
	}
	return t.swings
}

func (t *tail) moves() bool {
	for k := range t.shift {
		if t.movesAt(k) {
			return true
		}
	}
	return false
}

// movesAt reports whether the point depends on a tail at all.
func (t *tail) movesAt(k int) bool {
	for _, s := range t.allSwings() {
		for _, moves := range s.moves {
			if moves[k] != 0 && isFinite(t.shift[k]) {
				return true
			}
		}
	}
	return false
}

func (t *tail) reach(k int, s side, ratio, df float64) float64 {
	flat := t.flat.errorShape()
	reach := ratio * flat.inflation * flat.linear[k]
	if t.flat.IsPerturbed() || t.flat.share != nil || t.flat.shares != nil {
		reach = flat.reach(k, s, ratio)
	}
	squares := reach * reach
	z := NormalScore(ratio, df)
	const limits = len(tailDeviates) / 2
	for _, one := range t.swings {
		longer := moveAt(one.moves[:limits], k, z)
		shorter := moveAt(one.moves[limits:], k, z)
		move := max(s.sign()*longer, s.sign()*shorter, 0)
		squares += move * move
	}
	return max(s.sign()*t.shift[k]+math.Sqrt(squares), 0)
}

// moveAt joins the moves at the limits on one side by straight lines, from 0 and on beyond the last.
func moveAt(moves [][]float64, k int, z float64) float64 {
	var fromZ, from float64
	for limit, own := range moves {
		toZ := tailDeviates[limit]
		if z <= toZ || limit == len(moves)-1 {
			return from + (own[k]-from)*(z-fromZ)/(toZ-fromZ)
		}
		fromZ = toZ
		from = own[k]
	}
	return 0
}

// tailOfDifference is that of b - a.
func tailOfDifference(b, a *Result) *tail {
	if b.tail == nil && a.tail == nil {
		return nil
	}
	difference := func(owner *Sample, limit int) []float64 {
		values := b.valuesWithTails(owner, limit)
		floats.Sub(values, a.valuesWithTails(owner, limit))
		return values
	}
	centre := difference(nil, 0)
	t := &tail{flat: b.flatOrOwn().Minus(a.flatOrOwn()), shift: make([]float64, len(centre))}
	for k := range centre {
		t.shift[k] = centre[k] - (b.Value[k] - a.Value[k])
	}
	for _, own := range slices.Concat(b.tail.allSwings(), a.tail.allSwings()) {
		if slices.ContainsFunc(t.swings, func(other swing) bool { return other.sample == own.sample }) {
			continue
		}
		for limit := range own.moves {
			own.moves[limit] = movesFrom(centre, difference(own.sample, limit))
		}
		t.swings = append(t.swings, own)
	}
	return t
}

func (t *tail) pick(points []int32) *tail {
	if t == nil {
		return nil
	}
	picked := &tail{flat: t.flat.Pick(points), shift: gather(t.shift, points)}
	for _, own := range t.swings {
		for limit, moves := range own.moves {
			own.moves[limit] = gather(moves, points)
		}
		picked.swings = append(picked.swings, own)
	}
	return picked
}
