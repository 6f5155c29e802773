package wave

import (
	"math"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/suspect"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// Wave is one wave of a source, with its columns derived and its design built.
type Wave struct {
	*frame.Frame
	Source, Label string
	Weight        []float64
	Excluded      []bool // by row, those that the source's where leaves out; nil for none
	Imputations   []Imputation
	Doubts        frame.Tracer[suspect.Doubt] // of values that may not be amounts
	Remarks       note.List                   // for the samples table
	Warnings      note.List                   // likewise, and also shown as warnings

	inputs     map[*frame.Column][]*frame.Column // for each derived column, the columns of files behind it
	weightName string
}

func newWave(f *frame.Frame, source, label string) *Wave {
	return &Wave{
		Frame:  f,
		Source: source,
		Label:  label,
		Doubts: frame.NewTracer(suspect.DoubtfulAmounts),
		inputs: map[*frame.Column][]*frame.Column{},
	}
}

// Imputation is one imputation of a wave, or all of a wave that has none.
type Imputation struct {
	Rows   []int32 // of the frame; nil for all
	Design *survey.Design
}

// InImputation takes an imputation's part of values that are given for every row of the frame.
func InImputation[T any](l Imputation, values []T) []T {
	if l.Rows == nil {
		return values
	}
	part := make([]T, len(l.Rows))
	for i, row := range l.Rows {
		part[i] = values[row]
	}
	return part
}

// InPopulation reports whether a row has weight and passes the source's where.
func (w *Wave) InPopulation(row int) bool {
	return w.Weight[row] > 0 && (w.Excluded == nil || !w.Excluded[row])
}

// Count counts the rows that meet a condition; under imputation, the most in any one.
func (w *Wave) Count(meets func(row int) bool) int {
	most := 0
	for _, l := range w.Imputations {
		count := 0
		for i := range l.Design.Weight {
			if l.Rows != nil {
				i = int(l.Rows[i])
			}
			if meets(i) {
				count++
			}
		}
		most = max(most, count)
	}
	return most
}

// Numbers evaluates a row expression.
func (w *Wave) Numbers(text schema.Text) ([]float64, error) {
	column, err := w.Evaluate(text)
	if err != nil {
		return nil, err
	}
	return column.Numbers, nil
}

// Evaluate is Numbers for a caller that also needs their precision.
func (w *Wave) Evaluate(text schema.Text) (*frame.Column, error) {
	expression, err := frame.ParseExpression(text.Value)
	if err != nil {
		return nil, dag.ProblemIn(text, err)
	}
	column, err := expression.Evaluate(w.Frame)
	if err != nil {
		return nil, dag.ProblemIn(text, err)
	}
	values, err := w.NumbersOf(column)
	if err != nil {
		return nil, dag.ProblemIn(text, err)
	}
	return &frame.Column{Numbers: values, IsSingle: column.IsSingle}, nil
}

// NumberColumn reads a column that is given by name.
func NumberColumn(f *frame.Frame, name schema.Text) ([]float64, error) {
	column, err := f.Column(name.Value)
	if err != nil {
		return nil, dag.ProblemAt(name.Pos, err)
	}
	values, err := f.NumbersOf(column)
	if err != nil {
		return nil, dag.ProblemAt(name.Pos, err)
	}
	return values, nil
}

// Showing words a row's value for a message.
func Showing(values []float64) func(row int) string {
	return func(row int) string {
		switch {
		case math.IsNaN(values[row]):
			return "missing"
		case math.IsInf(values[row], 0):
			return "infinite"
		}
		return words.Exact(values[row])
	}
}

// Variable shares out a number for each row among the imputations, as survey.Domain.With takes it.
func (w *Wave) Variable(numbers []float64) []survey.Variable {
	variables := make([]survey.Variable, len(w.Imputations))
	for m, imputation := range w.Imputations {
		variables[m].Numbers = InImputation(imputation, numbers)
	}
	return variables
}
