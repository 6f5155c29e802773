package analysis

import (
	"cmp"
	"context"

	"povpipe/internal/base/parallel"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
)

// Columns gives an interval as the tables hold it.
func Columns(in survey.Interval) schema.Interval {
	return schema.Interval{
		Estimate:       in.Estimate,
		StdError:       in.StdError,
		ConfLow:        in.Low,
		ConfHigh:       in.High,
		IntervalMethod: in.Method,
	}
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
