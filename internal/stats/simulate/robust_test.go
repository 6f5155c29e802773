package simulate

import (
	"testing"

	"povpipe/internal/stats/measure"
)

// With large clusters, the line's error cancels most of the error that a fixed line would leave.
func TestARelativeLineInLargeClustersIsCovered(t *testing.T) {
	design := clustered()
	design.Strata, design.Clusters = 15, 2
	study := Study{Population: twice("lognormal(0, 0.6)", design), Measures: []Measure{newMeasure("headcount", lineAt("0.6 * median"))}}
	study.ErrorMethod.IsRobust = true
	level := run(study, 300).Measures[0][0]
	if covered, _ := level.Rate(level.Covered); covered < 0.92 {
		t.Errorf("the interval covers %.3f", covered)
	}
}

func TestInequalityInFiveClustersGetsACaution(t *testing.T) {
	for clusters, isCautioned := range map[int]bool{5: true, 60: false} {
		design := clustered()
		design.DomainClusters = clusters
		study := Study{Population: twice("lognormal(0, 0.6)", design), Measures: []Measure{newMeasure("gini", Line{})}}
		study.ErrorMethod.IsRobust = true
		if level := run(study, 40).Measures[0][0]; (level.Warned.Count > 20) != isCautioned {
			t.Errorf("in %d clusters, %d of 40 intervals get a caution", clusters, level.Warned.Count)
		}
	}
}

// Each study is a small copy of one in docs/validation.md.
func TestRobustInferenceCoversWhereClassicDoesNot(t *testing.T) {
	const replications, mostClassic, leastRobust = 150, 0.8, 0.9
	relative := lineAt("0.6 * median")
	district := clustered()
	district.DomainClusters = 5
	level := func(tally *Tally) (Counts, int) { return tally.Measures[0][0].Counts, tally.Measures[0][0].Covered }
	change := func(tally *Tally) (Counts, int) { return tally.Measures[0][2].Counts, tally.Measures[0][2].Covered }
	band := func(tally *Tally) (Counts, int) { return tally.Curves[0][0].Counts, tally.Curves[0][0].Covered }
	for _, c := range []struct {
		name    string
		study   Study
		covered func(*Tally) (Counts, int)
	}{
		{"a heap by the line", Study{
			Population: twice("heaped(lognormal(0, 0.6), 0.565, 0.08)", clustered()),
			Measures:   []Measure{newMeasure("headcount", relative)},
		}, change},
		{"rounding", Study{
			Population: twice("rounded(lognormal(0, 0.6), 0.05)", clustered()),
			Measures:   []Measure{newMeasure("median_gap", relative)},
		}, level},
		{"a rare rate in five clusters", Study{
			Population: twice("lognormal(0, 0.6)", district),
			Measures:   []Measure{newMeasure("headcount", lineAt("0.2916"))},
		}, level},
		{"a band into the tails", Study{
			Population: twice("lognormal(0, 0.6)", clustered()),
			Curves: []Curve{{
				Curve: must(measure.ParseCurve("dominance(1)")),
				X:     measure.Grid{Range: []float64{0.18, 6}, Points: 20}.Values(0),
			}},
		}, band},
	} {
		t.Run(c.name, func(t *testing.T) {
			counts, covered := c.covered(run(c.study, replications))
			classic, _ := counts.Rate(covered)
			c.study.ErrorMethod.IsRobust = true
			counts, covered = c.covered(run(c.study, replications))
			robust, _ := counts.Rate(covered)
			if !(classic <= mostClassic && robust >= leastRobust) || counts.Defined < replications {
				t.Errorf("classic covers %.3f, and robust %.3f of %d replications", classic, robust, counts.Defined)
			}
		})
	}
}
