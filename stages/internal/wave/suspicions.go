package wave

import (
	"slices"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/schema"
)

// Misspellings warns of text in the expressions that no row has. A wave may well ask whether it is another.
func (w *Wave) Misspellings(texts ...schema.Text) (warnings note.List) {
	for _, text := range texts {
		if !text.IsSet() {
			continue
		}
		if expression, err := frame.ParseExpression(text.Value); err == nil {
			warnings = append(warnings, expression.Unmatched(w.Frame, labelColumn)...)
		}
	}
	return warnings
}

// LabelWarning describes the labelled values on the rows that count. It is empty if there are none.
func LabelWarning(subject string, traced *frame.Column, counts func(row int) bool) note.List {
	const mostShown = 3
	var shown []string
	rows := 0
	for row, code := range traced.Codes {
		if code < 0 || !counts(row) {
			continue
		}
		rows++
		if len(shown) <= mostShown && !slices.Contains(shown, traced.Levels[code]) {
			shown = append(shown, traced.Levels[code])
		}
	}
	if rows == 0 {
		return nil
	} else if len(shown) > mostShown {
		shown[mostShown] = "..."
	}
	return note.LabelledAmounts.With(subject, words.Count(rows, "row"), strings.Join(shown, ", "))
}
