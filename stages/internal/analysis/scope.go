package analysis

import (
	"slices"

	"povpipe/schema"
	"povpipe/stages/internal/domain"
	"povpipe/stages/internal/population"
	"povpipe/stages/internal/wave"
)

// WelfareOf lists the welfare variables that an analysis runs on.
func (c *Compiler) WelfareOf(scope schema.Scope, at schema.Pos) []string {
	declared := c.Spec.Welfare.Keys()
	switch {
	case len(declared) == 0:
		c.Problems.Add(at.Errorf("no welfare variable is declared").WithHint("add `welfare` to the spec"))
		return nil
	case len(scope.Welfare) == 0 && len(declared) > 1:
		c.Problems.Add(
			at.Errorf("several welfare variables are declared, so `welfare` must say which").Suggesting("", declared),
		)
		return nil
	case len(scope.Welfare) == 0:
		return declared
	}
	var names []string
	for _, name := range c.Distinct(scope.Welfare) {
		if slices.Contains(declared, name.Value) {
			names = append(names, name.Value)
		} else {
			c.Problems.Add(name.Pos.Errorf("unknown welfare variable %q", name.Value).Suggesting(name.Value, declared))
		}
	}
	return names
}

// Distinct refuses repeats, which would give tables two rows with one name.
func (c *Compiler) Distinct(list []schema.Text) []schema.Text {
	var kept []schema.Text
	for _, item := range list {
		if slices.Contains(schema.Values(kept), item.Value) {
			c.Problems.Add(item.Pos.Errorf("%q is listed twice", item.Value).WithHint("remove one"))
		} else {
			kept = append(kept, item)
		}
	}
	return kept
}

// Groupings lists everyone, and then each by column in turn.
func (c *Compiler) Groupings(scope schema.Scope) []domain.Grouping {
	c.NeedExpression(wave.Unreadable(), scope.Where)
	everyone := domain.Grouping{Where: scope.Where}
	groupings := []domain.Grouping{everyone}
	for _, by := range c.Distinct(scope.By) {
		groupings = append(groupings, everyone.With(domain.By, by))
	}
	return groupings
}

// Level is one distribution under one grouping: what an analysis of levels, as against changes, is repeated over.
type Level struct {
	Subject      schema.Subject
	Distribution population.Distribution
	Grouping     domain.Grouping
}

// Levels lists every welfare variable, wave and grouping of an analysis.
func (c *Compiler) Levels(name string, scope schema.Scope, at schema.Pos) []Level {
	var levels []Level
	groupings := c.Groupings(scope)
	for _, welfare := range c.WelfareOf(scope, at) {
		for _, d := range c.WavesOf(welfare) {
			for _, grouping := range groupings {
				subject := schema.Subject{Analysis: name, Welfare: welfare, Wave: d.Label, By: grouping.Column(domain.By)}
				levels = append(levels, Level{subject, d, grouping})
			}
		}
	}
	return levels
}

// DomainsOf adds the stages that an analysis of a level reads. line may be empty.
func (c *Compiler) DomainsOf(level Level, line string) domain.Ref {
	return c.Domains(level.Distribution, line, level.Grouping)
}
