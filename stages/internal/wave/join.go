package wave

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// joinStep adds one file's columns to a wave. Its notes are stored with results,
// so they name it by number and not by path.
type joinStep struct {
	Number          int
	File            dag.Ref[frame.Frame]
	Spec            schema.Join // with Matches filled in
	KeyDerive       schema.Map[schema.Text]
	Missing         schema.Map[[]schema.Text]
	Hidden          []string // its columns whose names the wave already has
	Namesakes       []string // those that the wave has only in another case
	HoldsWaves      bool     // whether the file may also have rows for other waves
	RepeatsExpected bool     // whether the wave's rows are known to share keys
	Unmixed         []string // columns outside the key, such as the year, over which nobody means to aggregate
}

// joining is a join at work.
type joining struct {
	joinStep
	first, second *Wave  // with the derived columns that the keys need; the second gathers the notes
	used          []bool // by row of the second, those that pass the join's where; nil for all
	link          frame.Link
}

func (s joinStep) apply(ctx context.Context, w *Wave, file *frame.Frame) error {
	j := &joining{joinStep: s, first: newWave(w.Frame, w.Source, w.Label), second: newWave(file, "", "")}
	j.second.Remarks = file.Notes
	for _, step := range []func() error{j.prepare, j.selectWave, j.restrict, j.match} {
		if err := step(); err != nil {
			return err
		}
	}
	if len(s.Spec.Aggregate) == 0 {
		j.addColumns(w)
	} else if err := j.addAggregates(ctx, w); err != nil {
		return err
	}
	signature := fmt.Sprintf("join %d on %s", j.Number, listed(j.Spec.Key))
	w.Remarks = note.Join(w.Remarks, j.second.Remarks.In(signature))
	w.Warnings = note.Join(w.Warnings, j.second.Warnings.In(signature))
	return nil
}

func listed(names []schema.Text) string { return strings.Join(schema.Values(names), ", ") }

func (j *joining) note(notes note.List) { j.second.Remarks = note.Join(j.second.Remarks, notes) }
func (j *joining) warn(notes note.List) { j.second.Warnings = note.Join(j.second.Warnings, notes) }

func (j *joining) prepare() error {
	if err := j.first.derive(j.KeyDerive); err != nil {
		return err
	}
	if err := j.second.recodeMissing(j.Missing); err != nil {
		return err
	}
	return j.second.derive(j.Spec.Derive)
}

func keyColumns(f *frame.Frame, names []schema.Text) ([]*frame.Column, error) {
	columns := make([]*frame.Column, len(names))
	for i, name := range names {
		var err error
		columns[i], err = f.Column(name.Value)
		if err != nil {
			return nil, dag.ProblemAt(name.Pos, err)
		} else if err := f.CheckCodes(columns[i]); err != nil {
			return nil, dag.ProblemAt(name.Pos, err)
		}
	}
	return columns, nil
}

func (j *joining) keys() (first, second []*frame.Column, err error) {
	first, err = keyColumns(j.first.Frame, j.Spec.Key)
	if err == nil {
		second, err = keyColumns(j.second.Frame, j.Spec.Matches)
	}
	return first, second, err
}

// selectWave sets aside the rows of other waves, as in a price table, so that they do not count as unmatched.
// A key column that has one value throughout the wave is what tells them apart.
func (j *joining) selectWave() error {
	first, second, err := j.keys()
	if err != nil || !j.HoldsWaves {
		return err
	}
	var value, column []*frame.Column
	for i := range first {
		if first[i].IsConstant() {
			value = append(value, first[i].Take([]int32{0}))
			column = append(column, second[i])
		}
	}
	if value == nil {
		return nil
	}
	link := frame.LinkKeys(value, column)
	found := false
	var rows []int32
	for row, code := range link.Second {
		found = found || code == link.First[0]
		if code == link.First[0] || slices.ContainsFunc(column, func(c *frame.Column) bool { return c.IsMissing(row) }) {
			rows = append(rows, int32(row))
		}
	}
	if found && len(rows) < j.second.Rows {
		j.take(rows)
	}
	return nil
}

func (j *joining) take(rows []int32) {
	taken := j.second.Take(rows)
	for i, column := range j.second.Columns {
		j.second.Doubts.Carry(j.second.Doubts, column, taken.Columns[i], rows)
	}
	clear(j.second.inputs) // they have the old rows
	j.second.Frame = taken
}

