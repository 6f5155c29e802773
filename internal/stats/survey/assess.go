package survey

import (
	"context"
	"fmt"
	"slices"
)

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
	return results, a.allowForTails(ctx, results)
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
		r.samples = union(r.samples, d[0])
		r.insideOneUnit = r.insideOneUnit || d[0].UnitsUpTo(d.Len(), 2) == 1
	}
	for _, input := range a.inputs {
		r.designs = union(r.designs, input.designs...)
		r.samples = union(r.samples, input.samples...)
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
		one.estimate.isSampled = len(input.samples) > 0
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
