package analysis

import (
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// CurvePlan is a checked curve, with its line and grid.
type CurvePlan struct {
	Curve  string
	Line   string
	Grid   measure.Grid
	Unused string // a line that was given and has no effect
}

// CheckCurve checks a curve with its line and grid. The curve is nil if it cannot be read.
func (c *Compiler) CheckCurve(
	at schema.Pos,
	text, line schema.Text,
	grid schema.Grid,
	mostPoints int,
) (plan CurvePlan, curve *measure.Curve) {
	if !text.IsSet() {
		return plan, nil
	}
	curve, err := measure.ParseCurve(text.Value)
	if err != nil {
		c.Problems.Add(dag.ProblemIn(text, err))
		return plan, nil
	}
	plan = CurvePlan{Curve: text.Value, Grid: c.CheckGrid(at, grid, curve, mostPoints)}
	switch declared, _ := c.Spec.Lines.Get(line.Value); {
	case !line.IsSet() && curve.NeedsLine:
		c.Problems.Add(
			text.Pos.Errorf("%s needs a poverty line", text.Value).
				WithHint("add `line`, naming a line that the spec declares"),
		)
	case !line.IsSet() || !c.KnownLine(line):
	case curve.NeedsLine || declared.Column.IsSet():
		plan.Line = line.Value
	default:
		plan.Unused = line.Value
	}
	return plan, curve
}

// Warnings says if a line was given in vain.
func (p CurvePlan) Warnings(subject string) []schema.WarningRow {
	if p.Unused == "" {
		return nil
	}
	return dag.Warnings(subject, note.LineUnused.With(p.Curve, p.Unused))
}

// CheckGrid checks the points at which a curve is wanted.
func (c *Compiler) CheckGrid(at schema.Pos, spec schema.Grid, curve *measure.Curve, mostPoints int) measure.Grid {
	grid := measure.Grid{Points: spec.Points.Value}
	switch {
	case len(spec.At) > 0 && (spec.Range != nil || spec.Points.IsSet()):
		c.Problems.Add(
			spec.At[0].Pos.Errorf("a grid is either `at`, or `range` and `points`").WithHint("remove one of them"),
		)
	case len(spec.At) > mostPoints:
		c.Problems.Add(
			spec.At[0].Pos.Errorf("the grid has %d points, and the limit here is %d", len(spec.At), mostPoints).
				WithHint("use fewer"),
		)
	case len(spec.At) > 0:
		grid.At = schema.Values(spec.At)
	case len(spec.Range) == 2 && spec.Range[0].Value >= spec.Range[1].Value:
		c.Problems.Add(
			spec.Range[0].Pos.Errorf("the range is reversed or empty").
				WithHint("write [from, to] with from below to; for one point use `at`"),
		)
	case len(spec.Range) == 2:
		grid.Range = schema.Values(spec.Range)
	case len(spec.Range) > 0:
		c.Problems.Add(
			spec.Range[0].Pos.Errorf("a range has two numbers, not %d", len(spec.Range)).
				WithHint("write [from, to], with no thousands separators"),
		)
	case spec.Range != nil || spec.At != nil:
		c.Problems.Add(at.Errorf("the grid is empty").WithHint("write `range: [from, to]` or `at: [x, ...]`"))
	case curve.Axis != measure.ShareAxis:
		c.Problems.Add(
			at.Errorf("%s needs a grid of %s", curve.Text, curve.Axis).WithHint("add `range: [from, to]` or `at: [x, ...]`"),
		)
	}
	fewest := 1 + len(grid.Range)/2
	if spec.Points.IsSet() && (grid.Points < fewest || grid.Points > mostPoints) {
		c.Problems.Add(
			spec.Points.Pos.Errorf("points must be from %d to the limit of %d", fewest, mostPoints).
				WithHint("leave it out for the default"),
		)
	}
	for _, x := range slices.Concat(spec.At, spec.Range) {
		if curve.Axis == measure.ShareAxis && (x.Value < 0 || x.Value > 1) {
			c.Problems.Add(
				x.Pos.Errorf("the points of %s are population shares, from 0 to 1", curve.Text).
					WithHint("write 0.4 for the poorest 40%%"),
			)
		} else if curve.Axis == measure.LineAxis && x.Value <= 0 {
			c.Problems.Add(
				x.Pos.Errorf("the points of %s are poverty lines, which must be positive", curve.Text).
					WithHint("start the grid above 0"),
			)
		}
	}
	return grid
}