func (j *joining) restrict() error {
	where := j.Spec.Where
	if !where.IsSet() {
		return nil
	}
	holds, err := j.second.Numbers(where)
	if err != nil {
		return err
	}
	var rows []int32
	unknown := 0
	j.used = make([]bool, len(holds))
	for row, value := range holds {
		if math.IsNaN(value) {
			unknown++
		} else if value != 0 {
			j.used[row] = true
			rows = append(rows, int32(row))
		}
	}
	if rows == nil {
		return where.Pos.Errorf("no row of %s meets this condition", dag.InWave(j.second.File, j.first.Label)).
			WithHint("check the codes; povpipe inspect shows them")
	}
	j.warn(j.second.Misspellings(where))
	j.note(note.JoinWhere.OnRows(len(holds) - len(rows) - unknown))
	j.warn(note.JoinWhereMissing.OnRows(unknown))
	// An aggregate keeps the other rows in sight: a key that has only those has a count of zero, and is not unmatched.
	if len(j.Spec.Aggregate) == 0 {
		j.take(rows)
		j.used = nil
	}
	return nil
}

func (j *joining) match() error {
	first, second, err := j.keys()
	if err != nil {
		return err
	}
	j.link = frame.LinkKeys(first, second)
	inFirst, inSecond := j.link.Uses()
	alone := unmatched(j.link.First, inSecond)
	unused := unmatched(j.link.Second, inFirst)
	if len(alone) == j.first.Rows {
		return j.Spec.Key[0].Pos.Errorf("no row of %s has a match in %s: the keys of the first are like "+
			"%s, and those of the second like %s",
			dag.InWave(j.first.File, j.first.Label), j.second.File, someKeys(first, alone), someKeys(second, unused)).
			WithHint("check that the key is coded alike in both; `matches` gives the joined file's " +
				"names for it, and `derive` can recode it")
	}
	repeated := func(code int32) bool { return code >= 0 && inSecond[code] > 1 }
	if len(j.Spec.Aggregate) == 0 {
		rows := j.second.Offenders(func(row int) bool {
			return repeated(j.link.Second[row])
		}, func(row int) string {
			return frame.KeyAt(second, row)
		})
		if rows != "" {
			return j.Spec.Matches[0].Pos.Errorf("the key %q has duplicates on %s", listed(j.Spec.Matches), rows).
				WithHint("add the columns that make it unique, pick one row with the join's `where`, " +
					"or collapse the rows with `aggregate`")
		}
	}
	for _, column := range slices.Concat(first, second) {
		j.warn(roundingWarning(column))
	}
	if alone != nil {
		j.warn(note.JoinUnmatched.With(words.Count(len(alone), "row")).Privately(someKeys(first, alone)))
	}
	if unused != nil {
		j.warn(note.JoinUnused.With(words.Count(len(unused), "row")).Privately(someKeys(second, unused)))
	}
	return nil
}

// unmatched lists the rows whose key the other file lacks.
func unmatched(codes, usesInOther []int32) (rows []int) {
	for row, code := range codes {
		if code < 0 || usesInOther[code] == 0 {
			rows = append(rows, row)
		}
	}
	return rows
}

func someKeys(columns []*frame.Column, rows []int) string {
	const mostSearched = 1000
	var keys []string
	for _, row := range rows[:min(len(rows), mostSearched)] {
		keys = append(keys, frame.KeyAt(columns, row))
	}
	return firstFew(keys)
}

func (j *joining) addColumns(w *Wave) {
	rows := j.link.Partners()
	var columns []*frame.Column
	for _, column := range j.second.Columns {
		if !slices.Contains(j.Hidden, column.Name) {
			columns = append(columns, column.Take(rows))
			w.Doubts.Carry(j.second.Doubts, column, columns[len(columns)-1], rows)
		}
	}
	w.Frame = w.Extended(columns).PlacedBeside(j.second.Frame, rows)
	const mostShown = 10
	shared := slices.DeleteFunc(slices.Clone(j.Hidden), func(name string) bool {
		return hasName(schema.Values(j.Spec.Matches), name)
	})
	if len(shared) > mostShown {
		shared = append(shared[:mostShown], fmt.Sprintf("and %d more", len(shared)-mostShown))
	}
	if len(shared) > 0 {
		j.note(note.JoinSharedColumns.With(strings.Join(shared, ", ")))
	}
}
