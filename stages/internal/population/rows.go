package population

import (
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/schema"
	"povpipe/stages/internal/wave"
)

// welfareRows is each row's welfare and analysis weight, while the rules are applied. Weight 0 is outside the domain.
type welfareRows struct {
	*wave.Wave
	value, people   []float64
	persons         []float64 // nil if each row stands for one
	isSingle        bool      // whether value was computed from numbers that single precision has rounded
	row             schema.SampleRow
	notes, warnings note.List
	fileWarnings    note.List // about the source, though it took this welfare variable to see them
}

func (b buildPopulation) countPeople(r *welfareRows) error {
	r.people = slices.Clone(r.Weight)
	for row, excluded := range r.Excluded {
		if excluded {
			r.people[row] = 0
		}
	}
	if !b.Spec.Persons.IsSet() {
		return nil
	}
	persons, err := r.Numbers(b.Spec.Persons)
	if err != nil {
		return err
	}
	r.persons = persons
	unusual := false
	for row, count := range persons {
		if r.people[row] > 0 {
			r.people[row] *= count
			unusual = unusual || !(count > 0 && count <= math.MaxFloat64)
		}
	}
	if !unusual {
		return nil
	}
	rows := r.Offenders(func(row int) bool {
		return r.people[row] < 0 || math.IsInf(r.people[row], 0)
	}, wave.Showing(persons))
	if rows != "" {
		return b.Spec.Persons.Pos.Errorf("%s is negative or infinite on %s", b.Spec.Persons.Value, rows).
			WithHint(correctOrRecode)
	}
	r.notes = note.Join(r.notes, note.PersonsZero.OnRows(r.Count(func(row int) bool {
		return r.InPopulation(row) && persons[row] == 0
	})))
	return nil
}

const correctOrRecode = "correct the file, list the code under the source's `missing`, " +
	"or leave the rows out with `where`"

func (b buildPopulation) compute(r *welfareRows) (err error) {
	r.value, err = r.operand(b.Spec.Value)
	if err != nil {
		return err
	}
	for _, divisor := range []schema.Text{b.Spec.Scale, b.Deflator} {
		if !divisor.IsSet() {
			continue
		}
		values, err := r.operand(divisor)
		if err != nil {
			return err
		}
		if err := r.divide(values, divisor); err != nil {
			return err
		}
	}
	return nil
}

// operand evaluates a part of welfare, and takes note of its precision.
func (r *welfareRows) operand(text schema.Text) ([]float64, error) {
	column, err := r.Evaluate(text)
	if err != nil {
		return nil, err
	}
	r.isSingle = r.isSingle || column.HasSingleRounding()
	return column.Numbers, nil
}

func (r *welfareRows) divide(by []float64, text schema.Text) error {
	rows := r.Offenders(func(row int) bool {
		return r.people[row] > 0 && (by[row] <= 0 || math.IsInf(by[row], 0))
	}, wave.Showing(by))
	if rows != "" {
		return text.Pos.Errorf("%s is zero, negative or infinite on %s", text.Value, rows).WithHint(correctOrRecode)
	}
	quotient := make([]float64, len(by))
	for row := range quotient {
		quotient[row] = r.value[row] / by[row]
	}
	r.value = quotient
	return nil
}

// drop takes rows out of the domain, and counts them.
func (r *welfareRows) drop(fails func(row int) bool) int {
	count := r.Count(fails)
	for row := range r.people {
		if fails(row) {
			r.people[row] = 0
		}
	}
	return count
}

