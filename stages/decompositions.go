package stages

import (
	"slices"
	"strings"

	"povpipe/engine"
	"povpipe/internal/data/frame"
	"povpipe/internal/stats/measure"
	"povpipe/schema"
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
	needs: []string{"measures"}, takes: []string{"lines", "across", "pairs"},
	splits:  func(m *measure.Measure) bool { return m.NeedsLine && m.IsScaleFree },
	refusal: "is not a poverty measure that depends only on welfare relative to the line", hint: "use one such as headcount, gap, watts or sst",
}

func additiveMethod(takes ...string) decompositionMethod {
	return decompositionMethod{needs: []string{"measures", "groups"}, takes: takes,
		splits:  func(m *measure.Measure) bool { return m.IsAdditive },
		refusal: "is not a population-weighted mean of its values in groups", hint: "use one such as headcount, gap, fgt(a), watts or mean; for inequality use `method: within_between`"}
}

var decompositionMethods = map[string]decompositionMethod{
	"shapley":         growthAndRedistribution,
	"datt_ravallion":  growthAndRedistribution,
	"contributions":   additiveMethod("lines"),
	"ravallion_huppi": additiveMethod("lines", "across", "pairs"),
	"within_between": {needs: []string{"measures", "groups"},
		splits:  func(m *measure.Measure) bool { _, ok := m.EntropyOrder(); return ok },
		refusal: "is not a generalised entropy index, and only those leave no remainder", hint: "use mld, theil or ge(a)"},
	"lerman_yitzhaki": {needs: []string{"sources"}, takes: []string{"measures"},
		splits:  func(m *measure.Measure) bool { return m.Name == "gini" },
		refusal: "is not the Gini index", hint: "remove `measures`"},
	"growth_incidence": {takes: []string{"across", "pairs", "at", "range", "points", "bottom", "annualize"}},
}

func (c *compiler) decomposition(name string, spec schema.Decomposition) {
	method, known := decompositionMethods[spec.Method.Value]
	if !known || !c.checkDecompositionKeys(spec, method) {
		return
	}
	sets, splits := c.decomposedMeasures(spec, method), c.splitsOf(spec.Scope)
	if slices.ContainsFunc(append([]schema.Text{spec.Across}, spec.By...), func(t schema.Text) bool { return t.IsSet() && strings.EqualFold(t.Value, spec.Groups.Value) }) {
		c.problems.Add(spec.Groups.Pos.Errorf("the same column is under `groups` and `by` or `across`").WithHint("keep it under `groups` only"))
	}
	if method.isChange() {
		c.decomposeChanges(name, spec, sets, splits)
		return
	}
	for _, welfare := range c.welfareOf(spec.Scope, spec.Pos) {
		for _, d := range c.wavesOf(welfare) {
			for _, s := range splits {
				subject := schema.Subject{Analysis: name, Welfare: welfare, Wave: d.label, By: s.By.Value}
				if spec.Method.Value == "lerman_yitzhaki" {
					c.Targets = append(c.Targets, c.decomposeSources(subject, spec, d, s))
					continue
				}
				for _, set := range sets {
					work := decomposeLevel{Subject: subject, Sheet: c.sheet(spec, set)}
					c.Targets = append(c.Targets, engine.AddKept(c.Graph, subjectName("decompose", subject, tagged("line", set.Line)), work,
						append(c.side(d, set.Line, s), c.subgroups(d, spec.Groups))...))
				}
			}
		}
	}
}

func (c *compiler) decomposeChanges(name string, spec schema.Decomposition, sets []measureSet, splits []split) {
	if !spec.Across.IsSet() {
		spec.Across = schema.Text{Value: "wave", Pos: spec.Method.Pos}
	}
	var incidence computeIncidence
	isIncidence := spec.Method.Value == "growth_incidence"
	if isIncidence {
		incidence, sets = c.checkIncidence(spec), []measureSet{{}}
	}
	for _, contests := range c.families(name, schema.Comparison{Pos: spec.Pos, Scope: spec.Scope, Across: spec.Across, Pairs: spec.Pairs}) {
		for _, s := range splits {
			if contests[0].acrossColumn() {
				s.Across = spec.Across
			}
			for _, set := range sets {
				for _, contest := range contests {
					contest.Pair.By = s.By.Value
					stage := subjectName("decompose", contest.Pair.Subject, tagged("line", set.Line), tagged("a", contest.Pair.A), tagged("b", contest.Pair.B))
					inputs := slices.Concat(c.side(contest.a, set.Line, s), c.side(contest.b, set.Line, s))
					if isIncidence {
						incidence.Pairing, incidence.Years = contest.pairing, c.yearsBetween(contest.Pair, spec.Annualize)
						c.Targets = append(c.Targets, engine.AddKept(c.Graph, stage, incidence, inputs...))
						continue
					}
					work := decomposeChange{Pairing: contest.pairing, Sheet: c.sheet(spec, set)}
					c.Targets = append(c.Targets, engine.AddKept(c.Graph, stage, work, append(inputs, c.subgroups(contest.a, spec.Groups), c.subgroups(contest.b, spec.Groups))...))
				}
			}
		}
	}
}

