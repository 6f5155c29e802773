package survey_test

import (
	"math"
	"strings"
	"testing"

	"povpipe/internal/stats/survey"
)

// meanOfTenRich gives the tail share and the caution of a mean, where ten rows have 1 and the others 0.
func meanOfTenRich(design *survey.Design) (float64, string) {
	welfare := make([]float64, len(design.Weight))
	for i := range 10 {
		welfare[i] = 1
	}
	s := survey.NewSample(design, survey.ErrorMethod{}, welfare, design.Weight)
	r := survey.Linearised(s.Mean().Times(7), design)
	return r.TailShare(), r.IntervalCaution(survey.Domain{s}).String()
}

func TestTailShareByHand(t *testing.T) {
	// Of 100 rows, ten are 0.9 above the mean and the squares sum to 9; the variance has the factor 100/99.
	if share, caution := meanOfTenRich(survey.SimpleDesign("", 100)); math.Abs(share-8.1/9*0.99) > 1e-12 || !strings.Contains(caution, "89% of the variance") {
		t.Errorf("got %v: %s", share, caution)
	}
	if _, caution := meanOfTenRich(survey.SimpleDesign("", 99)); caution != "" {
		t.Errorf("99 rows have no tail, but: %s", caution)
	}
}

func TestFewClustersGetACaution(t *testing.T) {
	for _, c := range []struct {
		clusters, strata int32
		want             string
	}{{29, 1, "the group lies in only 29 clusters"}, {30, 6, "the design has only 24 degrees of freedom"}, {30, 5, ""}} {
		layout := survey.SimpleDesign("", 90).Layout
		layout.Clustered, layout.Stratum = true, layout.Stratum[:c.clusters]
		for row := range layout.Unit {
			layout.Unit[row] %= c.clusters
			layout.Stratum[layout.Unit[row]] = layout.Unit[row] % c.strata
		}
		if _, caution := meanOfTenRich(survey.NewDesign(layout)); strings.TrimSuffix(caution, ", so the interval may be too narrow: use `inference: robust`") != c.want {
			t.Errorf("got %q, want %q", caution, c.want)
		}
	}
}
