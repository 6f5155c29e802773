package domain

import (
	"context"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/population"
)

// partition is a population divided into cells, each still in order of welfare.
type partition struct {
	cells       cells
	domains     map[cellName]survey.Domain
	nobody      survey.Domain
	suppression suppression
	warnings    []schema.WarningRow
	caution     note.List
}

// domain is empty for a cell that this wave does not have.
func (p *partition) domain(cell cellName) survey.Domain {
	if domain, ok := p.domains[cell]; ok {
		return domain
	}
	return p.nobody
}

// partition adds the stage that divides a distribution.
func (c *Planner) partition(d population.Distribution, lineColumn schema.Text, grouping Grouping) dag.Ref[partition] {
	for _, key := range grouping.Keys {
		c.NeedColumn(d.Plan, key.Column)
	}
	c.NeedExpression(d.Plan, grouping.Where)
	work := divide{Suppression: suppression{MinRows: c.Spec.Suppress.MinRows.Value}}
	if !grouping.isEveryone() {
		work.Members = dag.Add(c.Builder, grouping.stageName("members", d.Source, d.Label), findMembers{d.Wave, grouping})
	}
	work.Population = c.Population(d, lineColumn)
	name := grouping.stageName("groups", d.Welfare, d.Label, dag.Tagged("over", lineColumn.Value))
	return dag.Add(c.Builder, name, work)
}

type divide struct {
	Population  dag.Ref[population.Population]
	Members     dag.Ref[members] // nothing where everyone stays together
	Suppression suppression
}

func (d divide) Run(_ context.Context, in dag.Inputs) (*partition, error) {
	everyone := d.Population.From(in)
	p := &partition{
		domains:     map[cellName]survey.Domain{},
		nobody:      everyone.Emptied(nil),
		suppression: d.Suppression,
		warnings:    everyone.Warnings,
		caution:     everyone.Caution,
	}
	m := d.Members.From(in)
	if m == nil {
		p.domains[""] = everyone.Domain
		return p, nil
	}
	p.cells = m.cells
	p.warnings = slices.Concat(p.warnings, m.warnings)
	names := m.cells.names()
	for imputation, sample := range everyone.Domain {
		for i, part := range sample.Partition(m.cellOf[imputation], len(names)) {
			p.domains[names[i]] = append(p.domains[names[i]], part)
		}
	}
	return p, nil
}
