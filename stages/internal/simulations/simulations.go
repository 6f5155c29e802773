// Package simulations computes the section simulations: Monte Carlo studies of size, power and coverage.
package simulations

import (
	"fmt"
	"slices"
	"strconv"

	"povpipe/internal/stats/dominance"
	"povpipe/internal/stats/simulate"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/dag"
)

const (
	defaultReplications = 1000
	maxReplications     = 100_000
	maxSimulatedRows    = 1_000_000 // in one sample
	shardSize           = 25        // replications; it is fixed, so more of them reuse the cache
)

// studyPlan is a checked simulation, less its populations.
type studyPlan struct {
	Name        string
	Tests       []analysis.TestPlan
	Sets        []analysis.MeasureSet
	Curves      []curvePlan
	Lines       map[string]simulate.Line
	Alphas      []float64
	Ignored     simulate.Ignored
	ErrorMethod survey.ErrorMethod
	Inference   analysis.Inference

	at schema.Pos
}

type compiler struct{ *analysis.Compiler }

// Compile adds the stages of every study in the section.
func Compile(shared *analysis.Compiler) {
	c := &compiler{shared}
	for _, entry := range c.Spec.Simulations {
		c.simulation(entry.Key.Value, entry.Value)
	}
}

func (c *compiler) simulation(name string, spec schema.Simulation) {
	plan := c.checkStudy(name, spec)
	replications := spec.Replications.Or(defaultReplications)
	if replications < 1 || replications > maxReplications {
		c.Problems.Add(
			spec.Replications.Pos.Errorf("replications must be from 1 to the limit of %d", maxReplications).
				WithHint("leave it out for %d", defaultReplications),
		)
	}
	sides, ok := c.checkSides(spec)
	if !ok {
		return
	}
	c.checkDomain(spec, sides[0].Plan != nil)
	columns := c.studyLines(&plan, sides)
	for _, n := range c.checkSizes(spec, sides) {
		size := "own"
		if n > 0 {
			size = strconv.Itoa(n)
		}
		named := func(kind string) string { return dag.Name(kind, name, dag.Tagged("n", size)) }
		from := c.simulatedPopulation(named("sampler"), spec, sides, columns, n)
		if len(c.Problems) > 0 {
			continue
		}
		known := dag.AddKept(c.Builder, named("truth"), findTruths{from, plan})
		study := tabulateStudy{Truths: known, Plan: plan}
		for first := 0; first < replications; first += shardSize {
			shard := runShard{
				Sampler: from,
				Truths:  known,
				Plan:    plan,
				From:    first,
				To:      min(first+shardSize, replications),
				rows:    n,
			}
			study.Shards = append(
				study.Shards,
				dag.AddKept(c.Builder, named(fmt.Sprintf("replications %d-%d", first+1, shard.To)), shard),
			)
		}
		c.Publish(dag.AddKept(c.Builder, named("simulation"), study))
	}
}

func (c *compiler) checkStudy(name string, spec schema.Simulation) studyPlan {
	ignored := func(part string) bool { return slices.Contains(schema.Values(spec.Ignore), part) }
	plan := studyPlan{
		Name:        name,
		Sets:        c.MeasureSets(spec.Measures, spec.Lines),
		Curves:      c.checkCurves(spec.Curves),
		ErrorMethod: c.ErrorMethod,
		Inference:   c.Inference,
		at:          spec.Pos,
		Ignored: simulate.Ignored{
			Strata:   ignored("strata"),
			Clusters: ignored("clusters"),
			Weights:  ignored("weights"),
			Panel:    ignored("panel"),
		},
	}
	for _, alpha := range spec.Alphas {
		switch {
		case alpha.Value <= 0 || alpha.Value >= 1:
			c.Problems.Add(alpha.Pos.Errorf("a test's level must be above 0 and below 1").WithHint("write 0.05 for 5%%"))
		case slices.Contains(plan.Alphas, alpha.Value):
			c.Problems.Add(alpha.Pos.Errorf("this level is listed twice").WithHint("remove one"))
		default:
			plan.Alphas = append(plan.Alphas, alpha.Value)
		}
	}
	if plan.Alphas == nil {
		plan.Alphas = []float64{tidyAlpha(c.Inference.Level)}
	}
	for _, test := range c.WithBatteries(schema.Comparison{Tests: spec.Tests, Battery: spec.Battery, Lines: spec.Lines}) {
		checked, ok := c.CheckTest(test.Key.Value, test.Value, slices.Min(plan.Alphas))
		if ok && len(dominance.Find(checked.Test).Hypotheses) == 0 {
			c.Problems.Add(
				test.Value.Test.Pos.Errorf("%s rejects nothing, so it has no rate to simulate", checked.Test).
					WithHint("use min_t on the range of interest"),
			)
		} else if ok {
			plan.Tests = append(plan.Tests, checked)
		}
	}
	if len(spec.Tests)+len(spec.Battery)+len(spec.Measures)+len(spec.Curves) == 0 {
		c.Problems.Add(
			spec.Pos.Errorf("the simulation asks for nothing").WithHint("add `tests`, `battery`, `measures` or `curves`"),
		)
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
		if sides[0].Plan != nil {
			return []int{0}
		}
		c.Problems.Add(spec.Pos.Errorf("the simulation has no sample size").WithHint("add, for instance, `n: 500`"))
	}
	var sizes []int
	fewest := max(spec.Design.Strata.Value, 1) * max(spec.Design.Clusters.Value, 2)
	for _, n := range spec.N {
		switch {
		case n.Value < 2 || n.Value > maxSimulatedRows:
			c.Problems.Add(
				n.Pos.Errorf("n must be from 2 to the limit of %d", maxSimulatedRows).WithHint("give the rows in each sample"),
			)
		case n.Value < fewest:
			c.Problems.Add(
				n.Pos.Errorf("the design needs at least %d rows", fewest).
					WithHint("n counts the rows of a whole sample, so raise it, or use fewer strata or clusters"),
			)
		case slices.Contains(sizes, n.Value):
			c.Problems.Add(n.Pos.Errorf("this size is listed twice").WithHint("remove one"))
		default:
			sizes = append(sizes, n.Value)
		}
	}
	return sizes
}
