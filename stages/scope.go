package stages

import (
	"slices"

	"povpipe/internal/stats/measure"
	"povpipe/schema"
)

// welfareOf lists the welfare variables that an analysis runs on.
func (c *compiler) welfareOf(scope schema.Scope, at schema.Pos) []string {
	declared := c.spec.Welfare.Keys()
	switch {
	case len(declared) == 0:
		c.problems.Add(at.Errorf("no welfare variable is declared").WithHint("add `welfare` to the spec"))
		return nil
	case len(scope.Welfare) == 0 && len(declared) > 1:
		c.problems.Add(at.Errorf("several welfare variables are declared, so `welfare` must say which").Suggesting("", declared))
		return nil
	case len(scope.Welfare) == 0:
		return declared
	}
	var names []string
	for _, name := range c.distinct(scope.Welfare) {
		if slices.Contains(declared, name.Value) {
			names = append(names, name.Value)
		} else {
			c.problems.Add(name.Pos.Errorf("unknown welfare variable %q", name.Value).Suggesting(name.Value, declared))
		}
	}
	return names
}

// distinct refuses repeats, which would give tables two rows with one name.
func (c *compiler) distinct(list []schema.Text) []schema.Text {
	var kept []schema.Text
	for _, item := range list {
		if slices.Contains(schema.Values(kept), item.Value) {
			c.problems.Add(item.Pos.Errorf("%q is listed twice", item.Value).WithHint("remove one"))
		} else {
			kept = append(kept, item)
		}
	}
	return kept
}

// splitsOf lists everyone, and then each by column in turn.
func (c *compiler) splitsOf(scope schema.Scope) []split {
	c.needExpression(unreadableWave(), scope.Where)
	splits := []split{{Where: scope.Where}}
	for _, by := range c.distinct(scope.By) {
		splits = append(splits, split{By: by, Where: scope.Where})
	}
	return splits
}

// measureSet is the measures that share a line, or that need none.
type measureSet struct {
	Line     string
	Measures []schema.Text
}

// measureSets checks measures and lines, and pairs them up.
func (c *compiler) measureSets(measures, lines []schema.Text) []measureSet {
	var withLine, without []schema.Text
	for _, text := range c.distinct(measures) {
		switch m, err := measure.Parse(text.Value); {
		case err != nil:
			c.problems.Add(problemIn(text, err))
		case m.NeedsLine && len(lines) == 0:
			c.problems.Add(text.Pos.Errorf("%s needs a poverty line", text.Value).WithHint("add `lines` to this analysis, naming lines that the spec declares"))
		case m.NeedsLine:
			withLine = append(withLine, text)
		default:
			without = append(without, text)
		}
	}
	var sets []measureSet
	for _, line := range c.distinct(lines) {
		if c.knownLine(line) && withLine != nil {
			sets = append(sets, measureSet{line.Value, withLine})
		}
	}
	if without != nil {
		sets = append(sets, measureSet{"", without})
	}
	return sets
}

func (s measureSet) parsed() ([]*measure.Measure, error) {
	measures := make([]*measure.Measure, len(s.Measures))
	for i, text := range s.Measures {
		var err error
		if measures[i], err = measure.Parse(text.Value); err != nil {
			return nil, problemIn(text, err)
		}
	}
	return measures, nil
}

// subjectName names the stage of an analysis.
func subjectName(kind string, s schema.Subject, more ...string) string {
	return stageName(kind, append([]string{s.Analysis, s.Welfare, s.Wave, tagged("by", s.By)}, more...)...)
}
