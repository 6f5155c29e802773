package simulations

import (
	"cmp"
	"context"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/simulate"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/population"
)

// simulatedSide is a or b of a simulation. It has no Plan if it is drawn from a formula.
type simulatedSide struct {
	population.Distribution
	name string
	spec schema.Population
}

func (c *compiler) checkSides(spec schema.Simulation) (sides [2]simulatedSide, ok bool) {
	a, okA := c.checkSide("a", spec.A)
	b, okB := c.checkSide("b", spec.B)
	switch {
	case !okA || !okB:
		c.checkDesign(spec)
		return sides, false
	case (a.Plan == nil) != (b.Plan == nil):
		c.Problems.Add(
			spec.B.Pos.Errorf("a and b must both be distributions, or both be welfare variables").
				WithHint("to compare a survey with a changed copy of itself, use `growth`"),
		)
		return sides, false
	case a.Plan == nil:
		c.checkDesign(spec)
	default:
		for _, at := range []schema.Pos{spec.Design.Pos, spec.Correlation.Pos} {
			if at.Line > 0 {
				c.Problems.Add(
					at.Errorf("a survey is resampled under its own design").
						WithHint("remove this key; two waves of a panel keep their own overlap and correlation"),
				)
			}
		}
	}
	return [2]simulatedSide{a, b}, true
}

func (c *compiler) checkSide(name string, spec schema.Population) (side simulatedSide, ok bool) {
	if _, declared := c.Spec.Welfare.Get(spec.Distribution.Value); declared && !spec.Welfare.IsSet() {
		spec.Welfare = spec.Distribution
		spec.Distribution = schema.Text{}
	}
	side = simulatedSide{name: name, spec: spec}
	c.checkTail(spec)
	switch {
	case spec.Growth.Value <= -1 || spec.Growth.Value > 1e6:
		c.Problems.Add(
			spec.Growth.Pos.Errorf("growth must be above -1, and at most a million").
				WithHint("write -0.03 for a fall of 3%%"),
		)
	case spec.Distribution.IsSet() && (spec.Welfare.IsSet() || spec.Wave.IsSet()):
		c.Problems.Add(
			spec.Distribution.Pos.Errorf("a population is either a distribution, or a welfare variable and wave").
				WithHint("remove one of them"),
		)
	case spec.Distribution.IsSet():
		_, err := simulate.ParseDistribution(spec.Distribution.Value, spec.Growth.Value)
		if err != nil {
			c.Problems.Add(dag.ProblemIn(spec.Distribution, err))
		}
		return side, err == nil
	case spec.Pos.Line > 0:
		side.Distribution = c.surveyedSide(spec)
	}
	return side, side.Plan != nil
}

func (c *compiler) checkTail(spec schema.Population) {
	switch {
	case !spec.Tail.IsSet():
	case !spec.Distribution.IsSet():
		c.Problems.Add(
			spec.Tail.Pos.Errorf("a survey takes its tail from its welfare variable").
				WithHint("move `tail` to that variable, under `welfare`"),
		)
	case !c.Spec.IsRobust():
		c.Problems.Add(
			spec.Tail.Pos.Errorf("a Pareto tail needs robust inference").
				WithHint("add `inference: robust` to the spec, or remove `tail`"),
		)
	}
}

func (c *compiler) surveyedSide(spec schema.Population) population.Distribution {
	var scope schema.Scope
	if spec.Welfare.IsSet() {
		scope.Welfare = []schema.Text{spec.Welfare}
	}
	for _, welfare := range c.WelfareOf(scope, spec.Pos) {
		waves := c.WavesOf(welfare)
		switch at := slices.Index(population.Labels(waves), spec.Wave.Value); {
		case len(waves) == 0:
		case spec.Wave.IsSet() && at < 0:
			c.Problems.Add(
				spec.Wave.Pos.Errorf("the source %q has no wave %q", waves[0].Source, spec.Wave.Value).
					Suggesting(spec.Wave.Value, population.Labels(waves)),
			)
		case spec.Wave.IsSet():
			return waves[at]
		case len(waves) > 1:
			c.Problems.Add(
				spec.Pos.Errorf("%s has several waves, so `wave` must say which", welfare).
					WithHint("write, for instance, {welfare: %s, wave: %s}", welfare, waves[len(waves)-1].Label),
			)
		default:
			return waves[0]
		}
	}
	return population.Distribution{}
}

func (c *compiler) checkDesign(spec schema.Simulation) {
	d := spec.Design
	count := func(f schema.Count) schema.Number { return schema.Number{Value: float64(f.Value), Pos: f.Pos} }
	for _, limit := range []struct {
		key         string
		field       schema.Number
		least, most float64
		hint        string
	}{
		{"correlation", spec.Correlation, -1, 1, "leave it out for independent samples"},
		{"strata", count(d.Strata), 1, maxSimulatedRows, "leave it out for one stratum"},
		{"clusters", count(d.Clusters), 2, maxSimulatedRows, "give the clusters in each stratum, or leave it out for none"},
		{"between_strata", d.BetweenStrata, 0, 1, "write 0.1 for a tenth of the variance"},
		{"intracluster", d.Intracluster, 0, 1, "household surveys often have 0.05 to 0.3"},
		{"oversample_poor", d.OversamplePoor, 0.01, 100, "write 2 for twice as likely"},
		{"household_size", d.HouseholdSize, 1, 100, "give the mean number of persons"},
		{"kept", d.Kept, 0, 1, "write 0.5 for half"},
	} {
		if x := limit.field.Value; limit.field.IsSet() && (x < limit.least || x > limit.most) {
			c.Problems.Add(
				limit.field.Pos.Errorf("%s must be from %s to %s", limit.key, words.Exact(limit.least), words.Exact(limit.most)).
					WithHint("%s", limit.hint),
			)
		}
	}
	if d.Intracluster.Value > 0 && !d.Clusters.IsSet() {
		c.Problems.Add(
			d.Intracluster.Pos.Errorf("the design has no clusters").WithHint("add `clusters`, the number in each stratum"),
		)
	}
	if d.BetweenStrata.Value > 0 && !d.Strata.IsSet() {
		c.Problems.Add(d.BetweenStrata.Pos.Errorf("the design has no strata").WithHint("add `strata`"))
	}
	if d.Kept.Value > 0 && !spec.Correlation.IsSet() {
		c.Problems.Add(
			d.Kept.Pos.Errorf("units that are kept need a correlation between their waves").
				WithHint("add, for instance, `correlation: 0.7` beside `design`"),
		)
	}
}

