package guards

import (
	"regexp"
	"slices"

	"povpipe/schema"
)

// uses is what the spec's welfare variables and analyses ask of one source.
type uses struct {
	groups       []string      // columns
	conditions   []schema.Text // whole expressions that are true or false
	amounts      []schema.Text // expressions that may hold conditions
	countsPeople bool
}

var countingMeasure = regexp.MustCompile(`\b(poor|population|total)\b`)

func (g *Guards) usesOf(source string) *uses {
	u := new(uses)
	variables := g.welfareOf(source)
	for _, welfare := range variables {
		spec := welfare.Value
		u.amounts = append(u.amounts, spec.Value, spec.Scale, spec.Persons, spec.Deflator.All)
	}
	add := func(scope schema.Scope, measures []schema.Text, columns ...schema.Text) {
		isOfSource := func(name string) bool { return slices.Contains(variables.Keys(), name) }
		if len(scope.Welfare) > 0 && !slices.ContainsFunc(schema.Values(scope.Welfare), isOfSource) {
			return
		}
		for _, column := range slices.Concat(scope.By, columns) {
			if column.IsSet() && column.Value != "wave" && column.Value != "welfare" {
				u.groups = append(u.groups, column.Value)
			}
		}
		u.conditions = append(u.conditions, scope.Where)
		u.countsPeople = u.countsPeople || slices.ContainsFunc(schema.Values(measures), countingMeasure.MatchString)
	}
	for _, entry := range g.Spec.Indices {
		add(entry.Value.Scope, entry.Value.Measures)
	}
	for _, entry := range g.Spec.Curves {
		add(entry.Value.Scope, []schema.Text{entry.Value.Curve})
	}
	for _, entry := range g.Spec.Comparisons {
		add(entry.Value.Scope, entry.Value.Measures, entry.Value.Across)
	}
	for _, entry := range g.Spec.Decompositions {
		add(entry.Value.Scope, entry.Value.Measures, entry.Value.Across, entry.Value.Groups)
		u.amounts = append(u.amounts, entry.Value.Sources...)
	}
	u.groups = distinct(u.groups)
	return u
}
