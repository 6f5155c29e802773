package stages

import (
	"context"
	"math"
	"slices"

	"povpipe/engine"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
)

// curvePlan is a checked curve, with its line and grid.
type curvePlan struct {
	Curve  string
	Line   string
	Grid   measure.Grid
	Unused string // a line that was given and has no effect
}

func (c *compiler) checkCurve(at schema.Pos, text, line schema.Text, grid schema.Grid, mostPoints int) (plan curvePlan, curve *measure.Curve) {
	if !text.IsSet() {
		return plan, nil
	}
	curve, err := measure.ParseCurve(text.Value)
	if err != nil {
		c.problems.Add(problemIn(text, err))
		return plan, nil
	}
	plan = curvePlan{Curve: text.Value, Grid: c.checkGrid(at, grid, curve, mostPoints)}
	switch declared, _ := c.spec.Lines.Get(line.Value); {
	case !line.IsSet() && curve.NeedsLine:
		c.problems.Add(text.Pos.Errorf("%s needs a poverty line", text.Value).WithHint("add `line`, naming a line that the spec declares"))
	case !line.IsSet() || !c.knownLine(line):
	case curve.NeedsLine || declared.Column.IsSet():
		plan.Line = line.Value
	default:
		plan.Unused = line.Value
	}
	return plan, curve
}

func (p curvePlan) warnings(subject string) []schema.WarningRow {
	if p.Unused == "" {
		return nil
	}
	return warningsAbout(subject, "the curve "+p.Curve+" does not depend on a line, so the line "+p.Unused+" has no effect")
}

func (c *compiler) checkGrid(at schema.Pos, spec schema.Grid, curve *measure.Curve, mostPoints int) measure.Grid {
	grid := measure.Grid{Points: spec.Points.Value}
	switch {
	case len(spec.At) > 0 && (spec.Range != nil || spec.Points.IsSet()):
		c.problems.Add(spec.At[0].Pos.Errorf("a grid is either `at`, or `range` and `points`").WithHint("remove one of them"))
	case len(spec.At) > mostPoints:
		c.problems.Add(spec.At[0].Pos.Errorf("the grid has %d points, and the limit here is %d", len(spec.At), mostPoints).WithHint("use fewer"))
	case len(spec.At) > 0:
		grid.At = schema.Values(spec.At)
	case len(spec.Range) == 2 && spec.Range[0].Value >= spec.Range[1].Value:
		c.problems.Add(spec.Range[0].Pos.Errorf("the range is reversed or empty").WithHint("write [from, to] with from below to; for one point use `at`"))
	case len(spec.Range) == 2:
		grid.Range = schema.Values(spec.Range)
	case len(spec.Range) > 0:
		c.problems.Add(spec.Range[0].Pos.Errorf("a range has two numbers, not %d", len(spec.Range)).WithHint("write [from, to], with no thousands separators"))
	case spec.Range != nil || spec.At != nil:
		c.problems.Add(at.Errorf("the grid is empty").WithHint("write `range: [from, to]` or `at: [x, ...]`"))
	case curve.Axis != measure.ShareAxis:
		c.problems.Add(at.Errorf("%s needs a grid of %s", curve.Text, curve.Axis).WithHint("add `range: [from, to]` or `at: [x, ...]`"))
	}
	if fewest := 1 + len(grid.Range)/2; spec.Points.IsSet() && (grid.Points < fewest || grid.Points > mostPoints) {
		c.problems.Add(spec.Points.Pos.Errorf("points must be from %d to the limit of %d", fewest, mostPoints).WithHint("leave it out for the default"))
	}
	for _, x := range slices.Concat(spec.At, spec.Range) {
		if curve.Axis == measure.ShareAxis && (x.Value < 0 || x.Value > 1) {
			c.problems.Add(x.Pos.Errorf("the points of %s are population shares, from 0 to 1", curve.Text).WithHint("write 0.4 for the poorest 40%%"))
		} else if curve.Axis == measure.LineAxis && x.Value <= 0 {
			c.problems.Add(x.Pos.Errorf("the points of %s are poverty lines, which must be positive", curve.Text).WithHint("start the grid above 0"))
		}
	}
	return grid
}

func (c *compiler) curve(name string, spec schema.Curve) {
	plan, _ := c.checkCurve(spec.Pos, spec.Curve, spec.Line, spec.Grid, maxCurvePoints)
	splits := c.splitsOf(spec.Scope)
	for _, welfare := range c.welfareOf(spec.Scope, spec.Pos) {
		for _, d := range c.wavesOf(welfare) {
			for _, s := range splits {
				work := computeCurves{Subject: schema.Subject{Analysis: name, Welfare: welfare, Wave: d.label, By: s.By.Value}, Plan: plan, Inference: c.inference, at: spec.Pos}
				c.Targets = append(c.Targets, engine.AddKept(c.Graph, subjectName("curves", work.Subject), work, c.side(d, plan.Line, s)...))
			}
		}
	}
}

// computeCurves gives one curve for each group, with its intervals and band.
type computeCurves struct {
	Subject   schema.Subject
	Plan      curvePlan
	Inference inference

	at schema.Pos
}

func (w computeCurves) Run(ctx context.Context, inputs []any) (*schema.Tables, error) {
	const defaultPoints = 100
	s, x := sideFrom(inputs), w.Plan.Grid.Values(defaultPoints)
	curve, err := measure.ParseCurve(w.Plan.Curve)
	if err != nil {
		return nil, err
	}
	if rows := len(x) * len(s.by); rows > maxCurveRows {
		return nil, w.at.Errorf("%d points for each of %d groups make %d rows, and the limit is %d", len(x), len(s.by), rows, maxCurveRows).WithHint("use fewer points or groups")
	}
	tables, err := tablesInParallel(ctx, len(s.by), func(i int) (*schema.Tables, error) {
		result, err := s.published(cell{by: s.by[i].Key}).Curve(ctx, curve, x)
		if err != nil {
			return nil, err
		}
		subject := w.Subject
		subject.Group = s.by[i].Label
		key := random.NewKey(w.Inference.Seed, "band", subject.Analysis, subject.Welfare, subject.Wave, subject.By, s.by[i].Key)
		factor, err := result.BandFactor(ctx, key, w.Inference.Level)
		// Simulation noise or few degrees of freedom must not leave the band inside the pointwise intervals.
		all, df := intervals(result, w.Inference.Level)
		factor = math.Max(factor, survey.CriticalT(w.Inference.Level, slices.Min(df)))
		part := new(schema.Tables)
		for k, interval := range all {
			part.Curves = append(part.Curves, schema.CurveRow{Subject: subject, Interval: interval,
				CurvePoint: schema.CurvePoint{Line: w.Plan.Line, Curve: w.Plan.Curve, X: x[k]},
				BandLow:    interval.Estimate - factor*interval.StdError, BandHigh: interval.Estimate + factor*interval.StdError,
				Note: words.Notes(result.NoteAt(k), curve.CautionAt(x[k]), s.caution)})
		}
		return part, err
	})
	if err != nil {
		return nil, blame(ctx, w.at, err)
	}
	var undefined blanks
	for _, row := range tables.Curves {
		undefined.check(row.Curve, row.Interval, row.Note)
	}
	tables.Warnings = slices.Concat(undefined.warnings("curves", w.Subject), w.Plan.warnings("curves "+w.Subject.Analysis), s.warnings)
	return tables, nil
}
