package domain

import (
	"context"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/decompose"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/population"
	"povpipe/stages/internal/wave"
)

// missingSubgroup holds the rows without a value, so that a decomposition's total is still everyone's.
const missingSubgroup = "(missing)"

// SubgroupsRef stands for the subgroups of one distribution, as an input of a stage.
type SubgroupsRef struct {
	Members     dag.Ref[members]
	Suppression suppression
}

// Subgroups adds the stage that finds each row's subgroup in a decomposition. Without a column it adds none.
func (c *Planner) Subgroups(d population.Distribution, column schema.Text) SubgroupsRef {
	if !column.IsSet() {
		return SubgroupsRef{}
	}
	c.NeedColumn(d.Plan, column)
	name := dag.Name("subgroups", d.Source, d.Label, dag.Tagged("of", column.Value))
	return SubgroupsRef{
		dag.Add(c.Builder, name, findSubgroups{d.Wave, column}),
		suppression{c.Spec.Suppress.MinRows.Value},
	}
}

type findSubgroups struct {
	Wave   dag.Ref[wave.Wave]
	Column schema.Text
}

func (f findSubgroups) Run(_ context.Context, in dag.Inputs) (*members, error) {
	w := f.Wave.From(in)
	m, err := membersOf(w, Grouping{}.With(By, f.Column))
	if err != nil {
		return nil, err
	}
	column, err := w.Column(f.Column.Value)
	if err != nil {
		return nil, dag.ProblemAt(f.Column.Pos, err)
	}
	missing := w.Count(func(row int) bool { return column.IsMissing(row) && w.InPopulation(row) })
	// No row is left out here, so the usual warning would be untrue.
	m.warnings = nil
	m.warn(w, "column "+f.Column.Value, note.SubgroupMissing.OnRows(missing))
	return m, nil
}

// Subgroups numbers the subgroups of one distribution, or of two, alike. The last is missingSubgroup.
type Subgroups struct {
	Warnings []schema.WarningRow

	levels      []wave.Level
	variables   [][]survey.Variable // by distribution and imputation
	suppression suppression
}

// SubgroupsFrom gives the subgroups to a stage that makes some number of decompositions.
func SubgroupsFrom(in dag.Inputs, decompositions int, at schema.Pos, refs ...SubgroupsRef) (*Subgroups, error) {
	s := &Subgroups{suppression: refs[0].Suppression}
	for _, ref := range refs {
		m := ref.Members.From(in)
		s.levels = MergedLevels(s.levels, m.cells.levelsOf(By))
		s.Warnings = append(s.Warnings, m.warnings...)
	}
	if decompositions*len(s.levels) > maxGroups {
		return nil, at.Errorf("%d groups in each of %d decompositions pass the limit of %d",
			len(s.levels), decompositions, maxGroups).
			WithHint("use coarser columns")
	}
	for _, ref := range refs {
		s.variables = append(s.variables, s.renumbered(ref.Members.From(in)))
	}
	s.levels = append(s.levels, wave.Level{Label: missingSubgroup})
	return s, nil
}

// renumbered gives each row the place of its level among the merged levels, or the place after them if it has none.
func (s *Subgroups) renumbered(m *members) []survey.Variable {
	placeOf := map[string]int32{}
	for g, level := range s.levels {
		placeOf[level.Key] = int32(g)
	}
	places := []int32{int32(len(s.levels))}
	for _, level := range m.cells.levelsOf(By) {
		places = append(places, placeOf[level.Key])
	}
	variables := make([]survey.Variable, len(m.cellOf))
	for imputation, codes := range m.cellOf {
		categories := make([]int32, len(codes))
		for row, code := range codes {
			categories[row] = places[code+1]
		}
		variables[imputation] = survey.Variable{Categories: categories, Levels: len(s.levels) + 1}
	}
	return variables
}

// Item is a subgroup or an income source, as one decomposition shows it.
type Item struct {
	Label      string
	InOneUnit  bool // all its rows are in one sampling unit
	IsWithheld bool
}

// Division is one or two groups of people, each divided into the subgroups.
type Division struct {
	Items []Item

	sides    []decompose.Divided
	withheld []note.List // by item
}

// Divide takes one group of people for each distribution.
func (s *Subgroups) Divide(groups ...measure.Group) Division {
	const variable = "subgroup"
	d := Division{Items: make([]Item, len(s.levels))}
	for i, group := range groups {
		group.Domain = group.Domain.With(variable, s.variables[i])
		d.sides = append(d.sides, decompose.Divided{Group: group, By: variable})
		for g, sample := range group.Domain[0].SplitBy(variable) {
			d.Items[g].InOneUnit = d.Items[g].InOneUnit || sample.UnitsUpTo(sample.Len(), 2) == 1
		}
	}
	d.withheld = s.suppression.withheld(len(s.levels), d.sides)
	for g, level := range s.levels {
		d.Items[g].Label = level.Label
		d.Items[g].IsWithheld = d.withheld[g] != nil
	}
	return d
}

// Decompose applies a method to all the rows, and blanks the terms of the subgroups that are withheld.
func (d Division) Decompose(
	method func(sides []decompose.Divided) ([]decompose.Term, error),
) ([]decompose.Term, error) {
	terms, err := method(d.sides)
	for i, term := range terms {
		if term.Item == decompose.Whole || d.withheld[term.Item] == nil {
			continue
		}
		terms[i].Value = survey.Fixed(survey.Undefined(1, d.withheld[term.Item]))
		if term.Share != nil {
			terms[i].Share = terms[i].Value
		}
	}
	return terms, err
}

// AbsentFrom lists the labels of the subgroups that the other of two sides has, and this one lacks.
// A side without any rows has no use for such a list.
func (d Division) AbsentFrom(side int) (labels []string) {
	if d.sides[0].Domain.IsEmpty() || d.sides[1].Domain.IsEmpty() {
		return nil
	}
	_, own := d.sides[side].RowCounts()
	_, other := d.sides[1-side].RowCounts()
	for g, item := range d.Items {
		if own[g] == 0 && other[g] > 0 {
			labels = append(labels, item.Label)
		}
	}
	return labels
}
