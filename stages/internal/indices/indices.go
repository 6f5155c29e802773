// Package indices computes the section indices: measures of each group in each wave.
package indices

import (
	"context"
	"math"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/domain"
	"povpipe/stages/internal/wave"
)

// Compile adds the stages of every analysis in the section.
func Compile(c *analysis.Compiler) {
	for _, entry := range c.Spec.Indices {
		spec := entry.Value
		sets := c.MeasureSets(spec.Measures, spec.Lines)
		for _, level := range c.Levels(entry.Key.Value, spec.Scope, spec.Pos) {
			for _, set := range sets {
				work := compute{
					Domains:   c.DomainsOf(level, set.Line),
					Subject:   level.Subject,
					Set:       set,
					Inference: c.Inference,
					at:        spec.Pos,
				}
				name := dag.SubjectName("indices", level.Subject, dag.Tagged("line", set.Line))
				c.Publish(dag.AddKept(c.Builder, name, work))
			}
		}
	}
}

// compute gives the measures of one line for each group.
type compute struct {
	Domains   domain.Ref
	Subject   schema.Subject
	Set       analysis.MeasureSet
	Inference analysis.Inference

	at schema.Pos
}

func (w compute) Run(ctx context.Context, in dag.Inputs) (*schema.Tables, error) {
	domains := w.Domains.From(in)
	measures, err := w.Set.Parsed()
	if err != nil {
		return nil, err
	}
	levels := domains.Levels(domain.By)
	rows, err := analysis.InParallel(ctx, len(levels), func(i int) (*analysis.Part, error) {
		return w.groupRows(ctx, domains, levels[i], measures)
	})
	if err != nil {
		return nil, dag.Blame(ctx, w.at, err)
	}
	return rows.Finish("indices", w.Subject, domains.WarningsAtLine(w.Subject.Welfare, w.Subject.Wave)), nil
}

func (w compute) groupRows(
	ctx context.Context,
	domains domain.Domains,
	level wave.Level,
	measures []*measure.Measure,
) (*analysis.Part, error) {
	cell := domain.Cell{domain.By: level.Key}
	group := domains.Group(cell)
	row := schema.IndexRow{Subject: w.Subject, Line: w.Set.Line, N: domains.Rows(cell), LineValue: math.NaN()}
	row.Group = level.Label
	if group.Line != nil && group.Domain[0].Absence == nil {
		row.LineValue = group.Line.Value()
	}
	results, err := group.Measures(ctx, measures)
	part := new(analysis.Part)
	for m, result := range results {
		interval := result.Intervals(w.Inference.Level)[0]
		caution := measures[m].IntervalCaution(result, group.Domain)
		notes := note.Join(interval.Notes, caution, domains.Caution())
		row.Measure = w.Set.Measures[m].Value
		row.Interval = analysis.Columns(interval)
		row.DF = interval.DF
		row.Note = notes.String()
		part.Indices = append(part.Indices, row)
		part.Troubles.Check(row.Measure, row.Interval, notes)
		// Small groups often have this note, and warnings of each would bury the others.
		if row.By == "" {
			if interval.Notes.Has(note.IntervalLeavesRange) {
				caution = note.Join(caution, note.IntervalLeavesRange.With())
			}
			about := dag.InWave("indices "+row.Analysis+", welfare "+row.Welfare, row.Wave)
			part.Warnings = append(part.Warnings, dag.Warnings(about, caution.In(row.Measure))...)
		}
	}
	return part, err
}
