package wave

import (
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/stages/internal/dag"
)

func (j *joining) addAggregates(w *Wave) error {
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
		j.warn(aggregate.Unmatched(j.second.Frame, labelColumn))
		if traced := j.second.Labelled.InAggregate(aggregate, j.second.Frame); traced != nil {
			j.warn(LabelWarning(column.Name, traced, func(int) bool { return true }))
		}
	}
	w.Frame = w.Extended(columns)
	return nil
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
