package simulations

import (
	"fmt"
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

// marginsOfMean gives the margins of a's mean and of b's, from a spec with one simulation of that measure.
func marginsOfMean(t *testing.T, spec string) (a, b float64) {
	data := "y\n"
	for row := range 200 {
		data += fmt.Sprintln(math.Pow((float64(row)+0.5)/200, -0.5))
	}
	c := analysis.NewCompiler(stagetest.Sources(t, "version: 2\nsources: {s: {path: data.csv}}\n"+spec, data))
	Compile(c)
	rows := stagetest.Tables(t, c.Builder).Coverage
	return rows[0].Margin, rows[1].Margin
}

func TestAParetoTailWidensItsOwnSideAlone(t *testing.T) {
	for name, spec := range map[string]string{
		"survey": `welfare: {plain: {value: y}, long: {value: y%s}}
simulations: {s: {a: plain, b: long, replications: 25, measures: mean}}`,
		"distribution": `simulations:
  s: {a: "pareto(1, 2)", b: {distribution: "pareto(1, 2)"%s}, n: 200, replications: 25, measures: mean}`,
	} {
		plainA, plainB := marginsOfMean(t, fmt.Sprintf(spec, ""))
		a, b := marginsOfMean(t, fmt.Sprintf(spec, ", tail: pareto"))
		if a != plainA || !(b > plainB) {
			t.Errorf("%s: the margins go from %v and %v to %v and %v", name, plainA, plainB, a, b)
		}
	}
}
