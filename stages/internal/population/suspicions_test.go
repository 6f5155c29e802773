package population

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/stagetest"
)

// households writes 60 synthetic rows. change may alter each one's cells.
func households(change func(row int, cells map[string]any)) string {
	random := rand.New(rand.NewPCG(1, 2))
	text := "id,region,w,size,income\n"
	for row := range 60 {
		cells := map[string]any{
			"region": []string{"Coast", "Hills"}[row/30],
			"w":      100 + random.IntN(50),
			"size":   1 + random.IntN(6),
			"income": math.Round(2000 * math.Exp(0.6*random.NormFloat64())),
		}
		if change != nil {
			change(row, cells)
		}
		text += fmt.Sprintf("%d,%v,%v,%v,%v\n", row+1, cells["region"], cells["w"], cells["size"], cells["income"])
	}
	return text
}

// everyTenth puts a value into a column on six rows.
func everyTenth(column string, value any) string {
	return households(func(row int, cells map[string]any) {
		if row%10 == 3 {
			cells[column] = value
		}
	})
}

func withTotal() string {
	weight, income := 0, 0.0
	text := households(func(_ int, cells map[string]any) {
		weight += cells["w"].(int)
		income += cells["income"].(float64)
	})
	return text + fmt.Sprintf(",,%d,1,%v\n", weight, income)
}

func warningsOn(t *testing.T, data, source, welfare string) []schema.WarningRow {
	const layout = "version: 1\nsources: {s: {path: data.csv, design: {weight: w}, %s}}\nwelfare: {y: {%s}}"
	spec := fmt.Sprintf(layout, source, welfare)
	c := NewPlanner(stagetest.Sources(t, spec, data), survey.ErrorMethod{})
	ref := c.Population(c.WavesOf("y")[0], schema.Text{})
	return ref.From(stagetest.Inputs(t, c.Builder, ref.Stage())).Warnings
}

func TestWhatIsNotDataDrawsAWarningUntilTheSpecDealsWithIt(t *testing.T) {
	const plain = "value: income"
	clean := households(nil)
	coded := everyTenth("income", 9999999)
	pasted := clean + strings.Join(strings.SplitAfter(clean, "\n")[5:8], "")
	shouted := everyTenth("region", "COAST")
	for name, test := range map[string]struct{ data, source, welfare, want string }{
		"a clean file": {clean, "", "value: income, scale: size, persons: size", ""},
		"a code":       {coded, "", plain, "undeclared_missing_code income = 9999999"},
		"a code, derived": {coded, "derive: {y: income / 12}", "value: y",
			"undeclared_missing_code income = 9999999"},
		"a code, declared": {coded, "missing: {income: [9999999]}", "value: 'coalesce(income, 0)'", ""},
		"a code, recoded":  {coded, "", "value: 'income > 1e6 ? 0 : income'", ""},
		"a code, left out": {coded, "where: income < 1e6", plain, ""},
		"a code with commas": {coded, "missing: {income: [9,999,999]}, where: income < 1e6", plain,
			"missing_code_split "},
		"a code a nine short": {coded, "missing: {income: [999999]}, where: id > 54", plain,
			"missing_code_mistyped the column has 9999999"},
		"a negative, zeroed": {everyTenth("income", -99), "", plain + ", negatives: zero",
			"undeclared_missing_code income = -99"},
		"a negative, dropped": {everyTenth("income", -99), "", plain + ", negatives: drop", ""},
		"a code in the midst": {everyTenth("income", 999), "", plain, "possible_missing_code income = 999"},
		"a size": {everyTenth("size", 99), "", plain + ", scale: sqrt(size)",
			"undeclared_missing_code size = 99"},
		"a weight":             {everyTenth("w", 99999), "", plain, "undeclared_missing_code w = 99999"},
		"a total":              {withTotal(), "", plain, "total_rows line 62 of data.csv"},
		"a total, left out":    {withTotal(), "where: '!missing(id)'", plain, ""},
		"pasted rows":          {pasted, "", plain, "repeated_rows line 62, line 63, line 64 of data.csv"},
		"alike but for the id": {households(func(_ int, c map[string]any) { c["income"], c["w"] = 500, 1 }), "", plain, ""},
		"one spelling sought":  {shouted, `where: region == "Coast"`, plain, `label_variants "COAST" and "Coast"`},
		"both spellings":       {shouted, `where: 'region in ["Coast", "COAST"]'`, plain, ""},
	} {
		var got []string
		for _, warning := range warningsOn(t, test.data, test.source, test.welfare) {
			got = append(got, warning.Code+" "+warning.Private)
			if strings.Contains(warning.Note, "COAST") || strings.Contains(warning.Note, "= ") {
				t.Errorf("%s: a result file would quote %s", name, warning.Note)
			}
		}
		if strings.Join(got, "; ") != test.want {
			t.Errorf("%s: %q", name, got)
		}
	}
}
