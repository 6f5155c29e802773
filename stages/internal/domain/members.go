package domain

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/data/frame"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/wave"
)

// maxGroups bounds the cells of one grouping. Past it a run is refused before it allocates.
const maxGroups = 10_000

// members says which cell each row of a wave belongs to, whatever the welfare variable.
type members struct {
	cells    cells
	cellOf   [][]int32 // by imputation and row, a place in cells.names(); -1 for none
	warnings []schema.WarningRow
}

type findMembers struct {
	Wave     dag.Ref[wave.Wave]
	Grouping Grouping
}

func (f findMembers) Run(_ context.Context, in dag.Inputs) (*members, error) {
	return membersOf(f.Wave.From(in), f.Grouping)
}

func membersOf(w *wave.Wave, grouping Grouping) (*members, error) {
	m := &members{}
	var cellOf []int32
	var sizes []string
	count := 1
	for _, key := range grouping.Keys {
		factor, err := m.factor(w, key.Column)
		if err != nil {
			return nil, err
		}
		count *= factor.Count
		sizes = append(sizes, fmt.Sprintf("%d of %q", factor.Count, key.Column.Value))
		if count > maxGroups {
			crossed := strings.Replace(strings.Join(sizes, " times "), " of ", " groups of ", 1)
			return nil, key.Column.Pos.Errorf("%s pass the limit of %d", crossed, maxGroups).WithHint("use coarser columns")
		}
		m.cells.roles = append(m.cells.roles, key.Role)
		m.cells.levels = append(m.cells.levels, wave.LevelsOf(factor))
		cellOf = crossed(cellOf, factor)
	}
	if cellOf == nil {
		cellOf = make([]int32, w.Rows)
	}
	if err := m.restrict(w, grouping.Where, cellOf); err != nil {
		return nil, err
	}
	for _, imputation := range w.Imputations {
		m.cellOf = append(m.cellOf, wave.InImputation(imputation, cellOf))
	}
	return m, nil
}

// crossed divides each cell by one more key, in place. cellOf is nil before the first key.
func crossed(cellOf []int32, key frame.Factor) []int32 {
	if cellOf == nil {
		return key.Codes
	}
	for row, code := range key.Codes {
		if code < 0 || cellOf[row] < 0 {
			cellOf[row] = -1
		} else {
			cellOf[row] = cellOf[row]*int32(key.Count) + code
		}
	}
	return cellOf
}

// factor numbers the values that a column takes in the source's population.
func (m *members) factor(w *wave.Wave, name schema.Text) (frame.Factor, error) {
	all, err := w.FactorOf([]string{name.Value})
	if err != nil {
		return all, dag.ProblemAt(name.Pos, err)
	}
	factor := all.Restricted(w.InPopulation)
	if factor.Count > maxGroups {
		return all, name.Pos.Errorf("the column %q of %s has %d distinct values, and the limit is %d groups",
			name.Value, w.File, factor.Count, maxGroups).
			WithHint("group by a category; to band a continuous column, use the source's `derive`")
	}
	if factor.Count == 0 {
		return all, name.Pos.Errorf("the column %q is missing on every row of %s", name.Value, dag.InWave(w.File, w.Label)).
			WithHint("group by another column")
	}
	m.warn(w, "column "+name.Value, w.CodeWarnings(name))
	if slices.Contains(all.Codes, -1) {
		missing := w.Count(func(row int) bool { return all.Codes[row] < 0 && w.InPopulation(row) })
		m.warn(w, "column "+name.Value, note.GroupMissing.OnRows(missing))
	}
	return factor, nil
}

func (m *members) warn(w *wave.Wave, about string, notes note.List) {
	m.warnings = append(m.warnings, dag.Warnings(dag.InWave(about, w.Label), notes)...)
}

func (m *members) restrict(w *wave.Wave, where schema.Text, cellOf []int32) error {
	if !where.IsSet() {
		return nil
	}
	holds, err := w.Numbers(where)
	if err != nil {
		return err
	}
	for row, value := range holds {
		if value == 0 || math.IsNaN(value) {
			cellOf[row] = -1
		}
	}
	missing := w.Count(func(row int) bool { return math.IsNaN(holds[row]) && w.InPopulation(row) })
	m.warn(w, "where "+where.Value, note.Join(note.WhereMissing.OnRows(missing), w.Misspellings(where)))
	return nil
}
