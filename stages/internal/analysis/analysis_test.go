package analysis

import (
	"math"
	"slices"
	"testing"

	"povpipe/internal/base/note"
	"povpipe/schema"
	"povpipe/stages/internal/wave"
)

func TestPairRules(t *testing.T) {
	items := []wave.Level{{Key: "1", Label: "x"}, {Key: "2", Label: "y"}, {Key: "3", Label: "z"}}
	for rule, want := range map[string][][2]int{"consecutive": {{0, 1}, {1, 2}}, "baseline": {{0, 1}, {0, 2}}, "all": {{0, 1}, {0, 2}, {1, 2}}} {
		if got, err := choosePairs(schema.Pairs{}, rule, items, "group", schema.Pos{}); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: %v, %v", rule, got, err)
		}
	}
	byLabelAndKey := schema.Pairs{List: [][2]schema.Text{{{Value: "z"}, {Value: "1"}}}}
	if got, _ := choosePairs(byLabelAndKey, "all", items, "group", schema.Pos{}); !slices.Equal(got, [][2]int{{2, 0}}) {
		t.Error(got)
	}
}

func TestTroublesGiveOneWarningForEachThing(t *testing.T) {
	var troubles Troubles
	troubles.Check("gini", schema.Interval{StdError: 1}, note.GrowthPerYear.With())
	for range 3 {
		troubles.Check("gini", schema.Interval{StdError: math.NaN()}, note.SingleUnit.With())
	}
	rows := troubles.Warnings("indices", schema.Subject{Analysis: "i", Wave: "2020", By: "region"})
	if want := "gini: " + note.SingleUnit.With().String() + " (and see the notes of 2 more results)"; len(rows) != 1 || rows[0].Note != want || rows[0].About != "indices i, wave 2020, by region" {
		t.Error(rows)
	}
}
