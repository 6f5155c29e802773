package comparisons

import (
	"math"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/dominance"
	"povpipe/schema"
)

func (w conclude) rank(all []*judged) []schema.RankingRow {
	var items []string
	index := map[string]int{}
	pairs := make([][2]int, len(all))
	verdicts := make([]dominance.Verdict, len(all))
	for i, j := range all {
		for side, label := range []string{j.A, j.B} {
			if _, known := index[label]; !known {
				index[label] = len(items)
				items = append(items, label)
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
		row := schema.RankingRow{
			Subject: all[0].Subject,
			Across:  all[0].Across,
			Name:    w.Test.Name,
			Item:    items[i],
			Tier:    float64(s.Tier),
			Above: len(
				s.Above,
			),
			Below:      len(s.Below),
			Cross:      s.Cross,
			Undecided:  s.Undecided,
			AboveItems: strings.Join(lower, "; "),
		}
		if s.Tier == 0 {
			row.Tier = math.NaN()
			row.Note = note.RankingCycle.With().String()
		}
		rows = append(rows, row)
	}
	return rows
}
