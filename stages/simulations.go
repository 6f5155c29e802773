package stages

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"povpipe/engine"
	"povpipe/internal/stats/dominance"
	"povpipe/internal/stats/simulate"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
)

const (
	defaultReplications = 1000
	maxReplications     = 100_000
	maxSimulatedRows    = 1_000_000 // in one sample
	shardSize           = 25        // replications; it is fixed, so more of them reuse the cache
)

// studyPlan is a checked simulation, less its populations.
type studyPlan struct {
	Name      string
	Tests     []testPlan
	Sets      []measureSet
	Lines     map[string]simulate.Line
	Alphas    []float64
	Ignored   simulate.Ignored
	Density   survey.Density
	Inference inference

	at schema.Pos
}

func (c *compiler) simulation(name string, spec schema.Simulation) {
	plan := c.checkStudy(name, spec)
	replications := spec.Replications.Or(defaultReplications)
	if replications < 1 || replications > maxReplications {
		c.problems.Add(spec.Replications.Pos.Errorf("replications must be from 1 to the limit of %d", maxReplications).WithHint("leave it out for %d", defaultReplications))
	}
	sides, ok := c.checkSides(spec)
	if !ok {
		return
	}
	columns := c.studyLines(&plan, sides)
	for _, n := range c.checkSizes(spec, sides) {
		size := "own"
		if n > 0 {
			size = strconv.Itoa(n)
		}
		named := func(kind string) string { return stageName(kind, name, tagged("n", size)) }
		population := c.simulatedPopulation(named("sampler"), spec, sides, columns, n)
		if len(c.problems) > 0 {
			continue
		}
		known := engine.AddKept(c.Graph, named("truth"), findTruths{plan}, population)
		inputs := []*engine.Stage{known}
		for from := 0; from < replications; from += shardSize {
			shard := runShard{Plan: plan, From: from, To: min(from+shardSize, replications), rows: n}
			inputs = append(inputs, engine.AddKept(c.Graph, named(fmt.Sprintf("replications %d-%d", from+1, shard.To)), shard, population, known))
		}
		c.Targets = append(c.Targets, engine.AddKept(c.Graph, named("simulation"), tabulateStudy{plan}, inputs...))
	}
}

func (c *compiler) checkStudy(name string, spec schema.Simulation) studyPlan {
	ignored := func(part string) bool { return slices.Contains(schema.Values(spec.Ignore), part) }
	plan := studyPlan{Name: name, Sets: c.measureSets(spec.Measures, spec.Lines), Density: c.density, Inference: c.inference, at: spec.Pos,
		Ignored: simulate.Ignored{Strata: ignored("strata"), Clusters: ignored("clusters"), Weights: ignored("weights"), Panel: ignored("panel")}}
	for _, alpha := range spec.Alphas {
		switch {
		case alpha.Value <= 0 || alpha.Value >= 1:
			c.problems.Add(alpha.Pos.Errorf("a test's level must be above 0 and below 1").WithHint("write 0.05 for 5%%"))
		case slices.Contains(plan.Alphas, alpha.Value):
			c.problems.Add(alpha.Pos.Errorf("this level is listed twice").WithHint("remove one"))
		default:
			plan.Alphas = append(plan.Alphas, alpha.Value)
		}
	}
	if plan.Alphas == nil {
		plan.Alphas = []float64{tidyAlpha(c.inference.Level)}
	}
	for _, test := range c.withBatteries(schema.Comparison{Tests: spec.Tests, Battery: spec.Battery, Lines: spec.Lines}) {
		checked, ok := c.checkTest(test.Key.Value, test.Value, slices.Min(plan.Alphas))
		if ok && len(dominance.Find(checked.Test).Hypotheses) == 0 {
			c.problems.Add(test.Value.Test.Pos.Errorf("%s rejects nothing, so it has no rate to simulate", checked.Test).WithHint("use min_t on the range of interest"))
		} else if ok {
			plan.Tests = append(plan.Tests, checked)
		}
	}
	if len(spec.Tests)+len(spec.Battery)+len(spec.Measures) == 0 {
		c.problems.Add(spec.Pos.Errorf("the simulation asks for nothing").WithHint("add `tests`, `battery` or `measures`"))
	}
	return plan
}

