package decompose

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/surveytest"
)

// study is two synthetic waves with groups and income sources. Its methods weigh them afresh each time.
type study struct {
	waves   []surveytest.Wave
	groups  int
	groupOf [2][]int32
	sources []source // of the first wave
}

func newStudy(r *rand.Rand, shape surveytest.Shape, groups int) study {
	s := study{waves: surveytest.Waves(r, shape, 2), groups: groups, sources: []source{{nil}, {nil}, {nil}}}
	for w, wave := range s.waves {
		for row := range wave.Welfare {
			g := min(r.IntN(groups), r.IntN(groups+w*groups))
			s.groupOf[w] = append(s.groupOf[w], int32(g))
			wave.Welfare[row] *= 1 + 0.25*float64(w) + 0.25*float64(g%3)
		}
	}
	for _, y := range s.waves[0].Welfare {
		transfer, tax := float64(r.IntN(3)), -0.2*y*r.Float64()
		for k, amount := range []float64{y - transfer - tax, transfer, tax} {
			s.sources[k][0] = append(s.sources[k][0], amount)
		}
	}
	return s
}

func (s study) weights() [][]float64 {
	return [][]float64{s.waves[0].Design.Weight, s.waves[1].Design.Weight}
}

// sides gives both waves under some weights, with the first wave's line if it is anchored.
func (s study) sides(weights [][]float64, line string, anchored bool) (a, b Divided) {
	var sides [2]Divided
	for w, wave := range s.waves {
		domain := survey.Domain{survey.NewSample(wave.Design, survey.ErrorMethod{}, wave.Welfare, weights[w])}
		z := must(measure.Rule{Formula: must(measure.Parse(line))}.On(context.Background(), domain))
		if anchored && w > 0 {
			z = sides[0].Line
		}
		sides[w] = divided(measure.Group{Domain: domain, Line: z}, s.groupOf[w], s.groups)
	}
	return sides[0], sides[1]
}

type method func(a, b Divided) []Term

// methods lists every decomposition of some poverty measures, which must be additive, and of the inequality measures.
func (s study) methods(poverty ...string) map[string]method {
	ctx := context.Background()
	all := map[string]method{
		"lerman_yitzhaki": func(a, _ Divided) []Term { return must(bySources(ctx, a.Group, s.sources)) },
		"bottom":          func(a, b Divided) []Term { return must(BottomGrowth(ctx, a.Group, b.Group, 0.4, 2.5)) },
	}
	for _, text := range poverty {
		m := must(measure.Parse(text))
		all["shapley "+text] = func(a, b Divided) []Term { return must(Shapley(ctx, m, a.Group, b.Group)) }
		all["datt_ravallion "+text] = func(a, b Divided) []Term { return must(DattRavallion(ctx, m, a.Group, b.Group)) }
		all["contributions "+text] = func(_, b Divided) []Term { return must(Contributions(ctx, m, b)) }
		all["ravallion_huppi "+text] = func(a, b Divided) []Term { return must(RavallionHuppi(ctx, m, a, b)) }
	}
	for _, text := range []string{"mld", "theil", "ge(2)", "ge(-0.5)"} {
		m := must(measure.Parse(text))
		all["within_between "+text] = func(a, _ Divided) []Term { return must(WithinBetween(ctx, m, a)) }
	}
	return all
}

// results lists the terms' values and shares, with names for messages.
func results(terms []Term) (all []*survey.Result, names []string) {
	for _, term := range terms {
		name := fmt.Sprint(term.Name, " ", term.Item)
		if all, names = append(all, term.Value), append(names, name); term.Share != nil {
			all, names = append(all, term.Share), append(names, "share of "+name)
		}
	}
	return all, names
}

func values(terms []Term) []float64 {
	all, _ := results(terms)
	numbers := make([]float64, len(all))
	for i, r := range all {
		numbers[i] = r.Value[0]
	}
	return numbers
}

func find(terms []Term, name string, item int) float64 {
	for _, term := range terms {
		if term.Name == name && term.Item == item {
			return term.Value.Value[0]
		}
	}
	return math.NaN()
}
