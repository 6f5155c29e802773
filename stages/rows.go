package stages

import (
	"context"
	"fmt"
	"math"

	"povpipe/internal/base/parallel"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
)

// intervals gives each point of a result its standard error and confidence interval, and its degrees of freedom.
func intervals(r *survey.Result, level float64) (all []schema.Interval, df []float64) {
	all, df = make([]schema.Interval, r.Len()), r.DF()
	var critical float64
	for k, stdError := range r.StdErrors() {
		if k == 0 || df[k] != df[k-1] {
			critical = survey.CriticalT(level, df[k])
		}
		value := r.Value[k]
		all[k] = schema.Interval{Estimate: value, StdError: stdError, ConfLow: value - critical*stdError, ConfHigh: value + critical*stdError}
	}
	return all, df
}

// inParallel computes parts of a stage's output side by side, and returns them in order.
func inParallel[T any](ctx context.Context, n int, compute func(i int) (T, error)) ([]T, error) {
	parts, failures := make([]T, n), make([]error, n)
	if err := parallel.For(ctx, n, func(i int) { parts[i], failures[i] = compute(i) }); err != nil {
		return nil, err
	}
	for _, err := range failures {
		if err != nil {
			return nil, err
		}
	}
	return parts, nil
}

// tablesInParallel is inParallel for parts that are rows of tables.
func tablesInParallel(ctx context.Context, n int, compute func(i int) (*schema.Tables, error)) (*schema.Tables, error) {
	parts, err := inParallel(ctx, n, compute)
	all := new(schema.Tables)
	for _, part := range parts {
		all.Append(part)
	}
	return all, err
}

// blanks gathers the results that lack a value or a standard error, to warn once of each kind.
type blanks struct {
	order []string
	count map[string]int
	first map[string]string
}

func (b *blanks) check(what string, interval schema.Interval, note string) {
	if math.IsNaN(interval.StdError) {
		b.add(what, note)
	}
}

func (b *blanks) add(what, note string) {
	if b.count == nil {
		b.count, b.first = map[string]int{}, map[string]string{}
	}
	if b.count[what]++; b.count[what] == 1 {
		b.order, b.first[what] = append(b.order, what), note
	}
}

func (b *blanks) warnings(section string, s schema.Subject) []schema.WarningRow {
	subject := section + " " + s.Analysis
	if s.Welfare != "" {
		subject += ", welfare " + s.Welfare
	}
	if subject = about(subject, s.Wave); s.By != "" {
		subject += ", by " + s.By
	}
	var rows []schema.WarningRow
	for _, what := range b.order {
		note := what + ": " + b.first[what]
		if others := b.count[what] - 1; others > 0 {
			note += fmt.Sprintf(" (and see the notes of %s)", words.Count(others, "more result"))
		}
		rows = append(rows, schema.WarningRow{About: subject, Note: note})
	}
	return rows
}
