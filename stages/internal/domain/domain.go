// Package domain divides a population into groups, and gives each its poverty line.
//
// It is the one door between the data and the results. An analysis gets rows only from Domains.Group and
// from Subgroups, and both withhold what the spec's suppress asks them to, so no analysis can forget to.
//
// A key is a column that forms groups. A level is one of its values. A cell is one level of each key.
package domain

import (
	"fmt"
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/population"
	"povpipe/stages/internal/wave"
)

// Planner adds the stages that divide distributions and find their lines.
type Planner struct {
	*population.Planner
	LineUses []LineUse // in the order in which analyses asked for them, with repeats
}

// LineUse is a line that some analysis sets against a distribution.
type LineUse struct {
	population.Distribution
	Line string
}

// Ref stands for the domains of one distribution, as an input of a stage.
type Ref struct {
	Partition dag.Ref[partition]
	Lines     dag.Ref[lines] // nothing without a line
}

// Domains adds the stages that an analysis of a distribution reads. lineName may be empty.
func (c *Planner) Domains(d population.Distribution, lineName string, grouping Grouping) Ref {
	line, _ := c.Spec.Lines.Get(lineName)
	ref := Ref{Partition: c.partition(d, line.Column, grouping)}
	if lineName != "" {
		ref.Lines = c.lines(d, lineName, line, grouping)
		c.LineUses = append(c.LineUses, LineUse{d, lineName})
	}
	return ref
}

// From gives the domains to a running stage.
func (r Ref) From(in dag.Inputs) Domains { return Domains{r.Partition.From(in), r.Lines.From(in)} }

// Domains is the groups of one distribution, each with its line.
type Domains struct {
	partition *partition
	lines     *lines // nil without a line
}

// Levels lists the levels of a key. If the grouping has no such key, there is one blank level.
func (d Domains) Levels(role Role) []wave.Level { return d.partition.cells.levelsOf(role) }

// Group gives the people of a cell with their line. If they are too few to publish, it has no rows and says why.
func (d Domains) Group(cell Cell) measure.Group { return d.published(d.partition.cells.nameOf(cell)) }

func (d Domains) published(cell cellName) measure.Group {
	domain := d.partition.suppression.publishable(d.partition.domain(cell))
	line := d.lines.of(cell)
	if line != nil && line.Result.Notes.Has(note.Suppressed) && domain[0].Absence == nil {
		domain = domain.Emptied(note.LineSuppressed.With())
	}
	return measure.Group{Domain: domain, Line: line}
}

// Rows counts the rows of a cell, which is published even where its results are not.
func (d Domains) Rows(cell Cell) int { return d.partition.domain(d.partition.cells.nameOf(cell)).Len() }

// Design is that of the whole wave.
func (d Domains) Design() *survey.Design { return d.partition.nobody.Design() }

// Caution is what every result on these domains should say.
func (d Domains) Caution() note.List { return d.partition.caution }

// Warnings are those of the population and of its division.
func (d Domains) Warnings() []schema.WarningRow { return d.partition.warnings }

// WarningsAtLine adds to Warnings one about rows that sit exactly on the line.
func (d Domains) WarningsAtLine(welfare, waveLabel string) []schema.WarningRow {
	if d.lines == nil || d.lines.strict.IsSet() {
		return d.Warnings()
	}
	rows := 0
	for cell := range d.partition.domains {
		g := d.published(cell)
		rows += g.Domain[0].Cut(g.Line.Value(), false) - g.Domain[0].Cut(g.Line.Value(), true)
	}
	about := dag.InWave(fmt.Sprintf("line %s, welfare %s", d.lines.name, welfare), waveLabel)
	return slices.Concat(d.Warnings(), dag.Warnings(about, note.OnTheLine.OnRows(rows)))
}

// WelfareByRow gives the welfare of each of a wave's rows, or NaN for a row in no cell.
// It serves to check other columns against welfare, and to put them into its units.
func (d Domains) WelfareByRow(w *wave.Wave) []float64 {
	welfare := slices.Repeat([]float64{math.NaN()}, w.Rows)
	for _, domain := range d.partition.domains {
		for m, sample := range domain {
			for i, row := range sample.Row {
				if rows := w.Imputations[m].Rows; rows != nil {
					row = rows[row]
				}
				welfare[row] = sample.Y[i]
			}
		}
	}
	return welfare
}
