package stages

import (
	"context"
	"math"
	"slices"

	"povpipe/internal/base/words"
	"povpipe/internal/stats/decompose"
	"povpipe/schema"
)

// sheet is what a decomposition's stage needs to fill in its rows.
type sheet struct {
	Method string
	Set    measureSet
	Level  float64

	at schema.Pos
}

func (c *compiler) sheet(spec schema.Decomposition, set measureSet) sheet {
	return sheet{Method: spec.Method.Value, Set: set, Level: c.inference.Level, at: spec.Method.Pos}
}

// item is a group or an income source, as one decomposition shows it.
type item struct {
	label    string
	withheld string // why its cells are empty
	oneUnit  bool   // all its rows are in one sampling unit
}

const insideOneUnit = "the group lies inside a single sampling unit"

// rows writes one decomposition.
func (s sheet) rows(ctx context.Context, pair schema.Pair, measure string, terms []decompose.Term, items []item, caution string) (*schema.Tables, error) {
	return tablesInParallel(ctx, len(terms), func(i int) (*schema.Tables, error) {
		term, blank := terms[i], math.NaN()
		var of item
		if term.Item != decompose.Whole {
			of = items[term.Item]
		}
		row := schema.DecompositionRow{Pair: pair, Method: s.Method, Line: s.Set.Line, Measure: measure, Component: term.Name, Item: of.label,
			Interval: schema.Interval{Estimate: blank, StdError: blank, ConfLow: blank, ConfHigh: blank}, DF: blank, Share: blank, ShareStdError: blank, Note: of.withheld}
		if of.withheld == "" {
			interval, df := intervals(term.Value, s.Level)
			row.Interval, row.DF, row.Note = interval[0], df[0], words.Notes(term.Value.NoteAt(0), caution)
			if i == 0 && pair.Across == "" {
				row.Note = words.Notes(row.Note, term.Value.TailCaution())
			}
			if term.Share != nil {
				row.Share, row.ShareStdError = term.Share.Value[0], term.Share.StdErrors()[0]
			}
			switch {
			case of.oneUnit && term.Name == "index":
				row.StdError, row.ConfLow, row.ConfHigh, row.Note = blank, blank, blank, words.Notes(row.Note, "no standard error: "+insideOneUnit)
			case of.oneUnit:
				row.Note = words.Notes(row.Note, insideOneUnit+", so its standard error is rough")
			}
		}
		if term.Share != nil {
			return &schema.Tables{Decompositions: []schema.DecompositionRow{row}}, nil
		}
		return &schema.Tables{DecompositionDetails: []schema.DecompositionDetailRow{{Subject: pair.Subject, Method: row.Method, Line: row.Line, Measure: measure,
			Item: row.Item, Statistic: term.Name, Interval: row.Interval, DF: row.DF, Note: row.Note}}}, nil
	})
}

// finish warns of a stage's empty cells, before its other warnings.
func (s sheet) finish(ctx context.Context, subject schema.Subject, tables *schema.Tables, err error, warnings ...[]schema.WarningRow) (*schema.Tables, error) {
	if err != nil {
		return nil, blame(ctx, s.at, err)
	}
	var undefined blanks
	for _, row := range tables.Decompositions {
		undefined.check(row.Measure, row.Interval, row.Note)
	}
	for _, row := range tables.GrowthIncidence {
		undefined.check(s.Method, row.Interval, row.Note)
	}
	tables.Warnings = slices.Concat(undefined.warnings("decompositions", subject), tables.Warnings, slices.Concat(warnings...))
	return tables, nil
}
