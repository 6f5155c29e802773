package measure

import (
	"math"
	"slices"

	"povpipe/internal/base/formula"
	"povpipe/internal/base/note"
	"povpipe/internal/stats/survey"
)

// Axis is what a curve's x measures.
type Axis string

const (
	WelfareAxis  Axis = "welfare"
	DistanceAxis Axis = "distance below the line"
	MultipleAxis Axis = "multiple of the line"
	ShareAxis    Axis = "population share"
	LineAxis     Axis = "poverty line"
)

// CurveEntry is all that is known of a curve.
type CurveEntry struct {
	Entry
	Axis     Axis
	Vertical string // the label of a figure's y axis, where it does not depend on the argument

	bounds     bounds // nil if compute sets them
	hasTwoEnds bool   // its last points rest on the few richest rows, as its first do on the few poorest
	compute    func(c *Curve, s Subject, x survey.Estimate) survey.Estimate
}

const (
	maxOrder = 10
	tipPaper = "Jenkins and Lambert (1997); Barrett, Donald and Hsu (2015)"
)

// Curves documents every curve.
func Curves() []CurveEntry { return curves }

// Curve is a curve with its argument.
type Curve struct {
	CurveEntry
	Text    string   // as typed
	Order   int      // of a dominance curve, else 0
	Measure *Measure // of across_lines, else nil
}

// ParseCurve reads a curve. Its error is a *formula.Error.
func ParseCurve(text string) (*Curve, error) {
	n, err := formula.Parse(text)
	if err != nil {
		return nil, err
	}
	var known []string
	for _, d := range curves {
		known = append(known, d.Name)
	}
	if n.Kind != formula.Name && n.Kind != formula.Call {
		return nil, n.Errorf("povpipe explain lists them", "expected the name of one curve")
	}
	index := slices.Index(known, n.Text)
	if index < 0 {
		return nil, n.Unknown("curve", known)
	}
	c := &Curve{CurveEntry: curves[index], Text: text}
	if c.Axis == LineAxis && len(n.Args) == 1 {
		c.Measure, err = compile(n.Args[0])
		if err == nil && !c.Measure.NeedsLine {
			err = n.Args[0].Errorf("use a poverty measure, such as headcount", "this measure does not depend on a line")
		}
		return c, err
	}
	args, err := c.arguments(n)
	if len(args) == 1 {
		c.Order = int(args[0])
	}
	return c, err
}

// Estimate computes the curve at ascending points.
func (c *Curve) Estimate(s Subject, x []float64) survey.Estimate {
	if why := s.obstacle(c.NeedsLine); why != nil {
		return survey.Undefined(len(x), why)
	}
	curve := c.compute(c, s, survey.Constant(x...))
	switch {
	case c.Order == 1:
		curve = curve.AsShareOf(s.Sample, 1)
	case c.Order > 1:
		curve = nonNegative(s, x, curve)
	case c.bounds != nil:
		curve = c.bounds(s, x, curve)
	}
	return curve.RestingOn(func(k int) int { return c.RowsAt(s, x[k]) })
}

// Slopes gives the curve's derivative at ascending points, by the kernel density where it is a step function.
func (c *Curve) Slopes(s Subject, x []float64) []float64 {
	const marker = "x"
	return c.compute(c, s, survey.Constant(x...).WithOutsideError(marker, 1)).OutsideError(marker)
}

// CautionAt says why one point should be read with care, if it should.
func (c *Curve) CautionAt(x float64) note.List {
	if c.Name != "quantile" {
		return nil
	}
	return extremeNote(x)
}

// IsTIP reports whether the curve is one of the two TIP curves.
func (c *Curve) IsTIP() bool { return c.Name == "tip" || c.Name == "tip_normalized" }

// IsLorenz reports whether the curve is one of the two Lorenz curves.
func (c *Curve) IsLorenz() bool { return c.Name == "lorenz" || c.Name == "generalized_lorenz" }

// IsNormalized reports whether the curve is in units of the line.
func (c *Curve) IsNormalized() bool {
	return c.Name == "tip_normalized" || c.Name == "gap_quantile_normalized" || c.Name == "dominance_scaled"
}

func (s Subject) dominance(x survey.Estimate, order int) survey.Estimate {
	return s.Shortfall(x, order-1, s.Strict).Times(1 / math.Gamma(float64(order)))
}

func (s Subject) gapQuantile(p survey.Estimate) survey.Estimate {
	return s.Line.Sub(s.Quantile(p)).Max(survey.Constant(0))
}

// tip is E[(q - y)+] + p (z - q), with q = min(Q(p), z) held fixed.
func (s Subject) tip(p survey.Estimate) survey.Estimate {
	z := s.Line.Value[0]
	shares := p.Value
	knots := mapped(s.Quantiles(shares), func(q float64) float64 { return min(q, z) })
	curve := s.Shortfall(survey.Constant(knots...), 1, false)
	values := make([]float64, len(shares))
	for k, p := range shares {
		values[k] = curve.Value[k] + p*(z-knots[k])
	}
	return curve.WithValue(values).Through(s.Line, func() []float64 {
		headcount := s.Share(s.poorRows())
		return mapped(shares, func(p float64) float64 { return min(p, headcount) })
	}).Through(p, func() []float64 { return mapped(knots, func(q float64) float64 { return z - q }) })
}
