// Package comparisons computes the section comparisons: differences, dominance tests, verdicts and rankings.
package comparisons

import (
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/dag"
)

// Compile adds the stages of every analysis in the section.
func Compile(c *analysis.Compiler) {
	for _, entry := range c.Spec.Comparisons {
		spec := entry.Value
		sets := c.MeasureSets(spec.Measures, spec.Lines)
		tests := checkTests(c, spec)
		if len(spec.Measures)+len(spec.Tests)+len(spec.Battery) == 0 && len(c.Problems) == 0 {
			c.Problems.Add(
				spec.Pos.Errorf("the comparison asks for nothing").WithHint("add `measures`, `tests` or `battery`"),
			)
		}
		for _, family := range c.Families(entry.Key.Value, spec) {
			for _, set := range sets {
				addDifferences(c, spec, family, set)
			}
			for _, test := range tests {
				addTest(c, spec, family, test)
			}
		}
	}
}

func checkTests(c *analysis.Compiler, spec schema.Comparison) []analysis.TestPlan {
	var plans []analysis.TestPlan
	for _, test := range c.WithBatteries(spec) {
		if plan, ok := c.CheckTest(test.Key.Value, test.Value, 1-c.Inference.Level); ok {
			plans = append(plans, plan)
		}
	}
	return plans
}

func addDifferences(c *analysis.Compiler, spec schema.Comparison, family analysis.Family, set analysis.MeasureSet) {
	line := dag.Tagged("line", set.Line)
	var parts []dag.Ref[schema.Tables]
	for _, contrast := range family {
		work := computeDifferences{Pairs: c.PairsOf(contrast, set.Line), Set: set, Inference: c.Inference}
		parts = append(parts, dag.AddKept(c.Builder, contrast.StageName("differences", line), work))
	}
	if spec.Adjust.Value != "holm" {
		c.Publish(parts...)
		return
	}
	c.Publish(dag.AddKept(c.Builder, dag.SubjectName("adjust", family[0].Pair.Subject, line), adjustDifferences{parts}))
}

func addTest(c *analysis.Compiler, spec schema.Comparison, family analysis.Family, test analysis.TestPlan) {
	name := dag.Tagged("name", test.Name)
	verdicts := conclude{Test: test, Holm: spec.Adjust.Value == "holm", Rank: analysis.ComparesAllPairs(spec)}
	for _, contrast := range family {
		work := runTests{Pairs: c.PairsOf(contrast, test.Plan.Line), Test: test, Inference: c.Inference}
		verdicts.Tested = append(verdicts.Tested, dag.AddKept(c.Builder, contrast.StageName("test", name), work))
	}
	c.Publish(dag.AddKept(c.Builder, dag.SubjectName("verdicts", family[0].Pair.Subject, name), verdicts))
}
