package wave

import (
	"context"
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// prepareWave turns a file's columns into a wave.
type prepareWave struct {
	Source, Label       string
	WaveColumn, WaveKey string
	Data                schema.Data
	File                dag.Ref[frame.Frame]
	WaveRows            dag.Ref[waveRows] // nothing without a wave column
	Joins               []joinStep
	Replicates          replicateColumns

	at schema.Pos
	// usesLabel is left out of the cache key, as is the list of columns to read. A column
	// that nobody asks for changes no result, and whoever asks for it has its name in their own key.
	usesLabel *bool
}

func (p prepareWave) Run(ctx context.Context, in dag.Inputs) (*Wave, error) {
	w := newWave(p.File.From(in), p.Source, p.Label)
	w.Remarks = w.Notes
	steps := []func(*Wave) error{p.selectRows(in), p.addLabel, func(w *Wave) error {
		return w.recodeMissing(p.ownMissing())
	}}
	for _, join := range p.Joins {
		steps = append(steps, func(w *Wave) error { return join.apply(ctx, w, join.File.From(in)) })
	}
	for _, step := range append(steps, func(w *Wave) error {
		return w.derive(p.Data.Derive)
	}, p.weigh, p.buildDesigns, p.restrict, p.warnOfDesign) {
		if err := step(w); err != nil {
			return nil, dag.Blame(ctx, p.at, err)
		}
	}
	return w, nil
}

// selectRows gives the step that takes a wave's rows from a file that holds several.
func (p prepareWave) selectRows(in dag.Inputs) func(*Wave) error {
	return func(w *Wave) error {
		if rows := p.WaveRows.From(in); rows != nil {
			w.Frame = w.Take((*rows)[p.WaveKey])
		}
		return nil
	}
}

// addLabel offers the wave as a column, for keys and expressions.
func (p prepareWave) addLabel(w *Wave) error {
	if !*p.usesLabel {
		return nil
	}
	column := &frame.Column{Codes: make([]int32, w.Rows), Levels: []string{p.Label}}
	if p.WaveColumn != "" {
		var err error
		column, err = w.Column(p.WaveColumn)
		if err != nil {
			return err
		}
	} else if number, ok := frame.ParseNumber(p.Label); ok && words.Exact(number) == p.Label {
		column = &frame.Column{Numbers: slices.Repeat([]float64{number}, w.Rows)}
	}
	w.Frame = w.With(column.Renamed(labelColumn))
	return nil
}

// ownMissing leaves out the missing codes of a joined column that the first file has in another case.
func (p prepareWave) ownMissing() schema.Map[[]schema.Text] {
	var own schema.Map[[]schema.Text]
	for _, missing := range p.Data.Missing {
		isJoined := func(j joinStep) bool { return slices.Contains(j.Namesakes, missing.Key.Value) }
		if !slices.ContainsFunc(p.Joins, isJoined) {
			own = append(own, missing)
		}
	}
	return own
}

// recodeMissing passes over the columns that are not here, which belong to another of the source's files.
func (w *Wave) recodeMissing(codes schema.Map[[]schema.Text]) error {
	for _, missing := range codes {
		if !hasName(w.Names(), missing.Key.Value) {
			continue
		}
		column, err := w.Column(missing.Key.Value)
		if err != nil {
			return dag.ProblemAt(missing.Key.Pos, err)
		}
		cleaned := column.Without(schema.Values(missing.Value))
		w.Warnings = note.Join(w.Warnings, declaredWarnings(column, schema.Values(missing.Value)))
		changed := 0
		for row := range w.Rows {
			if cleaned.IsMissing(row) && !column.IsMissing(row) {
				changed++
			}
		}
		if changed > 0 {
			w.Remarks = note.Join(w.Remarks, note.MissingCodes.With(column.Name, words.Count(changed, "row")))
		}
		w.Frame = w.With(cleaned)
	}
	return nil
}

func (w *Wave) derive(columns schema.Map[schema.Text]) error {
	for _, derived := range columns {
		expression, err := frame.ParseExpression(derived.Value.Value)
		if err != nil {
			return dag.ProblemIn(derived.Value, err)
		}
		column, err := expression.Evaluate(w.Frame)
		if err != nil {
			return dag.ProblemIn(derived.Value, err)
		}
		column = column.Renamed(derived.Key.Value)
		w.Warnings = note.Join(w.Warnings, misspellingsIn(w.Frame, expression))
		w.Doubts.Follow(column, expression, w.Frame)
		w.inputs[column] = w.InputsOf(expression)
		w.Frame = w.With(column)
	}
	return nil
}

func (p prepareWave) weigh(w *Wave) (err error) {
	name := p.Data.Design.Weight
	if !name.IsSet() {
		w.Weight = slices.Repeat([]float64{1}, w.Rows)
		return nil
	}
	w.weightName = name.Value
	w.Weight, err = NumberColumn(w.Frame, name)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(w.Weight, func(x float64) bool { return !(x > 0 && x <= math.MaxFloat64) }) {
		return nil
	}
	rows := w.Offenders(func(row int) bool {
		return w.Weight[row] < 0 || math.IsInf(w.Weight[row], 0)
	}, Showing(w.Weight))
	if rows != "" {
		return name.Pos.Errorf("the weight %q is negative or infinite on %s", name.Value, rows).
			WithHint("correct the file, or list the code under the source's `missing`")
	}
	missing, zero := 0, 0
	w.Weight = slices.Clone(w.Weight)
	for row, weight := range w.Weight {
		if math.IsNaN(weight) {
			w.Weight[row] = 0
			missing++
		} else if weight == 0 {
			zero++
		}
	}
	if missing+zero == w.Rows {
		return name.Pos.Errorf("the weight %q is zero or missing on every row of %s", name.Value, w.File).
			WithHint("name the column of sampling weights")
	}
	w.Warnings = note.Join(w.Warnings, note.WeightMissing.OnRows(missing))
	w.Remarks = note.Join(w.Remarks, note.WeightZero.OnRows(zero))
	return nil
}

func (p prepareWave) buildDesigns(w *Wave) error {
	w.Imputations = []Imputation{{}}
	if name := p.Data.Imputation; name.IsSet() {
		var err error
		w.Imputations, err = imputationsOf(w.Frame, name)
		if err != nil {
			return err
		}
		w.Remarks = note.Join(w.Remarks, note.Imputations.With(len(w.Imputations)))
	}
	coded := p.withDesignCodes(w.Frame)
	for m := range w.Imputations {
		builder := designBuilder{Frame: coded, spec: p.Data.Design, replicates: p.Replicates, wave: w,
			layout: survey.Layout{Wave: dag.Name(p.Source, p.Label), Weight: InImputation(w.Imputations[m], w.Weight)}}
		if rows := w.Imputations[m].Rows; rows != nil {
			builder.Frame = coded.Take(rows)
			builder.layout.Imputation = m + 1
		}
		var err error
		w.Imputations[m].Design, err = builder.build()
		if err != nil {
			return err
		}
	}
	return nil
}

// withDesignCodes is the frame with the columns that name strata, clusters and rows as they were typed.
func (p prepareWave) withDesignCodes(f *frame.Frame) *frame.Frame {
	design := p.Data.Design
	for _, name := range slices.Concat(design.Strata, design.Cluster, design.ID) {
		if column, err := f.Column(name.Value); err == nil {
			f = f.With(column.AsCodes())
		}
	}
	return f
}

func (p prepareWave) warnOfDesign(w *Wave) error {
	design := p.Data.Design
	w.Warnings = note.Join(w.Warnings, w.weightWarnings(design.Weight))
	for _, name := range slices.Concat(design.Strata, design.Cluster) {
		w.Warnings = note.Join(w.Warnings, w.CodeWarnings(name))
	}
	return nil
}

func imputationsOf(f *frame.Frame, name schema.Text) ([]Imputation, error) {
	numbers, err := f.FactorOf([]string{name.Value})
	if err != nil {
		return nil, dag.ProblemAt(name.Pos, err)
	}
	if rows := f.Offenders(func(row int) bool { return numbers.Codes[row] < 0 }, nil); rows != "" {
		return nil, name.Pos.Errorf("the column %q is missing on %s", name.Value, rows).
			WithHint("give every row the number of its imputation")
	}
	if numbers.Count < 2 || numbers.Count > maxImputations {
		return nil, name.Pos.Errorf("the column %q of %s has %s, and Rubin's rules need 2 to %d imputations",
			name.Value, f.File, words.Count(numbers.Count, "value"), maxImputations).
			WithHint("name the column that numbers the copies of each household, or remove `imputation`")
	}
	imputations := make([]Imputation, numbers.Count)
	for row, m := range numbers.Codes {
		imputations[m].Rows = append(imputations[m].Rows, int32(row))
	}
	for m, l := range imputations {
		if len(l.Rows) != len(imputations[0].Rows) {
			return nil, name.Pos.Errorf("the imputations in %s are of unequal size: %s has %d rows and %s has %d",
				f.File, numbers.Label(0), len(imputations[0].Rows), numbers.Label(int32(m)), len(l.Rows)).
				WithHint("each imputation must hold every row; if 0 marks the original data, take those rows out of the file")
		}
	}
	return imputations, nil
}

func (p prepareWave) restrict(w *Wave) error {
	where := p.Data.Where
	if !where.IsSet() {
		return nil
	}
	holds, err := w.Numbers(where)
	if err != nil {
		return err
	}
	w.Excluded = make([]bool, w.Rows)
	for row, value := range holds {
		w.Excluded[row] = value == 0 || math.IsNaN(value)
	}
	if w.Count(w.InPopulation) == 0 {
		return where.Pos.Errorf("no row of %s with weight meets this condition", dag.InWave(w.File, w.Label)).
			WithHint("check the codes; povpipe inspect shows them")
	}
	w.Warnings = note.Join(w.Warnings, w.Misspellings(where))
	w.Remarks = note.Join(w.Remarks, note.SourceWhere.OnRows(w.Count(func(row int) bool { return holds[row] == 0 })))
	w.Warnings = note.Join(w.Warnings, note.SourceWhereMissing.OnRows(w.Count(func(row int) bool {
		return math.IsNaN(holds[row])
	})))
	return nil
}
