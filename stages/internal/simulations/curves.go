package simulations

import (
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/simulate"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
)

const (
	growthIncidence   = "growth_incidence"
	defaultBandPoints = 100
	maxBandPoints     = 1000
)

// curvePlan is a checked curve whose bands are scored.
type curvePlan struct {
	Name              string
	Plan              analysis.CurvePlan
	IsGrowthIncidence bool // Plan is then that of the quantiles which grow
}

func (c *compiler) checkCurves(curves schema.Map[schema.SimulationCurve]) (plans []curvePlan) {
	for _, entry := range curves {
		spec := entry.Value
		plan := curvePlan{Name: entry.Key.Value, IsGrowthIncidence: spec.Curve.Value == growthIncidence}
		if plan.IsGrowthIncidence {
			spec.Curve.Value = "quantile"
		}
		before := len(c.Problems)
		plan.Plan, _ = c.CheckCurve(spec.Pos, spec.Curve, spec.Line, spec.Grid, maxBandPoints)
		if len(c.Problems) == before && len(plan.points()) == 0 {
			c.Problems.Add(
				spec.Pos.Errorf("the growth of the very poorest or richest row has no band").
					WithHint("stay inside 0 and 1, as in `range: [0.05, 0.95]`"),
			)
		}
		plans = append(plans, plan)
	}
	return plans
}

func (p curvePlan) points() []float64 {
	x := p.Plan.Grid.Values(defaultBandPoints)
	if p.IsGrowthIncidence {
		return slices.DeleteFunc(x, func(share float64) bool { return share == 0 || share == 1 })
	}
	return x
}

func (p curvePlan) curve(lines map[string]simulate.Line) (curve simulate.Curve, err error) {
	curve = simulate.Curve{Name: p.Name, Line: lines[p.Plan.Line], X: p.points()}
	if !p.IsGrowthIncidence {
		curve.Curve, err = measure.ParseCurve(p.Plan.Curve)
	}
	return curve, err
}

// bandRows gives a row for each subject that has the curve. A curve has no single truth, and so no bias.
func (w tabulateStudy) bandRows(curve curvePlan, bands [3]simulate.Bands, known *truths) (rows []schema.CoverageRow) {
	for of, found := range bands {
		if curve.IsGrowthIncidence && simulate.Subjects[of] != "b-a" {
			continue
		}
		row := schema.CoverageRow{
			Analysis: w.Plan.Name,
			N:        known.Rows,
			Line:     curve.Plan.Line,
			Measure:  "band(" + curve.Name + ")",
			Of:       simulate.Subjects[of],
			Truth:    math.NaN(),
			Level:    w.Plan.Inference.Level,
			Bias:     math.NaN(),
			Margin:   found.Margins / float64(found.Defined),
			Banded:   found.Banded / float64(found.Defined),
			Note:     note.Join(found.Notes(), known.Notes).String(),
		}
		row.Rate, row.StdError = found.Rate(found.Covered)
		row.ExcludesZero, _ = found.Rate(found.ExcludedZero)
		rows = append(rows, row)
	}
	return rows
}