// checkDecompositionKeys refuses a key that the method would ignore, and asks for those that it needs.
func (c *compiler) checkDecompositionKeys(spec schema.Decomposition, method decompositionMethod) bool {
	pairs := spec.Pairs.Rule.Pos
	if len(spec.Pairs.List) > 0 {
		pairs = spec.Pairs.List[0][0].Pos
	}
	before := len(c.problems)
	for _, key := range []struct {
		name, holds string
		at          schema.Pos
	}{
		{"measures", "the measures to split", firstPos(spec.Measures)},
		{"groups", "the column whose groups are the parts; `by` only repeats the whole decomposition in each of its groups", spec.Groups.Pos},
		{"sources", "a list of the columns or expressions that sum to the welfare's value", firstPos(spec.Sources)},
		{"lines", "", firstPos(spec.Lines)}, {"across", "", spec.Across.Pos}, {"pairs", "", pairs}, {"at", "", firstPos(spec.At)}, {"range", "", firstPos(spec.Range)},
		{"points", "", spec.Points.Pos}, {"bottom", "", firstPos(spec.Bottom)}, {"annualize", "", spec.Annualize.Pos},
	} {
		switch isSet, isNeeded := key.at.Line > 0, slices.Contains(method.needs, key.name); {
		case isNeeded && !isSet:
			c.problems.Add(spec.Method.Pos.Errorf("%s needs `%s`", spec.Method.Value, key.name).WithHint("add it, with %s", key.holds))
		case isSet && !isNeeded && !slices.Contains(method.takes, key.name):
			c.problems.Add(key.at.Errorf("%s takes no `%s`", spec.Method.Value, key.name).
				WithHint("remove it; this method takes %s", strings.Join(slices.Concat(method.needs, method.takes), ", ")))
		}
	}
	return len(c.problems) == before
}

func firstPos[T comparable](list []schema.Field[T]) schema.Pos {
	if len(list) == 0 {
		return schema.Pos{}
	}
	return list[0].Pos
}

func (c *compiler) decomposedMeasures(spec schema.Decomposition, method decompositionMethod) []measureSet {
	for _, text := range spec.Measures {
		if m, err := measure.Parse(text.Value); err == nil && (m.IsConstant || !method.splits(m)) {
			c.problems.Add(text.Pos.Errorf("%s cannot split %s, which %s", spec.Method.Value, text.Value, method.refusal).WithHint("%s", method.hint))
		}
	}
	for _, name := range spec.Lines {
		if line, _ := c.spec.Lines.Get(name.Value); spec.Groups.IsSet() && line.Within.Value == "group" {
			c.problems.Add(name.Pos.Errorf("the line %q is each group's own, and groups add up to everyone only under a line that they share", name.Value).
				WithHint("use a line without `within: group`, or give each row its line in a `column`"))
		}
	}
	return c.measureSets(spec.Measures, spec.Lines)
}

func (c *compiler) checkIncidence(spec schema.Decomposition) computeIncidence {
	const defaultPoints = 100
	curve, _ := measure.ParseCurve("quantile")
	curve.Text = spec.Method.Value
	before := len(c.problems)
	grid := c.checkGrid(spec.Pos, spec.Grid, curve, maxCurvePoints)
	for _, share := range slices.Concat(spec.At, spec.Range) {
		if share.Value == 0 || share.Value == 1 {
			c.problems.Add(share.Pos.Errorf("the growth of the very poorest or richest row has no standard error").WithHint("stay inside 0 and 1, as in `range: [0.05, 0.95]`"))
		}
	}
	if grid.IsOpen() && grid.Points == 1 {
		c.problems.Add(spec.Points.Pos.Errorf("the shares are k/points below 1, so points must be at least 2").WithHint("write 10 for the deciles"))
	}
	work := computeIncidence{Sheet: c.sheet(spec, measureSet{}), Bottom: []float64{0.4}, Seed: c.inference.Seed}
	if spec.Bottom != nil {
		work.Bottom = slices.Compact(slices.Sorted(slices.Values(schema.Values(spec.Bottom))))
	}
	for _, share := range spec.Bottom {
		if share.Value <= 0 || share.Value >= 1 {
			c.problems.Add(share.Pos.Errorf("bottom is a population share, above 0 and below 1").WithHint("write 0.4 for the poorest 40%%"))
		}
	}
	if len(c.problems) == before {
		work.Shares = slices.DeleteFunc(grid.Values(defaultPoints), func(p float64) bool { return p == 1 })
	}
	return work
}

// yearsBetween is 0 unless growth is to be given for each year.
func (c *compiler) yearsBetween(pair schema.Pair, annualize schema.Flag) float64 {
	if !annualize.Value {
		return 0
	}
	from, aIsYear := frame.ParseNumber(pair.A)
	to, bIsYear := frame.ParseNumber(pair.B)
	if pair.Across != "wave" || !aIsYear || !bIsYear || !(from >= 1000 && from < to && to < 3000) {
		if !slices.ContainsFunc(c.problems, func(p schema.Problem) bool { return p.Pos == annualize.Pos }) {
			c.problems.Add(annualize.Pos.Errorf("growth per year needs pairs of waves whose labels are years, the earlier first").
				WithHint("label the waves under the source's `waves`, as in 2018 or 2018.5, or remove `annualize`"))
		}
	}
	return to - from
}
