package frame

import (
	"fmt"
	"testing"
)

func singles(name string, values ...float32) *Column {
	c := &Column{Name: name, IsSingle: true}
	for _, x := range values {
		c.Numbers = append(c.Numbers, float64(x))
	}
	return c
}

func evaluated(t *testing.T, f *Frame, text string) *Column {
	t.Helper()
	expression, err := ParseExpression(text)
	if err != nil {
		t.Fatal(err)
	}
	column, err := expression.Evaluate(f)
	if err != nil {
		t.Fatal(err)
	}
	return column
}

func TestSinglePrecisionEqualsWhatRoundsToIt(t *testing.T) {
	f := &Frame{Rows: 3, Columns: []*Column{singles("x", 1.1, 1.1000001, 2.15), singles("id", 1e7, 1e7+1, 3)}}
	for text, want := range map[string]string{
		"x == 1.1":       "[1 0 0]",
		"1.1 >= x":       "[1 0 0]",
		"x > 1.1":        "[0 1 1]",
		"x in [2.15, 7]": "[0 0 1]",
		"30 * x == 64.5": "[0 0 1]",
		"id == 10000001": "[0 1 0]",
	} {
		if got := fmt.Sprint(evaluated(t, f, text).Numbers); got != want {
			t.Errorf("%s is %s", text, got)
		}
	}
	if got := fmt.Sprint(singles("y", 999999999, 5).Without([]string{"999999999"}).Numbers); got != "[NaN 5]" {
		t.Error(got)
	}
}

func TestSinglePrecisionFollowsAmountsButNotConditionsOrCounts(t *testing.T) {
	f := &Frame{Rows: 2, Columns: []*Column{singles("x", 1.1, 2), singles("size", 3, 4)}}
	for text, want := range map[string]bool{
		"x":                    true,
		"sqrt(12 * x) + 1":     true,
		"size > 3 ? x : 0.1":   true,
		"coalesce(x, 0) / 3":   true,
		"x > 1.5 ? 0.1 : 0.3":  false,
		"100.1 / (size + 0.5)": false,
	} {
		if got := evaluated(t, f, text).HasSingleRounding(); got != want {
			t.Errorf("%s: %v", text, got)
		}
	}
	aggregate, _ := ParseAggregate("sum(x) / count()")
	if mean, _, _ := aggregate.Evaluate(f, []int32{0, 0}, 1); !mean.Take([]int32{0, 0}).HasSingleRounding() {
		t.Error("an aggregate lost the mark")
	}
}

func TestASinglePrecisionKeyMatchesItsDecimals(t *testing.T) {
	link := LinkKeys([]*Column{singles("a", 2.3, 1.1)}, []*Column{{Numbers: []float64{1.1, 2.3}}})
	if got := fmt.Sprint(link.Partners()); got != "[1 0]" {
		t.Error(got)
	}
}
