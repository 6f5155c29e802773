package curves

import (
	"math"
	"testing"

	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/stagetest"
)

func TestABandHoldsItsIntervals(t *testing.T) {
	c := analysis.NewCompiler(stagetest.Sources(t, `version: 1
sources: {s: {path: data.csv, wave: year}}
welfare: {y: {value: y}}
lines: {z: 2.5}
curves: {l: {curve: lorenz, at: [0.25, 0.5]}}
`, "year,region,y\n1,n,1\n1,n,2\n1,s,3\n1,s,6\n2,n,2\n2,n,4\n2,s,6\n2,s,12\n"))
	Compile(c)
	tables := stagetest.Tables(t, c.Builder)
	if len(tables.Curves) != 4 {
		t.Fatal(tables.Curves)
	}
	for i, row := range tables.Curves {
		if want := []float64{1. / 12, 3. / 12}[i%2]; math.Abs(row.Estimate-want) > 1e-15 || !(row.BandLow <= row.ConfLow && row.ConfHigh <= row.BandHigh) {
			t.Errorf("%+v", row)
		}
	}
}
