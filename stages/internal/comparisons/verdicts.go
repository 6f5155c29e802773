package comparisons

import (
	"context"
	"math"
	"slices"
	"strconv"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/dominance"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/dag"
)

// conclude reads one test's outcomes over all the pairs of a family.
type conclude struct {
	Test       analysis.TestPlan
	Tested     []dag.Ref[tested]
	Holm, Rank bool
}

// judged is one pair's outcome.
type judged struct {
	schema.Pair
	dominance.Outcome
	adjustedOver []int // by hypothesis
	verdict      dominance.Verdict
	evidence     dominance.Evidence
}

func (w conclude) Run(_ context.Context, in dag.Inputs) (*schema.Tables, error) {
	request, err := w.Test.Request()
	if err != nil {
		return nil, err
	}
	tables := new(schema.Tables)
	var all []*judged
	var groups []string
	byGroup := map[string][]*judged{}
	for _, part := range w.Tested {
		found := part.From(in)
		tables.Append(&found.Tables)
		bands, intervals := limitsByPair(&found.Tables)
		for i, pair := range found.Pairs {
			j := &judged{Pair: pair, Outcome: found.Outcomes[i]}
			j.Hypotheses = slices.Clone(j.Hypotheses)
			j.evidence = request.Evidence(&j.Outcome, bands[pair], intervals[pair])
			if byGroup[pair.Group] == nil {
				groups = append(groups, pair.Group)
			}
			all = append(all, j)
			byGroup[pair.Group] = append(byGroup[pair.Group], j)
		}
	}
	var cautions analysis.Troubles
	for _, group := range groups {
		if w.Holm {
			w.adjust(byGroup[group])
		}
	}
	for _, j := range all {
		j.verdict = request.Verdict(&j.Outcome)
		w.addRows(tables, request, j)
		cautions.Add("test "+w.Test.Name, j.Warnings)
	}
	for _, group := range groups {
		if w.Rank && len(request.Test.Hypotheses) > 0 {
			tables.Rankings = append(tables.Rankings, w.rank(byGroup[group])...)
		}
	}
	tables.Warnings = append(tables.Warnings, cautions.Warnings("comparisons", all[0].Subject)...)
	return tables, nil
}

// limitsByPair reads back the curves' rows, so that a summary says only what the tables bear out.
func limitsByPair(tables *schema.Tables) (bands, intervals map[schema.Pair][]dominance.Limits) {
	bands = map[schema.Pair][]dominance.Limits{}
	for _, row := range tables.ComparedCurves {
		limits := dominance.Limits{X: row.X, D: row.EstimateB - row.EstimateA, Low: row.BandLow, High: row.BandHigh}
		bands[row.Pair] = append(bands[row.Pair], limits)
	}
	intervals = map[schema.Pair][]dominance.Limits{}
	for _, row := range tables.CurveDifferences {
		limits := dominance.Limits{X: row.X, D: row.Estimate, Low: row.ConfLow, High: row.ConfHigh}
		intervals[row.Pair] = append(intervals[row.Pair], limits)
	}
	return bands, intervals
}

// adjust applies Holm's method across the pairs, to each hypothesis in turn.
func (w conclude) adjust(pairs []*judged) {
	for row := range pairs[0].Hypotheses {
		p := make([]*float64, len(pairs))
		for i, j := range pairs {
			p[i] = &j.Hypotheses[row].PValue
		}
		count := dominance.Holm(p)
		for _, j := range pairs {
			j.adjustedOver = append(j.adjustedOver, count)
			if alpha := 1 - w.Test.Level; j.Draws > 0 && float64(count)/float64(j.Draws+1) > alpha+1e-12 {
				tooFew := note.TooFewDraws.With(count, j.Draws, int(math.Ceil(float64(count)/alpha)))
				j.Notes = note.Join(j.Notes, tooFew)
				j.Warnings = note.Join(j.Warnings, tooFew)
			}
		}
	}
}

func (w conclude) addRows(tables *schema.Tables, request dominance.Request, j *judged) {
	name := w.Test.Name
	for i, h := range j.Hypotheses {
		row := schema.TestRow{Pair: j.Pair, Name: name, Test: w.Test.Test, Line: w.Test.Plan.Line, Curve: w.Test.Plan.Curve,
			H0: h.H0, H1: h.H1, Statistic: math.NaN(), PValue: math.NaN(), Draws: math.NaN(), Note: j.Notes.String()}
		if !j.Undefined {
			row.Statistic = h.Statistic
			row.PValue = h.PValue
			row.Reject = strconv.FormatBool(h.Rejects(request.Alpha))
		}
		if j.Draws > 0 {
			row.Draws = float64(j.Draws)
		}
		if w.Holm {
			row.Note = note.Join(j.Notes, holmNote(h.RawP, j.adjustedOver[i])).String()
		}
		tables.Tests = append(tables.Tests, row)
	}
	names := dominance.Names{
		A:        analysis.Spoken(j.Across, j.A),
		B:        analysis.Spoken(j.Across, j.B),
		Line:     w.Test.Plan.Line,
		Adjusted: w.Holm,
	}
	tables.Verdicts = append(tables.Verdicts, schema.VerdictRow{
		Pair:        j.Pair,
		Name:        name,
		Verdict:     string(j.verdict),
		Summary:     request.Summary(&j.Outcome, j.evidence, names),
		AAboveWhere: request.Where(j.evidence.AAbove, names.Line),
		BAboveWhere: request.Where(j.evidence.BAbove, names.Line),
		Note:        j.Notes.String(),
	})
	for _, r := range j.Ranges {
		row := schema.RangeRow{Pair: j.Pair, Name: name, Basis: r.Basis, Above: r.Above, From: r.From, To: r.To}
		if w.Holm && r.Basis == "test" {
			row.Note = note.RangeNotAdjusted.With().String()
		}
		tables.Ranges = append(tables.Ranges, row)
	}
	for i, c := range j.Crossings {
		row := schema.CrossingRow{
			Pair:        j.Pair,
			Name:        name,
			Crossing:    i + 1,
			X:           c.X,
			StdError:    c.StdError,
			AboveBefore: c.AboveBefore,
		}
		row.Note = c.Notes.String()
		tables.Crossings = append(tables.Crossings, row)
	}
}
