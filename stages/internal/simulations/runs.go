package simulations

import (
	"cmp"
	"context"
	"errors"
	"strconv"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/simulate"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

func (p studyPlan) study(from *sampler) (*simulate.Study, error) {
	study := &simulate.Study{
		Population:  from.Population,
		Ignored:     p.Ignored,
		ErrorMethod: p.ErrorMethod,
		Alphas:      p.Alphas,
		Level:       p.Inference.Level,
	}
	for _, test := range p.Tests {
		request, err := test.Request()
		if err != nil {
			return nil, err
		}
		study.Tests = append(study.Tests, simulate.Test{Name: test.Name, Line: p.Lines[test.Plan.Line], Request: request})
	}
	for _, set := range p.Sets {
		measures, err := set.Parsed()
		if err != nil {
			return nil, err
		}
		for _, m := range measures {
			study.Measures = append(study.Measures, simulate.Measure{Line: p.Lines[set.Line], Measure: m})
		}
	}
	for _, plan := range p.Curves {
		curve, err := plan.curve(p.Lines)
		if err != nil {
			return nil, err
		}
		study.Curves = append(study.Curves, curve)
	}
	return study, nil
}

// truths is what is known of a population before any sample is drawn.
type truths struct {
	Rows     int
	Notes    note.List
	Warnings []schema.WarningRow
	Values   simulate.Truths
}

type findTruths struct {
	Sampler dag.Ref[sampler]
	Plan    studyPlan
}

func (w findTruths) Run(ctx context.Context, in dag.Inputs) (*truths, error) {
	from := w.Sampler.From(in)
	study, err := w.Plan.study(from)
	found := &truths{Rows: from.rows, Notes: from.notes, Warnings: from.warnings}
	if err == nil {
		found.Values, err = study.Truths(ctx)
	}
	return found, dag.Blame(ctx, w.Plan.at, err)
}

// runShard does the replications From to To - 1.
type runShard struct {
	Sampler  dag.Ref[sampler]
	Truths   dag.Ref[truths]
	Plan     studyPlan
	From, To int

	rows int // 0 for a survey's own size
}

// Seconds is a rough guess of the shard's CPU time.
func (w runShard) Seconds() float64 {
	const typicalSurvey, perRow, perDrawnRow = 20_000, 2e-7, 1e-8
	const perBand = 10 // as much as so many sets of measures
	perReplication := perRow * float64(2+len(w.Plan.Sets)+perBand*len(w.Plan.Curves))
	for _, test := range w.Plan.Tests {
		perReplication += perDrawnRow * float64(test.Draws)
	}
	return perReplication * float64(cmp.Or(w.rows, typicalSurvey)) * float64(w.To-w.From)
}

func (w runShard) Run(ctx context.Context, in dag.Inputs) (*simulate.Tally, error) {
	known := w.Truths.From(in)
	study, err := w.Plan.study(w.Sampler.From(in))
	if err != nil {
		return nil, err
	}
	tally, err := study.Run(
		ctx,
		random.NewKey(w.Plan.Inference.Seed, "simulation", w.Plan.Name, strconv.Itoa(known.Rows)),
		known.Values,
		w.From,
		w.To,
	)
	if failed := new(simulate.TestError); errors.As(err, &failed) {
		return nil, w.Plan.Tests[failed.Test].Blame(ctx, failed.Err)
	}
	return tally, dag.Blame(ctx, w.Plan.at, err)
}
