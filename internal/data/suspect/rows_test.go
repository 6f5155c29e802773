package suspect

import (
	"math"
	"slices"
	"testing"

	"povpipe/internal/data/frame"
)

func sum(values []float64) (total float64) {
	for _, x := range values {
		total += x
	}
	return total
}

func TestTotalsAreFoundWhereverTheyStand(t *testing.T) {
	values := incomes(1, 90, 2000, 0.01)
	values[40] = -300
	a, b, c := values[:30], values[30:89], values[89:]
	total := func(values []float64) []float64 { return []float64{math.Round(sum(values))} }
	for name, test := range map[string]struct {
		parts [][]float64
		want  []int
	}{
		"last":             {[][]float64{values, total(values)}, []int{90}},
		"first":            {[][]float64{total(values), values}, []int{0}},
		"sorted in":        {[][]float64{a, total(values), b, c}, []int{30}},
		"before late ones": {[][]float64{b, total(b), a}, []int{59}},
		"subtotals":        {[][]float64{a, total(a), c, total(c), b, total(b)}, []int{30, 32, 92}},
		"subtotals above":  {[][]float64{total(a), a, total(b), b}, []int{0, 31}},
		"both":             {[][]float64{a, total(a), b, total(b), total(values[:89])}, []int{30, 90, 91}},
	} {
		got := TotalRows([]*frame.Column{column("y", slices.Concat(test.parts...))})
		if !slices.Equal(got.Rows, test.want) {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestAShortFileNeedsTwoColumnsToShowATotal(t *testing.T) {
	income := column("y", []float64{10, 20, 30, 60})
	if got := TotalRows([]*frame.Column{income, column("twice", []float64{20, 40, 60, 120})}); got.Rows != nil {
		t.Error(got)
	}
	if got := TotalRows([]*frame.Column{income, column("w", []float64{2, 1, 4, 7})}); !slices.Equal(got.Rows, []int{3}) {
		t.Error(got)
	}
}

func TestTwoColumnsShowASummaryOrOneSubtotal(t *testing.T) {
	for name, test := range map[string]struct {
		arrange func(a, b []float64) []float64
		want    []int
	}{
		"a summary": {func(a, b []float64) []float64 { return append(slices.Concat(a, b), sum(a), sum(b)) }, []int{60, 61}},
		"one block": {func(a, b []float64) []float64 { return slices.Concat(a, b, []float64{sum(b)}, a) }, []int{60}},
	} {
		var columns []*frame.Column
		for seed := range uint64(2) {
			values := incomes(seed, 60, 2000, 100)
			columns = append(columns, column("", test.arrange(values[:35], values[35:])))
		}
		if got := TotalRows(columns); !slices.Equal(got.Rows, test.want) {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestSortedAndRelatedIncomesMakeNoTotals(t *testing.T) {
	for seed := range uint64(2000) {
		gross := mapped(incomes(seed, 50+int(seed%300), 40, 1), func(x float64) float64 { return 100 * math.Round(x*x/100) })
		if seed%2 == 0 {
			slices.Sort(gross)
		}
		tax := mapped(gross, func(x float64) float64 { return math.Round(0.3 * max(x-500, 0)) })
		if got := TotalRows([]*frame.Column{column("gross", gross), column("tax", tax)}); got.Rows != nil {
			t.Errorf("seed %d: %v", seed, got)
		}
	}
}

func TestHeapsAndSizesMakeNoTotals(t *testing.T) {
	for seed := range uint64(3000) {
		rows := 12 + int(seed%60)
		columns := []*frame.Column{
			column("heaped", incomes(seed, rows, 2000, 500)),
			column("size", mapped(incomes(seed+1e6, rows, 2, 1), func(x float64) float64 { return x + 1 })),
			column("sparse", with(make([]float64, rows), 100, 2)),
			column("weight", slices.Repeat([]float64{1}, rows)),
		}
		if got := TotalRows(columns); got.Rows != nil {
			t.Errorf("seed %d: %v", seed, got)
		}
	}
}

func numbered(rows int) []float64 {
	ids := make([]float64, rows)
	for row := range ids {
		ids[row] = float64(row + 1)
	}
	return ids
}

func TestRepeatedRowsAreToldFromChance(t *testing.T) {
	const rows = 200
	id := column("id", numbered(rows))
	heaped := column("heaped", incomes(1, rows, 2000, 1000))
	size := column("size", incomes(2, rows, 3, 1))
	fine := []*frame.Column{size, column("y", incomes(3, rows, 2000, 0.01)), column("w", incomes(4, rows, 90, 0.01))}
	village := column("village", mapped(id.Numbers, func(x float64) float64 { return 1000 * math.Ceil(x/10) }))
	home := column("home", mapped(id.Numbers, func(x float64) float64 { return math.Mod(x, 10) }))
	var once, members []int32
	for row := range int32(rows) {
		once = append(once, row)
		members = append(members, slices.Repeat([]int32{row}, 1+int(row%4))...)
	}
	for name, test := range map[string]struct {
		columns []*frame.Column
		rows    []int32
		copies  int
	}{
		"an id":          {[]*frame.Column{heaped, id}, slices.Concat(once, []int32{7, 90}), 2},
		"fine columns":   {fine, slices.Concat(once, []int32{7, 90, 3, 150, 12, 44}), 6},
		"a few alike":    {fine, slices.Concat(once, []int32{7, 7, 90}), 0},
		"a key of two":   {[]*frame.Column{village, home, heaped}, slices.Concat(once, []int32{7}), 1},
		"all twice":      {fine, slices.Sorted(slices.Values(slices.Concat(once, once))), rows},
		"a pasted block": {fine[1:2], slices.Concat(once, once[:30]), 30},
		"coarse columns": {[]*frame.Column{heaped, size}, once, 0},
		"members":        {[]*frame.Column{id, heaped, size}, members, 0},
	} {
		f := (&frame.Frame{Rows: rows, Columns: test.columns}).Take(test.rows)
		if got := RepeatedRows(f); len(got.Rows) != test.copies {
			t.Errorf("%s: %d copies", name, len(got.Rows))
		}
	}
}

func TestLabelsThatDifferOnlyInCaseOrAccents(t *testing.T) {
	levels := []string{"Coast", "COAST", "Potosí", "Potosi", "Valley", "कल", "कुल"}
	got := LabelVariants((&frame.Column{Codes: []int32{0, 1, 2, 3, 4, 5, 6}, Levels: levels}).Factor())
	if len(got) != 2 || !slices.Contains(got[0], "COAST") || !slices.Contains(got[1], "Potosí") {
		t.Error(got)
	}
}

func TestIDsThatSinglePrecisionHasRounded(t *testing.T) {
	ids := func(first, step float64) []float64 {
		return mapped(numbered(80), func(x float64) float64 { return first + step*x })
	}
	rounded := single(ids(101000000, 3))
	if !HasRoundedIDs(rounded) || !HasRoundedIDs(column("saved again", rounded.Numbers)) {
		t.Error("the rounding went unseen")
	}
	for _, sound := range []*frame.Column{column("", ids(101000000, 3)), single(ids(1e6, 1)), single(ids(1e8, 1000))} {
		if HasRoundedIDs(sound) {
			t.Error(sound.Numbers[0])
		}
	}
}
