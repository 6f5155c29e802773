package dominance

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
)

// Comparison is two curves on a test's grid.
type Comparison struct {
	Request
	Pair
	X              []float64
	CurveA, CurveB *survey.Result
	D              *survey.Result // b minus a; exactly 0 where they differ only by rounding

	observed bool           // the grid is every observed value in the range
	listed   *survey.Result // D at the points that Listed last gave
}

// Compare computes the curves that a test needs.
func Compare(ctx context.Context, request Request, pair Pair) (*Comparison, error) {
	c := &Comparison{Request: request, Pair: pair}
	c.Draws = cmp.Or(c.Draws, DefaultDraws)
	c.chooseGrid()
	var err error
	c.CurveA, c.CurveB, c.D, err = c.curvesAt(ctx, c.X)
	return c, err
}

func (c *Comparison) curvesAt(ctx context.Context, x []float64) (a, b, d *survey.Result, err error) {
	a, err = c.A.Curve(ctx, c.Curve, x)
	if err != nil {
		return nil, nil, nil, err
	}
	b, err = c.B.Curve(ctx, c.Curve, x)
	if err != nil {
		return nil, nil, nil, err
	}
	d = b.Minus(a)
	for k, gap := range d.Value {
		if math.Abs(gap) <= 1e-11*math.Abs(a.Value[k]) {
			d.Value[k] = 0
		}
	}
	return a, b, d, nil
}

func (c *Comparison) groups() [2]measure.Group { return [2]measure.Group{c.A, c.B} }

func (c *Comparison) chooseGrid() {
	c.observed = c.Test.sweeps && c.Curve.Name == "dominance" && c.Grid.Range != nil && c.Grid.Points == 0
	if c.observed {
		c.X = observedValues(c.Grid.Range[0], c.Grid.Range[1], slices.Concat(c.A.Domain, c.B.Domain))
		return
	}
	c.spreadGrid(c.Test.DefaultPoints)
	if c.Test.Name == "wald" && c.isRobust() {
		c.spreadGrid(c.waldPoints())
	}
}

func (c *Comparison) isRobust() bool { return c.A.Domain[0].IsRobust() }

func (c *Comparison) spreadGrid(defaultPoints int) {
	c.X = c.Grid.Values(defaultPoints)
	// The lowest and highest rows have no standard error, so any two samples would differ there beyond all doubt.
	if inner := slices.DeleteFunc(slices.Clone(c.X), c.isExtreme); len(inner) > 0 {
		c.X = inner
	}
	if c.Test.coarse && c.Curve.IsTIP() && c.Grid.IsOpen() {
		var headcount float64
		for _, g := range c.groups() {
			if s := g.Subject(); s.Len() > 0 {
				headcount = max(headcount, s.Share(s.Cut(s.Line.Value[0], s.Strict)))
			}
		}
		for k := range c.X {
			c.X[k] *= cmp.Or(headcount, 1)
		}
	}
}

// isQuantileCurve reports whether the curve's standard errors rest on a density at each point.
func (c *Comparison) isQuantileCurve() bool { return strings.Contains(c.Curve.Name, "quantile") }

// isExtreme reports whether the curve at x is a sample's lowest or highest welfare.
func (c *Comparison) isExtreme(x float64) bool {
	return x == 0 && c.isQuantileCurve() || x == 1 && c.Curve.Name == "quantile"
}

// observedValues merges the sorted samples between two ends, which are included.
func observedValues(from, to float64, samples []*survey.Sample) []float64 {
	merged := []float64{from, to}
	for _, s := range samples {
		inside := s.Y[s.Cut(from, false):max(s.Cut(to, true), s.Cut(from, false))]
		next := append(make([]float64, 0, len(merged)+len(inside)), from)
		for _, x := range merged[1:] {
			for ; len(inside) > 0 && inside[0] <= x; inside = inside[1:] {
				if inside[0] != x && inside[0] != next[len(next)-1] {
					next = append(next, inside[0])
				}
			}
			next = append(next, x)
		}
		merged = next
	}
	return merged
}

