package simulations

import (
	"math"
	"testing"

	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/stagetest"
)

func TestShardsAddUpToTheReplications(t *testing.T) {
	c := analysis.NewCompiler(stagetest.Sources(t, `version: 1
sources: {s: {path: data.csv, wave: year}}
welfare: {y: {value: y}}
lines: {z: 2.5}
simulations: {s: {a: "lognormal(0, 0.5)", b: "lognormal(2, 0.5)", n: 200, replications: 60, measures: mean}}
`, "year,region,y\n1,n,1\n1,n,2\n1,s,3\n1,s,6\n2,n,2\n2,n,4\n2,s,6\n2,s,12\n"))
	Compile(c)
	tables := stagetest.Tables(t, c.Builder)
	if len(tables.Coverage) != 3 {
		t.Fatal(tables.Coverage)
	}
	a, change := tables.Coverage[0], tables.Coverage[2]
	if math.Abs(a.Truth-math.Exp(0.125)) > 1e-3 || change.ExcludesZero != 1 || math.Abs(a.StdError-math.Sqrt(a.Rate*(1-a.Rate)/60)) > 1e-12 {
		t.Errorf("%+v", tables.Coverage)
	}
}
