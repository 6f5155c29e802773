package simulations

import (
	"povpipe/internal/base/words"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/domain"
)

func (c *compiler) checkDomain(spec schema.Simulation, isSurvey bool) {
	d := spec.Domain
	strata := spec.Design.Strata.Or(1)
	clusters := strata * spec.Design.Clusters.Value
	refuse := func(at schema.Pos, problem, hint string) {
		c.Problems.Add(at.Errorf("%s", problem).WithHint("%s", hint))
	}
	switch {
	case !isSurvey && spec.Where.IsSet():
		refuse(spec.Where.Pos, "distributions have no columns to choose rows by",
			"use `domain: {clusters: 5}` or `domain: {strata: 1}` instead")
	case d.Pos.Line == 0:
	case isSurvey:
		refuse(d.Pos, "a survey's domain is given by its columns", "use `where` instead, as in `where: region == 3`")
	case d.Strata.IsSet() == d.Clusters.IsSet():
		refuse(d.Pos, "a domain is either `strata` or `clusters`", "give one of them, as in `domain: {clusters: 5}`")
	case d.Strata.IsSet() && (d.Strata.Value < 1 || d.Strata.Value >= strata):
		refuse(d.Strata.Pos, "a domain takes some of the strata and not all, and the design has "+
			words.Count(strata, "stratum|strata"), "give a smaller number above 0, or raise `strata` under `design`")
	case d.Clusters.IsSet() && (d.Clusters.Value < 1 || d.Clusters.Value >= clusters):
		refuse(d.Clusters.Pos, "a domain takes some of the clusters and not all, and the design has "+
			words.Count(clusters, "cluster"), "give a smaller number above 0, or raise `clusters` under `design`")
	}
}

// surveyDomain is the rows of each side that meet a simulation's where.
type surveyDomain struct {
	IsSet   bool
	Sides   [2]domain.Ref
	MinRows int

	at schema.Pos
}

func (c *compiler) surveyDomain(where schema.Text, sides [2]simulatedSide) surveyDomain {
	if !where.IsSet() {
		return surveyDomain{}
	}
	d := surveyDomain{IsSet: true, MinRows: c.Spec.Suppress.MinRows.Value, at: where.Pos}
	for i, side := range sides {
		d.Sides[i] = c.Domains(side.Distribution, "", domain.Grouping{Where: where})
	}
	return d
}

// rowsOf marks the domain among the design's rows. The domain's true values are
// published, so it must have enough rows in each view.
func (d surveyDomain) rowsOf(in dag.Inputs, side int, views []*survey.Sample) ([]bool, error) {
	members := d.Sides[side].From(in).Group(domain.Cell{}).Domain[0]
	inDomain := make([]bool, len(members.Design.Weight))
	for _, row := range members.Row {
		inDomain[row] = true
	}
	for _, view := range views {
		rows := 0
		for _, row := range view.Row {
			if inDomain[row] {
				rows++
			}
		}
		if rows < d.MinRows {
			return nil, d.at.Errorf("the domain has under %s, so `suppress` withholds its values",
				words.Count(d.MinRows, "row")).
				WithHint("widen the condition")
		} else if rows == 0 {
			return nil, d.at.Errorf("no row with welfare meets this condition").
				WithHint("check it against the values that `povpipe inspect` lists")
		}
	}
	return inDomain, nil
}