// Run does the test. Its error is the context's, or a *Refusal.
func (c *Comparison) Run(ctx context.Context, key random.Key) (*Outcome, error) {
	out := &Outcome{
		From:       c.X[0],
		To:         c.X[len(c.X)-1],
		Points:     len(c.X),
		Continuous: c.observed || len(c.X) >= 100 && c.Grid.At == nil,
	}
	for _, h := range c.Test.Hypotheses {
		out.Hypotheses = append(out.Hypotheses, Hypothesis{h[0], h[1], math.NaN(), math.NaN(), math.NaN()})
	}
	if err := c.chooseMethod(); err != nil {
		return nil, err
	}
	if why := c.obstacle(); why != nil {
		out.giveUp(why)
		return out, nil
	}
	out.FromBottom = c.rowsBelow(c.A, out.From, true)+c.rowsBelow(c.B, out.From, true) == 0
	out.BorneFrom, out.BorneTo = c.borne()
	out.warn(c.cautions())
	if !slices.ContainsFunc(c.D.Value, func(d float64) bool { return d != 0 }) {
		out.note(note.CurvesIdentical.With())
	}
	if c.Test.simulates(c.Method) {
		out.Draws = c.Draws
	}
	return out, c.Test.run(ctx, c, key, out)
}

func (o *Outcome) note(remark note.List) { o.Notes = note.Join(o.Notes, remark) }

func (o *Outcome) warn(remark note.List) {
	o.note(remark)
	o.Warnings = note.Join(o.Warnings, remark)
}

func (o *Outcome) giveUp(why note.List) {
	o.Undefined = true
	o.Draws = 0
	o.warn(why)
}

func (c *Comparison) chooseMethod() error {
	var unfit string
	for _, d := range c.D.Designs() {
		switch {
		case d.Replicates != nil:
			unfit = "a design given by replicate weights does not say which units to resample"
		case d.Imputation > 0:
			unfit = "resampling units would leave out the variance between imputations"
		case d.Calibration != nil:
			unfit = "resampling units would need the weights to be calibrated again in each draw"
		}
	}
	switch {
	case c.Method != "" || len(c.Test.Methods) == 0:
	case c.Test.Recenters && c.Curve.IsLorenz() && unfit == "":
		c.Method = Bootstrap
	default:
		c.Method = c.Test.Methods[0]
	}
	if unfit != "" && (c.Method == Bootstrap || c.Method == TwoStage) {
		remedy := "remove `method`"
		if c.Test.Name == "elr" {
			remedy = "use min_t, which tests the same hypotheses"
		}
		return &Refusal{Reason: "no bootstrap is sound here: " + unfit, Remedy: remedy}
	}
	return nil
}

// obstacle says why the test cannot be done.
func (c *Comparison) obstacle() note.List {
	if k := slices.IndexFunc(c.D.Value, math.IsNaN); k >= 0 {
		return c.D.NotesAt(k)
	}
	if c.D.LacksUnits() {
		return c.D.NotesAt(0)
	}
	if c.isExtreme(c.X[0]) {
		return note.GridAtExtremes.With()
	}
	top := c.X[len(c.X)-1]
	if c.rowsBelow(c.A, top, false) == 0 && c.rowsBelow(c.B, top, false) == 0 {
		if c.Curve.Axis == measure.ShareAxis {
			return note.NobodyPoorInTest.With()
		}
		return note.GridBelowData.With()
	}
	if c.Curve.Order == 1 && c.liesAboveData() {
		return note.GridAboveData.With()
	}
	return nil
}

func (c *Comparison) liesAboveData() bool {
	return c.Curve.Axis != measure.ShareAxis && c.Curve.Axis != measure.DistanceAxis &&
		c.rowsBelow(c.A, c.X[0], false) == c.A.Domain.Len() && c.rowsBelow(c.B, c.X[0], false) == c.B.Domain.Len()
}

// rowsBelow counts the rows that a curve draws on up to x, the highest or the lowest point of the grid.
func (c *Comparison) rowsBelow(g measure.Group, x float64, strict bool) int {
	s := g.Subject()
	switch {
	case c.Curve.Axis == measure.MultipleAxis:
		x *= s.Line.Value[0]
	case c.Curve.Axis == measure.DistanceAxis:
		x = s.Line.Value[0] - (c.X[0] + c.X[len(c.X)-1] - x)
	case c.Curve.Axis == measure.ShareAxis && c.Curve.NeedsLine:
		x = s.Line.Value[0]
	case c.Curve.Axis == measure.ShareAxis:
		return s.Len()
	}
	return s.Cut(x, strict || s.Strict)
}
