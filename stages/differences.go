package stages

import (
	"context"
	"fmt"
	"math"
	"sync"

	"povpipe/internal/base/words"
	"povpipe/internal/stats/dominance"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
)

// computeDifferences gives b minus a for the measures of one line.
type computeDifferences struct {
	Pairing pairing
	Set     measureSet
	Level   float64
}

func (w computeDifferences) Run(ctx context.Context, inputs []any) (*schema.Tables, error) {
	matches, warnings, err := w.Pairing.matches(inputs)
	if err != nil {
		return nil, err
	}
	measures, err := w.Set.parsed()
	if err != nil {
		return nil, err
	}
	// A group of a column meets many others, and is measured once.
	type groupKey struct {
		sample *survey.Sample
		line   *measure.Line
	}
	measured := map[groupKey]func() ([]*survey.Result, error){}
	for _, m := range matches {
		for _, g := range []measure.Group{m.a, m.b} {
			measured[groupKey{g.Domain[0], g.Line}] = sync.OnceValues(func() ([]*survey.Result, error) { return g.Measures(ctx, measures) })
		}
	}
	tables, err := tablesInParallel(ctx, len(matches), func(i int) (*schema.Tables, error) {
		m := matches[i]
		a, err := measured[groupKey{m.a.Domain[0], m.a.Line}]()
		if err != nil {
			return nil, err
		}
		b, err := measured[groupKey{m.b.Domain[0], m.b.Line}]()
		part := new(schema.Tables)
		for j := range b {
			row := differenceRow(b[j].Minus(a[j]), w.Level)
			row.Pair, row.Line, row.Measure, row.Note = m.Pair, w.Set.Line, w.Set.Measures[j].Value, words.Notes(row.Note, m.caution)
			part.Differences = append(part.Differences, row)
		}
		return part, err
	})
	if err != nil {
		return nil, blame(ctx, w.Pairing.at, err)
	}
	var undefined blanks
	for _, row := range tables.Differences {
		undefined.check(row.Measure, row.Interval, row.Note)
	}
	tables.Warnings = append(undefined.warnings("comparisons", w.Pairing.Pair.Subject), warnings...)
	return tables, nil
}

func differenceRow(d *survey.Result, level float64) schema.DifferenceRow {
	interval, df := intervals(d, level)
	row := schema.DifferenceRow{Interval: interval[0], DF: df[0], Statistic: interval[0].Estimate / interval[0].StdError, Note: d.NoteAt(0)}
	if row.StdError == 0 {
		row.Statistic, row.Note = math.NaN(), words.Notes(row.Note, "no test: the difference has no sampling variance")
	}
	row.PValue = survey.TwoSidedP(row.Statistic, row.DF)
	return row
}

// adjustDifferences applies Holm's method across the pairs of each group and measure.
type adjustDifferences struct{}

func (adjustDifferences) Run(_ context.Context, inputs []any) (*schema.Tables, error) {
	all := new(schema.Tables)
	for _, input := range inputs {
		all.Append(input.(*schema.Tables))
	}
	families := map[[2]string][]*schema.DifferenceRow{}
	for i, row := range all.Differences {
		key := [2]string{row.Group, row.Measure}
		families[key] = append(families[key], &all.Differences[i])
	}
	for _, rows := range families {
		raw, adjusted := make([]float64, len(rows)), make([]*float64, len(rows))
		for i, row := range rows {
			raw[i], adjusted[i] = row.PValue, &row.PValue
		}
		count := dominance.Holm(adjusted)
		for i, row := range rows {
			row.Note = words.Notes(row.Note, holmNote(raw[i], count))
		}
	}
	return all, nil
}

func holmNote(raw float64, pairs int) string {
	if math.IsNaN(raw) {
		return ""
	}
	return fmt.Sprintf("p_value is Holm-adjusted over %s (unadjusted %s)", words.Count(pairs, "pair"), words.Rounded(raw, 6))
}
