package wave

import (
	"context"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/stages/internal/dag"
)

func (j *joining) addAggregates(ctx context.Context, w *Wave) error {
	j.warnOfPartialKey(ctx)
	inFirst, inSecond := j.link.Uses()
	var rows, groups []int32
	for row, code := range j.link.Second {
		if code >= 0 && inFirst[code] > 0 && (j.used == nil || j.used[row]) {
			rows = append(rows, int32(row))
			groups = append(groups, code)
		}
	}
	if rows == nil {
		return j.Spec.Where.Pos.Errorf("no row of %s that has a match meets this condition", j.second.File).
			WithHint("check the codes; povpipe inspect shows them")
	} else if len(rows) < j.second.Rows {
		j.take(rows)
	}
	for _, name := range j.Unmixed {
		if column, err := j.second.Column(name); err == nil && column.Factor().Count > 1 {
			j.warn(note.AggregateMixesWaves.With(column.Name))
		}
	}
	groupOf := slices.Clone(j.link.First)
	for row, code := range groupOf {
		if code >= 0 && inSecond[code] == 0 {
			groupOf[row] = -1
		}
	}
	var columns []*frame.Column
	var summed []*frame.Expression
	for _, entry := range j.Spec.Aggregate {
		aggregate, err := frame.ParseAggregate(entry.Value.Value)
		if err != nil {
			return dag.ProblemIn(entry.Value, err)
		}
		result, gaps, err := aggregate.Evaluate(j.second.Frame, groups, j.link.Count)
		if err != nil {
			return dag.ProblemIn(entry.Value, err)
		}
		column := result.Take(groupOf).Renamed(entry.Key.Value)
		columns = append(columns, column)
		j.describeAggregate(column, groupOf, gaps)
		j.warn(misspellingsIn(j.second.Frame, aggregate.Reduced()...))
		j.warn(DoubtWarnings(column.Name, j.second.Doubts.InAggregate(aggregate, j.second.Frame), everyRow))
		w.Doubts.Settle(column)
		summed = append(summed, aggregate.Summed()...)
	}
	j.warnOfRows(ctx, j.second.InputsOf(summed...), groups)
	w.Frame = w.Extended(columns)
	return nil
}

func everyRow(int) bool { return true }

// warnOfRows looks for totals and repeats among the aggregated rows, of which each has a group.
func (j *joining) warnOfRows(ctx context.Context, summed []*frame.Column, groups []int32) {
	j.warn(j.second.TotalWarning(summed, everyRow))
	numbers := [][]float64{make([]float64, len(groups))}
	for row, group := range groups {
		numbers[0][row] = float64(group)
	}
	for _, column := range summed {
		if !column.IsText() {
			numbers = append(numbers, column.Numbers)
		}
	}
	j.warn(j.second.RepeatWarning(ctx, everyRow, numbers...))
}

func (j *joining) describeAggregate(column *frame.Column, groupOf []int32, gaps int) {
	missing := 0
	for row, group := range groupOf {
		if group >= 0 && column.IsMissing(row) {
			missing++
		}
	}
	if gaps > 0 {
		j.warn(
			note.AggregateOperandMissing.With(column.Name, words.Count(gaps, "row"), words.Count(missing, "matched row")),
		)
	} else if missing > 0 {
		j.warn(note.AggregateMissing.With(column.Name, words.Count(missing, "matched row")))
	}
}
