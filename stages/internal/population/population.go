package population

import (
	"context"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/wave"
)

// Population is everyone under study, in order of one welfare variable.
type Population struct {
	survey.Domain
	Warnings []schema.WarningRow
	Caution  note.List // for every result on it

	row schema.SampleRow
}

// buildPopulation applies a welfare variable's rules to a wave.
type buildPopulation struct {
	Wave        dag.Ref[wave.Wave]
	Name        string
	Spec        schema.Welfare
	Deflator    schema.Text
	LineColumn  schema.Text
	ErrorMethod survey.ErrorMethod
}

func (b buildPopulation) Run(ctx context.Context, in dag.Inputs) (*Population, error) {
	w := b.Wave.From(in)
	r := &welfareRows{Wave: w, warnings: w.Misspellings(b.Spec.Value, b.Spec.Scale, b.Deflator, b.Spec.Persons)}
	steps := []func(*welfareRows) error{
		b.countPeople,
		b.compute,
		b.dropMissing,
		b.warnOfPersons,
		b.treatNegatives,
		func(r *welfareRows) error { return b.warnOfValues(ctx, r) },
		b.censor,
	}
	for _, step := range steps {
		if err := step(r); err != nil {
			return nil, dag.Blame(ctx, b.Spec.Pos, err)
		}
	}
	p := &Population{}
	if b.LineColumn.IsSet() {
		var err error
		p.Caution, err = b.divideByLine(r)
		if err != nil {
			return nil, err
		}
	}
	for _, imputation := range w.Imputations {
		welfare := wave.InImputation(imputation, r.value)
		people := wave.InImputation(imputation, r.people)
		sample := survey.NewSample(imputation.Design, b.ErrorMethod, welfare, people)
		sample.Traits = survey.Traits{IsSinglePrecision: r.isSingle, HasParetoTail: b.Spec.Tail.Value == "pareto"}
		p.Domain = append(p.Domain, sample)
	}
	if p.IsEmpty() {
		return nil, b.Spec.Value.Pos.Errorf("no row of %s has both weight and welfare", dag.InWave(w.File, w.Label)).
			WithHint("check the columns for missing values; povpipe inspect counts them")
	}
	p.row = b.sampleRow(r, p.Domain)
	p.Warnings = slices.Concat(
		dag.Warnings(dag.InWave("source "+w.Source, w.Label), note.Join(w.Warnings, r.fileWarnings)),
		dag.Warnings(dag.InWave("welfare "+b.Name, w.Label), note.Join(r.warnings, p.Caution)),
	)
	return p, nil
}

func (b buildPopulation) sampleRow(r *welfareRows, domain survey.Domain) schema.SampleRow {
	design := domain.Design()
	row := r.row
	row.Welfare = b.Name
	row.Wave = r.Label
	row.Rows = len(design.Weight)
	row.RowsUsed = domain.Len()
	for _, sample := range domain {
		row.Population += sample.Total / float64(len(domain))
	}
	row.Strata = design.Strata()
	row.Clusters = design.Units()
	row.DF = design.DF()
	row.Note = note.Join(r.Remarks, r.Warnings, r.fileWarnings, r.notes, r.warnings).String()
	return row
}

// describeSample gives a distribution's row of the samples table.
type describeSample struct{ Population dag.Ref[Population] }

func (d describeSample) Run(_ context.Context, in dag.Inputs) (*schema.Tables, error) {
	p := d.Population.From(in)
	return &schema.Tables{Samples: []schema.SampleRow{p.row}, Warnings: p.Warnings}, nil
}
