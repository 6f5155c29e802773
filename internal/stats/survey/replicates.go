package survey

import (
	"context"
	"fmt"
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/base/parallel"
	"povpipe/internal/base/words"
)

// Replicates is a survey's replicate weights.
type Replicates struct {
	Weights     [][]float64 // by replicate, then by row
	Scale       []float64   // by replicate, the factor on its squared deviation
	CentreMean  bool        // deviations are from the replicates' mean, not from the estimate
	IsJackknife bool
}

// replicas is a statistic under each replicate of one wave, or of the waves of one panel.
type replicas struct {
	design *Design
	values [][]float64
}

func (d *Design) replicateFamily() string { return fmt.Sprint(d.family(), " ", d.Imputation) }

// replicate adds to each run its values under the replicates of d's family. No row is sorted again.
func (a assessment) replicate(ctx context.Context, m int, d *Design, runs []run) error {
	family := d.replicateFamily()
	count := len(d.Replicates.Weights)
	// An estimate with a path keeps its own values here. Its linear errors get their scores from addReplicateScores.
	for i := range runs {
		runs[i].replicas = append(runs[i].replicas, replicas{d, slices.Repeat([][]float64{runs[i].estimate.Value}, count)})
	}
	if !slices.ContainsFunc(runs, func(one run) bool { return one.estimate.path == nil }) {
		return nil
	}
	return parallel.ForWorkers(ctx, count, func() func(int) {
		samples := make([]*Sample, len(a.domains))
		inputs := make([]Estimate, len(a.inputs))
		return func(r int) {
			for i, domain := range a.domains {
				if s := nth(domain, m); s.Design.Replicates != nil && s.Design.replicateFamily() == family {
					samples[i] = s.underReplicate(r, samples[i])
				} else if samples[i] == nil {
					samples[i] = s.Reweighted(s.W, nil)
				}
			}
			for i, input := range a.inputs {
				one := nth(input.runs, m)
				inputs[i] = Constant(one.estimate.Value...)
				for _, set := range one.replicas {
					if set.design.replicateFamily() == family {
						inputs[i] = Constant(set.values[r]...)
					}
				}
			}
			for i, estimate := range a.compute(samples, inputs) {
				if runs[i].estimate.path == nil {
					runs[i].replicas[len(runs[i].replicas)-1].values[r] = estimate.Value
				}
			}
		}
	})
}

func (s *Sample) underReplicate(r int, recycled *Sample) *Sample {
	var weight []float64
	if recycled != nil {
		weight = recycled.W
	} else {
		weight = make([]float64, s.Len())
	}
	replicate := s.Design.Replicates.Weights[r]
	full := s.Design.Weight
	for i, row := range s.Row {
		weight[i] = s.W[i] / full[row] * replicate[row]
	}
	return s.Reweighted(weight, recycled)
}

func failedReplicates(rows [][]float64, estimate []float64) note.List {
	failed := 0
	for _, row := range rows {
		for k, value := range row {
			if math.IsNaN(value) && !math.IsNaN(estimate[k]) {
				failed++
				break
			}
		}
	}
	if failed == 0 {
		return nil
	}
	return note.ReplicatesUndefined.With(words.Count(failed, "replicate"))
}

// addReplicateScores gives a linear error on a replicated design its scores. With u the rows' contributions,
// and w_r / w what replicate r does to their weights, the score of that replicate is
//
//	sqrt(scale_r) * sum over rows of u (w_r / w - 1)
//
// Unlike a quantile that is computed again in each replicate, this is sound under the jackknife too.
func (f *influence) addReplicateScores(t term) {
	var byReplicate [][]float64
	switch shape := t.shape.(type) {
	case *column:
		byReplicate = shape.replicated()
	case *ramp:
		byReplicate = shape.replicateScores()
	}
	family := t.shape.design().replicateFamily()
	for r, own := range byReplicate {
		scores := make([]float64, f.points)
		for k := range scores {
			scores[k] = t.load[k] * pointOf(own, k)
		}
		f.addFree(freeUnit{family, r}, scores)
	}
}

func (c *column) replicateScores() [][]float64 {
	d := c.design()
	rows := c.sample.Row[:c.rows]
	perWeight := make([]float64, len(rows))
	var whole float64
	for i, row := range rows {
		perWeight[i] = c.contribution(i) / d.Weight[row]
		whole += c.contribution(i)
	}
	return d.Replicates.scores(func(weights []float64) []float64 {
		var sum float64
		for i, row := range rows {
			sum += perWeight[i] * weights[row]
		}
		return []float64{sum - whole}
	})
}

func (r *ramp) replicateScores() [][]float64 {
	d := r.design()
	change := make([]float64, r.rows())
	return d.Replicates.scores(func(weights []float64) []float64 {
		for i, row := range r.sample.Row[:len(change)] {
			change[i] = weights[row]/d.Weight[row] - 1
		}
		return r.sums(change)
	})
}

// scores centres and scales the error that each replicate's weights give.
func (r *Replicates) scores(errorUnder func(weights []float64) []float64) [][]float64 {
	errors := make([][]float64, len(r.Weights))
	for i, weights := range r.Weights {
		errors[i] = errorUnder(weights)
	}
	return r.deviations(errors, make([]float64, len(errors[0])))
}

// deviations turns a statistic under each replicate into scores.
func (r *Replicates) deviations(values [][]float64, estimate []float64) [][]float64 {
	if !r.CentreMean {
		return deviations(values, estimate, r.Scale)
	}
	// Replicates whose scale is zero are no part of the mean.
	var counted [][]float64
	for i, scale := range r.Scale {
		if scale > 0 {
			counted = append(counted, values[i])
		}
	}
	return deviations(values, meanOf(counted), r.Scale)
}
