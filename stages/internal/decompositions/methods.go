package decompositions

import (
	"slices"
	"strings"

	"povpipe/internal/stats/measure"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
)

// decompositionMethod says what a method takes from the spec.
type decompositionMethod struct {
	needs, takes []string // the keys that it requires, and the others that it allows
	splits       func(*measure.Measure) bool
	refusal      string // why it cannot split another measure
	hint         string
}

func (m decompositionMethod) isChange() bool { return slices.Contains(m.takes, "across") }

var growthAndRedistribution = decompositionMethod{
	needs:   []string{"measures"},
	takes:   []string{"lines", "across", "pairs"},
	splits:  func(m *measure.Measure) bool { return m.NeedsLine && m.IsScaleFree },
	refusal: "is not a poverty measure that depends only on welfare relative to the line",
	hint:    "use one such as headcount, gap, watts or sst",
}

func additiveMethod(takes ...string) decompositionMethod {
	return decompositionMethod{
		needs:   []string{"measures", "groups"},
		takes:   takes,
		splits:  func(m *measure.Measure) bool { return m.IsAdditive },
		refusal: "is not a population-weighted mean of its values in groups",
		hint:    "use one such as headcount, gap, fgt(a), watts or mean; for inequality use `method: within_between`",
	}
}

var decompositionMethods = map[string]decompositionMethod{
	"shapley":         growthAndRedistribution,
	"datt_ravallion":  growthAndRedistribution,
	"contributions":   additiveMethod("lines"),
	"ravallion_huppi": additiveMethod("lines", "across", "pairs"),
	"within_between": {needs: []string{"measures", "groups"},
		splits: func(m *measure.Measure) bool {
			_, ok := m.EntropyOrder()
			return ok
		},
		refusal: "is not a generalised entropy index, and only those leave no remainder", hint: "use mld, theil or ge(a)"},
	"lerman_yitzhaki": {needs: []string{"sources"}, takes: []string{"measures"},
		splits:  func(m *measure.Measure) bool { return m.Name == "gini" },
		refusal: "is not the Gini index", hint: "remove `measures`"},
	"growth_incidence": {takes: []string{"across", "pairs", "at", "range", "points", "bottom", "annualize"}},
}

// checkDecompositionKeys refuses a key that the method would ignore, and asks for those that it needs.
func (c *compiler) checkDecompositionKeys(spec schema.Decomposition, method decompositionMethod) bool {
	pairs := spec.Pairs.Rule.Pos
	if len(spec.Pairs.List) > 0 {
		pairs = spec.Pairs.List[0][0].Pos
	}
	before := len(c.Problems)
	for _, key := range []struct {
		name, holds string
		at          schema.Pos
	}{
		{"measures", "the measures to split", firstPos(spec.Measures)},
		{"groups", "the column whose groups are the parts; " +
			"`by` only repeats the whole decomposition in each of its groups", spec.Groups.Pos},
		{"sources", "a list of the columns or expressions that sum to the welfare's value", firstPos(spec.Sources)},
		{"lines", "", firstPos(spec.Lines)},
		{"across", "", spec.Across.Pos},
		{"pairs", "", pairs},
		{"at", "", firstPos(spec.At)},
		{"range", "", firstPos(spec.Range)},
		{"points", "", spec.Points.Pos},
		{"bottom", "", firstPos(spec.Bottom)},
		{"annualize", "", spec.Annualize.Pos},
	} {
		switch isSet, isNeeded := key.at.Line > 0, slices.Contains(method.needs, key.name); {
		case isNeeded && !isSet:
			c.Problems.Add(
				spec.Method.Pos.Errorf("%s needs `%s`", spec.Method.Value, key.name).WithHint("add it, with %s", key.holds),
			)
		case isSet && !isNeeded && !slices.Contains(method.takes, key.name):
			c.Problems.Add(key.at.Errorf("%s takes no `%s`", spec.Method.Value, key.name).
				WithHint("remove it; this method takes %s", strings.Join(slices.Concat(method.needs, method.takes), ", ")))
		}
	}
	return len(c.Problems) == before
}

func firstPos[T comparable](list []schema.Field[T]) schema.Pos {
	if len(list) == 0 {
		return schema.Pos{}
	}
	return list[0].Pos
}

func (c *compiler) decomposedMeasures(spec schema.Decomposition, method decompositionMethod) []analysis.MeasureSet {
	for _, text := range spec.Measures {
		if m, err := measure.Parse(text.Value); err == nil && (m.IsConstant || !method.splits(m)) {
			c.Problems.Add(
				text.Pos.Errorf("%s cannot split %s, which %s", spec.Method.Value, text.Value, method.refusal).
					WithHint("%s", method.hint),
			)
		}
	}
	for _, name := range spec.Lines {
		if line, _ := c.Spec.Lines.Get(name.Value); spec.Groups.IsSet() && line.Within.Value == "group" {
			c.Problems.Add(
				name.Pos.Errorf("the line %q is each group's own, "+
					"and groups add up to everyone only under a line that they share", name.Value).
					WithHint("use a line without `within: group`, or give each row its line in a `column`"),
			)
		}
	}
	return c.MeasureSets(spec.Measures, spec.Lines)
}
