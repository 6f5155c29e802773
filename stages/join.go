package stages

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/schema"
)

// joinStep adds one file's columns to a wave. Its notes are stored with results, so they name it by number and not by path.
type joinStep struct {
	Number          int
	Spec            schema.Join // with Matches filled in
	KeyDerive       schema.Map[schema.Text]
	Missing         schema.Map[[]schema.Text]
	Hidden          []string // its columns whose names the wave already has
	HoldsWaves      bool     // whether the file may also have rows for other waves
	RepeatsExpected bool     // whether the wave's rows are known to share keys
	Unmixed         []string // columns outside the key, such as the year, over which nobody means to aggregate
}

// joining is a join at work.
type joining struct {
	joinStep
	first, second *wave  // with the derived columns that the keys need; the second gathers the notes
	used          []bool // by row of the second, those that pass the join's where; nil for all
	link          frame.Link
}

func (s joinStep) apply(w *wave, file *frame.Frame) error {
	j := &joining{joinStep: s, first: &wave{Frame: w.Frame, label: w.label, labelled: frame.Labelled{}},
		second: &wave{Frame: file, labelled: frame.Labelled{}, notes: slices.Clone(file.Notes)}}
	for _, step := range []func() error{j.prepare, j.selectWave, j.restrict, j.match} {
		if err := step(); err != nil {
			return err
		}
	}
	add := j.addColumns
	if len(s.Spec.Aggregate) > 0 {
		add = j.addAggregates
	}
	if err := add(w); err != nil {
		return err
	}
	w.notes, w.warnings = append(w.notes, j.signed(j.second.notes)...), append(w.warnings, j.signed(j.second.warnings)...)
	return nil
}

func (j *joining) signed(notes []string) (signed []string) {
	for _, note := range notes {
		if note != "" {
			signed = append(signed, fmt.Sprintf("join %d on %s: %s", j.Number, listed(j.Spec.Key), note))
		}
	}
	return signed
}

func listed(names []schema.Text) string { return strings.Join(schema.Values(names), ", ") }

func (j *joining) note(note string) { j.second.notes = append(j.second.notes, note) }
func (j *joining) warn(note string) { j.second.warnings = append(j.second.warnings, note) }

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
		if columns[i], err = f.Column(name.Value); err != nil {
			return nil, problemAt(name.Pos, err)
		} else if err := f.CheckCodes(columns[i]); err != nil {
			return nil, problemAt(name.Pos, err)
		}
	}
	return columns, nil
}

func (j *joining) keys() (first, second []*frame.Column, err error) {
	if first, err = keyColumns(j.first.Frame, j.Spec.Key); err == nil {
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
			value, column = append(value, first[i].Take([]int32{0})), append(column, second[i])
		}
	}
	if value == nil {
		return nil
	}
	link, found := frame.LinkKeys(value, column), false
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
		j.second.labelled.Carry(j.second.labelled[column], taken.Columns[i], rows)
	}
	j.second.Frame = taken
}

