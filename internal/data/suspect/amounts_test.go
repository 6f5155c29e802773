package suspect

import (
	"slices"
	"testing"
)

func TestALabelRaisesDoubtUnlessItSaysTheNumber(t *testing.T) {
	const none, labelled, sure = "no doubt", "a doubt", "a missing code"
	for label, want := range map[string]string{
		"3":                 none,
		"3 hh members":      none,
		"Three persons":     none,
		"3. três moradores": none,
		"3 or more":         none,
		"Top-coded":         none,
		"3. Rural":          labelled,
		"500 to 999":        labelled,
		"1000 or more":      labelled,
		"3 Refused":         sure,
		"Não sabe":          sure,
	} {
		c := column("x", []float64{1, 2, 3, 4})
		c.Labels = map[float64]string{1: "alone", 3: label}
		doubts := DoubtfulAmounts(c)
		got := none
		if len(doubts) > 0 {
			got = labelled
		}
		if doubts[3].IsSure {
			got = sure
		}
		if got != want {
			t.Errorf("%q is %s", label, got)
		}
	}
}

func TestTheScreenSeesRepeatsInShortAndLongFiles(t *testing.T) {
	for _, rows := range []int{500, 100_000, 400_000} {
		income := incomes(1, rows, 2000, 0.01)
		weight := incomes(2, rows, 100, 0.0001)
		if MayRepeat(income, weight) {
			t.Errorf("%d distinct rows", rows)
		}
		if !MayRepeat(slices.Concat(income, income[:300]), slices.Concat(weight, weight[:300])) {
			t.Errorf("%d rows and a pasted block", rows)
		}
	}
}
