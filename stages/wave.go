package stages

import (
	"context"
	"fmt"
	"math"
	"slices"

	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
)

// wave is one wave of a source, with its columns derived and its design built.
type wave struct {
	*frame.Frame
	source, label string
	weight        []float64
	excluded      []bool // by row, those that the source's where leaves out; nil for none
	layers        []layer
	labelled      frame.Labelled
	notes         []string // for the samples table
	warnings      []string // likewise, and also shown as warnings
}

// layer is one imputation of a wave, or all of it.
type layer struct {
	rows   []int32 // of the frame; nil for all
	design *survey.Design
}

// inLayer takes a layer's part of values that are given for every row of the frame.
func inLayer[T any](l layer, values []T) []T {
	if l.rows == nil {
		return values
	}
	part := make([]T, len(l.rows))
	for i, row := range l.rows {
		part[i] = values[row]
	}
	return part
}

// inPopulation reports whether a row has weight and passes the source's where.
func (w *wave) inPopulation(row int) bool {
	return w.weight[row] > 0 && (w.excluded == nil || !w.excluded[row])
}

// count counts the rows that meet a condition; under imputation, the most in any one.
func (w *wave) count(meets func(row int) bool) int {
	most := 0
	for _, l := range w.layers {
		count := 0
		for i := range l.design.Weight {
			if l.rows != nil {
				i = int(l.rows[i])
			}
			if meets(i) {
				count++
			}
		}
		most = max(most, count)
	}
	return most
}

// counted phrases a count for a note, or gives nothing if it is zero. format has one %s, for the rows.
func counted(rows int, format string) string {
	if rows == 0 {
		return ""
	}
	return fmt.Sprintf(format, words.Count(rows, "row"))
}

// prepareWave turns a file's columns into a wave.
type prepareWave struct {
	Source, Label       string
	WaveColumn, WaveKey string
	Data                schema.Data
	Joins               []joinStep // the stage's further inputs are their files
	Replicates          replicateColumns

	at        schema.Pos
	usesLabel *bool // no parameter, like the choice of the columns that are read
}

func (p prepareWave) Run(ctx context.Context, inputs []any) (*wave, error) {
	w := &wave{Frame: inputs[0].(*frame.Frame), source: p.Source, label: p.Label, labelled: frame.Labelled{}}
	w.notes = slices.Clone(w.Notes)
	steps := []func(*wave) error{p.selectRows, p.addLabel, func(w *wave) error { return w.recodeMissing(p.Data.Missing) }}
	for i, join := range p.Joins {
		steps = append(steps, func(w *wave) error { return join.apply(w, inputs[i+1].(*frame.Frame)) })
	}
	for _, step := range append(steps, func(w *wave) error { return w.derive(p.Data.Derive) }, p.weigh, p.buildLayers, p.restrict) {
		if err := step(w); err != nil {
			return nil, blame(ctx, p.at, err)
		}
	}
	return w, nil
}

func (p prepareWave) selectRows(w *wave) error {
	if p.WaveColumn == "" {
		return nil
	}
	waves, err := w.FactorOf([]string{p.WaveColumn})
	if err != nil {
		return err
	}
	wanted := int32(slices.IndexFunc(survey.Sequence(waves.Count), func(code int32) bool { return waves.Key(code) == p.WaveKey }))
	var rows []int32
	for row, code := range waves.Codes {
		if code == wanted {
			rows = append(rows, int32(row))
		}
	}
	w.Frame = w.Take(rows)
	return nil
}

// addLabel offers the wave as a column, for keys and expressions.
func (p prepareWave) addLabel(w *wave) error {
	if !*p.usesLabel {
		return nil
	}
	column := &frame.Column{Codes: make([]int32, w.Rows), Levels: []string{p.Label}}
	if p.WaveColumn != "" {
		var err error
		if column, err = w.Column(p.WaveColumn); err != nil {
			return err
		}
	} else if number, ok := frame.ParseNumber(p.Label); ok && words.Exact(number) == p.Label {
		column = &frame.Column{Numbers: slices.Repeat([]float64{number}, w.Rows)}
	}
	w.Frame = w.With(column.Renamed(labelColumn))
	return nil
}

// recodeMissing passes over the columns that are not here, which belong to another of the source's files.
func (w *wave) recodeMissing(codes schema.Map[[]schema.Text]) error {
	for _, missing := range codes {
		if !hasName(w.Names(), missing.Key.Value) {
			continue
		}
		column, err := w.Column(missing.Key.Value)
		if err != nil {
			return problemAt(missing.Key.Pos, err)
		}
		cleaned, changed := column.Without(schema.Values(missing.Value)), 0
		for row := range w.Rows {
			if cleaned.IsMissing(row) && !column.IsMissing(row) {
				changed++
			}
		}
		if changed > 0 {
			w.notes = append(w.notes, fmt.Sprintf("%s has a missing code on %s", column.Name, words.Count(changed, "row")))
		}
		w.Frame = w.With(cleaned)
	}
	return nil
}

func (w *wave) derive(columns schema.Map[schema.Text]) error {
	for _, derived := range columns {
		expression, err := frame.ParseExpression(derived.Value.Value)
		if err != nil {
			return problemIn(derived.Value, err)
		}
		column, err := expression.Evaluate(w.Frame)
		if err != nil {
			return problemIn(derived.Value, err)
		}
		column = column.Renamed(derived.Key.Value)
		w.warnings = append(w.warnings, expression.Unmatched(w.Frame, labelColumn)...)
		w.labelled.Follow(column, expression, w.Frame)
		w.Frame = w.With(column)
	}
	return nil
}

