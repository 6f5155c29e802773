package decompose

import (
	"context"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/surveytest"
)

func TestPartsAddUp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
		s := newStudy(r, surveytest.RandomShape(r), 1+r.IntN(12))
		a, b := s.sides(s.weights(), rapid.SampledFrom([]string{"9", "median", "0.8 * mean"}).Draw(t, "line"), rapid.Bool().Draw(t, "anchored"))
		for name, decompose := range s.methods("headcount", "fgt(1.5)", "100 * watts - gap / 2") {
			terms := decompose(a, b)
			sums := map[string]float64{}
			for _, term := range terms[1:] {
				switch {
				case term.Share == nil:
				case term.Item == Whole || term.Name == "contribution":
					sums["total"] += term.Value.Value[0]
				default:
					sums[term.Name] += term.Value.Value[0]
				}
			}
			for component, sum := range sums {
				if want := find(terms, component, Whole); !surveytest.Close(sum, want, 1e-11, 1) {
					t.Errorf("%s: the parts of %s add up to %v, not %v", name, component, sum, want)
				}
			}
			if len(sums) == 0 {
				t.Errorf("%s has no parts", name)
			}
		}
	})
}

// people makes an equally weighted wave. Its groups, if any, are given for each row.
func people(wave string, line *measure.Line, welfare []float64, groups ...int32) Divided {
	design := survey.SimpleDesign(wave, len(welfare))
	domain := survey.Domain{survey.NewSample(design, survey.ErrorMethod{}, welfare, design.Weight)}
	return divided(measure.Group{Domain: domain, Line: line}, groups, 3)
}

func lineAt(t *testing.T, text string) *measure.Line {
	return must(measure.Rule{Formula: must(measure.Parse(text))}.On(t.Context(), nil))
}

type termKey struct {
	name string
	item int
}

func expect(t *testing.T, terms []Term, want map[termKey]float64) {
	t.Helper()
	for key, value := range want {
		if got := find(terms, key.name, key.item); !surveytest.Close(got, value, 1e-12, 1) {
			t.Errorf("%v is %v, want %v", key, got, value)
		}
	}
}

func TestGrowthAndRedistributionByHand(t *testing.T) {
	// The mean doubles from 4 to 8. At the line 5 the gap is 8/20 in a, 4/20 in a doubled, 5.5/20 in b halved and 1/20 in b.
	gap, z := must(measure.Parse("gap")), lineAt(t, "5")
	a, b := people("a", z, []float64{1, 2, 4, 9}).Group, people("b", z, []float64{4, 6, 9, 13}).Group
	expect(t, must(DattRavallion(t.Context(), gap, a, b)),
		map[termKey]float64{{"total", Whole}: -0.35, {"growth", Whole}: -0.2, {"redistribution", Whole}: -0.125, {"residual", Whole}: -0.025})
	expect(t, must(Shapley(t.Context(), gap, a, b)), map[termKey]float64{{"growth", Whole}: -0.2125, {"redistribution", Whole}: -0.1375})

	// With the line 10 in b, the four gaps at that line are 24/40, 16/40, 24/40 and 11/40.
	b.Line = lineAt(t, "10")
	expect(t, must(DattRavallion(t.Context(), gap, a, b)), map[termKey]float64{{"total", Whole}: -0.125, {"line", Whole}: 0.2, {"residual", Whole}: 0})
	expect(t, must(Shapley(t.Context(), gap, a, b)), map[termKey]float64{
		{"growth", Whole}: -0.2/3 - 0.225/6 - 0.2/6 - 0.325/3,
		{"line", Whole}:   0.2/3 + 0.2/6 + 0.325/6 + 0.225/3,
	})
}

func TestPureGrowthIsNoRedistribution(t *testing.T) {
	before, after := []float64{1, 2, 4, 6, 9, 20}, []float64{1.5, 3, 6, 9, 13.5, 30}
	z := lineAt(t, "7")
	a, b := people("a", z, before).Group, people("b", z, after).Group
	for _, text := range []string{"headcount", "watts", "sst", "sen", "median_gap", "gap / headcount"} {
		m := must(measure.Parse(text))
		terms := must(Shapley(t.Context(), m, a, b))
		expect(t, terms, map[termKey]float64{{"redistribution", Whole}: 0, {"growth", Whole}: m.Estimate(b.Subject()).Value[0] - m.Estimate(a.Subject()).Value[0]})
	}
	for _, rate := range must(GrowthIncidence(t.Context(), a, b, []float64{0.1, 0.5, 0.9}, 2)).Value {
		if want := math.Sqrt(1.5) - 1; !surveytest.Close(rate, want, 1e-14, 0) {
			t.Errorf("growth is %v a period, want %v", rate, want)
		}
	}
}

