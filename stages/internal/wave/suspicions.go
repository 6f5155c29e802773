package wave

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/suspect"
	"povpipe/schema"
)

// The guards look only at columns that a stage's own spec names, or at the whole file. Which other columns
// happen to be in memory is not in any cache key, and so must change no warning.

// DoubtWarnings describes the doubtful values that reach a subject, such as welfare, on the rows that count.
func DoubtWarnings(subject string, trace *frame.Trace[suspect.Doubt], counts func(row int) bool) (warnings note.List) {
	if trace == nil {
		return nil
	}
	rows := make([]int, len(trace.Marks))
	for row, code := range trace.Codes {
		if code >= 0 && counts(row) {
			rows[code]++
		}
	}
	var sure, labelled, possible doubts
	for code, doubt := range trace.Marks {
		switch {
		case doubt.IsSure:
			sure.add(doubt, rows[code])
		case doubt.Label != "":
			labelled.add(doubt, rows[code])
		default:
			possible.add(doubt, rows[code])
		}
	}
	return slices.Concat(
		sure.worded(note.UndeclaredMissingCode, subject),
		labelled.worded(note.LabelledAmounts, subject),
		possible.worded(note.PossibleMissingCode, subject),
	)
}

// doubts are those of one kind.
type doubts struct {
	rows            int
	columns, values []string
}

func (d *doubts) add(doubt suspect.Doubt, rows int) {
	if rows == 0 {
		return
	}
	value := doubt.Column + " = " + words.Exact(doubt.Value)
	if doubt.Label != "" {
		value += fmt.Sprintf(" %.40q", doubt.Label)
	}
	d.rows += rows
	d.columns = append(d.columns, doubt.Column)
	d.values = append(d.values, value)
}

func (d doubts) worded(code note.Code, subject string) note.List {
	if d.rows == 0 {
		return nil
	}
	return code.With(subject, words.Count(d.rows, "row"), firstFew(d.columns)).Privately(firstFew(d.values))
}

// firstFew lists the first distinct items.
func firstFew(items []string) string {
	const mostShown = 3
	var shown []string
	for _, item := range items {
		if slices.Contains(shown, item) {
			continue
		}
		if len(shown) == mostShown {
			return strings.Join(shown, ", ") + ", ..."
		}
		shown = append(shown, item)
	}
	return strings.Join(shown, ", ")
}

// weightWarnings looks for missing codes among the weights.
func (w *Wave) weightWarnings(name schema.Text) note.List {
	column, err := w.Column(name.Value)
	if !name.IsSet() || err != nil {
		return nil
	}
	tracer := frame.NewTracer(suspect.DoubtfulWeights)
	return DoubtWarnings("the weight", tracer.Of(column, w.Frame), w.InPopulation)
}

// declaredWarnings looks for slips among the missing codes that a spec lists for a column.
func declaredWarnings(column *frame.Column, declared []string) note.List {
	if meant, isSplit := suspect.SplitCode(column, declared); isSplit {
		return note.MissingCodeSplit.With(column.Name, strings.Join(declared, ", "), meant)
	}
	if typed, meant, isMistyped := suspect.MistypedCode(column, declared); isMistyped {
		return note.MissingCodeMistyped.With(typed, column.Name).Privately("the column has " + meant)
	}
	return nil
}

// InputsOf lists the columns of files from which some expressions are computed.
func (w *Wave) InputsOf(expressions ...*frame.Expression) (inputs []*frame.Column) {
	for _, expression := range expressions {
		for _, name := range expression.Columns() {
			inputs = w.addInputs(inputs, name.Text)
		}
	}
	return inputs
}

func (w *Wave) addInputs(inputs []*frame.Column, name string) []*frame.Column {
	column, err := w.Column(name)
	if err != nil {
		return inputs
	}
	behind, isDerived := w.inputs[column]
	if !isDerived {
		behind = []*frame.Column{column}
	}
	for _, input := range behind {
		if !slices.Contains(inputs, input) {
			inputs = append(inputs, input)
		}
	}
	return inputs
}

// TotalWarning describes the rows that count, and add up other rows in some columns or in the weight.
func (w *Wave) TotalWarning(columns []*frame.Column, counts func(row int) bool) note.List {
	if w.weightName != "" {
		columns = w.addInputs(slices.Clip(columns), w.weightName)
	}
	totals := suspect.TotalRows(columns)
	if totals.Rows == nil {
		return nil
	}
	rows, places := w.Places(func(row int) bool {
		_, isTotal := slices.BinarySearch(totals.Rows, row)
		return isTotal && counts(row)
	})
	if rows == 0 {
		return nil
	}
	return note.TotalRows.With(firstFew(totals.Columns), words.Count(rows, "row")).Privately(places + " of " + w.File)
}

// RepeatWarning describes the rows that count, and repeat an earlier row of the file.
// The file is read again only if rows repeat in the given numbers.
func (w *Wave) RepeatWarning(ctx context.Context, counts func(row int) bool, numbers ...[]float64) note.List {
	if !suspect.MayRepeat(numbers[0], numbers[1:]...) {
		return nil
	}
	isCopy := w.Copies(ctx)
	rows, places := w.Places(func(row int) bool { return isCopy(row) && counts(row) })
	if rows == 0 {
		return nil
	}
	return note.RepeatedRows.OnRows(rows).Privately(places + " of " + w.File)
}