func (j *joining) restrict() error {
	where := j.Spec.Where
	if !where.IsSet() {
		return nil
	}
	holds, err := j.second.numbers(where)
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
			j.used[row], rows = true, append(rows, int32(row))
		}
	}
	if rows == nil {
		return where.Pos.Errorf("no row of %s meets this condition", about(j.second.File, j.first.label)).WithHint("check the codes; povpipe inspect shows them")
	}
	j.warn(words.Notes(j.second.misspellings(where)...))
	j.note(counted(len(holds)-len(rows)-unknown, "its where leaves out %s of the joined file"))
	j.warn(counted(unknown, "its where is missing, and so false, on %s of the joined file"))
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
	alone, unused := unmatched(j.link.First, inSecond), unmatched(j.link.Second, inFirst)
	if len(alone) == j.first.Rows {
		return j.Spec.Key[0].Pos.Errorf("no row of %s has a match in %s: the keys of the first are like %s, and those of the second like %s",
			about(j.first.File, j.first.label), j.second.File, someKeys(first, alone), someKeys(second, unused)).
			WithHint("check that the key is coded alike in both; `matches` gives the joined file's names for it, and `derive` can recode it")
	}
	repeated := func(code int32) bool { return code >= 0 && inSecond[code] > 1 }
	if len(j.Spec.Aggregate) == 0 {
		if rows := j.second.Offenders(func(row int) bool { return repeated(j.link.Second[row]) }, func(row int) string { return frame.KeyAt(second, row) }); rows != "" {
			return j.Spec.Matches[0].Pos.Errorf("the key %q has duplicates on %s", listed(j.Spec.Matches), rows).
				WithHint("add the columns that make it unique, pick one row with the join's `where`, or collapse the rows with `aggregate`")
		}
	} else if !j.RepeatsExpected && slices.ContainsFunc(j.link.First, func(code int32) bool { return repeated(code) && inFirst[code] > 1 }) {
		j.warn("the key has duplicates in both files, so several rows get the same aggregate, which is wrong if the key lacks a column")
	}
	if alone != nil {
		j.warn(counted(len(alone), "%s of the first file found no match") + " (" + someKeys(first, alone) + "), and the joined columns are missing there")
	}
	if unused != nil {
		j.warn(counted(len(unused), "%s of the joined file found no match") + " (" + someKeys(second, unused) + "), and went unused")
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
	const mostShown, mostSearched = 3, 1000
	var keys []string
	for _, row := range rows[:min(len(rows), mostSearched)] {
		if key := frame.KeyAt(columns, row); slices.Contains(keys, key) {
			continue
		} else if len(keys) == mostShown {
			return strings.Join(keys, ", ") + ", ..."
		} else {
			keys = append(keys, key)
		}
	}
	return strings.Join(keys, ", ")
}

func (j *joining) addColumns(w *wave) error {
	rows := j.link.Partners()
	var columns []*frame.Column
	for _, column := range j.second.Columns {
		if !hasName(j.Hidden, column.Name) {
			columns = append(columns, column.Take(rows))
			w.labelled.Carry(j.second.labelled[column], columns[len(columns)-1], rows)
		}
	}
	w.Frame = w.Extended(columns).PlacedBeside(j.second.Frame, rows)
	const mostShown = 10
	shared := slices.DeleteFunc(slices.Clone(j.Hidden), func(name string) bool { return hasName(schema.Values(j.Spec.Matches), name) })
	if len(shared) > mostShown {
		shared = append(shared[:mostShown], fmt.Sprintf("and %d more", len(shared)-mostShown))
	}
	if len(shared) > 0 {
		j.note("both files have " + strings.Join(shared, ", ") + ", and the first file's values stand")
	}
	return nil
}

func (j *joining) addAggregates(w *wave) error {
	inFirst, inSecond := j.link.Uses()
	var rows, groups []int32
	for row, code := range j.link.Second {
		if code >= 0 && inFirst[code] > 0 && (j.used == nil || j.used[row]) {
			rows, groups = append(rows, int32(row)), append(groups, code)
		}
	}
	if rows == nil {
		return j.Spec.Where.Pos.Errorf("no row of %s that has a match meets this condition", j.second.File).WithHint("check the codes; povpipe inspect shows them")
	} else if len(rows) < j.second.Rows {
		j.take(rows)
	}
	for _, name := range j.Unmixed {
		if column, err := j.second.Column(name); err == nil && column.Factor().Count > 1 {
			j.warn("the joined file has several values of " + column.Name + ", which is not in the key, so the aggregates run over all of them")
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
			return problemIn(entry.Value, err)
		}
		result, gaps, err := aggregate.Evaluate(j.second.Frame, groups, j.link.Count)
		if err != nil {
			return problemIn(entry.Value, err)
		}
		column := result.Take(groupOf).Renamed(entry.Key.Value)
		columns = append(columns, column)
		j.describeAggregate(column, groupOf, gaps)
		j.warn(words.Notes(aggregate.Unmatched(j.second.Frame, labelColumn)...))
		if traced := j.second.labelled.InAggregate(aggregate, j.second.Frame); traced != nil {
			j.warn(labelWarning(column.Name, traced, func(int) bool { return true }))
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
		j.warn(fmt.Sprintf("%s has a missing operand on %s of the joined file, and is missing on %s (coalesce can fill the operand, and the join's where can leave it out)",
			column.Name, words.Count(gaps, "row"), words.Count(missing, "matched row")))
	} else if missing > 0 {
		j.warn(column.Name + " is missing on " + words.Count(missing, "matched row"))
	}
}
