package frame

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func spelled(cells ...string) *Column {
	c := &Column{Levels: cells}
	for row := range cells {
		c.Codes = append(c.Codes, int32(row))
	}
	return c
}

func TestKeysMatchAcrossTypes(t *testing.T) {
	regions := &Column{Numbers: []float64{1, 2, 3, 4}, Labels: map[float64]string{1: "North", 2: "1", 3: "Other", 4: "Other"}}
	for name, test := range map[string]struct {
		first, second *Column
		want          []int32
	}{
		"leading zeros against numbers": {spelled("007", " 8", "x"), &Column{Numbers: []float64{8, 7}}, []int32{1, 0, -1}},
		"text against text is exact":    {spelled("007", "a ", "B", ""), spelled("7", "a", "b", ""), []int32{-1, 1, -1, -1}},
		"long codes":                    {spelled("900719925474099201", "900719925474099200"), &Column{Numbers: []float64{900719925474099200}}, []int32{-1, 0}},
		"codes before labels":           {spelled("1", "North", "Other"), regions, []int32{0, 0, -1}},
		"labels do not matter":          {&Column{Numbers: []float64{2}, Labels: map[float64]string{2: "North"}}, regions, []int32{1}},
		"missing matches nothing":       {&Column{Numbers: []float64{math.NaN()}}, &Column{Numbers: []float64{math.NaN()}}, []int32{-1}},
	} {
		if got := LinkKeys([]*Column{test.first}, []*Column{test.second}).Partners(); !slices.Equal(got, test.want) {
			t.Errorf("%s: partners %v, want %v", name, got, test.want)
		}
	}
}

// drawKeys gives each row's key, with -1 for a missing part, and the same as columns of numbers or of text.
func drawKeys(t *rapid.T, parts int) (keys [][]int, columns []*Column) {
	keys = rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(-1, 3), parts, parts), 1, 30).Draw(t, "keys")
	for part := range parts {
		numbers, text := &Column{}, &Column{Levels: []string{"000", "001", "002", "003"}}
		for _, key := range keys {
			text.Codes = append(text.Codes, int32(key[part]))
		}
		numbers.Numbers = take([]float64{0, 1, 2, 3}, text.Codes, math.NaN())
		columns = append(columns, []*Column{numbers, text}[rapid.IntRange(0, 1).Draw(t, "type")])
	}
	return keys, columns
}

func TestLinkAgreesWithComparingEveryPair(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		parts := rapid.IntRange(1, 3).Draw(t, "parts")
		firstKeys, first := drawKeys(t, parts)
		secondKeys, second := drawKeys(t, parts)
		link := LinkKeys(first, second)
		for i, a := range firstKeys {
			for k, b := range secondKeys {
				want := slices.Equal(a, b) && !slices.Contains(a, -1)
				if got := link.First[i] >= 0 && link.First[i] == link.Second[k]; got != want {
					t.Fatalf("keys %v and %v: matched %v", a, b, got)
				}
			}
		}
	})
}

func TestAggregatesByHand(t *testing.T) {
	nan := math.NaN()
	persons := &Frame{Rows: 6, Columns: []*Column{{Name: "age", Numbers: []float64{40, 70, 8, 30, nan, 12}}, spelled("any(", "b", "c", "d", "e", "f").Renamed("sum")}}
	groups := []int32{0, 1, 0, 2, 2, 0} // the last group is empty
	for text, want := range map[string][]float64{
		"count()":                      {3, 1, 2, 0},
		"count(age < 14)":              {2, 0, nan, 0},
		"count(!missing(age))":         {3, 1, 1, 0},
		"sum(age)":                     {60, 70, nan, 0},
		"sum(coalesce(age, 0))":        {60, 70, 30, 0},
		"mean(age)":                    {20, 70, nan, nan},
		"min(age)":                     {8, 70, nan, nan},
		"max(min(age, 50))":            {40, 50, nan, nan},
		"any(age >= 65)":               {0, 1, nan, 0},
		"all(age >= 14)":               {0, 1, nan, 1},
		`any(col("sum") == "any(")`:    {1, 0, 0, 0},
		"max(count() - 2, 0) + sum(1)": {4, 1, 2, 0},
	} {
		aggregate, err := ParseAggregate(text)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		got, gaps, err := aggregate.Evaluate(persons, groups, 4)
		if err != nil || fmt.Sprint(got.Numbers) != fmt.Sprint(want) || (gaps == 1) != math.IsNaN(want[2]) {
			t.Errorf("%s = %v with %d gaps (%v), want %v", text, got, gaps, err, want)
		}
	}
}

func TestLabelledValuesAreFollowedIntoAmounts(t *testing.T) {
	f := &Frame{Rows: 4, Columns: []*Column{
		{Name: "wage", Numbers: []float64{0, 500, 999, math.NaN()}, Labels: map[float64]string{0: "None", 999: "Refused"}},
		{Name: "area", Numbers: []float64{2, 2, 1, 2}, Labels: map[float64]string{1: "Urban", 2: "Rural"}},
	}}
	labelled := NewTracer(func(c *Column) map[float64]string {
		return map[float64]string{2: c.Labels[2], 999: c.Labels[999]}
	})
	yearly, _ := ParseExpression("12 * wage")
	column, _ := yearly.Evaluate(f)
	column = column.Renamed("yearly")
	labelled.Follow(column, yearly, f)
	f = f.With(column)
	for text, want := range map[string][]int{
		"wage":                      {2},
		"sqrt(yearly) + 1":          {2},
		"wage == 999 ? 0 : wage":    nil,
		"area == 2 ? 0 : wage":      {2},
		"100 * (area == 2)":         nil,
		"wage * (wage < 999)":       nil,
		"min(wage, 600)":            nil,
		"max(wage, 600)":            {2},
		"coalesce(wage, area)":      {2, 3},
		"coalesce(wage == 0, area)": {3},
	} {
		expression, err := ParseExpression(text)
		if err != nil {
			t.Fatal(err)
		}
		var got []int
		for row, trace := 0, labelled.In(expression, f); trace != nil && row < f.Rows; row++ {
			if trace.Codes[row] >= 0 {
				got = append(got, row)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: labelled on rows %v, want %v", text, got, want)
		}
	}
	if trace := labelled.derived[column]; trace.Marks[trace.Codes[2]] != "Refused" {
		t.Errorf("described as %v", trace.Marks)
	}
}
