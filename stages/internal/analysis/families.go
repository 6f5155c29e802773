package analysis

import (
	"errors"
	"slices"

	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/domain"
	"povpipe/stages/internal/population"
	"povpipe/stages/internal/wave"
)

// Contrast is two distributions set against each other, or one whose groups are, while the spec is compiled.
type Contrast struct {
	Pair schema.Pair
	A, B population.Distribution

	pairs    schema.Pairs
	grouping domain.Grouping
	at       schema.Pos
}

// Family lists the contrasts among whose pairs p-values are adjusted and items are ranked.
type Family []Contrast

// Families lists the families of a comparison, under each of its groupings.
func (c *Compiler) Families(name string, spec schema.Comparison) []Family {
	var all []Family
	groupings := c.Groupings(spec.Scope)
	for _, family := range c.families(name, spec) {
		for _, grouping := range groupings {
			if isAcrossColumn(spec.Across.Value) {
				grouping = grouping.With(domain.Across, spec.Across)
			}
			grouped := slices.Clone(family)
			for i := range grouped {
				grouped[i].Pair.By = grouping.Column(domain.By)
				grouped[i].grouping = grouping
			}
			all = append(all, grouped)
		}
	}
	return all
}

// PairsOf adds the stages that a contrast reads. line may be empty.
func (c *Compiler) PairsOf(contrast Contrast, line string) PairsRef {
	return PairsRef{
		Pair:  contrast.Pair,
		Pairs: contrast.pairs,
		A:     c.Domains(contrast.A, line, contrast.grouping),
		B:     c.Domains(contrast.B, line, contrast.grouping),
		At:    contrast.at,
	}
}

// StageName names a stage that works on the contrast.
func (c Contrast) StageName(kind, detail string) string {
	return dag.SubjectName(kind, c.Pair.Subject, detail, dag.Tagged("a", c.Pair.A), dag.Tagged("b", c.Pair.B))
}

// ComparesAllPairs reports whether every item meets every other, so that they can be ranked.
func ComparesAllPairs(spec schema.Comparison) bool {
	return spec.Pairs.List == nil && spec.Pairs.Rule.Or(defaultPairs(spec)) == "all"
}

func defaultPairs(spec schema.Comparison) string {
	if spec.Across.Value == "wave" {
		return "consecutive"
	}
	return "all"
}

func (c *Compiler) families(name string, spec schema.Comparison) []Family {
	if !spec.Across.IsSet() {
		return nil
	} else if spec.Across.Value == "welfare" {
		return c.familiesAcrossWelfare(name, spec)
	}
	if slices.Contains(schema.Values(spec.By), spec.Across.Value) {
		c.Problems.Add(spec.Across.Pos.Errorf("the same column is under `by` and `across`").WithHint("remove it from `by`"))
	}
	var families []Family
	for _, welfare := range c.WelfareOf(spec.Scope, spec.Pos) {
		waves := c.WavesOf(welfare)
		subject := schema.Subject{Analysis: name, Welfare: welfare}
		if spec.Across.Value == "wave" {
			families = append(families, c.pairUp(spec, subject, waves, population.Labels(waves), "wave")...)
			continue
		}
		for _, d := range waves {
			subject.Wave = d.Label
			pair := schema.Pair{Subject: subject, Across: spec.Across.Value}
			families = append(families, Family{{Pair: pair, A: d, B: d, pairs: spec.Pairs, at: spec.Across.Pos}})
		}
	}
	return families
}

// familiesAcrossWelfare compares the welfare variables in each wave that all of them have.
func (c *Compiler) familiesAcrossWelfare(name string, spec schema.Comparison) []Family {
	variables := c.Spec.Welfare.Keys()
	if len(spec.Welfare) > 0 || len(variables) == 0 {
		variables = c.WelfareOf(spec.Scope, spec.Pos)
	}
	if len(variables) == 0 {
		return nil
	}
	var families []Family
	for _, first := range c.WavesOf(variables[0]) {
		var items []population.Distribution
		for _, welfare := range variables {
			waves := c.WavesOf(welfare)
			if at := slices.Index(population.Labels(waves), first.Label); at >= 0 {
				items = append(items, waves[at])
			}
		}
		if len(items) == len(variables) {
			families = append(
				families,
				c.pairUp(spec, schema.Subject{Analysis: name, Wave: first.Label}, items, variables, "welfare variable")...)
		}
	}
	if len(families) == 0 && len(c.Problems) == 0 {
		c.Problems.Add(
			spec.Across.Pos.Errorf("the welfare variables have no wave in common").
				WithHint("give their sources the same wave labels, under `waves`"),
		)
	}
	return families
}

// pairUp gives one family, or none if there is a problem.
func (c *Compiler) pairUp(
	spec schema.Comparison,
	subject schema.Subject,
	items []population.Distribution,
	labels []string,
	what string,
) []Family {
	if len(items) == 0 {
		return nil
	}
	levels := make([]wave.Level, len(labels))
	for i, label := range labels {
		levels[i] = wave.Level{Key: label, Label: label}
	}
	pairs, err := choosePairs(spec.Pairs, defaultPairs(spec), levels, what, spec.Across.Pos)
	if problem := (schema.Problem{}); errors.As(err, &problem) {
		c.Problems.Add(problem)
	}
	var contrasts Family
	for _, pair := range pairs {
		named := schema.Pair{Subject: subject, Across: spec.Across.Value, A: labels[pair[0]], B: labels[pair[1]]}
		contrasts = append(contrasts, Contrast{Pair: named, A: items[pair[0]], B: items[pair[1]], at: spec.Across.Pos})
	}
	if contrasts == nil {
		return nil
	}
	return []Family{contrasts}
}
