package survey

import (
	"math"
	"slices"
)

// pool joins m imputations by Rubin's rules. The estimate is their mean, and its variance is
//
//	(mean of the m variances) + (1 + 1/m) (variance between the m estimates)
//
// A variance from replicates is the sum over r of scale_r (value_r - centre)^2. Replicates and the
// variance between imputations both become scores, so that curves and tests need to know of neither.
func (r *Result) pool() {
	first := r.runs[0].estimate
	r.Estimate = r.runs[0].linearised()
	if len(r.runs) > 1 {
		r.poolImputations()
	}
	if r.IsRobust() && (len(r.runs) > 1 || len(r.runs[0].replicas) > 0) {
		r.first = &Estimate{Value: first.Value, terms: first.terms}
	}
	for _, one := range r.runs {
		for _, set := range one.replicas {
			scores := set.design.Replicates.deviations(set.values, one.estimate.Value)
			units := freeUnits{families: []string{set.design.replicateFamily()}, scores: scores}
			r.free = addFree(r.free, units, r.shareOf(set.design))
			r.Estimate = r.Noting(failedReplicates(set.values, one.estimate.Value))
		}
	}
}

// linearised is the estimate without the terms for which its replicas stand.
func (one run) linearised() Estimate {
	e := one.estimate
	if e.path == nil && len(one.replicas) > 0 {
		e.terms = slices.DeleteFunc(slices.Clone(e.terms), func(t term) bool {
			d := t.shape.design()
			return d != nil && d.Replicates != nil
		})
	}
	return e
}

// shareOf is the factor on one imputation's scores. What was imputed differs between
// imputations and adds in squares; what was not is the same in each.
func (r *Result) shareOf(d *Design) float64 {
	m := float64(len(r.runs))
	if d != nil && d.Imputation > 0 {
		return 1 / math.Sqrt(m)
	}
	return 1 / m
}

func (r *Result) poolImputations() {
	m := float64(len(r.runs))
	points := r.Len()
	r.Estimate = Estimate{hints: pooledHints(r.runs)}
	var values [][]float64
	for _, one := range r.runs {
		r.Estimate = r.Noting(one.estimate.Notes)
		values = append(values, one.estimate.Value)
		for _, t := range one.linearised().terms {
			r.terms = addTerms(r.terms, []term{t}, filled(points, r.shareOf(t.shape.design())))
		}
	}
	r.Value = meanOf(values)
	between := freeUnits{between: true, scores: deviations(values, r.Value, filled(len(values), (1+1/m)/(m-1)))}
	for _, d := range r.designs {
		if d.Imputation > 0 {
			between.families = append(between.families, d.family())
		}
	}
	r.free = append(r.free, between)
	// The mean of several paths would be smoother than any of them, so each draw takes one imputation instead.
	if slices.ContainsFunc(r.runs, func(one run) bool { return one.estimate.path != nil }) {
		for _, one := range r.runs {
			r.imputed = append(r.imputed, one.linearised())
		}
	}
}

// meanOf measures from the first row, so that equal rows have exactly their own mean.
func meanOf(rows [][]float64) []float64 {
	mean := slices.Clone(rows[0])
	for k := range mean {
		var excess float64
		for _, row := range rows {
			excess += row[k] - mean[k]
		}
		mean[k] += excess / float64(len(rows))
	}
	return mean
}

func deviations(rows [][]float64, centre, scale []float64) [][]float64 {
	scores := make([][]float64, len(rows))
	for r, row := range rows {
		scores[r] = make([]float64, len(row))
		for k, value := range row {
			if deviation := value - centre[k]; !(math.Abs(deviation) <= 1e-14*math.Abs(value)) {
				scores[r][k] = math.Sqrt(scale[r]) * deviation
			}
		}
	}
	return scores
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
