package stages

import (
	"context"

	"povpipe/internal/base/words"
	"povpipe/internal/stats/decompose"
	"povpipe/internal/stats/measure"
	"povpipe/schema"
)

// eachMeasure decomposes every measure of the sheet.
func (s sheet) eachMeasure(ctx context.Context, pair schema.Pair, items []item, caution string, split func(*measure.Measure) ([]decompose.Term, error)) (*schema.Tables, error) {
	measures, err := s.Set.parsed()
	if err != nil {
		return nil, err
	}
	return tablesInParallel(ctx, len(measures), func(i int) (*schema.Tables, error) {
		terms, err := split(measures[i])
		if err != nil {
			return nil, err
		}
		return s.rows(ctx, pair, s.Set.Measures[i].Value, terms, items, caution)
	})
}

// decomposeLevel splits the measures of one line among groups, in one wave.
type decomposeLevel struct {
	Subject schema.Subject
	Sheet   sheet
}

func (w decomposeLevel) Run(ctx context.Context, inputs []any) (*schema.Tables, error) {
	s := sideFrom(inputs)
	division, err := newDivision(inputs[2:], len(s.by), s.minRows, w.Sheet.at)
	if err != nil {
		return nil, err
	}
	method := decompose.Contributions
	if w.Sheet.Method == "within_between" {
		method = decompose.WithinBetween
	}
	tables, err := tablesInParallel(ctx, len(s.by), func(i int) (*schema.Tables, error) {
		pair, people := schema.Pair{Subject: w.Subject}, division.divide(0, s.published(cell{by: s.by[i].Key}))
		pair.Group = s.by[i].Label
		return w.Sheet.eachMeasure(ctx, pair, division.items(people), s.caution, func(m *measure.Measure) ([]decompose.Term, error) { return method(ctx, m, people) })
	})
	return w.Sheet.finish(ctx, w.Subject, tables, err, s.allWarnings(w.Subject.Welfare, w.Subject.Wave), division.warnings)
}

// decomposeChange splits b minus a, for the measures of one line.
type decomposeChange struct {
	Pairing pairing
	Sheet   sheet
}

func (w decomposeChange) Run(ctx context.Context, inputs []any) (*schema.Tables, error) {
	matches, warnings, err := w.Pairing.matches(inputs[:4])
	if err != nil {
		return nil, err
	}
	if w.Sheet.Method == "ravallion_huppi" {
		return w.amongGroups(ctx, inputs, matches, warnings)
	}
	method := decompose.Shapley
	if w.Sheet.Method == "datt_ravallion" {
		method = decompose.DattRavallion
	}
	tables, err := tablesInParallel(ctx, len(matches), func(i int) (*schema.Tables, error) {
		pair := matches[i]
		return w.Sheet.eachMeasure(ctx, pair.Pair, nil, pair.caution, func(m *measure.Measure) ([]decompose.Term, error) { return method(ctx, m, pair.a, pair.b) })
	})
	return w.Sheet.finish(ctx, w.Pairing.Pair.Subject, tables, err, warnings)
}

func (w decomposeChange) amongGroups(ctx context.Context, inputs []any, matches []match, warnings []schema.WarningRow) (*schema.Tables, error) {
	division, err := newDivision(inputs[4:], len(matches), sideFrom(inputs).minRows, w.Sheet.at)
	if err != nil {
		return nil, err
	}
	absences := make([]string, len(matches))
	tables, err := tablesInParallel(ctx, len(matches), func(i int) (*schema.Tables, error) {
		pair := matches[i]
		a, b := division.divide(0, pair.a), division.divide(1, pair.b)
		items := division.items(a, b)
		absences[i] = noteAbsences(items, pair.Pair, a, b)
		return w.Sheet.eachMeasure(ctx, pair.Pair, items, words.Notes(pair.caution, absences[i]), func(m *measure.Measure) ([]decompose.Term, error) {
			return decompose.RavallionHuppi(ctx, m, a, b)
		})
	})
	var absent blanks
	for _, note := range absences {
		if note != "" {
			absent.add(w.Sheet.Method, note)
		}
	}
	subject := w.Pairing.Pair.Subject
	return w.Sheet.finish(ctx, subject, tables, err, absent.warnings("decompositions", subject), warnings, division.warnings)
}