// tidyAlpha is 1 - level without the rounding that would print 0.05 as 0.050000000000000044.
func tidyAlpha(level float64) float64 {
	alpha, _ := strconv.ParseFloat(strconv.FormatFloat(1-level, 'g', 10, 64), 64)
	return alpha
}

// checkSizes gives 0 for a survey's own size.
func (c *compiler) checkSizes(spec schema.Simulation, sides [2]simulatedSide) []int {
	if len(spec.N) == 0 {
		if sides[0].wavePlan != nil {
			return []int{0}
		}
		c.problems.Add(spec.Pos.Errorf("the simulation has no sample size").WithHint("add, for instance, `n: 500`"))
	}
	var sizes []int
	fewest := max(spec.Design.Strata.Value, 1) * max(spec.Design.Clusters.Value, 2)
	for _, n := range spec.N {
		switch {
		case n.Value < 2 || n.Value > maxSimulatedRows:
			c.problems.Add(n.Pos.Errorf("n must be from 2 to the limit of %d", maxSimulatedRows).WithHint("give the rows in each sample"))
		case n.Value < fewest:
			c.problems.Add(n.Pos.Errorf("the design needs at least %d rows", fewest).WithHint("n counts the rows of a whole sample, so raise it, or use fewer strata or clusters"))
		case slices.Contains(sizes, n.Value):
			c.problems.Add(n.Pos.Errorf("this size is listed twice").WithHint("remove one"))
		default:
			sizes = append(sizes, n.Value)
		}
	}
	return sizes
}

// studyLines says how the samples find each line that the plan uses. It returns the columns of lines, after an unset one for welfare as it is.
func (c *compiler) studyLines(plan *studyPlan, sides [2]simulatedSide) (columns []schema.Text) {
	var names []string
	for _, test := range plan.Tests {
		names = append(names, test.Plan.Line)
	}
	for _, set := range plan.Sets {
		names = append(names, set.Line)
	}
	plan.Lines, columns = map[string]simulate.Line{}, []schema.Text{{}}
	for _, name := range names {
		if _, done := plan.Lines[name]; done || name == "" {
			continue
		}
		spec, _ := c.spec.Lines.Get(name)
		line := simulate.Line{Name: name, StdError: spec.StdError.Value, Strict: spec.Strict.Value}
		switch {
		case spec.Column.IsSet() && sides[0].wavePlan == nil:
			c.problems.Add(spec.Column.Pos.Errorf("the simulation %q draws from distributions, which have no columns", plan.Name).WithHint("give it a line with a `value`"))
		case spec.Column.IsSet():
			line.Formulas, line.View, columns = [2]string{"1", "1"}, len(columns), append(columns, spec.Column)
		default:
			line.Formulas, line.From = c.lineBySide(spec, plan.Name, sides)
		}
		plan.Lines[name] = line
	}
	return columns
}

func (c *compiler) lineBySide(line schema.Line, study string, sides [2]simulatedSide) (formulas [2]string, from [2]int) {
	from = [2]int{0, 1}
	if line.Wave.IsSet() {
		anchor := slices.IndexFunc(sides[:], func(s simulatedSide) bool { return s.waveName() == line.Wave.Value })
		if anchor < 0 {
			c.problems.Add(line.Wave.Pos.Errorf("the simulation %q draws the waves %q and %q, and the line is anchored in neither", study, sides[0].waveName(), sides[1].waveName()).
				WithHint("give the simulation a line that is anchored in one of them, or a number"))
		}
		from = [2]int{anchor, anchor}
	}
	for i, s := range sides {
		value, ok := line.Value.In(s.waveName())
		if formulas[i] = value.Value; !ok {
			c.problems.Add(line.Value.Pos.Errorf("the line has no value for the wave %q of the simulation %q", s.waveName(), study).WithHint("add the wave to this map"))
		}
	}
	return formulas, from
}

// waveName is what a line calls the side: its survey's wave, or else a or b.
func (s simulatedSide) waveName() string {
	if s.wavePlan == nil {
		return s.name
	}
	return cmp.Or(s.label, s.name)
}
