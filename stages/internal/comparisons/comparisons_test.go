package comparisons

import (
	"math"
	"slices"
	"testing"

	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/stagetest"
)

func TestDifferencesAreBMinusA(t *testing.T) {
	c := analysis.NewCompiler(stagetest.Sources(t, `version: 1
sources: {s: {path: data.csv, wave: year}}
welfare: {y: {value: y}}
lines: {z: 2.5}
comparisons: {c: {across: wave, measures: mean, by: region}}
`, "year,region,y\n1,n,1\n1,n,2\n1,s,3\n1,s,6\n2,n,2\n2,n,4\n2,s,6\n2,s,12\n"))
	Compile(c)
	tables := stagetest.Tables(t, c.Builder)
	var got []float64
	for _, row := range tables.Differences {
		got = append(got, row.Estimate)
	}
	// The variances of the two means are 14/12 and 56/12.
	if !slices.Equal(got, []float64{3, 1.5, 4.5}) || math.Abs(tables.Differences[0].StdError-math.Sqrt(70./12)) > 1e-12 {
		t.Errorf("%+v", tables.Differences)
	}
}
