package comparisons

import (
	"math"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/dominance"
	"povpipe/schema"
)

// rank orders the items by the pairs that could be compared. An item with no such pair gets no tier.
func (w conclude) rank(all []*judged) []schema.RankingRow {
	var items []string
	index := map[string]int{}
	var pairs [][2]int
	var verdicts []dominance.Verdict
	isCompared := map[string]bool{}
	obstacles := map[string]note.List{}
	for _, j := range all {
		for _, label := range []string{j.A, j.B} {
			if _, known := index[label]; !known {
				index[label] = len(items)
				items = append(items, label)
				obstacles[label] = j.Notes.Without(note.Remark, note.Caution)
			}
			isCompared[label] = isCompared[label] || !j.Undefined
		}
		if !j.Undefined {
			pairs = append(pairs, [2]int{index[j.A], index[j.B]})
			verdicts = append(verdicts, j.verdict)
		}
	}
	var rows []schema.RankingRow
	for i, s := range dominance.Rank(len(items), pairs, verdicts) {
		var lower []string
		for _, item := range s.Above {
			lower = append(lower, items[item])
		}
		row := schema.RankingRow{
			Subject:    all[0].Subject,
			Across:     all[0].Across,
			Name:       w.Test.Name,
			Item:       items[i],
			Tier:       float64(s.Tier),
			Above:      len(s.Above),
			Below:      len(s.Below),
			Cross:      s.Cross,
			Undecided:  s.Undecided,
			AboveItems: strings.Join(lower, "; "),
		}
		switch {
		case !isCompared[row.Item]:
			row.Tier = math.NaN()
			row.Note = note.Join(obstacles[row.Item], note.RankingNotCompared.With()).String()
		case s.Tier == 0:
			row.Tier = math.NaN()
			row.Note = note.RankingCycle.With().String()
		}
		rows = append(rows, row)
	}
	return rows
}
