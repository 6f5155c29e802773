package stages

import (
	"context"
	"math"
	"slices"

	"povpipe/engine"
	"povpipe/internal/base/words"
	"povpipe/schema"
)

func (c *compiler) indices(name string, spec schema.Indices) {
	sets, splits := c.measureSets(spec.Measures, spec.Lines), c.splitsOf(spec.Scope)
	for _, welfare := range c.welfareOf(spec.Scope, spec.Pos) {
		for _, d := range c.wavesOf(welfare) {
			for _, s := range splits {
				for _, set := range sets {
					work := computeIndices{Subject: schema.Subject{Analysis: name, Welfare: welfare, Wave: d.label, By: s.By.Value}, Set: set, Level: c.inference.Level, at: spec.Pos}
					c.Targets = append(c.Targets, engine.AddKept(c.Graph, subjectName("indices", work.Subject, tagged("line", set.Line)), work, c.side(d, set.Line, s)...))
				}
			}
		}
	}
}

// computeIndices gives the measures of one line for each group.
type computeIndices struct {
	Subject schema.Subject
	Set     measureSet
	Level   float64

	at schema.Pos
}

func (w computeIndices) Run(ctx context.Context, inputs []any) (*schema.Tables, error) {
	s := sideFrom(inputs)
	measures, err := w.Set.parsed()
	if err != nil {
		return nil, err
	}
	tables, err := tablesInParallel(ctx, len(s.by), func(i int) (*schema.Tables, error) {
		key := cell{by: s.by[i].Key}
		group := s.published(key)
		row := schema.IndexRow{Subject: w.Subject, Line: w.Set.Line, N: s.domain(key).Len(), LineValue: math.NaN()}
		if row.Group = s.by[i].Label; group.Line != nil && group.Domain.Len() == row.N {
			row.LineValue = group.Line.Value()
		}
		results, err := group.Measures(ctx, measures)
		part := new(schema.Tables)
		for m, result := range results {
			interval, df := intervals(result, w.Level)
			caution := result.IntervalCaution(group.Domain)
			row.Measure, row.Interval, row.DF, row.Note = w.Set.Measures[m].Value, interval[0], df[0], words.Notes(result.NoteAt(0), caution, s.caution)
			part.Indices = append(part.Indices, row)
			// Small groups often have this note, and warnings of each would bury the others.
			if caution != "" && row.By == "" {
				part.Warnings = append(part.Warnings, warningsAbout(about("indices "+row.Analysis+", welfare "+row.Welfare, row.Wave), row.Measure+": "+caution)...)
			}
		}
		return part, err
	})
	if err != nil {
		return nil, blame(ctx, w.at, err)
	}
	var undefined blanks
	for _, row := range tables.Indices {
		undefined.check(row.Measure, row.Interval, row.Note)
	}
	tables.Warnings = slices.Concat(undefined.warnings("indices", w.Subject), tables.Warnings, s.allWarnings(w.Subject.Welfare, w.Subject.Wave))
	return tables, nil
}