func (b buildPopulation) dropMissing(r *welfareRows) error {
	// One sum shows whether any row needs a closer look.
	var sum float64
	for row, people := range r.people {
		sum += people + r.value[row]
	}
	if !math.IsNaN(sum) && !math.IsInf(sum, 0) {
		return nil
	}
	if rows := r.Offenders(func(row int) bool {
		return r.people[row] > 0 && math.IsInf(r.value[row], 0)
	}, nil); rows != "" {
		return b.Spec.Value.Pos.Errorf("%s is infinite on %s", b.Spec.Value.Value, rows).
			WithHint("look for a division by zero, or %s", correctOrRecode)
	}
	missing := func(row int) bool {
		return math.IsNaN(r.people[row]) || r.people[row] > 0 && math.IsNaN(r.value[row])
	}
	if b.Spec.Missing.Value == "error" {
		if rows := r.Offenders(missing, nil); rows != "" {
			return b.Spec.Missing.Pos.Errorf("welfare (%s) is missing on %s", b.Spec.Value.Value, rows).
				WithHint("correct the file, or write `missing: drop`")
		}
	}
	r.row.RowsMissing = r.drop(missing)
	r.warnings = note.Join(r.warnings, note.WelfareMissing.OnRows(r.row.RowsMissing))
	return nil
}

func (b buildPopulation) treatNegatives(r *welfareRows) error {
	if !slices.ContainsFunc(r.value, func(y float64) bool { return y < 0 }) {
		return nil
	}
	negative := func(row int) bool { return r.people[row] > 0 && r.value[row] < 0 }
	r.row.RowsNegative = r.Count(negative)
	switch rule := b.Spec.Negatives; {
	case r.row.RowsNegative == 0:
	case rule.Value == "error":
		return rule.Pos.Errorf("welfare (%s) is negative on %s",
			b.Spec.Value.Value, r.Offenders(negative, wave.Showing(r.value))).
			WithHint("correct the file, or choose keep, zero or drop")
	case rule.Value == "drop":
		r.notes = note.Join(r.notes, note.NegativesDropped.OnRows(r.drop(negative)))
	case rule.Value == "zero":
		r.notes = note.Join(r.notes, note.NegativesZeroed.OnRows(r.clamp(0, math.Inf(1))))
	case !b.Spec.Floor.IsSet() || b.Spec.Floor.Value < 0:
		r.warnings = note.Join(r.warnings, note.NegativesKept.OnRows(r.row.RowsNegative))
	}
	return nil
}

func (r *welfareRows) clamp(low, high float64) (changed int) {
	changed = r.Count(func(row int) bool { return r.people[row] > 0 && (r.value[row] < low || r.value[row] > high) })
	clamped := make([]float64, len(r.value))
	for row, y := range r.value {
		clamped[row] = min(max(y, low), high)
	}
	r.value = clamped
	return changed
}

func (b buildPopulation) censor(r *welfareRows) error {
	if b.Spec.Floor.IsSet() {
		r.notes = note.Join(r.notes, note.Floored.OnRows(r.clamp(b.Spec.Floor.Value, math.Inf(1))))
	}
	if b.Spec.Ceiling.IsSet() {
		r.notes = note.Join(r.notes, note.Capped.OnRows(r.clamp(math.Inf(-1), b.Spec.Ceiling.Value)))
	}
	return nil
}

func (b buildPopulation) divideByLine(r *welfareRows) (caution note.List, err error) {
	lines, err := wave.NumberColumn(r.Frame, b.LineColumn)
	if err != nil {
		return nil, err
	}
	column, _ := r.Column(b.LineColumn.Value)
	r.isSingle = r.isSingle || column.HasSingleRounding()
	missing := func(row int) bool { return r.people[row] > 0 && math.IsNaN(lines[row]) }
	if rows := r.Offenders(missing, nil); rows != "" && b.Spec.Missing.Value == "error" {
		return nil, b.LineColumn.Pos.Errorf("the line %q is missing on %s", b.LineColumn.Value, rows).
			WithHint("correct the file, or write `missing: drop` for the welfare")
	}
	if dropped := r.drop(missing); dropped > 0 {
		caution = note.LineMissing.With(words.Count(dropped, "row"), b.LineColumn.Value)
	}
	return caution, r.divide(lines, b.LineColumn)
}
