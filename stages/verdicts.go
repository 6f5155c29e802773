package stages

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/internal/stats/dominance"
	"povpipe/schema"
)

// conclude reads one test's outcomes over all the pairs of a family.
type conclude struct {
	Test       testPlan
	Holm, Rank bool
}

// judged is one pair's outcome.
type judged struct {
	schema.Pair
	dominance.Outcome
	adjustedOver []int // by hypothesis
	verdict      dominance.Verdict
}

func (w conclude) Run(_ context.Context, inputs []any) (*schema.Tables, error) {
	request, err := w.Test.request()
	if err != nil {
		return nil, err
	}
	tables := new(schema.Tables)
	var all []*judged
	var groups []string
	byGroup := map[string][]*judged{}
	for _, input := range inputs {
		found := input.(*tested)
		tables.Append(&found.Tables)
		for i, pair := range found.Pairs {
			j := &judged{Pair: pair, Outcome: found.Outcomes[i]}
			j.Hypotheses = slices.Clone(j.Hypotheses)
			if byGroup[pair.Group] == nil {
				groups = append(groups, pair.Group)
			}
			all, byGroup[pair.Group] = append(all, j), append(byGroup[pair.Group], j)
		}
	}
	var cautions blanks
	for _, group := range groups {
		if w.Holm {
			w.adjust(byGroup[group])
		}
	}
	for _, j := range all {
		j.verdict = request.Verdict(&j.Outcome)
		w.addRows(tables, request, j)
		if j.Warning != "" {
			cautions.add("test "+w.Test.Name, j.Warning)
		}
	}
	for _, group := range groups {
		if w.Rank && len(request.Test.Hypotheses) > 0 {
			tables.Rankings = append(tables.Rankings, w.rank(byGroup[group])...)
		}
	}
	tables.Warnings = append(tables.Warnings, cautions.warnings("comparisons", all[0].Subject)...)
	return tables, nil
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
				tooFew := fmt.Sprintf("over %d pairs, %d draws are too few for any adjusted p-value to reject, so use at least %.0f", count, j.Draws, math.Ceil(float64(count)/alpha))
				j.Note, j.Warning = words.Notes(j.Note, tooFew), words.Notes(j.Warning, tooFew)
			}
		}
	}
}

func (w conclude) addRows(tables *schema.Tables, request dominance.Request, j *judged) {
	name := w.Test.Name
	for i, h := range j.Hypotheses {
		row := schema.TestRow{Pair: j.Pair, Name: name, Test: w.Test.Test, Line: w.Test.Plan.Line, Curve: w.Test.Plan.Curve,
			H0: h.H0, H1: h.H1, Statistic: math.NaN(), PValue: math.NaN(), Draws: math.NaN(), Note: j.Note}
		if !j.Undefined {
			row.Statistic, row.PValue, row.Reject = h.Statistic, h.PValue, strconv.FormatBool(h.Rejects(request.Alpha))
		}
		if j.Draws > 0 {
			row.Draws = float64(j.Draws)
		}
		if w.Holm {
			row.Note = words.Notes(row.Note, holmNote(h.RawP, j.adjustedOver[i]))
		}
		tables.Tests = append(tables.Tests, row)
	}
	names := dominance.Names{A: spoken(j.Across, j.A), B: spoken(j.Across, j.B), Line: w.Test.Plan.Line, Adjusted: w.Holm}
	tables.Verdicts = append(tables.Verdicts, schema.VerdictRow{Pair: j.Pair, Name: name, Verdict: string(j.verdict), Summary: request.Summary(&j.Outcome, names), Note: j.Note})
	for _, r := range j.Ranges {
		row := schema.RangeRow{Pair: j.Pair, Name: name, Basis: r.Basis, Above: r.Above, From: r.From, To: r.To}
		if w.Holm && r.Basis == "test" {
			row.Note = "not adjusted for the other pairs"
		}
		tables.Ranges = append(tables.Ranges, row)
	}
	for i, c := range j.Crossings {
		row := schema.CrossingRow{Pair: j.Pair, Name: name, Crossing: i + 1, X: c.X, StdError: c.StdError, AboveBefore: c.AboveBefore}
		if math.IsNaN(c.StdError) {
			row.Note = "no standard error: the two curves have the same slope here"
		}
		tables.Crossings = append(tables.Crossings, row)
	}
}

func (w conclude) rank(all []*judged) []schema.RankingRow {
	var items []string
	index := map[string]int{}
	pairs, verdicts := make([][2]int, len(all)), make([]dominance.Verdict, len(all))
	for i, j := range all {
		for side, label := range []string{j.A, j.B} {
			if _, known := index[label]; !known {
				index[label], items = len(items), append(items, label)
			}
			pairs[i][side] = index[label]
		}
		verdicts[i] = j.verdict
	}
	var rows []schema.RankingRow
	for i, s := range dominance.Rank(len(items), pairs, verdicts) {
		var lower []string
		for _, item := range s.Above {
			lower = append(lower, items[item])
		}
		row := schema.RankingRow{Subject: all[0].Subject, Across: all[0].Across, Name: w.Test.Name, Item: items[i], Tier: float64(s.Tier),
			Above: len(s.Above), Below: len(s.Below), Cross: s.Cross, Undecided: s.Undecided, AboveItems: strings.Join(lower, "; ")}
		if s.Tier == 0 {
			row.Tier, row.Note = math.NaN(), "no tier: the verdicts above it form a cycle"
		}
		rows = append(rows, row)
	}
	return rows
}
