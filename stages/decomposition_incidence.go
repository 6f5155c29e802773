package stages

import (
	"context"
	"math"
	"slices"

	"povpipe/internal/base/words"
	"povpipe/internal/stats/decompose"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
)

// computeIncidence gives the growth incidence curve of each pair, and the growth of the poorest shares.
type computeIncidence struct {
	Pairing        pairing
	Sheet          sheet
	Shares, Bottom []float64
	Years          float64 // 0 for growth over the whole period
	Seed           int
}

func (w computeIncidence) Run(ctx context.Context, inputs []any) (*schema.Tables, error) {
	matches, warnings, err := w.Pairing.matches(inputs)
	if err != nil {
		return nil, err
	}
	if rows := len(w.Shares) * len(matches); rows > maxCurveRows {
		return nil, w.Sheet.at.Errorf("%d points for each of %d pairs make %d rows, and the limit is %d", len(w.Shares), len(matches), rows, maxCurveRows).WithHint("use fewer points or groups")
	}
	tables, err := tablesInParallel(ctx, len(matches), func(i int) (*schema.Tables, error) {
		m, periods := matches[i], 1.0
		if w.Years > 0 {
			periods, m.caution = w.Years, words.Notes(m.caution, "growth per year")
		}
		tables, err := w.curve(ctx, m, periods)
		if err != nil {
			return nil, err
		}
		for _, share := range w.Bottom {
			terms, err := decompose.BottomGrowth(ctx, m.a, m.b, share, periods)
			if err != nil {
				return nil, err
			}
			rows, err := w.Sheet.rows(ctx, m.Pair, "bottom("+words.Exact(share)+")", terms, nil, m.caution)
			if err != nil {
				return nil, err
			}
			tables.Append(rows)
		}
		return tables, nil
	})
	return w.Sheet.finish(ctx, w.Pairing.Pair.Subject, tables, err, warnings)
}

func (w computeIncidence) curve(ctx context.Context, m match, periods float64) (*schema.Tables, error) {
	result, err := decompose.GrowthIncidence(ctx, m.a, m.b, w.Shares, periods)
	if err != nil {
		return nil, err
	}
	factor, err := result.BandFactor(ctx, random.NewKey(w.Seed, append([]string{"growth band"}, m.names...)...), w.Sheet.Level)
	all, df := intervals(result, w.Sheet.Level)
	factor = math.Max(factor, survey.CriticalT(w.Sheet.Level, slices.Min(df)))
	tables := new(schema.Tables)
	for k, interval := range all {
		note := result.NoteAt(k)
		if math.IsNaN(interval.Estimate) && !m.a.Domain.IsEmpty() && !m.b.Domain.IsEmpty() {
			note = decompose.NoGrowthRate
		}
		tables.GrowthIncidence = append(tables.GrowthIncidence, schema.GrowthIncidenceRow{Pair: m.Pair, X: w.Shares[k], Interval: interval,
			BandLow: interval.Estimate - factor*interval.StdError, BandHigh: interval.Estimate + factor*interval.StdError, Note: words.Notes(note, m.caution)})
	}
	return tables, err
}
