package stages

import (
	"context"
	"math"
	"slices"

	"povpipe/engine"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
)

// split says how a population is divided. Any part may be unset.
type split struct {
	By, Across schema.Text // columns
	Where      schema.Text
}

func (s split) names() []string {
	return []string{tagged("by", s.By.Value), tagged("across", s.Across.Value), tagged("where", s.Where.Value)}
}

// level is one value of a column. Its key matches across waves; its label is printed.
type level struct{ Key, Label string }

// cell names a group by the keys of its by and across levels, which are empty where there is no such column.
type cell struct{ by, across string }

// groups is a population divided up, each part still in order of welfare.
type groups struct {
	by, across []level // each has one blank level if there is no such column
	domains    map[cell]survey.Domain
	nobody     survey.Domain
	minRows    int // groups with fewer rows are suppressed
	warnings   []schema.WarningRow
	caution    string
}

// domain is empty for a group that this wave does not have.
func (g *groups) domain(key cell) survey.Domain {
	if domain, ok := g.domains[key]; ok {
		return domain
	}
	return g.nobody
}

// groups adds the stage that divides a distribution.
func (c *compiler) groups(d distribution, lineColumn schema.Text, s split) *engine.Stage {
	c.needColumn(d.wavePlan, s.By)
	c.needColumn(d.wavePlan, s.Across)
	c.needExpression(d.wavePlan, s.Where)
	var membership *engine.Stage
	if s != (split{}) {
		membership = engine.Add(c.Graph, stageName("members", append([]string{d.source, d.label}, s.names()...)...), findMembers{s}, d.stage)
	}
	name := stageName("groups", append([]string{d.welfare, d.label, tagged("over", lineColumn.Value)}, s.names()...)...)
	return engine.Add(c.Graph, name, partition{MinRows: c.spec.Suppress.MinRows.Value}, c.population(d, lineColumn), membership)
}

// members says which group each row of a wave belongs to, whatever the welfare variable.
type members struct {
	by, across []level
	cells      []cell
	cellOf     [][]int32 // by imputation and row; -1 for none
	warnings   []schema.WarningRow
}

type findMembers struct{ Split split }

func (f findMembers) Run(_ context.Context, inputs []any) (*members, error) {
	w := inputs[0].(*wave)
	m := &members{}
	by, err := m.factor(w, f.Split.By)
	if err != nil {
		return nil, err
	}
	across, err := m.factor(w, f.Split.Across)
	if err != nil {
		return nil, err
	}
	if by.Count*across.Count > maxGroups {
		return nil, f.Split.Across.Pos.Errorf("%d groups of %q times %d of %q pass the limit of %d", by.Count, f.Split.By.Value, across.Count, f.Split.Across.Value, maxGroups).
			WithHint("use coarser columns")
	}
	m.by, m.across = levelsOf(by), levelsOf(across)
	for _, b := range m.by {
		for _, a := range m.across {
			m.cells = append(m.cells, cell{b.Key, a.Key})
		}
	}
	cellOf := by.Codes
	if cellOf == nil {
		cellOf = make([]int32, w.Rows)
	}
	for row, code := range across.Codes {
		if code < 0 || cellOf[row] < 0 {
			cellOf[row] = -1
		} else {
			cellOf[row] = cellOf[row]*int32(across.Count) + code
		}
	}
	if err := m.restrict(w, f.Split.Where, cellOf); err != nil {
		return nil, err
	}
	for _, l := range w.layers {
		m.cellOf = append(m.cellOf, inLayer(l, cellOf))
	}
	return m, nil
}

// factor numbers the values that a column takes in the source's population.
func (m *members) factor(w *wave, name schema.Text) (frame.Factor, error) {
	if !name.IsSet() {
		blank := func(int32) string { return "" }
		return frame.Factor{Count: 1, Key: blank, Label: blank}, nil
	}
	all, err := w.FactorOf([]string{name.Value})
	if err != nil {
		return all, problemAt(name.Pos, err)
	}
	factor := all.Restricted(w.inPopulation)
	if factor.Count > maxGroups {
		return all, name.Pos.Errorf("the column %q of %s has %d distinct values, and the limit is %d groups", name.Value, w.File, factor.Count, maxGroups).
			WithHint("group by a category; to band a continuous column, use the source's `derive`")
	} else if factor.Count == 0 {
		return all, name.Pos.Errorf("the column %q is missing on every row of %s", name.Value, about(w.File, w.label)).WithHint("group by another column")
	}
	if slices.Contains(all.Codes, -1) {
		m.warn(w, counted(w.count(func(row int) bool { return all.Codes[row] < 0 && w.inPopulation(row) }), "left out of its groups %s where it is missing"), "column "+name.Value)
	}
	return factor, nil
}

func (m *members) warn(w *wave, note, subject string) {
	m.warnings = append(m.warnings, warningsAbout(about(subject, w.label), note)...)
}

func (m *members) restrict(w *wave, where schema.Text, cellOf []int32) error {
	if !where.IsSet() {
		return nil
	}
	holds, err := w.numbers(where)
	if err != nil {
		return err
	}
	for row, value := range holds {
		if value == 0 || math.IsNaN(value) {
			cellOf[row] = -1
		}
	}
	m.warn(w, counted(w.count(func(row int) bool { return math.IsNaN(holds[row]) && w.inPopulation(row) }), "it is missing, and so false, on %s"), "where "+where.Value)
	m.warn(w, words.Notes(w.misspellings(where)...), "where "+where.Value)
	return nil
}

type partition struct{ MinRows int }

func (w partition) Run(_ context.Context, inputs []any) (*groups, error) {
	p := inputs[0].(*population)
	g := &groups{by: []level{{}}, across: []level{{}}, domains: map[cell]survey.Domain{{}: p.Domain}, warnings: p.warnings, caution: p.caution, minRows: w.MinRows}
	for _, s := range p.Domain {
		g.nobody = append(g.nobody, survey.SortedSample(s.Design, s.Density, nil, nil, nil))
	}
	m, divided := inputs[1].(*members)
	if !divided {
		return g, nil
	}
	g.by, g.across, g.domains, g.warnings = m.by, m.across, map[cell]survey.Domain{}, slices.Concat(p.warnings, m.warnings)
	for imputation, s := range p.Domain {
		for i, part := range s.Partition(m.cellOf[imputation], len(m.cells)) {
			g.domains[m.cells[i]] = append(g.domains[m.cells[i]], part)
		}
	}
	return g, nil
}

// mergedLevels lists the levels of either of two waves. The later wave's labels win.
func mergedLevels(earlier, later []level) []level {
	merged := slices.Concat(later, earlier)
	slices.SortStableFunc(merged, func(a, b level) int { return words.CompareLabels(a.Key, b.Key) })
	return slices.CompactFunc(merged, func(a, b level) bool { return a.Key == b.Key })
}
