package population

import (
	"slices"
	"testing"

	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/stagetest"
)

func TestWelfareRulesApplyInOrderAndAreCounted(t *testing.T) {
	c := NewPlanner(stagetest.Sources(t, `version: 1
sources: {s: {path: data.csv}}
welfare: {y: {value: income, scale: size, deflator: 2, persons: size, negatives: zero, ceiling: 20}}
`, "income,size\n100,1\n40,2\n-8,1\n,3\n"), survey.ErrorMethod{})
	ref := c.Population(c.WavesOf("y")[0], schema.Text{})
	p := ref.From(stagetest.Inputs(t, c.Builder, ref.Stage()))
	if s := p.Domain[0]; !slices.Equal(s.Y, []float64{0, 10, 20}) || !slices.Equal(s.W, []float64{1, 2, 1}) {
		t.Error(s.Y, s.W)
	}
	if p.row.Rows != 4 || p.row.RowsUsed != 3 || p.row.RowsMissing != 1 || p.row.RowsNegative != 1 || p.row.Population != 4 {
		t.Errorf("%+v", p.row)
	}
}
