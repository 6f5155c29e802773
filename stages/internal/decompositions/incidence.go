package decompositions

import (
	"cmp"
	"context"
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/stats/decompose"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/dag"
)

func (c *compiler) checkIncidence(spec schema.Decomposition) computeIncidence {
	const defaultPoints = 100
	curve, _ := measure.ParseCurve("quantile")
	curve.Text = spec.Method.Value
	before := len(c.Problems)
	grid := c.CheckGrid(spec.Pos, spec.Grid, curve, analysis.MaxCurvePoints)
	for _, share := range slices.Concat(spec.At, spec.Range) {
		if share.Value == 0 || share.Value == 1 {
			c.Problems.Add(
				share.Pos.Errorf("the growth of the very poorest or richest row has no standard error").
					WithHint("stay inside 0 and 1, as in `range: [0.05, 0.95]`"),
			)
		}
	}
	if grid.IsOpen() && grid.Points == 1 {
		c.Problems.Add(
			spec.Points.Pos.Errorf("the shares are k/points below 1, so points must be at least 2").
				WithHint("write 10 for the deciles"),
		)
	}
	work := computeIncidence{Writer: c.rowWriter(spec, analysis.MeasureSet{}), Bottom: []float64{0.4}}
	if spec.Bottom != nil {
		work.Bottom = slices.Compact(slices.Sorted(slices.Values(schema.Values(spec.Bottom))))
	}
	for _, share := range spec.Bottom {
		if share.Value <= 0 || share.Value >= 1 {
			c.Problems.Add(
				share.Pos.Errorf("bottom is a population share, above 0 and below 1").
					WithHint("write 0.4 for the poorest 40%%"),
			)
		}
	}
	if len(c.Problems) == before {
		work.Shares = slices.DeleteFunc(grid.Values(defaultPoints), func(p float64) bool { return p == 1 })
	}
	return work
}

// yearsBetween is 0 unless growth is to be given for each year.
func (c *compiler) yearsBetween(pair schema.Pair, annualize schema.Flag) float64 {
	if !annualize.Value {
		return 0
	}
	from, aIsYear := frame.ParseNumber(pair.A)
	to, bIsYear := frame.ParseNumber(pair.B)
	if pair.Across != "wave" || !aIsYear || !bIsYear || !(from >= 1000 && from < to && to < 3000) {
		if !slices.ContainsFunc(c.Problems, func(p schema.Problem) bool { return p.Pos == annualize.Pos }) {
			c.Problems.Add(
				annualize.Pos.Errorf("growth per year needs pairs of waves whose labels are years, the earlier first").
					WithHint("label the waves under the source's `waves`, as in 2018 or 2018.5, or remove `annualize`"),
			)
		}
	}
	return to - from
}

// computeIncidence gives the growth incidence curve of each pair, and the growth of the poorest shares.
type computeIncidence struct {
	Pairs          analysis.PairsRef
	Writer         rowWriter
	Shares, Bottom []float64
	Years          float64 // 0 for growth over the whole period
}

func (w computeIncidence) Run(ctx context.Context, in dag.Inputs) (*schema.Tables, error) {
	pairs, warnings, err := w.Pairs.From(in)
	if err != nil {
		return nil, err
	}
	if rows := len(w.Shares) * len(pairs); rows > analysis.MaxCurveRows {
		return nil, w.Writer.at.Errorf("%d points for each of %d pairs make %d rows, and the limit is %d",
			len(w.Shares), len(pairs), rows, analysis.MaxCurveRows).
			WithHint("use fewer points or groups")
	}
	periods := cmp.Or(w.Years, 1)
	for i := range pairs {
		if w.Years > 0 {
			pairs[i].Caution = note.Join(pairs[i].Caution, note.GrowthPerYear.With())
		}
	}
	rows, errRows := analysis.InParallel(ctx, len(pairs)*len(w.Bottom), func(i int) (*analysis.Part, error) {
		return w.bottomRows(ctx, pairs[i/len(w.Bottom)], w.Bottom[i%len(w.Bottom)], periods)
	})
	curves, errCurves := analysis.InParallel(ctx, len(pairs), func(i int) (*analysis.Part, error) {
		return w.curveRows(ctx, pairs[i], periods)
	})
	if err := cmp.Or(errRows, errCurves); err != nil {
		return nil, dag.Blame(ctx, w.Writer.at, err)
	}
	rows.Append(curves)
	return rows.Finish("decompositions", w.Pairs.Pair.Subject, warnings), nil
}

func (w computeIncidence) bottomRows(
	ctx context.Context,
	pair analysis.Pair,
	share, periods float64,
) (*analysis.Part, error) {
	terms, err := decompose.BottomGrowth(ctx, pair.A, pair.B, share, periods)
	if err != nil {
		return nil, err
	}
	return w.Writer.rows(ctx, heading{pair: pair.Labels, caution: pair.Caution}, "bottom("+words.Exact(share)+")", terms)
}

func (w computeIncidence) curveRows(ctx context.Context, pair analysis.Pair, periods float64) (*analysis.Part, error) {
	result, err := decompose.GrowthIncidence(ctx, pair.A, pair.B, w.Shares, periods)
	if err != nil {
		return nil, err
	}
	inference := w.Writer.Inference
	key := random.NewKey(inference.Seed, append([]string{"growth band"}, pair.Keys...)...)
	band, err := result.Band(ctx, key, survey.Sequence(len(w.Shares)), inference.Level, slices.Min(result.DF()))
	part := new(analysis.Part)
	for k, interval := range result.Intervals(inference.Level) {
		notes := note.Join(interval.Notes, band.Notes[k])
		if math.IsNaN(interval.Estimate) && !pair.A.Domain.IsEmpty() && !pair.B.Domain.IsEmpty() {
			notes = note.NoGrowthRate.With()
		}
		notes = note.Join(notes, pair.Caution)
		part.GrowthIncidence = append(part.GrowthIncidence, schema.GrowthIncidenceRow{
			Pair:     pair.Labels,
			X:        w.Shares[k],
			Interval: analysis.Columns(interval),
			BandLow:  band.Low[k],
			BandHigh: band.High[k],
			Note:     notes.String(),
		})
		part.Troubles.Check(w.Writer.Method, analysis.Columns(interval), notes)
	}
	return part, err
}
