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

// Statistics computes estimates from one sample of each domain and the matching value of each input.
// It may be called concurrently, and must give estimates of the same lengths every time.
type Statistics func(samples []*Sample, inputs []Estimate) []Estimate

// Assess computes statistics under whatever their designs call for: once with influence
// functions, again for each replicate, and all of that again for each imputation. Inputs
// are results of earlier calls, such as poverty lines. It fails only if ctx ends, if the waves have numbers
// of imputations or of paired replicates that do not match, or if the replicates would take too much memory.
func Assess(ctx context.Context, domains []Domain, inputs []*Result, compute Statistics) ([]*Result, error) {
	a := assessment{domains: domains, inputs: inputs, compute: compute}
	imputations, err := a.imputations()
	if err != nil {
		return nil, err
	}
	var results []*Result
	for m := range imputations {
		runs, err := a.runImputation(ctx, m, imputations)
		if err != nil {
			return nil, err
		}
		for i, one := range runs {
			if m == 0 {
				results = append(results, a.newResult())
			}
			results[i].runs = append(results[i].runs, one)
		}
	}
	for _, r := range results {
		r.pool()
	}
	return results, nil
}

// mostReplicated bounds the memory of one call, since every point is kept for every replicate.
const mostReplicated = 40_000_000

type assessment struct {
	domains []Domain
	inputs  []*Result
	compute Statistics
}

// run is a statistic in one imputation.
type run struct {
	estimate Estimate
	replicas []replicas
}

// replicas is a statistic under each replicate of one wave, or of the waves of one panel.
type replicas struct {
	design *Design
	values [][]float64
}

// counted leaves out the replicates whose scale is zero.
func (r replicas) counted() [][]float64 {
	var kept [][]float64
	for i, values := range r.values {
		if r.design.Replicates.Scale[i] > 0 {
			kept = append(kept, values)
		}
	}
	return kept
}

func (d *Design) replicateFamily() string { return fmt.Sprint(d.family(), " ", d.Imputation) }

// nth lets what was not imputed stand for every imputation.
func nth[T any](byImputation []T, m int) T { return byImputation[min(m, len(byImputation)-1)] }

func (a assessment) imputations() (int, error) {
	counts := []int{1}
	for _, d := range a.domains {
		counts = append(counts, len(d))
	}
	for _, input := range a.inputs {
		counts = append(counts, len(input.runs))
	}
	slices.Sort(counts)
	counts = slices.Compact(counts)
	if len(counts) > 2 {
		return 0, fmt.Errorf(
			"one result draws on waves with %d and %d imputations: give them the same number",
			counts[1],
			counts[2],
		)
	}
	return counts[len(counts)-1], nil
}

func (a assessment) newResult() *Result {
	r := &Result{}
	for _, d := range a.domains {
		r.designs = union(r.designs, d.Design())
		r.insideOneUnit = r.insideOneUnit || d[0].UnitsUpTo(d.Len(), 2) == 1
	}
	for _, input := range a.inputs {
		r.designs = union(r.designs, input.designs...)
		r.insideOneUnit = r.insideOneUnit || input.insideOneUnit
	}
	return r
}

func union[T comparable](base []T, extra ...T) []T {
	all := slices.Clone(base)
	for _, item := range extra {
		if !slices.Contains(all, item) {
			all = append(all, item)
		}
	}
	return all
}

func (a assessment) runImputation(ctx context.Context, m, imputations int) ([]run, error) {
	var samples []*Sample
	var inputs []Estimate
	var replicated []*Design
	for _, d := range a.domains {
		s := nth(d, m)
		samples = append(samples, s)
		if s.Design.Replicates != nil {
			replicated = append(replicated, s.Design)
		}
	}
	for _, input := range a.inputs {
		one := nth(input.runs, m)
		inputs = append(inputs, one.estimate)
		for _, set := range one.replicas {
			replicated = append(replicated, set.design)
		}
	}
	var runs []run
	points := 0
	for _, estimate := range a.compute(samples, inputs) {
		runs = append(runs, run{estimate: estimate})
		points += estimate.Len()
	}
	counts := map[string]int{}
	for _, d := range replicated {
		count := len(d.Replicates.Weights)
		if earlier, done := counts[d.replicateFamily()]; done && earlier != count {
			return nil, fmt.Errorf(
				"the waves of a panel have %d and %d replicates, "+
					"which cannot be paired: drop panel, or give them the same replicates",
				earlier,
				count,
			)
		}
		if values := points * count * imputations; values > mostReplicated {
			return nil, fmt.Errorf(
				"%d points in each of %d replicates pass the limit of %d values: set `points`, or use fewer groups",
				points,
				count*imputations,
				mostReplicated,
			)
		}
		counts[d.replicateFamily()] = count
	}
	for _, d := range replicated {
		if _, pending := counts[d.replicateFamily()]; pending {
			delete(counts, d.replicateFamily())
			if err := a.replicate(ctx, m, d, runs); err != nil {
				return nil, err
			}
		}
	}
	return runs, ctx.Err()
}

// replicate adds to each run its values under the replicates of d's family. No row is sorted again.
func (a assessment) replicate(ctx context.Context, m int, d *Design, runs []run) error {
	family := d.replicateFamily()
	count := len(d.Replicates.Weights)
	for i := range runs {
		runs[i].replicas = append(runs[i].replicas, replicas{d, make([][]float64, count)})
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
				runs[i].replicas[len(runs[i].replicas)-1].values[r] = estimate.Value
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

// pool joins m imputations by Rubin's rules. The estimate is their mean, and its variance is
//
//	(mean of the m variances) + (1 + 1/m) (variance between the m estimates)
//
// A variance from replicates is the sum over r of scale_r (value_r - centre)^2. Replicates and the
// variance between imputations both become scores, so that curves and tests need to know of neither.
func (r *Result) pool() {
	m := float64(len(r.runs))
	points := r.runs[0].estimate.Len()
	r.Estimate = r.runs[0].estimate
	// What was imputed differs between imputations and adds in squares; what was not is the same in each.
	share := func(d *Design) float64 {
		if d != nil && d.Imputation > 0 {
			return 1 / math.Sqrt(m)
		}
		return 1 / m
	}
	if m > 1 {
		r.Estimate = Estimate{Value: make([]float64, points)}
		var values [][]float64
		for _, one := range r.runs {
			r.Estimate = r.Noting(one.estimate.Notes)
			values = append(values, one.estimate.Value)
			for _, t := range one.estimate.terms {
				r.terms = addTerms(r.terms, []term{t}, filled(points, share(t.shape.design())))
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
	}
	for _, one := range r.runs {
		for _, set := range one.replicas {
			centre := one.estimate.Value
			if set.design.Replicates.CentreMean {
				centre = meanOf(set.counted())
			}
			units := freeUnits{
				families: []string{set.design.replicateFamily()},
				scores:   deviations(set.values, centre, set.design.Replicates.Scale),
			}
			r.free = addFree(r.free, units, share(set.design))
			r.Estimate = r.Noting(failedReplicates(set.values, one.estimate.Value))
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
