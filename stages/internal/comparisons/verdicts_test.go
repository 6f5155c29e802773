package comparisons

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/stagetest"
)

func compared(t *testing.T, spec, data string) *schema.Tables {
	t.Helper()
	c := analysis.NewCompiler(stagetest.Sources(t, spec, data))
	Compile(c)
	return stagetest.Tables(t, c.Builder)
}

// twoWaves draws each region's incomes afresh in both waves, and passes the second's through change.
func twoWaves(regions, rows int, change func(y float64) float64) string {
	r := rand.New(rand.NewPCG(4, 4))
	var data strings.Builder
	data.WriteString("year,region,y\n")
	for i := range regions * rows {
		fmt.Fprintf(&data, "2022,%d,%.4f\n", i/rows, 1000*math.Exp(0.6*r.NormFloat64()))
		fmt.Fprintf(&data, "2023,%d,%.4f\n", i/rows, change(1000*math.Exp(0.6*r.NormFloat64())))
	}
	return data.String()
}

const gapsTest = `version: %d
sources: {s: {path: data.csv, wave: year}}
welfare: {y: {value: y}}
lines: {z: 900}
comparisons:
  c: {across: wave, by: region, tests: {t: {test: cvm, curve: tip_normalized, line: z, points: 200, draws: 99}}}
`

func TestASummaryNamesALossThatItsTestMisses(t *testing.T) {
	data := twoWaves(1, 4000, func(y float64) float64 {
		if y < 330 {
			return 0.5 * y
		}
		return 1.25 * y
	})
	for _, version := range []int{1, 2} {
		row := compared(t, fmt.Sprintf(gapsTest, version), data).Verdicts[0]
		want := "But 2023 is significantly worse than 2022 " + row.BAboveWhere + "."
		isAtTheBottom := strings.HasPrefix(row.BAboveWhere, "for the poorest 1")
		if row.Verdict != "a_above" || !isAtTheBottom || !strings.HasSuffix(row.Summary, want) {
			t.Errorf("version %d: %+v", version, row)
		}
	}
}

// The hardest true dominance: the poorest gain nothing, so there the band has only noise to show.
func TestNoiseIsSeldomNamedAgainstATrueOrder(t *testing.T) {
	const samples = 100
	data := twoWaves(samples, 400, func(y float64) float64 { return y + max(y-450, 0) })
	for _, version := range []int{1, 2} {
		var ordered, opposed int
		for _, row := range compared(t, fmt.Sprintf(gapsTest, version), data).Verdicts[1:] {
			if row.Verdict == "a_above" {
				ordered++
			}
			if row.BAboveWhere != "" {
				opposed++
			}
		}
		if ordered < samples/2 || opposed > 3 {
			t.Errorf("version %d: of %d samples, %d are ordered and %d opposed", version, samples, ordered, opposed)
		}
	}
}

func TestASuppressedItemHasNoPlaceInARanking(t *testing.T) {
	data := "region,y\ntiny,1\ntiny,2\n"
	for i := range 100 {
		data += fmt.Sprintf("poor,%d\nrich,%d\nalike,%d\n", 100+i, 500+i, 500+i)
	}
	tables := compared(t, `version: 1
suppress: {min_rows: 10}
sources: {s: {path: data.csv}}
welfare: {y: {value: y}}
comparisons: {c: {across: region, tests: {t: {test: ks, curve: generalized_lorenz, method: multiplier, points: 9}}}}
`, data)
	var got []string
	for _, row := range tables.Rankings {
		got = append(got, fmt.Sprintf("%s %v %d %d %d", row.Item, row.Tier, row.Above, row.Below, row.Undecided))
	}
	want := []string{"alike 1 1 0 1", "poor 2 0 2 0", "rich 1 1 0 1", "tiny NaN 0 0 0"}
	if !slices.Equal(got, want) {
		t.Fatalf("got %q", got)
	}
	if note := tables.Rankings[3].Note; !strings.HasPrefix(note, "suppressed") || !strings.Contains(note, "no tier") {
		t.Errorf("the note is %q", note)
	}
}
