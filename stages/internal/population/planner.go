// Package population turns a wave and a welfare variable into the people under study, in order of welfare.
package population

import (
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/wave"
)

// Planner adds the stages of welfare variables to a graph.
type Planner struct {
	*wave.Planner
	ErrorMethod survey.ErrorMethod

	added map[string]dag.Ref[Population]
}

// NewPlanner takes the method of inference that every sample will use.
func NewPlanner(waves *wave.Planner, method survey.ErrorMethod) *Planner {
	return &Planner{Planner: waves, ErrorMethod: method, added: map[string]dag.Ref[Population]{}}
}

// Distribution is one welfare variable in one wave, while the spec is compiled.
type Distribution struct {
	Welfare string
	*wave.Plan
}

// WavesOf lists the distributions of a welfare variable. It is empty if its source
// is unusable, which has been reported.
func (c *Planner) WavesOf(welfare string) []Distribution {
	spec, _ := c.Spec.Welfare.Get(welfare)
	source := spec.Source.Value
	if !spec.Source.IsSet() && len(c.Spec.Sources) == 1 {
		source = c.Spec.Sources[0].Key.Value
	}
	var all []Distribution
	for _, w := range c.SourceWaves(source) {
		all = append(all, Distribution{welfare, w})
	}
	return all
}

// Labels lists the waves of some distributions.
func Labels(waves []Distribution) []string {
	labels := make([]string, len(waves))
	for i, w := range waves {
		labels[i] = w.Label
	}
	return labels
}

// AddWelfare checks a welfare variable, and asks for its rows of the samples table.
func (c *Planner) AddWelfare(name string, spec schema.Welfare) {
	_, known := c.Spec.Sources.Get(spec.Source.Value)
	switch sources := c.Spec.Sources.Keys(); {
	case len(sources) == 0:
		c.Problems.Add(spec.Pos.Errorf("no source is declared").WithHint("add `sources` with the data file"))
	case spec.Source.IsSet() && !known:
		c.Problems.Add(
			spec.Source.Pos.Errorf("unknown source %q", spec.Source.Value).Suggesting(spec.Source.Value, sources),
		)
	case !spec.Source.IsSet() && len(sources) > 1:
		c.Problems.Add(spec.Pos.Errorf("several sources are declared, so `source` must say which").Suggesting("", sources))
	}
	if spec.Floor.IsSet() && spec.Ceiling.IsSet() && spec.Floor.Value > spec.Ceiling.Value {
		c.Problems.Add(spec.Floor.Pos.Errorf("the floor is above the ceiling").WithHint("swap them"))
	}
	for _, deflator := range spec.Deflator.Waves {
		if number, ok := measure.ConstantValue(deflator.Value.Value); ok && !(number > 0) {
			c.Problems.Add(
				deflator.Value.Pos.Errorf("a deflator must be a positive number").
					WithHint("give the wave's price level, such as 0.97"),
			)
		}
	}
	waves := c.WavesOf(name)
	if len(waves) == 0 {
		for _, expression := range []schema.Text{spec.Value, spec.Scale, spec.Persons, spec.Deflator.All} {
			c.NeedExpression(wave.Unreadable(), expression)
		}
	}
	for _, d := range waves {
		work := describeSample{Population: c.Population(d, schema.Text{})}
		c.Publish(dag.AddKept(c.Builder, dag.Name("samples", name, d.Label), work))
	}
}

// Population adds the stage that sorts a distribution, in units of a column of lines if one is set.
func (c *Planner) Population(d Distribution, lineColumn schema.Text) dag.Ref[Population] {
	name := dag.Name("welfare", d.Welfare, d.Label, dag.Tagged("over", lineColumn.Value))
	if known, ok := c.added[name]; ok {
		return known
	}
	spec, _ := c.Spec.Welfare.Get(d.Welfare)
	deflator, ok := spec.Deflator.In(d.Label)
	if !ok {
		c.Problems.Add(
			spec.Deflator.Pos.Errorf("there is no deflator for the wave %q of %s", d.Label, d.FileName()).
				WithHint("add the wave to this map"),
		)
	}
	for _, expression := range []schema.Text{spec.Value, spec.Scale, deflator, spec.Persons} {
		c.NeedExpression(d.Plan, expression)
	}
	c.NeedColumn(d.Plan, lineColumn)
	spec.Label = schema.Text{}
	spec.Source = schema.Text{}
	spec.Deflator = schema.PerWave{}
	c.added[name] = dag.Add(
		c.Builder,
		name,
		buildPopulation{
			Wave:        d.Wave,
			Name:        d.Welfare,
			Spec:        spec,
			Deflator:    deflator,
			LineColumn:  lineColumn,
			ErrorMethod: c.ErrorMethod,
		},
	)
	return c.added[name]
}
