package simulate

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/surveytest"
)

func drawn(p Population, number int, ignored Ignored) (a, b *survey.Sample) {
	waves := p.draw(random.NewKey(number).Stream())
	return waves[0].samples("a", ignored, survey.ErrorMethod{})[0], waves[1].samples("b", ignored, survey.ErrorMethod{})[0]
}

func TestComplexSamplesHaveTheStatedDistribution(t *testing.T) {
	design := Design{Rows: 200_003, Strata: 7, Clusters: 5000, BetweenStrata: 0.3, Intracluster: 0.3, OversamplePoor: 4, HouseholdSize: 3, Kept: 0.5, Correlation: 0.6}
	population := Synthetic(income, income, design)
	a, b := drawn(population, 1, Ignored{})
	for _, s := range []*survey.Sample{a, b} {
		for _, z := range []float64{-2, -1, 0, 0.5, 2} {
			if got := s.Share(s.Cut(income.at(0, z), false)); math.Abs(got-normalBelow(z)) > 0.006 {
				t.Errorf("%v of people are below the score %v", got, z)
			}
		}
		if persons := s.Total / float64(s.Len()); math.Abs(persons-3) > 0.02 || s.Design.Units() != 35_000 || s.Design.Strata() != 7 {
			t.Errorf("%v persons a row, in %d clusters and %d strata", persons, s.Design.Units(), s.Design.Strata())
		}
	}
	if df := survey.Linearised(survey.Constant(0), a.Design, b.Design).DF()[0]; df != 35_000*1.5-7 {
		t.Errorf("half the clusters are kept, but there are %v degrees of freedom", df)
	}
	if unweighted, _ := drawn(population, 1, Ignored{Weights: true}); unweighted.Share(unweighted.Cut(income.at(0, 0), false)) < 0.6 {
		t.Error("the weights are not informative")
	}
}

func TestScoresHaveTheStatedCorrelations(t *testing.T) {
	design := simple(100_000)
	design.Clusters, design.Intracluster, design.Kept, design.Correlation = 50_000, 0.3, 0.5, -0.6
	waves := Synthetic(income, income, design).draw(random.NewKey(2).Stream())
	correlation := func(firstRow, otherWave, otherRow int) float64 {
		var x, y []float64
		for row := 0; row < design.Rows; row += 4 {
			x, y = append(x, math.Log(waves[0].views[0].welfare[row+firstRow])), append(y, math.Log(waves[otherWave].views[0].welfare[row+otherRow]))
		}
		return stat.Correlation(x, y, nil)
	}
	// Clusters have two rows, and every second cluster is kept.
	for what, pair := range map[string][2]float64{
		"in a cluster": {correlation(0, 0, 1), 0.3}, "between clusters": {correlation(1, 0, 2), 0},
		"of a kept row": {correlation(2, 1, 2), -0.6}, "of a replaced row": {correlation(0, 1, 0), 0},
	} {
		if math.Abs(pair[0]-pair[1]) > 0.02 {
			t.Errorf("the correlation %s is %v, not %v", what, pair[0], pair[1])
		}
	}
}

func meanChange(a, b *survey.Sample) *survey.Result {
	return survey.Linearised(b.Mean().Sub(a.Mean()), a.Design, b.Design)
}

func TestResamplesAreAsPreciseAsTheSurvey(t *testing.T) {
	panel := surveytest.Waves(rand.New(rand.NewPCG(3, 3)), surveytest.Shape{Strata: 3, Clusters: 150, Rows: 6, Panel: true}, 2)
	before, after := panel[0].Sample(), panel[1].Sample()
	design := Design{Rows: 1200, Strata: 50, Clusters: 3, Intracluster: 0.4, OversamplePoor: 2, HouseholdSize: 2}
	fewClusters, _ := drawn(Synthetic(income, income, design), 4, Ignored{})
	alone := survey.Linearised(fewClusters.Mean(), fewClusters.Design).StdErrors()[0]
	for name, c := range map[string]struct {
		a, b     *survey.Sample
		times    int
		stdError float64
	}{
		"a panel":                  {before, after, 1, meanChange(before, after).StdErrors()[0]},
		"four times the panel":     {before, after, 4, meanChange(before, after).StdErrors()[0] / 2},
		"three clusters a stratum": {fewClusters, fewClusters, 1, alone * math.Sqrt2},
	} {
		population, note := Resampled(Wave{Views: []*survey.Sample{c.a}}, Wave{Views: []*survey.Sample{c.b}}, c.a != c.b, c.times*c.a.Len())
		var changes, variances []float64
		for number := range 600 {
			d := meanChange(drawn(population, number, Ignored{}))
			changes, variances = append(changes, d.Value[0]), append(variances, math.Pow(d.StdErrors()[0], 2))
		}
		mean, spread := stat.MeanStdDev(changes, nil)
		if reported := math.Sqrt(stat.Mean(variances, nil)); math.Abs(spread/c.stdError-1) > 0.09 || math.Abs(reported/c.stdError-1) > 0.04 || note != nil {
			t.Errorf("%s: changes spread by %v and report %v, against the survey's %v (%s)", name, spread, reported, c.stdError, note)
		}
		if truth := meanChange(c.a, c.b).Value[0]; math.Abs(mean-truth) > 0.15*spread {
			t.Errorf("%s: the mean change is %v, not %v", name, mean, truth)
		}
	}
}

func TestStrataOfTwoClustersAreMergedAndCounted(t *testing.T) {
	design := simple(400)
	design.Strata, design.Clusters = 21, 2
	s, _ := drawn(Synthetic(income, income, design), 5, Ignored{})
	population, note := Resampled(Wave{Views: []*survey.Sample{s}}, Wave{Views: []*survey.Sample{s}, Growth: 1}, true, s.Len())
	a, b := drawn(population, 1, Ignored{})
	if !strings.HasPrefix(note.String(), "merged 11 strata") || a.Design.Strata() != 10 || a.Design.Units() != 42-10 || b.Y[0] != 2*a.Y[0] {
		t.Errorf("%d strata and %d units: %s", a.Design.Strata(), a.Design.Units(), note)
	}
}
