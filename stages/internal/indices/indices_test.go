package indices

import (
	"fmt"
	"slices"
	"testing"

	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/stagetest"
)

func TestEachWaveAndGroupGetsARow(t *testing.T) {
	c := analysis.NewCompiler(stagetest.Sources(t, `version: 1
sources: {s: {path: data.csv, wave: year}}
welfare: {y: {value: y}}
lines: {z: 2.5}
indices: {i: {lines: z, measures: headcount, by: region}}
`, "year,region,y\n1,n,1\n1,n,2\n1,s,3\n1,s,6\n2,n,2\n2,n,4\n2,s,6\n2,s,12\n"))
	Compile(c)
	tables := stagetest.Tables(t, c.Builder)
	var got []string
	for _, row := range tables.Indices {
		got = append(got, fmt.Sprint(row.Wave, row.Group, " ", row.Estimate, " of ", row.N))
	}
	if want := []string{"1 0.5 of 4", "1n 1 of 2", "1s 0 of 2", "2 0.25 of 4", "2n 0.5 of 2", "2s 0 of 2"}; !slices.Equal(got, want) {
		t.Error(got)
	}
}
