package wave

import (
	"fmt"
	"slices"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/suspect"
	"povpipe/schema"
)

// Misspellings warns of text in the expressions that no row has, or that some rows spell otherwise.
func (w *Wave) Misspellings(texts ...schema.Text) (warnings note.List) {
	for _, text := range texts {
		if !text.IsSet() {
			continue
		}
		if expression, err := frame.ParseExpression(text.Value); err == nil {
			warnings = append(warnings, misspellingsIn(w.Frame, expression)...)
		}
	}
	return warnings
}

// misspellingsIn passes over the wave's label, since a wave may well ask whether it is another.
func misspellingsIn(f *frame.Frame, expressions ...*frame.Expression) (warnings note.List) {
	for _, expression := range expressions {
		for _, sought := range expression.SoughtTexts(f, labelColumn) {
			warnings = note.Join(warnings, sought.Unmatched(), missedSpellings(sought))
		}
	}
	return warnings
}

// missedSpellings is silent once the expression lists every spelling.
func missedSpellings(sought frame.Sought) note.List {
	if !sought.Column.HasLabels() {
		return nil
	}
	isSought := func(label string) bool { return slices.Contains(sought.Texts, label) }
	isMissed := func(label string) bool { return !isSought(label) }
	variants := slices.DeleteFunc(suspect.LabelVariants(sought.Column.Factor()), func(spellings []string) bool {
		return !slices.ContainsFunc(spellings, isSought) || !slices.ContainsFunc(spellings, isMissed)
	})
	return variantWarning(sought.Column, variants)
}

func variantWarning(column *frame.Column, variants [][]string) note.List {
	if len(variants) == 0 {
		return nil
	}
	var shown []string
	for _, spellings := range variants {
		var quoted []string
		for _, spelling := range spellings {
			quoted = append(quoted, fmt.Sprintf("%.40q", spelling))
		}
		shown = append(shown, strings.Join(quoted, " and "))
	}
	return note.LabelVariants.With(column.Name, words.Count(len(variants), "label")).Privately(firstFew(shown))
}

// CodeWarnings looks at a column that forms groups, strata or clusters, on the rows of the source's population.
func (w *Wave) CodeWarnings(name schema.Text) note.List {
	column, err := w.Column(name.Value)
	if err != nil {
		return nil
	}
	warnings := roundingWarning(column)
	if column.HasLabels() {
		variants := suspect.LabelVariants(column.Factor().Restricted(w.InPopulation))
		warnings = note.Join(warnings, variantWarning(column, variants))
	}
	return warnings
}

func roundingWarning(column *frame.Column) note.List {
	if !suspect.HasRoundedIDs(column) {
		return nil
	}
	return note.RoundedIDs.With(column.Name)
}
