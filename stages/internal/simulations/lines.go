package simulations

import (
	"cmp"
	"slices"

	"povpipe/internal/stats/simulate"
	"povpipe/schema"
)

// studyLines says how the samples find each line that the plan uses. It returns
// the columns of lines, after an unset one for welfare as it is.
func (c *compiler) studyLines(plan *studyPlan, sides [2]simulatedSide) (columns []schema.Text) {
	var names []string
	for _, test := range plan.Tests {
		names = append(names, test.Plan.Line)
	}
	for _, set := range plan.Sets {
		names = append(names, set.Line)
	}
	for _, curve := range plan.Curves {
		names = append(names, curve.Plan.Line)
	}
	plan.Lines = map[string]simulate.Line{}
	columns = []schema.Text{{}}
	for _, name := range names {
		if _, done := plan.Lines[name]; done || name == "" {
			continue
		}
		spec, _ := c.Spec.Lines.Get(name)
		line := simulate.Line{Name: name, StdError: spec.StdError.Value, Strict: spec.Strict.Value}
		switch {
		case spec.Column.IsSet() && sides[0].Plan == nil:
			c.Problems.Add(
				spec.Column.Pos.Errorf("the simulation %q draws from distributions, which have no columns", plan.Name).
					WithHint("give it a line with a `value`"),
			)
		case spec.Column.IsSet():
			line.Formulas = [2]string{"1", "1"}
			line.View = len(columns)
			columns = append(columns, spec.Column)
		default:
			line.Formulas, line.From = c.lineBySide(spec, plan.Name, sides)
		}
		plan.Lines[name] = line
	}
	return columns
}

func (c *compiler) lineBySide(
	line schema.Line,
	study string,
	sides [2]simulatedSide,
) (formulas [2]string, from [2]int) {
	from = [2]int{0, 1}
	if line.Wave.IsSet() {
		anchor := slices.IndexFunc(sides[:], func(s simulatedSide) bool { return s.waveName() == line.Wave.Value })
		if anchor < 0 {
			c.Problems.Add(
				line.Wave.Pos.Errorf("the simulation %q draws the waves %q and %q, and the line is anchored in neither",
					study, sides[0].waveName(), sides[1].waveName()).
					WithHint("give the simulation a line that is anchored in one of them, or a number"),
			)
		}
		from = [2]int{anchor, anchor}
	}
	for i, s := range sides {
		value, ok := line.Value.In(s.waveName())
		formulas[i] = value.Value
		if !ok {
			c.Problems.Add(
				line.Value.Pos.Errorf("the line has no value for the wave %q of the simulation %q", s.waveName(), study).
					WithHint("add the wave to this map"),
			)
		}
	}
	return formulas, from
}

// waveName is what a line calls the side: its survey's wave, or else a or b.
func (s simulatedSide) waveName() string {
	if s.Plan == nil {
		return s.name
	}
	return cmp.Or(s.Label, s.name)
}
