package suspect

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"povpipe/internal/data/frame"
)

// incomes draws lognormal amounts about a median, rounded to a unit.
func incomes(seed uint64, rows int, median, unit float64) []float64 {
	random := rand.New(rand.NewPCG(seed, 1))
	values := make([]float64, rows)
	for row := range values {
		values[row] = math.Round(median*math.Exp(0.8*random.NormFloat64())/unit) * unit
	}
	return values
}

// with puts a value on some rows, spread through the column.
func with(values []float64, value float64, rows int) []float64 {
	values = slices.Clone(values)
	random := rand.New(rand.NewPCG(math.Float64bits(value), 2))
	for _, row := range random.Perm(len(values))[:rows] {
		values[row] = value
	}
	return values
}

func mapped(values []float64, change func(float64) float64) []float64 {
	values = slices.Clone(values)
	for row, x := range values {
		values[row] = change(x)
	}
	return values
}

func column(name string, values []float64) *frame.Column {
	return &frame.Column{Name: name, Numbers: values}
}

func single(values []float64) *frame.Column {
	stored := mapped(values, func(x float64) float64 { return float64(float32(x)) })
	return &frame.Column{Numbers: stored, IsSingle: true}
}

func TestMissingCodesAreFound(t *testing.T) {
	amounts := incomes(1, 400, 20000, 100)
	sizes := mapped(incomes(2, 400, 2, 1), func(x float64) float64 { return min(x+1, 12) })
	for name, test := range map[string]struct {
		column *frame.Column
		want   Code
	}{
		"a mass":           {column("", with(amounts, 9999999, 8)), Code{9999999, 9999999, 8, true}},
		"one row":          {column("", with(amounts, 99999998, 1)), Code{99999998, 99999998, 1, true}},
		"with cents":       {column("", with(amounts, 999999.99, 9)), Code{999999.99, 999999.99, 9, true}},
		"eights":           {column("", with(amounts, 8888888, 5)), Code{8888888, 8888888, 5, true}},
		"negative":         {column("", with(amounts, -9999, 2)), Code{-9999, -9999, 2, true}},
		"among losses":     {column("", with(with(amounts, -35000, 2), -99, 20)), Code{-99, -99, 20, true}},
		"minus one":        {column("", with(amounts, -1, 12)), Code{-1, -1, 12, true}},
		"in the midst":     {column("", with(amounts, 9999, 12)), Code{9999, 9999, 12, false}},
		"a size":           {column("", with(sizes, 99, 4)), Code{99, 99, 4, true}},
		"single precision": {single(with(amounts, 999999999, 3)), Code{1e9, 999999999, 3, true}},
		"a long file":      {column("", with(incomes(3, 100_000, 2000, 1), 9999999, 1)), Code{9999999, 9999999, 1, true}},
	} {
		if got := MissingCodes(test.column); len(got) != 1 || got[0] != test.want {
			t.Errorf("%s: %v", name, got)
		}
	}
	if got := MissingCodes(column("", with(with(amounts, 9999998, 3), 9999999, 30))); len(got) != 2 || !got[0].IsSure {
		t.Errorf("a family of codes: %v", got)
	}
}

func TestHonestAmountsAreNoCodes(t *testing.T) {
	topCoded := func(values []float64, top float64) []float64 {
		return mapped(values, func(x float64) float64 { return min(x, top) })
	}
	for seed := range uint64(100) {
		rows := []int{40, 300, 5000, 20000}[seed%4]
		losses := mapped(incomes(seed, rows/10, 4000, 1), func(x float64) float64 { return max(-x, -9999) })
		for name, c := range map[string]*frame.Column{
			"whole amounts":   column("", incomes(seed, rows, 900, 1)),
			"small amounts":   column("", incomes(seed, rows, 60, 1)),
			"heaps":           column("", incomes(seed, rows, 9000, 1000)),
			"a top code":      column("", topCoded(incomes(seed, rows, 30000, 100), 99999)),
			"a low top code":  column("", topCoded(incomes(seed, rows, 6000, 1), 9999)),
			"a minimum wage":  column("", with(incomes(seed, rows, 1500, 10), 998, rows/4)),
			"a flat benefit":  column("", with(make([]float64, rows), 998, rows/5)),
			"a bottom code":   column("", slices.Concat(incomes(seed, 10*rows, 30000, 1), losses, []float64{-6000})),
			"a score":         column("", mapped(incomes(seed, rows, 3, 1), func(x float64) float64 { return x - 4 })),
			"a round fortune": single(with(incomes(seed, rows, 5e6, 1e5), 1e8, 2)),
		} {
			if got := MissingCodes(c); got != nil {
				t.Errorf("%s, seed %d: %v", name, seed, got)
			}
		}
	}
}

func TestAStratumsWeightIsNoCode(t *testing.T) {
	weights := incomes(1, 300, 10, 1)
	if got := MissingWeights(column("", with(weights, 999, 100))); got != nil {
		t.Error(got)
	}
	if got := MissingWeights(column("", with(weights, 99999, 3))); len(got) != 1 || !got[0].IsSure {
		t.Error(got)
	}
}

func TestDeclaredCodesThatLookMistyped(t *testing.T) {
	c := column("", with(incomes(1, 200, 2000, 1), 9999999, 6))
	for _, declared := range [][]string{{"9", "999", "999"}, {"-1", "9", "999", "999"}} {
		if meant, _ := SplitCode(c, declared); meant != "9999999" {
			t.Error(declared, meant)
		}
	}
	for _, declared := range [][]string{{"998", "999"}, {"99", "999", "9999999"}, {"-9", "999"}} {
		if meant, isSplit := SplitCode(c, declared); isSplit {
			t.Error(declared, meant)
		}
	}
	for _, code := range []string{"999999", "-9999999", "99999999"} {
		if typed, meant, _ := MistypedCode(c, []string{code}); typed != code || meant != "9999999" {
			t.Error(code, typed, meant)
		}
	}
	if typed, _, isMistyped := MistypedCode(c, []string{"999999", "9999999"}); isMistyped {
		t.Error("a spare code is no slip:", typed)
	}
	answers := &frame.Column{Codes: []int32{0, 1}, Levels: []string{"North", "Refusé"}}
	if _, meant, _ := MistypedCode(answers, []string{"refuse"}); meant != "Refusé" {
		t.Error(meant)
	}
}
