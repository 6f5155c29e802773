package population

import (
	"context"
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/data/frame"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/wave"
)

// warnOfValues looks for missing codes behind welfare, for rows of totals, and for repeated rows.
func (b buildPopulation) warnOfValues(ctx context.Context, r *welfareRows) error {
	counts := func(row int) bool { return r.people[row] > 0 }
	var expressions []*frame.Expression
	for _, part := range []struct {
		name string
		text schema.Text
	}{{"welfare", b.Spec.Value}, {"the scale", b.Spec.Scale}, {"persons", b.Spec.Persons}} {
		if !part.text.IsSet() {
			continue
		}
		expression, err := frame.ParseExpression(part.text.Value)
		if err != nil {
			return dag.ProblemIn(part.text, err)
		}
		expressions = append(expressions, expression)
		r.warnings = note.Join(r.warnings, wave.DoubtWarnings(part.name, r.Doubts.In(expression, r.Frame), counts))
	}
	r.fileWarnings = note.Join(
		r.TotalWarning(r.InputsOf(expressions...), counts),
		r.RepeatWarning(ctx, r.InPopulation, r.value, r.Weight),
	)
	return nil
}

// warnOfPersons catches a person file that is weighted by household size, which counts each person that many times.
// There a household of k is k rows in a row, or, if persons counts only some members, at least k rows of equal welfare.
func (b buildPopulation) warnOfPersons(r *welfareRows) error {
	if r.persons == nil {
		return nil
	}
	const rowsExamined = 3000
	first := r.Imputations[0]
	first.Rows = first.Rows[:min(len(first.Rows), rowsExamined)]
	persons := wave.InImputation(first, r.persons)
	value := wave.InImputation(first, r.value)
	persons = persons[:min(len(persons), rowsExamined)]
	if nearlyAllRuns(persons, func(int, int) bool {
		return true
	}, func(length, size int) bool {
		return length%size == 0
	}) ||
		nearlyAllRuns(persons, func(i, k int) bool {
			return value[i] == value[k]
		}, func(length, size int) bool {
			return length >= size
		}) ||
		len(r.Imputations) == 1 && r.householdsRepeatAnywhere() {
		r.warnings = note.Join(r.warnings, note.RowsLookLikePersons.With(b.Spec.Persons.Value))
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
		household := [3]float64{size, r.value[row], r.Weight[row]}
		if size < 2 || size != math.Trunc(size) || math.IsNaN(r.value[row]) || slices.Contains(seen, household) {
			continue
		}
		members := 0.0
		for other, value := range r.value {
			if value == household[1] && r.persons[other] == size && r.Weight[other] == household[2] {
				members++
			}
		}
		if math.Mod(members, size) != 0 {
			misfits++
		}
		seen = append(seen, household)
		if misfits > 1 || len(seen) == probes {
			break
		}
	}
	return misfits <= 1 && len(seen) >= fewest
}

// nearlyAllRuns reports whether the runs of alike rows with one size, of two or
// more, nearly all have a length that fits it.
func nearlyAllRuns(sizes []float64, alike func(i, k int) bool, fits func(length, size int) bool) bool {
	const fewestRuns = 3
	runs, fitting := 0, 0
	for start, end := 0, 0; start < len(sizes); start = end {
		for end = start + 1; end < len(sizes) && sizes[end] == sizes[start] && alike(start, end); {
			end++
		}
		if size := sizes[start]; size >= 2 && size <= math.MaxInt32 && size == math.Trunc(size) {
			runs++
			if fits(end-start, int(size)) {
				fitting++
			}
		}
	}
	return runs >= fewestRuns && 10*fitting >= 9*runs
}
