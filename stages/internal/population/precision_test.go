package population

import (
	"testing"

	"povpipe/stages/internal/stagetest"
)

func TestSinglePrecisionReachesTheSampleFromAnyPartOfWelfare(t *testing.T) {
	const source = "version: 1\nsources: {s: {path: data.csv, where: double + single + size > 0}}\n"
	for analysis, want := range map[string]bool{
		"welfare: {y: {value: double}}":                               false,
		"welfare: {y: {value: 7 * single}}":                           true,
		"welfare: {y: {value: double, scale: single}}":                true,
		"welfare: {y: {value: double, scale: size}}":                  false,
		"welfare: {y: {value: double}}\nlines: {z: {column: single}}": true,
	} {
		c := stagetest.Sources(t, source+analysis, "double,single,size\n2.15,1.5,2\n3.65,2.25,3\n")
		welfare, _ := c.Spec.Welfare.Get("y")
		line, _ := c.Spec.Lines.Get("z")
		build := buildPopulation{Wave: c.SourceWaves("s")[0].Wave, Spec: welfare, LineColumn: line.Column}
		in := stagetest.Inputs(t, c.Builder, build.Wave.Stage())
		for _, column := range build.Wave.From(in).Columns {
			column.IsSingle = column.Name != "double"
		}
		p, err := build.Run(t.Context(), in)
		if err != nil {
			t.Fatal(analysis, err)
		}
		if got := p.Domain[0].Traits.IsSinglePrecision; got != want {
			t.Errorf("%s: %v", analysis, got)
		}
	}
}
