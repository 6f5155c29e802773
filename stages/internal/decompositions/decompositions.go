// Package decompositions computes the section decompositions: the parts of a
// measure or of its change, and growth incidence.
package decompositions

import (
	"slices"
	"strings"

	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/dag"
)

type compiler struct{ *analysis.Compiler }

// Compile adds the stages of every analysis in the section.
func Compile(shared *analysis.Compiler) {
	c := &compiler{shared}
	for _, entry := range c.Spec.Decompositions {
		spec := entry.Value
		method, known := decompositionMethods[spec.Method.Value]
		if !known || !c.checkDecompositionKeys(spec, method) {
			continue
		}
		sets := c.decomposedMeasures(spec, method)
		isGroups := func(t schema.Text) bool { return t.IsSet() && strings.EqualFold(t.Value, spec.Groups.Value) }
		if isGroups(spec.Across) || slices.ContainsFunc(spec.By, isGroups) {
			c.Problems.Add(
				spec.Groups.Pos.Errorf("the same column is under `groups` and `by` or `across`").
					WithHint("keep it under `groups` only"),
			)
		}
		if method.isChange() {
			c.addChanges(entry.Key.Value, spec, sets)
		} else {
			c.addLevels(entry.Key.Value, spec, sets)
		}
	}
}

func (c *compiler) addLevels(name string, spec schema.Decomposition, sets []analysis.MeasureSet) {
	for _, level := range c.Levels(name, spec.Scope, spec.Pos) {
		if spec.Method.Value == "lerman_yitzhaki" {
			c.addSources(level, spec)
			continue
		}
		for _, set := range sets {
			work := decomposeLevel{
				Domains:   c.DomainsOf(level, set.Line),
				Subgroups: c.Subgroups(level.Distribution, spec.Groups),
				Subject:   level.Subject,
				Writer:    c.rowWriter(spec, set),
			}
			c.Publish(dag.AddKept(c.Builder, dag.SubjectName("decompose", level.Subject, dag.Tagged("line", set.Line)), work))
		}
	}
}

func (c *compiler) addChanges(name string, spec schema.Decomposition, sets []analysis.MeasureSet) {
	if !spec.Across.IsSet() {
		spec.Across = schema.Text{Value: "wave", Pos: spec.Method.Pos}
	}
	comparison := schema.Comparison{Pos: spec.Pos, Scope: spec.Scope, Across: spec.Across, Pairs: spec.Pairs}
	if spec.Method.Value == "growth_incidence" {
		work := c.checkIncidence(spec)
		for _, contrast := range slices.Concat(c.Families(name, comparison)...) {
			work.Pairs = c.PairsOf(contrast, "")
			work.Years = c.yearsBetween(contrast.Pair, spec.Annualize)
			c.Publish(dag.AddKept(c.Builder, contrast.StageName("decompose", ""), work))
		}
		return
	}
	for _, family := range c.Families(name, comparison) {
		for _, set := range sets {
			for _, contrast := range family {
				work := decomposeChange{
					Pairs:      c.PairsOf(contrast, set.Line),
					SubgroupsA: c.Subgroups(contrast.A, spec.Groups),
					SubgroupsB: c.Subgroups(contrast.B, spec.Groups),
					Writer:     c.rowWriter(spec, set),
				}
				c.Publish(dag.AddKept(c.Builder, contrast.StageName("decompose", dag.Tagged("line", set.Line)), work))
			}
		}
	}
}
