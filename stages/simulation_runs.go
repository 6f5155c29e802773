package stages

import (
	"cmp"
	"context"
	"errors"
	"math"
	"strconv"

	"povpipe/internal/base/words"
	"povpipe/internal/stats/dominance"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/simulate"
	"povpipe/schema"
)

func (p studyPlan) study(from *sampler) (*simulate.Study, error) {
	study := &simulate.Study{Population: from.Population, Ignored: p.Ignored, Density: p.Density, Alphas: p.Alphas, Level: p.Inference.Level}
	for _, test := range p.Tests {
		request, err := test.request()
		if err != nil {
			return nil, err
		}
		study.Tests = append(study.Tests, simulate.Test{Name: test.Name, Line: p.Lines[test.Plan.Line], Request: request})
	}
	for _, set := range p.Sets {
		measures, err := set.parsed()
		if err != nil {
			return nil, err
		}
		for _, m := range measures {
			study.Measures = append(study.Measures, simulate.Measure{Line: p.Lines[set.Line], Measure: m})
		}
	}
	return study, nil
}

// truths is what is known of a population before any sample is drawn.
type truths struct {
	Rows   int
	Note   string
	Values [][3]float64 // by measure, then by subject
}

type findTruths struct{ Plan studyPlan }

func (w findTruths) Run(ctx context.Context, inputs []any) (*truths, error) {
	from := inputs[0].(*sampler)
	study, err := w.Plan.study(from)
	found := &truths{Rows: from.rows, Note: from.note}
	if err == nil && len(study.Measures) > 0 {
		found.Values, err = study.Truths(ctx)
	}
	return found, blame(ctx, w.Plan.at, err)
}

// runShard does the replications From to To - 1.
type runShard struct {
	Plan     studyPlan
	From, To int

	rows int // 0 for a survey's own size
}

// Seconds is a rough guess of the shard's CPU time.
func (w runShard) Seconds() float64 {
	const typicalSurvey, perRow, perDrawnRow = 20_000, 2e-7, 1e-8
	perReplication := perRow * float64(2+len(w.Plan.Sets))
	for _, test := range w.Plan.Tests {
		perReplication += perDrawnRow * float64(test.Draws)
	}
	return perReplication * float64(cmp.Or(w.rows, typicalSurvey)) * float64(w.To-w.From)
}

func (w runShard) Run(ctx context.Context, inputs []any) (*simulate.Tally, error) {
	known := inputs[1].(*truths)
	study, err := w.Plan.study(inputs[0].(*sampler))
	if err != nil {
		return nil, err
	}
	tally, err := study.Run(ctx, random.NewKey(w.Plan.Inference.Seed, "simulation", w.Plan.Name, strconv.Itoa(known.Rows)), known.Values, w.From, w.To)
	if failed := new(simulate.TestError); errors.As(err, &failed) {
		return nil, w.Plan.Tests[failed.Test].blame(ctx, failed.Err)
	}
	return tally, blame(ctx, w.Plan.at, err)
}

// tabulateStudy turns the truths and the shards' tallies into rows.
type tabulateStudy struct{ Plan studyPlan }

func (w tabulateStudy) Run(_ context.Context, inputs []any) (*schema.Tables, error) {
	known := inputs[0].(*truths)
	var tallies []*simulate.Tally
	for _, input := range inputs[1:] {
		tallies = append(tallies, input.(*simulate.Tally))
	}
	tally, subject := simulate.Sum(tallies), "simulations "+w.Plan.Name+", n "+strconv.Itoa(known.Rows)
	tables := &schema.Tables{Warnings: warningsAbout(subject, known.Note)}
	for i, test := range w.Plan.Tests {
		tables.Simulations = append(tables.Simulations, w.rejectionRows(test, tally.Tests[i], known)...)
		tables.Warnings = append(tables.Warnings, warningsAbout(subject+", test "+test.Name, tally.Tests[i].Omissions())...)
		tables.Warnings = append(tables.Warnings, test.Plan.warnings("simulations "+w.Plan.Name+", test "+test.Name)...)
	}
	i := 0
	for _, set := range w.Plan.Sets {
		for _, text := range set.Measures {
			row := schema.CoverageRow{Analysis: w.Plan.Name, N: known.Rows, Line: set.Line, Measure: text.Value, Level: w.Plan.Inference.Level, Note: known.Note}
			for of, found := range tally.Measures[i] {
				row.Of, row.Truth = simulate.Subjects[of], known.Values[i][of]
				tables.Coverage = append(tables.Coverage, withCoverage(row, found))
			}
			// The difference is undefined whenever either side is.
			trouble := words.Notes(tally.Measures[i][2].Omissions(), missingTruth(row.Truth))
			tables.Warnings = append(tables.Warnings, warningsAbout(subject+", measure "+text.Value, trouble)...)
			i++
		}
	}
	return tables, nil
}

func (w tabulateStudy) rejectionRows(test testPlan, found simulate.Rejections, known *truths) []schema.SimulationRow {
	var rows []schema.SimulationRow
	for _, h := range dominance.Find(test.Test).Hypotheses {
		for _, alpha := range w.Plan.Alphas {
			row := schema.SimulationRow{Analysis: w.Plan.Name, Name: test.Name, N: known.Rows, H0: h[0], H1: h[1], Alpha: alpha, Note: words.Notes(found.Note(), known.Note)}
			row.Rate, row.StdError = found.Rate(found.Rejected[len(rows)])
			rows = append(rows, row)
		}
	}
	return rows
}

func withCoverage(row schema.CoverageRow, found simulate.Intervals) schema.CoverageRow {
	row.Rate, row.StdError = found.Rate(found.Covered)
	if math.IsNaN(row.Truth) {
		row.Rate, row.StdError = math.NaN(), math.NaN()
	}
	row.Bias, row.Margin = found.Estimates/float64(found.Defined)-row.Truth, found.Margins/float64(found.Defined)
	row.ExcludesZero, _ = found.Rate(found.ExcludedZero)
	row.Note = words.Notes(missingTruth(row.Truth), found.Note(), row.Note)
	return row
}

func missingTruth(truth float64) string {
	if math.IsNaN(truth) {
		return "no coverage: in the population the measure is undefined, or a heavy tail makes it infinite or nearly so"
	}
	return ""
}