// numbers evaluates a row expression.
func (w *wave) numbers(text schema.Text) ([]float64, error) {
	expression, err := frame.ParseExpression(text.Value)
	if err != nil {
		return nil, problemIn(text, err)
	}
	values, err := expression.Numbers(w.Frame)
	if err != nil {
		return nil, problemIn(text, err)
	}
	return values, nil
}

// numberColumn reads a column that is given by name.
func numberColumn(f *frame.Frame, name schema.Text) ([]float64, error) {
	column, err := f.Column(name.Value)
	if err != nil {
		return nil, problemAt(name.Pos, err)
	}
	values, err := f.NumbersOf(column)
	if err != nil {
		return nil, problemAt(name.Pos, err)
	}
	return values, nil
}

func showing(values []float64) func(row int) string {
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

func (p prepareWave) weigh(w *wave) (err error) {
	name := p.Data.Design.Weight
	if !name.IsSet() {
		w.weight = slices.Repeat([]float64{1}, w.Rows)
		return nil
	}
	if w.weight, err = numberColumn(w.Frame, name); err != nil {
		return err
	}
	if !slices.ContainsFunc(w.weight, func(x float64) bool { return !(x > 0 && x <= math.MaxFloat64) }) {
		return nil
	}
	if rows := w.Offenders(func(row int) bool { return w.weight[row] < 0 || math.IsInf(w.weight[row], 0) }, showing(w.weight)); rows != "" {
		return name.Pos.Errorf("the weight %q is negative or infinite on %s", name.Value, rows).WithHint("correct the file, or list the code under the source's `missing`")
	}
	missing, zero := 0, 0
	w.weight = slices.Clone(w.weight)
	for row, weight := range w.weight {
		if math.IsNaN(weight) {
			w.weight[row] = 0
			missing++
		} else if weight == 0 {
			zero++
		}
	}
	if missing+zero == w.Rows {
		return name.Pos.Errorf("the weight %q is zero or missing on every row of %s", name.Value, w.File).WithHint("name the column of sampling weights")
	}
	w.warnings = append(w.warnings, counted(missing, "the weight is missing on %s, and counts as zero there"))
	w.notes = append(w.notes, counted(zero, "the weight is zero on %s"))
	return nil
}

func (p prepareWave) buildLayers(w *wave) error {
	w.layers = []layer{{}}
	if name := p.Data.Imputation; name.IsSet() {
		var err error
		if w.layers, err = imputationLayers(w.Frame, name); err != nil {
			return err
		}
		w.notes = append(w.notes, fmt.Sprintf("%d imputations, pooled by Rubin's rules, and counts are for one of them", len(w.layers)))
	}
	for m := range w.layers {
		builder := designBuilder{Frame: w.Frame, spec: p.Data.Design, replicates: p.Replicates, wave: w,
			layout: survey.Layout{Wave: stageName(p.Source, p.Label), Weight: inLayer(w.layers[m], w.weight)}}
		if rows := w.layers[m].rows; rows != nil {
			builder.Frame, builder.layout.Imputation = w.Take(rows), m+1
		}
		var err error
		if w.layers[m].design, err = builder.build(); err != nil {
			return err
		}
	}
	return nil
}

func imputationLayers(f *frame.Frame, name schema.Text) ([]layer, error) {
	numbers, err := f.FactorOf([]string{name.Value})
	if err != nil {
		return nil, problemAt(name.Pos, err)
	}
	if rows := f.Offenders(func(row int) bool { return numbers.Codes[row] < 0 }, nil); rows != "" {
		return nil, name.Pos.Errorf("the column %q is missing on %s", name.Value, rows).WithHint("give every row the number of its imputation")
	}
	if numbers.Count < 2 || numbers.Count > maxImputations {
		return nil, name.Pos.Errorf("the column %q of %s has %s, and Rubin's rules need 2 to %d imputations", name.Value, f.File, words.Count(numbers.Count, "value"), maxImputations).
			WithHint("name the column that numbers the copies of each household, or remove `imputation`")
	}
	layers := make([]layer, numbers.Count)
	for row, m := range numbers.Codes {
		layers[m].rows = append(layers[m].rows, int32(row))
	}
	for m, l := range layers {
		if len(l.rows) != len(layers[0].rows) {
			return nil, name.Pos.Errorf("the imputations in %s are of unequal size: %s has %d rows and %s has %d",
				f.File, numbers.Label(0), len(layers[0].rows), numbers.Label(int32(m)), len(l.rows)).
				WithHint("each imputation must hold every row; if 0 marks the original data, take those rows out of the file")
		}
	}
	return layers, nil
}

func (p prepareWave) restrict(w *wave) error {
	where := p.Data.Where
	if !where.IsSet() {
		return nil
	}
	holds, err := w.numbers(where)
	if err != nil {
		return err
	}
	w.excluded = make([]bool, w.Rows)
	for row, value := range holds {
		w.excluded[row] = value == 0 || math.IsNaN(value)
	}
	if w.count(w.inPopulation) == 0 {
		return where.Pos.Errorf("no row of %s with weight meets this condition", about(w.File, w.label)).WithHint("check the codes; povpipe inspect shows them")
	}
	w.warnings = append(w.warnings, w.misspellings(where)...)
	w.notes = append(w.notes, counted(w.count(func(row int) bool { return holds[row] == 0 }), "the source's where leaves out %s"))
	w.warnings = append(w.warnings, counted(w.count(func(row int) bool { return math.IsNaN(holds[row]) }), "the source's where is missing, and so false, on %s"))
	return nil
}
