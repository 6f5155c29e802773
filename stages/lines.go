package stages

import (
	"context"
	"fmt"
	"math"
	"slices"

	"povpipe/engine"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
)

// constantValue evaluates an expression that reads no data.
func constantValue(text string) (value float64, ok bool) {
	m, err := measure.Parse(text)
	if err != nil || !m.IsConstant {
		return 0, false
	}
	return m.Estimate(measure.Subject{}).Value[0], true
}

func (c *compiler) checkLine(line schema.Line) {
	if line.Column.IsSet() {
		for _, other := range []schema.Pos{line.Value.Pos, line.Wave.Pos, line.Within.Pos} {
			if other.Line > 0 {
				c.problems.Add(other.Errorf("a line given by a column takes no value, wave or within").WithHint("remove this key, or `column`"))
			}
		}
	} else if !line.Value.IsSet() && line.Pos.Line > 0 {
		c.problems.Add(line.Pos.Errorf("the line has neither a value nor a column").WithHint("write, for instance, `value: 0.6 * median`"))
	}
	if line.StdError.Value < 0 {
		c.problems.Add(line.StdError.Pos.Errorf("a standard error cannot be negative").WithHint("give the line's standard error, in the line's own units"))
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
		if value, isConstant := constantValue(text.Value); err != nil {
			c.problems.Add(problemIn(text, err))
		} else if m.NeedsLine {
			c.problems.Add(text.Pos.Errorf("a line cannot use a measure that itself needs a line").WithHint("use measures such as mean, median or quantile(p)"))
		} else if isConstant && !(value > 0) {
			c.problems.Add(text.Pos.Errorf("a line must be a positive number").WithHint("give it in the units of welfare"))
		}
	}
}

// knownLine checks a reference to a line.
func (c *compiler) knownLine(name schema.Text) bool {
	_, ok := c.spec.Lines.Get(name.Value)
	if !ok {
		problem := name.Pos.Errorf("unknown line %q", name.Value).Suggesting(name.Value, c.spec.Lines.Keys())
		if _, err := measure.Parse(name.Value); err == nil || problem.Hint == "" {
			problem.Hint = "declare the line under the spec's `lines`, and give its name here"
		}
		c.problems.Add(problem)
	}
	return ok
}

// side adds the two stages that an analysis of a distribution reads: its groups, and their lines (nil without a line).
func (c *compiler) side(d distribution, lineName string, s split) []*engine.Stage {
	line, _ := c.spec.Lines.Get(lineName)
	groups := c.groups(d, line.Column, s)
	if lineName == "" {
		return []*engine.Stage{groups, nil}
	}
	return []*engine.Stage{groups, c.line(d, lineName, line, s)}
}

func (c *compiler) line(d distribution, name string, line schema.Line, s split) *engine.Stage {
	work := findLines{Name: name, Value: schema.Text{Value: "1", Pos: line.Column.Pos}, StdError: line.StdError.Value, Strict: line.Strict}
	if !line.Column.IsSet() {
		var ok bool
		if work.Value, ok = line.Value.In(d.label); !ok {
			c.problems.Add(line.Value.Pos.Errorf("the line has no value for the wave %q of %s", d.label, d.file.name).WithHint("add the wave to this map"))
		}
	}
	from := d
	if waves := c.wavesOf(d.welfare); line.Wave.IsSet() {
		anchor := slices.IndexFunc(waves, func(w distribution) bool { return w.label == line.Wave.Value })
		if anchor < 0 {
			c.problems.Add(line.Wave.Pos.Errorf("the source %q has no wave %q", d.source, line.Wave.Value).Suggesting(line.Wave.Value, labelsOf(waves)))
			return nil
		}
		from = waves[anchor]
	}
	if _, isConstant := constantValue(work.Value.Value); isConstant {
		return engine.Add(c.Graph, stageName("line", name, tagged("value", work.Value.Value)), work, nil)
	}
	if s.Where = (schema.Text{}); line.Within.Value != "group" {
		s = split{}
	}
	work.PerGroup, work.Wave = s != split{}, from.label
	stage := stageName("line", append([]string{name, d.welfare, from.label}, s.names()...)...)
	if line.Value.Waves != nil {
		stage = stageName(stage, tagged("for", d.label))
	}
	return engine.Add(c.Graph, stage, work, c.groups(from, schema.Text{}, s))
}