// sampler is a population ready to be drawn from at one size.
type sampler struct {
	simulate.Population
	rows     int
	notes    note.List
	warnings []schema.WarningRow
}

func (c *compiler) simulatedPopulation(
	name string,
	spec schema.Simulation,
	sides [2]simulatedSide,
	columns []schema.Text,
	n int,
) dag.Ref[sampler] {
	a, b := sides[0], sides[1]
	growth := [2]float64{a.spec.Growth.Value, b.spec.Growth.Value}
	if a.Plan == nil {
		d := spec.Design
		design := simulate.Design{
			Rows:           n,
			Strata:         d.Strata.Or(1),
			Clusters:       d.Clusters.Value,
			BetweenStrata:  d.BetweenStrata.Value,
			Intracluster:   d.Intracluster.Value,
			OversamplePoor: d.OversamplePoor.Or(1),
			HouseholdSize:  d.HouseholdSize.Or(1),
			Kept:           d.Kept.Value,
			Correlation:    spec.Correlation.Value,
			DomainStrata:   spec.Domain.Strata.Value,
			DomainClusters: spec.Domain.Clusters.Value,
			HasParetoTail:  [2]bool{a.spec.Tail.IsSet(), b.spec.Tail.IsSet()},
		}
		if spec.Correlation.IsSet() && !d.Kept.IsSet() {
			design.Kept = 1
			design.Matched = true
		}
		return dag.Add(
			c.Builder,
			name,
			synthesise{[2]string{a.spec.Distribution.Value, b.spec.Distribution.Value}, growth, design},
		)
	}
	work := resample{
		Domain:   c.surveyDomain(spec.Where, sides),
		Growth:   growth,
		Rows:     n,
		Together: a.Distribution != b.Distribution,
		at:       [2]schema.Pos{a.spec.Pos, b.spec.Pos},
	}
	for i, side := range sides {
		for _, column := range columns {
			work.Views[i] = append(work.Views[i], c.Population(side.Distribution, column))
		}
	}
	return dag.Add(c.Builder, name, work)
}

// synthesise prepares to draw from two formulas.
type synthesise struct {
	Distributions [2]string
	Growth        [2]float64
	Design        simulate.Design
}

func (w synthesise) Run(context.Context, dag.Inputs) (*sampler, error) {
	a, errA := simulate.ParseDistribution(w.Distributions[0], w.Growth[0])
	b, errB := simulate.ParseDistribution(w.Distributions[1], w.Growth[1])
	return &sampler{Population: simulate.Synthetic(a, b, w.Design), rows: w.Design.Rows}, cmp.Or(errA, errB)
}

// resample prepares to draw from a survey.
type resample struct {
	Views    [2][]dag.Ref[population.Population] // of a and of b: welfare as it is, and then over each column of lines
	Domain   surveyDomain
	Growth   [2]float64
	Rows     int  // 0 for as many as a has
	Together bool // false where b is a fresh sample of a's own variable and wave

	at [2]schema.Pos
}

func (w resample) Run(_ context.Context, in dag.Inputs) (*sampler, error) {
	var waves [2]simulate.Wave
	var cautions note.List
	var warnings []schema.WarningRow
	for side, views := range w.Views {
		for _, view := range views {
			p := view.From(in)
			switch d := p.Design(); {
			case d.Replicates != nil:
				return nil, w.at[side].Errorf("a design given by replicate weights does not say which units to resample").
					WithHint("declare its strata and clusters instead, or simulate a distribution under a `design` like it")
			case d.Imputation > 0:
				return nil, w.at[side].Errorf("resampling units would leave out the variance between imputations").
					WithHint("declare a source that holds one imputation")
			case d.DF() < 1:
				return nil, w.at[side].Errorf("no stratum of the survey has two units, so there is nothing to resample").
					WithHint("merge strata")
			}
			waves[side].Views, waves[side].Growth = append(waves[side].Views, p.Domain[0]), w.Growth[side]
			cautions = note.Join(cautions, p.Caution)
		}
		if w.Domain.IsSet {
			inDomain, err := w.Domain.rowsOf(in, side, waves[side].Views)
			if err != nil {
				return nil, err
			}
			waves[side].InDomain = inDomain
			warnings = append(warnings, w.Domain.Sides[side].From(in).Warnings()...)
		}
	}
	rows := cmp.Or(w.Rows, waves[0].Views[0].Len())
	drawn, notes := simulate.Resampled(waves[0], waves[1], w.Together, rows)
	return &sampler{drawn, rows, note.Join(notes, cautions), warnings}, nil
}