func TestGroupsByHand(t *testing.T) {
	// Shares go from 1/2, 1/2, 0 to 1/5, 3/5, 1/5, and headcounts from 1, 1/2 to 0, 1/3, 1.
	headcount, z := must(measure.Parse("headcount")), lineAt(t, "5")
	a, b := people("a", z, []float64{1, 3, 4, 12}, 0, 0, 1, 1), people("b", z, []float64{6, 2, 7, 8, 1}, 0, 1, 1, 1, 2)
	expect(t, must(Contributions(t.Context(), headcount, a)),
		map[termKey]float64{{"contribution", 0}: 0.5, {"contribution", 1}: 0.25, {"population_share", 1}: 0.5, {"index", 1}: 0.5})
	expect(t, must(RavallionHuppi(t.Context(), headcount, a, b)), map[termKey]float64{
		{"within", 0}: -0.5, {"within", 1}: -1. / 12, {"within", 2}: 0,
		{"population_shift", 0}: -0.3, {"population_shift", 1}: 0.05, {"population_shift", 2}: 0.2,
		{"interaction", Whole}: 0.3 - 1./60,
	})
	// The groups' means are 2 and 8, and their variances 1 and 16.
	expect(t, must(WithinBetween(t.Context(), must(measure.Parse("ge(2)")), a)),
		map[termKey]float64{{"between", Whole}: 9. / 50, {"within", Whole}: 8.5 / 50, {"welfare_share", 0}: 0.2})
	expect(t, must(WithinBetween(t.Context(), must(measure.Parse("mld")), a)), map[termKey]float64{{"between", Whole}: math.Log(5. / 4)})
}

func TestGroupsWithoutPositiveMean(t *testing.T) {
	losses := people("a", nil, []float64{-3, 1, 4, 18}, 0, 0, 1, 1)
	expect(t, must(WithinBetween(t.Context(), must(measure.Parse("ge(2)")), losses)), map[termKey]float64{{"between", Whole}: 36. / 50, {"within", 0}: 2. / 50})

	zeros := people("a", nil, []float64{0, 0, 4, 4}, 0, 0, 1, 1)
	terms := must(WithinBetween(t.Context(), must(measure.Parse("theil")), zeros))
	expect(t, terms, map[termKey]float64{{"between", Whole}: math.Log(2), {"within", Whole}: 0})
	if stdError := terms[2].Value.StdErrors()[0]; !(stdError > 0) {
		t.Errorf("the standard error between groups is %v", stdError)
	}
	for _, term := range must(WithinBetween(t.Context(), must(measure.Parse("mld")), zeros)) {
		if note := term.Value.NotesAt(0).String(); !math.IsNaN(term.Value.Value[0]) || !strings.Contains(note, "zero or negative on 2 rows") {
			t.Errorf("%s of an undefined total is %v, with the note %q", term.Name, term.Value.Value[0], note)
		}
	}
}

func TestSourcesByHand(t *testing.T) {
	// Mid-ranks in welfare are 1/8, 1/2, 1/2, 7/8, so a source's 2 cov is 3/16 of its last row less its first.
	wages, transfers := source{{0, 3, 1, 10}}, source{{2, 1, 3, 0}}
	expect(t, must(bySources(t.Context(), people("a", nil, []float64{2, 4, 4, 10}).Group, []source{wages, transfers})), map[termKey]float64{
		{"total", Whole}: 0.3, {"contribution", 0}: 0.375, {"contribution", 1}: -0.075,
		{"welfare_share", 1}: 0.3, {"gini", 1}: 5. / 12, {"gini_correlation", 1}: -0.6, {"concentration", 1}: -0.25, {"elasticity", 1}: -0.55,
	})
}

func TestBottomGrowthByHand(t *testing.T) {
	// The poorest 40% are the first row and 3/5 of the second.
	a, b := people("a", nil, []float64{2, 5, 6, 7}).Group, people("b", nil, []float64{4, 5, 6, 7}).Group
	expect(t, must(BottomGrowth(t.Context(), a, b, 0.4, 1)), map[termKey]float64{{"total", Whole}: 0.4, {"mean_growth", Whole}: 0.1, {"premium", Whole}: 0.3})

	nothing := people("c", nil, []float64{0, 0, 6, 7}).Group
	if total := must(BottomGrowth(t.Context(), nothing, b, 0.4, 1))[0].Value; !math.IsNaN(total.Value[0]) || !total.Notes.Has(note.NoGrowthRate) {
		t.Errorf("growth from nothing is %v, with the note %q", total.Value[0], total.Notes)
	}
}

func divided(g measure.Group, subgroupOf []int32, subgroups int) Divided {
	g.Domain = g.Domain.With("subgroup", []survey.Variable{{Categories: subgroupOf, Levels: subgroups}})
	return Divided{g, "subgroup"}
}

// source is one part of welfare, by imputation and then by row.
type source [][]float64

func bySources(ctx context.Context, g measure.Group, sources []source) ([]Term, error) {
	var names []string
	for k, amounts := range sources {
		names = append(names, strconv.Itoa(k))
		g.Domain = g.Domain.With(names[k], []survey.Variable{{Numbers: amounts[0]}})
	}
	return LermanYitzhaki(ctx, g, names)
}
