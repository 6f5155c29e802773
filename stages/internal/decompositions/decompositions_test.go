package decompositions

import (
	"maps"
	"testing"

	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/stagetest"
)

func TestDoublingAllWelfareIsAllGrowth(t *testing.T) {
	c := analysis.NewCompiler(stagetest.Sources(t, `version: 1
sources: {s: {path: data.csv, wave: year}}
welfare: {y: {value: y}}
lines: {z: 2.5}
decompositions: {d: {method: shapley, lines: z, measures: headcount}}
`, "year,region,y\n1,n,1\n1,n,2\n1,s,3\n1,s,6\n2,n,2\n2,n,4\n2,s,6\n2,s,12\n"))
	Compile(c)
	tables := stagetest.Tables(t, c.Builder)
	got := map[string]float64{}
	for _, row := range tables.Decompositions {
		got[row.Component] = row.Estimate
	}
	if want := map[string]float64{"total": -0.25, "growth": -0.25, "redistribution": 0}; !maps.Equal(got, want) {
		t.Error(got)
	}
}
