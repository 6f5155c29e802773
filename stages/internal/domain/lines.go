package domain

import (
	"cmp"
	"context"
	"math"
	"slices"

	"povpipe/internal/base/words"
	"povpipe/internal/stats/measure"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/population"
)

// CheckLine checks a line as the spec declares it.
func (c *Planner) CheckLine(line schema.Line) {
	if line.Column.IsSet() {
		for _, other := range []schema.Pos{line.Value.Pos, line.Wave.Pos, line.Within.Pos} {
			if other.Line > 0 {
				c.Problems.Add(
					other.Errorf("a line given by a column takes no value, wave or within").
						WithHint("remove this key, or `column`"),
				)
			}
		}
	} else if !line.Value.IsSet() && line.Pos.Line > 0 {
		c.Problems.Add(
			line.Pos.Errorf("the line has neither a value nor a column").
				WithHint("write, for instance, `value: 0.6 * median`"),
		)
	}
	if line.StdError.Value < 0 {
		c.Problems.Add(
			line.StdError.Pos.Errorf("a standard error cannot be negative").
				WithHint("give the line's standard error, in the line's own units"),
		)
	}
	expressions := []schema.Text{line.Value.All}
	for _, entry := range line.Value.Waves {
		expressions = append(expressions, entry.Value)
	}
	for _, text := range expressions {
		if !text.IsSet() {
			continue
		}
		m, err := measure.Parse(text.Value)
		if value, isConstant := measure.ConstantValue(text.Value); err != nil {
			c.Problems.Add(dag.ProblemIn(text, err))
		} else if m.NeedsLine {
			c.Problems.Add(
				text.Pos.Errorf("a line cannot use a measure that itself needs a line").
					WithHint("use measures such as mean, median or quantile(p)"),
			)
		} else if isConstant && !(value > 0) {
			c.Problems.Add(text.Pos.Errorf("a line must be a positive number").WithHint("give it in the units of welfare"))
		}
	}
}

// KnownLine checks a reference to a line.
func (c *Planner) KnownLine(name schema.Text) bool {
	_, ok := c.Spec.Lines.Get(name.Value)
	if !ok {
		problem := name.Pos.Errorf("unknown line %q", name.Value).Suggesting(name.Value, c.Spec.Lines.Keys())
		if _, err := measure.Parse(name.Value); err == nil || problem.Hint == "" {
			problem.Hint = "declare the line under the spec's `lines`, and give its name here"
		}
		c.Problems.Add(problem)
	}
	return ok
}

// lines adds the stage that finds a line for the cells of a distribution.
func (c *Planner) lines(d population.Distribution, name string, line schema.Line, grouping Grouping) dag.Ref[lines] {
	// With a column of lines, welfare is in units of each row's own line.
	work := findLines{
		Name:     name,
		Value:    schema.Text{Value: "1", Pos: line.Column.Pos},
		StdError: line.StdError.Value,
		Strict:   line.Strict,
	}
	if !line.Column.IsSet() {
		var ok bool
		work.Value, ok = line.Value.In(d.Label)
		if !ok {
			c.Problems.Add(
				line.Value.Pos.Errorf("the line has no value for the wave %q of %s", d.Label, d.FileName()).
					WithHint("add the wave to this map"),
			)
		}
	}
	from := d
	if line.Wave.IsSet() {
		waves := c.WavesOf(d.Welfare)
		anchor := slices.Index(population.Labels(waves), line.Wave.Value)
		if anchor < 0 {
			c.Problems.Add(
				line.Wave.Pos.Errorf("the source %q has no wave %q", d.Source, line.Wave.Value).
					Suggesting(line.Wave.Value, population.Labels(waves)),
			)
			return dag.Ref[lines]{}
		}
		from = waves[anchor]
	}
	if _, isConstant := measure.ConstantValue(work.Value.Value); isConstant {
		return dag.Add(c.Builder, dag.Name("line", name, dag.Tagged("value", work.Value.Value)), work)
	}
	// An analysis's where never changes a line.
	var within Grouping
	if line.Within.Value == "group" {
		within.Keys = grouping.Keys
	}
	work.PerGroup = !within.isEveryone()
	work.Wave = from.Label
	work.From = c.partition(from, schema.Text{}, within)
	stage := within.stageName("line", name, d.Welfare, from.Label)
	if line.Value.Waves != nil {
		stage = dag.Name(stage, dag.Tagged("for", d.Label))
	}
	return dag.Add(c.Builder, stage, work)
}

// lines is one line for everyone, or one for each cell.
type lines struct {
	name     string
	strict   schema.Flag
	everyone *measure.Line // with a line for each cell, the undefined line of a cell that their wave lacks
	byCell   map[cellName]*measure.Line
}

// of is nil if the analysis has no line.
func (l *lines) of(cell cellName) *measure.Line {
	if l == nil {
		return nil
	}
	return cmp.Or(l.byCell[cell], l.everyone)
}

type findLines struct {
	From       dag.Ref[partition] // nothing if the line reads no data
	Name, Wave string
	Value      schema.Text
	StdError   float64
	Strict     schema.Flag
	PerGroup   bool
}

func (f findLines) Run(ctx context.Context, in dag.Inputs) (*lines, error) {
	formula, err := measure.Parse(f.Value.Value)
	if err != nil {
		return nil, dag.ProblemIn(f.Value, err)
	}
	rule := measure.Rule{Name: f.Name, Formula: formula, StdError: f.StdError, Strict: f.Strict.Value}
	found := &lines{name: f.Name, strict: f.Strict, byCell: map[cellName]*measure.Line{}}
	from := f.From.From(in)
	if from == nil {
		found.everyone, err = rule.On(ctx, nil)
		return found, err
	}
	found.everyone, err = rule.On(ctx, from.domain(""))
	if err != nil {
		return nil, err
	}
	if !f.PerGroup {
		return found, f.checkPositive(found.everyone)
	}
	for cell, domain := range from.domains {
		// A line gives away the welfare behind it, even where it is applied to a larger group in another wave.
		domain = from.suppression.publishable(domain)
		found.byCell[cell], err = rule.On(ctx, domain)
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

func (f findLines) checkPositive(line *measure.Line) error {
	z := line.Value()
	if z > 0 {
		return nil
	}
	reason := "it comes to " + words.Exact(z)
	if math.IsNaN(z) {
		reason = "it is " + line.Result.NotesAt(0).String()
	}
	return f.Value.Pos.Errorf("%s must be positive, but %s", dag.InWave("the line", f.Wave), reason).
		WithHint("check the welfare variable, or give the line a floor, as in max(1, 0.5 * median)")
}
