package words

import (
	"slices"
	"strings"
	"testing"
)

func TestCompareLabels(t *testing.T) {
	for _, ordered := range []string{
		"-1 2 10 a h1-19 h1-100 h1-101a h2-1 q2 Q10",
		"01/01/2023 01/07/2023 01/01/2024",
		"31/03/2023 30/06/2023 01/12/2023 31/03/2024",
		"12/31/2022 2/15/2023 3/1/2023 10/1/2023 1/1/2024",
		"5.1.2023 1.2.2023 2023-03-01",
	} {
		labels := strings.Fields(ordered)
		slices.Reverse(labels)
		if slices.SortFunc(labels, CompareLabels); strings.Join(labels, " ") != ordered {
			t.Errorf("got %s, want %s", labels, ordered)
		}
		slices.Reverse(labels)
		if SortByLabel(labels, strings.Clone); strings.Join(labels, " ") != ordered {
			t.Errorf("SortByLabel gives %s, want %s", labels, ordered)
		}
	}
}
