package decompositions

import (
	"context"
	"math"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/decompose"
	"povpipe/internal/stats/measure"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/domain"
)

// rowWriter turns the terms of a decomposition into rows.
type rowWriter struct {
	Method    string
	Set       analysis.MeasureSet
	Inference analysis.Inference

	at schema.Pos
}

func (c *compiler) rowWriter(spec schema.Decomposition, set analysis.MeasureSet) rowWriter {
	return rowWriter{Method: spec.Method.Value, Set: set, Inference: c.Inference, at: spec.Method.Pos}
}

// heading is what all the rows of one decomposition share.
type heading struct {
	pair    schema.Pair
	items   []domain.Item
	caution note.List
}

// eachMeasure decomposes every measure of the set.
func (w rowWriter) eachMeasure(
	ctx context.Context,
	h heading,
	split func(*measure.Measure) ([]decompose.Term, error),
) (*analysis.Part, error) {
	measures, err := w.Set.Parsed()
	if err != nil {
		return nil, err
	}
	return analysis.InParallel(ctx, len(measures), func(i int) (*analysis.Part, error) {
		terms, err := split(measures[i])
		if err != nil {
			return nil, err
		}
		return w.rows(ctx, h, w.Set.Measures[i].Value, terms)
	})
}

// rows writes one decomposition.
func (w rowWriter) rows(
	ctx context.Context,
	h heading,
	measureText string,
	terms []decompose.Term,
) (*analysis.Part, error) {
	return analysis.InParallel(ctx, len(terms), func(i int) (*analysis.Part, error) {
		term := terms[i]
		row, notes := w.row(h, measureText, term)
		part := new(analysis.Part)
		if isDetail := term.Share == nil; isDetail {
			part.DecompositionDetails = []schema.DecompositionDetailRow{
				{Subject: row.Subject, Method: row.Method, Line: row.Line, Measure: row.Measure,
					Item: row.Item, Statistic: term.Name, Interval: row.Interval, DF: row.DF, Note: row.Note},
			}
			return part, nil
		}
		part.Decompositions = []schema.DecompositionRow{row}
		part.Troubles.Check(measureText, row.Interval, notes)
		return part, nil
	})
}

func (w rowWriter) row(h heading, measureText string, term decompose.Term) (schema.DecompositionRow, note.List) {
	var item domain.Item
	if term.Item != decompose.Whole {
		item = h.items[term.Item]
	}
	blank := math.NaN()
	interval := term.Value.Intervals(w.Inference.Level)[0]
	row := schema.DecompositionRow{
		Pair:          h.pair,
		Method:        w.Method,
		Line:          w.Set.Line,
		Measure:       measureText,
		Component:     term.Name,
		Item:          item.Label,
		Interval:      analysis.Columns(interval),
		DF:            blank,
		Share:         blank,
		ShareStdError: blank,
	}
	notes := interval.Notes
	if item.IsWithheld {
		row.Note = notes.String()
		return row, notes
	}
	row.DF = interval.DF
	if term.Share != nil {
		row.Share = term.Share.Value[0]
		row.ShareStdError = term.Share.StdErrors()[0]
	}
	notes = note.Join(notes, h.caution)
	switch {
	case term.Name == "total" && h.pair.Across == "":
		notes = note.Join(notes, term.Value.TailCaution())
	case item.InOneUnit && term.Name == "index":
		row.Interval = schema.Interval{Estimate: row.Estimate, StdError: blank, ConfLow: blank, ConfHigh: blank}
		notes = note.Join(notes, note.SubgroupSingleUnit.With())
	case item.InOneUnit:
		notes = note.Join(notes, note.SubgroupRoughError.With())
	}
	row.Note = notes.String()
	return row, notes
}
