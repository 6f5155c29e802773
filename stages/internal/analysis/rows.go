package analysis

import (
	"cmp"
	"context"

	"povpipe/internal/base/parallel"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
)

// Intervals gives each point of a result its standard error and confidence interval, and its degrees of freedom.
func Intervals(r *survey.Result, level float64) (all []schema.Interval, df []float64) {
	all = make([]schema.Interval, r.Len())
	df = r.DF()
	var critical float64
	for k, stdError := range r.StdErrors() {
		if k == 0 || df[k] != df[k-1] {
			critical = survey.CriticalT(level, df[k])
		}
		value := r.Value[k]
		all[k] = schema.Interval{
			Estimate: value,
			StdError: stdError,
			ConfLow:  value - critical*stdError,
			ConfHigh: value + critical*stdError,
		}
	}
	return all, df
}

// InParallel computes parts of a stage's rows side by side, and joins them in order.
func InParallel(ctx context.Context, n int, compute func(i int) (*Part, error)) (*Part, error) {
	parts := make([]*Part, n)
	failures := make([]error, n)
	stopped := parallel.For(ctx, n, func(i int) { parts[i], failures[i] = compute(i) })
	if err := cmp.Or(stopped, cmp.Or(failures...)); err != nil {
		return nil, err
	}
	all := new(Part)
	for _, part := range parts {
		all.Append(part)
	}
	return all, nil
}
