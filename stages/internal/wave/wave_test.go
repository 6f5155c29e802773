package wave_test

import (
	"testing"

	"povpipe/internal/base/note"
	"povpipe/stages/internal/stagetest"
)

func TestAWaveIsDerivedRestrictedAndGivenItsDesign(t *testing.T) {
	c := stagetest.Sources(t, `version: 1
sources:
  s:
    path: data.csv
    wave: year
    missing: {age: [99]}
    derive: {adult: age >= 18}
    where: adult
    design: {weight: w, strata: h, cluster: c}
`, "year,h,c,w,age\n2020,1,1,1,30\n2021,1,1,2,40\n2021,1,2,0,50\n2021,2,1,3,10\n2021,2,2,4,99\n")
	plans := c.SourceWaves("s")
	if len(plans) != 2 || plans[1].Label != "2021" {
		t.Fatal(plans)
	}
	w := plans[1].Wave.From(stagetest.Inputs(t, c.Builder, plans[1].Wave.Stage()))
	// Cluster codes restart in each stratum, and the design keeps the rows that where leaves out.
	if design := w.Imputations[0].Design; design.Units() != 4 || design.Strata() != 2 || w.Count(w.InPopulation) != 1 {
		t.Errorf("%d units, %d strata, %d rows", design.Units(), design.Strata(), w.Count(w.InPopulation))
	}
	if !w.Remarks.Has(note.MissingCodes) || !w.Remarks.Has(note.WeightZero) || !w.Warnings.Has(note.SourceWhereMissing) {
		t.Error(w.Remarks, w.Warnings)
	}
}

func TestAMistypedColumnIsPlacedInTheSpec(t *testing.T) {
	c := stagetest.Sources(t, "version: 1\nsources: {s: {path: data.csv, design: {weight: wieght}}}", "weight,y\n1,2\n")
	if len(c.Problems) != 1 || c.Problems[0].Pos.Key != "sources.s.design.weight" || c.Problems[0].Hint != `did you mean "weight"?` {
		t.Error(c.Problems)
	}
}
