package analysis

import (
	"povpipe/internal/stats/measure"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// MeasureSet is the measures that share a line, or that need none.
type MeasureSet struct {
	Line     string
	Measures []schema.Text
}

// MeasureSets checks measures and lines, and pairs them up.
func (c *Compiler) MeasureSets(measures, lines []schema.Text) []MeasureSet {
	var withLine, without []schema.Text
	for _, text := range c.Distinct(measures) {
		switch m, err := measure.Parse(text.Value); {
		case err != nil:
			c.Problems.Add(dag.ProblemIn(text, err))
		case m.NeedsLine && len(lines) == 0:
			c.Problems.Add(
				text.Pos.Errorf("%s needs a poverty line", text.Value).
					WithHint("add `lines` to this analysis, naming lines that the spec declares"),
			)
		case m.NeedsLine:
			withLine = append(withLine, text)
		default:
			without = append(without, text)
		}
	}
	var sets []MeasureSet
	for _, line := range c.Distinct(lines) {
		if c.KnownLine(line) && withLine != nil {
			sets = append(sets, MeasureSet{line.Value, withLine})
		}
	}
	if without != nil {
		sets = append(sets, MeasureSet{"", without})
	}
	return sets
}

// Parsed gives the measures to a running stage.
func (s MeasureSet) Parsed() ([]*measure.Measure, error) {
	measures := make([]*measure.Measure, len(s.Measures))
	for i, text := range s.Measures {
		var err error
		measures[i], err = measure.Parse(text.Value)
		if err != nil {
			return nil, dag.ProblemIn(text, err)
		}
	}
	return measures, nil
}
