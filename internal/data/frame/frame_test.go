package frame

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

var nan = math.NaN()

func households() *Frame {
	return &Frame{File: "h.csv", Rows: 4, Columns: []*Column{
		{Name: "Adults", Numbers: []float64{1, 2, 0, nan}},
		{Name: "children", Numbers: []float64{0, 2, 2, 1}},
		{Name: "fex.2022", Numbers: []float64{1, 2, 3, 4}},
		{Name: "zone", Numbers: []float64{1, 2, 2, nan}, Labels: map[float64]string{1: "Urban", 2: "Rural"}},
		{Name: "region", Codes: []int32{0, 1, -1, 0}, Levels: []string{"q10", "q2"}},
		{Name: "code", Codes: []int32{0, 1, 2, 0}, Levels: []string{"007", "123456789012345678", "123456789012345679"}},
	}}
}

func TestRowExpressions(t *testing.T) {
	for text, want := range map[string][]float64{
		"adults + 2 * children":           {1, 6, 4, nan},
		"-children ^ 2":                   {0, -4, -4, -1},
		"adults ^ 0":                      {1, 1, 1, nan},
		"oecd(adults, children)":          {1, 2.7, 1.5, nan},
		"oecd_modified(adults, children)": {1, 2.1, 1.3, nan},
		`col("fex.2022") / 2`:             {0.5, 1, 1.5, 2},
		"coalesce(adults, 9)":             {1, 2, 0, 9},
		"missing(region)":                 {0, 0, 1, 0},
		"children > 1 ? adults : 7":       {7, 2, 0, 7},
		"adults > 0 || children > 0":      {1, 1, 1, nan},
		"!(children in [0, 1])":           {0, 1, 1, 0},
		`region in ["q2"]`:                {0, 1, nan, 0},
		`region < "q3"`:                   {0, 1, nan, 0},
		`zone == "Rural"`:                 {0, 1, 1, nan},
		"code == 7":                       {1, 0, 0, 1},
		"code == 123456789012345679":      {0, 0, 1, 0},
		"max(adults, children, 1.5)":      {1.5, 2, 2, nan},
		"3":                               {3, 3, 3, 3},

		`(children > 1 ? "big" : region) == "big"`: {0, 1, 1, 0},
	} {
		expression, err := ParseExpression(text)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		got, err := expression.Numbers(households())
		if err != nil || !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 || math.IsNaN(a) && math.IsNaN(b) }) {
			t.Errorf("%s is %v (%v), want %v", text, got, err, want)
		}
	}
}

func TestBadRowExpressions(t *testing.T) {
	for text, want := range map[string]string{
		"sqr(adults)": "unknown function", "oecd(adults)": "cannot take 1", "fex.2022": "cannot read", "a.b": "must be quoted", "adults % 2": "no operator",
		"adults // 2": "no operator", "adults in 3": "needs a list", "[1]": "only follow", "nobody": `no column "nobody" in h.csv`,
		"region + 1": `3 rows of h.csv (row 1: "q10", row 2: "q2", row 4: "q10")`, `adults + "x"`: "used as a number", `zone == "Town"`: "0 codes labelled",
		"!zone == 2": "could apply to", "not zone in [2]": "could apply to", "adults | max(children, 1)": "no operator |", "adults & 1": "no operator &",
		"60% * adults": `unexpected "*"`, "adults >": "unexpected end",
		strings.Repeat("-", 5000) + "1": "levels deep",
	} {
		expression, err := ParseExpression(text)
		if err == nil {
			_, err = expression.Numbers(households())
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30s: got %v, want %s", text, err, want)
		}
	}
}

func TestNamesMatchWithoutCaseOnlyIfUnambiguous(t *testing.T) {
	names := []string{"Income", "INCOME", "Size"}
	exact, _ := Match("INCOME", names)
	folded, _ := Match("size", names)
	if _, err := Match("income", names); exact != 1 || folded != 2 || err == nil {
		t.Errorf("got %d, %d, %v", exact, folded, err)
	}
}

