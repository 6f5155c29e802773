package stages

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/schema"
)

// warnOfLabels looks for non-response codes, which Stata and SPSS files give away by labelling them.
func (b buildPopulation) warnOfLabels(r *welfareRows) error {
	for _, part := range []struct {
		name string
		text schema.Text
	}{{"welfare", b.Spec.Value}, {"the scale", b.Spec.Scale}, {"persons", b.Spec.Persons}} {
		if !part.text.IsSet() {
			continue
		}
		expression, err := frame.ParseExpression(part.text.Value)
		if err != nil {
			return problemIn(part.text, err)
		}
		if traced := r.labelled.In(expression, r.Frame); traced != nil {
			r.warnings = append(r.warnings, labelWarning(part.name, traced, func(row int) bool { return r.people[row] > 0 }))
		}
	}
	return nil
}

// misspellings warns of text in the expressions that no row has. A wave may well ask whether it is another.
func (w *wave) misspellings(texts ...schema.Text) (warnings []string) {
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

// labelWarning describes the labelled values on the rows that count. It is empty if there are none.
func labelWarning(subject string, traced *frame.Column, counts func(row int) bool) string {
	const mostShown = 3
	var shown []string
	rows := 0
	for row, code := range traced.Codes {
		if code < 0 || !counts(row) {
			continue
		}
		if rows++; len(shown) <= mostShown && !slices.Contains(shown, traced.Levels[code]) {
			shown = append(shown, traced.Levels[code])
		}
	}
	if rows == 0 {
		return ""
	} else if len(shown) > mostShown {
		shown[mostShown] = "..."
	}
	return fmt.Sprintf("%s takes labelled values as amounts on %s (%s), so list them under the source's missing if they are non-response codes",
		subject, words.Count(rows, "row"), strings.Join(shown, ", "))
}

// warnOfPersons catches a person file that is weighted by household size, which counts each person that many times.
// There a household of k is k rows in a row, or, if persons counts only some members, at least k rows of equal welfare.
func (b buildPopulation) warnOfPersons(r *welfareRows) error {
	if r.persons == nil {
		return nil
	}
	const rowsExamined = 3000
	first := r.layers[0]
	first.rows = first.rows[:min(len(first.rows), rowsExamined)]
	persons, value := inLayer(first, r.persons), inLayer(first, r.value)
	persons = persons[:min(len(persons), rowsExamined)]
	if nearlyAllRuns(persons, func(int, int) bool { return true }, func(length, size int) bool { return length%size == 0 }) ||
		nearlyAllRuns(persons, func(i, k int) bool { return value[i] == value[k] }, func(length, size int) bool { return length >= size }) ||
		len(r.layers) == 1 && r.householdsRepeatAnywhere() {
		r.warnings = append(r.warnings, fmt.Sprintf("the rows look like persons, since each household's row repeats, yet persons is set to %s, "+
			"which counts every member that many times (in a person file, remove persons)", b.Spec.Persons.Value))
	}
	return nil
}

// householdsRepeatAnywhere is for person files in any order: the rows that share a household's
// size, welfare and weight come in multiples of that size. It gives up at the second household that does not fit.
func (r *welfareRows) householdsRepeatAnywhere() bool {
	const probes, fewest = 20, 10
	var seen [][3]float64
	misfits := 0
	for row, size := range r.persons {
		household := [3]float64{size, r.value[row], r.weight[row]}
		if size < 2 || size != math.Trunc(size) || math.IsNaN(r.value[row]) || slices.Contains(seen, household) {
			continue
		}
		members := 0.0
		for other, value := range r.value {
			if value == household[1] && r.persons[other] == size && r.weight[other] == household[2] {
				members++
			}
		}
		if math.Mod(members, size) != 0 {
			misfits++
		}
		if seen = append(seen, household); misfits > 1 || len(seen) == probes {
			break
		}
	}
	return misfits <= 1 && len(seen) >= fewest
}

// nearlyAllRuns reports whether the runs of alike rows with one size, of two or more, nearly all have a length that fits it.
func nearlyAllRuns(sizes []float64, alike func(i, k int) bool, fits func(length, size int) bool) bool {
	const fewestRuns = 3
	runs, fitting := 0, 0
	for start, end := 0, 0; start < len(sizes); start = end {
		for end = start + 1; end < len(sizes) && sizes[end] == sizes[start] && alike(start, end); {
			end++
		}
		if size := sizes[start]; size >= 2 && size <= math.MaxInt32 && size == math.Trunc(size) {
			if runs++; fits(end-start, int(size)) {
				fitting++
			}
		}
	}
	return runs >= fewestRuns && 10*fitting >= 9*runs
}
