package comparisons

import (
	"cmp"
	"context"
	"math"
	"sync"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/dominance"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/dag"
)

// computeDifferences gives b minus a for the measures of one line.
type computeDifferences struct {
	Pairs     analysis.PairsRef
	Set       analysis.MeasureSet
	Inference analysis.Inference
}

func (w computeDifferences) Run(ctx context.Context, in dag.Inputs) (*schema.Tables, error) {
	pairs, warnings, err := w.Pairs.From(in)
	if err != nil {
		return nil, err
	}
	measures, err := w.Set.Parsed()
	if err != nil {
		return nil, err
	}
	resultsOf := measuredOnce(ctx, pairs, measures)
	rows, err := analysis.InParallel(ctx, len(pairs), func(i int) (*analysis.Part, error) {
		a, errA := resultsOf(pairs[i].A)
		b, errB := resultsOf(pairs[i].B)
		if err := cmp.Or(errA, errB); err != nil {
			return nil, err
		}
		part := new(analysis.Part)
		for m, text := range w.Set.Measures {
			w.addRow(part, pairs[i], text.Value, b[m].Minus(a[m]))
		}
		return part, nil
	})
	if err != nil {
		return nil, dag.Blame(ctx, w.Pairs.At, err)
	}
	return rows.Finish("comparisons", w.Pairs.Pair.Subject, warnings), nil
}

// measuredOnce gives the results of any group of the pairs. A group of a column
// meets many others, and is measured once.
func measuredOnce(
	ctx context.Context,
	pairs []analysis.Pair,
	measures []*measure.Measure,
) func(measure.Group) ([]*survey.Result, error) {
	type identity struct {
		sample *survey.Sample
		line   *measure.Line
	}
	measured := map[identity]func() ([]*survey.Result, error){}
	for _, pair := range pairs {
		for _, g := range []measure.Group{pair.A, pair.B} {
			measured[identity{g.Domain[0], g.Line}] = sync.OnceValues(func() ([]*survey.Result, error) {
				return g.Measures(ctx, measures)
			})
		}
	}
	return func(g measure.Group) ([]*survey.Result, error) { return measured[identity{g.Domain[0], g.Line}]() }
}

func (w computeDifferences) addRow(part *analysis.Part, pair analysis.Pair, measureText string, d *survey.Result) {
	interval := d.Intervals(w.Inference.Level)[0]
	row := schema.DifferenceRow{
		Pair:     pair.Labels,
		Line:     w.Set.Line,
		Measure:  measureText,
		Interval: analysis.Columns(interval),
		DF:       interval.DF,
	}
	row.Statistic = d.Ratios(w.Inference.Level)[0]
	notes := interval.Notes
	switch {
	case interval.Method == survey.Woodruff && math.IsNaN(row.Statistic):
		// Both results sit on the same heap, which is a finding and no lack of data.
		row.Statistic = 0
	case interval.Method != "" && math.IsNaN(row.Statistic):
		notes = note.Join(notes, note.DifferenceWithoutVariance.With())
	}
	notes = note.Join(notes, pair.Caution)
	row.PValue = survey.TwoSidedP(row.Statistic, row.DF)
	row.Note = notes.String()
	part.Differences = append(part.Differences, row)
	part.Troubles.Check(measureText, row.Interval, notes)
}

// adjustDifferences applies Holm's method across the pairs of each group and measure.
type adjustDifferences struct{ Parts []dag.Ref[schema.Tables] }

func (w adjustDifferences) Run(_ context.Context, in dag.Inputs) (*schema.Tables, error) {
	all := new(schema.Tables)
	for _, part := range w.Parts {
		all.Append(part.From(in))
	}
	families := map[[2]string][]*schema.DifferenceRow{}
	for i, row := range all.Differences {
		key := [2]string{row.Group, row.Measure}
		families[key] = append(families[key], &all.Differences[i])
	}
	for _, rows := range families {
		raw := make([]float64, len(rows))
		adjusted := make([]*float64, len(rows))
		for i, row := range rows {
			raw[i] = row.PValue
			adjusted[i] = &row.PValue
		}
		count := dominance.Holm(adjusted)
		for i, row := range rows {
			row.Note = words.Notes(row.Note, holmNote(raw[i], count).String())
		}
	}
	return all, nil
}

func holmNote(raw float64, pairs int) note.List {
	if math.IsNaN(raw) {
		return nil
	}
	return note.HolmAdjusted.With(words.Count(pairs, "pair"), words.Rounded(raw, 6))
}