func labelsOf(waves []distribution) []string {
	labels := make([]string, len(waves))
	for i, w := range waves {
		labels[i] = w.label
	}
	return labels
}

// lines is one line for everyone, or one for each group.
type lines struct {
	name     string
	strict   schema.Flag
	everyone *measure.Line // with per-group lines, the undefined line of a group that their wave lacks
	byGroup  map[cell]*measure.Line
}

type findLines struct {
	Name, Wave string
	Value      schema.Text
	StdError   float64
	Strict     schema.Flag
	PerGroup   bool
}

func (f findLines) Run(ctx context.Context, inputs []any) (*lines, error) {
	formula, err := measure.Parse(f.Value.Value)
	if err != nil {
		return nil, problemIn(f.Value, err)
	}
	rule := measure.Rule{Name: f.Name, Formula: formula, StdError: f.StdError, Strict: f.Strict.Value}
	found := &lines{name: f.Name, strict: f.Strict, byGroup: map[cell]*measure.Line{}}
	from, readsData := inputs[0].(*groups)
	if !readsData {
		found.everyone, err = rule.On(ctx, nil)
		return found, err
	}
	if found.everyone, err = rule.On(ctx, from.domain(cell{})); err != nil {
		return nil, err
	}
	if z := found.everyone.Value(); !f.PerGroup && !(z > 0) {
		reason := "it comes to " + words.Exact(z)
		if math.IsNaN(z) {
			reason = "it is " + found.everyone.Result.NoteAt(0)
		}
		return nil, f.Value.Pos.Errorf("%s must be positive, but %s", about("the line", f.Wave), reason).
			WithHint("check the welfare variable, or give the line a floor, as in max(1, 0.5 * median)")
	}
	for key, domain := range from.domains {
		if f.PerGroup {
			if found.byGroup[key], err = rule.On(ctx, domain); err != nil {
				return nil, err
			}
		}
	}
	return found, nil
}

// side is a distribution as a running analysis sees it.
type side struct {
	*groups
	lines *lines // nil without a line
}

// sideFrom reads the inputs that compiler.side adds.
func sideFrom(inputs []any) side {
	lines, _ := inputs[1].(*lines)
	return side{inputs[0].(*groups), lines}
}

func (s side) group(key cell) measure.Group {
	g := measure.Group{Domain: s.domain(key)}
	if s.lines != nil {
		if g.Line = s.lines.byGroup[key]; g.Line == nil {
			g.Line = s.lines.everyone
		}
	}
	return g
}

// published is group, with its rows withheld if there are too few to publish.
func (s side) published(key cell) measure.Group {
	g := s.group(key)
	if rows := g.Domain.Len(); rows == 0 || rows >= s.minRows {
		return g
	}
	withheld := measure.Group{Line: g.Line}
	for _, sample := range g.Domain {
		empty := survey.SortedSample(sample.Design, sample.Density, nil, nil, nil)
		empty.Absence = "suppressed: the group has fewer than " + words.Count(s.minRows, "row")
		withheld.Domain = append(withheld.Domain, empty)
	}
	return withheld
}

// allWarnings adds to the groups' own warnings one about rows that sit exactly on the line.
func (s side) allWarnings(welfare, wave string) []schema.WarningRow {
	if s.lines == nil || s.lines.strict.IsSet() {
		return s.warnings
	}
	rows := 0
	for key := range s.domains {
		g := s.group(key)
		rows += g.Domain[0].Cut(g.Line.Value(), false) - g.Domain[0].Cut(g.Line.Value(), true)
	}
	return slices.Concat(s.warnings, warningsAbout(about(fmt.Sprintf("line %s, welfare %s", s.lines.name, welfare), wave),
		counted(rows, "welfare is exactly on the line on %s, counted as poor, so set strict to true or false to say which you mean")))
}