func TestLevelsAreInNaturalOrder(t *testing.T) {
	levels := []string{"q10", "Q3", "q2", "10", "9", "-1", "123456789012345679", "123456789012345678"}
	factor := (&Column{Codes: []int32{0, 1, 2, 3, 4, 5, 6, 7}, Levels: levels}).Factor()
	var got []string
	for code := range int32(factor.Count) {
		got = append(got, factor.Label(code))
	}
	if want := []string{"-1", "9", "10", "123456789012345678", "123456789012345679", "q2", "Q3", "q10"}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestCrossedFactorsNumberEachPairInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.IntRange(1, 12).Draw(t, "rows")
		column := func(name string) []float64 {
			return rapid.SliceOfN(rapid.SampledFrom([]float64{nan, -2, 0, 1, 2, 3, 0.5, 1e13}), rows, rows).Draw(t, name)
		}
		a, b := column("a"), column("b")
		crossed, _ := (&Column{Numbers: a}).Factor().Cross((&Column{Numbers: b}).Factor())
		for i, code := range crossed.Codes {
			if missing := math.IsNaN(a[i] + b[i]); missing != (code < 0) {
				t.Fatalf("row %d has the code %d", i, code)
			} else if missing {
				continue
			}
			if label := strings.ReplaceAll(fmt.Sprintf("%v, %v", a[i], b[i]), "1e+13", "10000000000000"); crossed.Label(code) != label {
				t.Fatalf("row %d is labelled %q, want %q", i, crossed.Label(code), label)
			}
			for j, other := range crossed.Codes {
				if before := a[i] < a[j] || a[i] == a[j] && b[i] < b[j]; other >= 0 && before != (code < other) {
					t.Fatalf("rows %d and %d are out of order", i, j)
				}
			}
		}
		if int(slices.Max(crossed.Codes)) != crossed.Count-1 {
			t.Fatalf("%d levels for the codes %v", crossed.Count, crossed.Codes)
		}
	})
}

func TestTextWithLabelsComputesByLevelAndPrintsByLabel(t *testing.T) {
	region := &Column{Name: "region", Codes: []int32{0, 1, 2}, Levels: []string{"ES61", "ES11", "XX"}, TextLabels: map[string]string{"ES61": "Andalucía", "XX": "Refused"}}
	f := &Frame{Rows: 3, Columns: []*Column{region.Without([]string{"Refused"})}}
	for _, text := range []string{`region == "Andalucía"`, `"ES61" == region`, `region in ["Andalucía"]`} {
		e, _ := ParseExpression(text)
		if got, _ := e.Numbers(f); fmt.Sprint(got) != "[1 0 NaN]" {
			t.Errorf("%s gives %v", text, got)
		}
	}
	if factor := region.Factor(); factor.Label(0) != "ES11" || factor.Label(1) != "Andalucía" || factor.Key(1) != "ES61" {
		t.Errorf("labels %s, %s and key %s", factor.Label(0), factor.Label(1), factor.Key(1))
	}
}

func TestKeysDropLeadingZerosThatTellNothingApart(t *testing.T) {
	factor := (&Column{Codes: []int32{0, 1, 2, 3, 4}, Levels: []string{"00", "01", "1", "02", "0A"}}).Factor()
	var keys []string
	for _, code := range factor.Codes {
		keys = append(keys, factor.Key(code)+"="+factor.Label(code))
	}
	if got := strings.Join(keys, " "); got != "0=00 01=01 1=1 2=02 0A=0A" {
		t.Error(got)
	}
}

func TestTextThatNoRowHoldsIsReported(t *testing.T) {
	for text, want := range map[string]string{
		`region != "Q2"`:                      `the column "region" is never "Q2", so check the spelling it has "q2"`,
		`adults > 0 && "q3" == col("region")`: `the column "region" is never "q3", so check the spelling`,
		`region in ["q2", "q1"]`:              `the column "region" is never "q1", so check the spelling`,
		`region == "q2"`:                      "",
		`region < "q3"`:                       "",
		`zone == "Rural"`:                     "",
		`code == "exempt"`:                    "",
	} {
		expression, err := ParseExpression(text)
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for _, sought := range expression.SoughtTexts(households(), "code") {
			for _, warning := range sought.Unmatched() {
				got += strings.TrimSpace(warning.String() + " " + warning.Private)
			}
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
