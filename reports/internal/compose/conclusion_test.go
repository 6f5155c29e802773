package compose

import (
	"reflect"
	"strings"
	"testing"

	"povpipe/internal/stats/dominance"
	"povpipe/internal/stats/measure"
	"povpipe/reports/internal/chart"
	"povpipe/schema"
)

func verdict(kind, curve, a, b, verdict string) *test {
	row := &schema.VerdictRow{Pair: schema.Pair{Across: "zone", A: a, B: b}, Verdict: verdict}
	return &test{VerdictRow: row, kind: kind, curve: curve, hypotheses: []*schema.TestRow{{Reject: "false"}}}
}

func emptyReport() *report {
	return &report{Medium: Page, Tables: new(schema.Tables), spec: new(schema.Spec), level: 0.95}
}

func TestAHigherCurveMeansWhatItShould(t *testing.T) {
	for curve, want := range map[string]struct {
		claim string
		color chart.Color
	}{
		"dominance(2)":       {"more poverty", chart.Vermilion},
		"tip":                {"more poverty", chart.Vermilion},
		"across_lines(sen)":  {"more poverty", chart.Vermilion},
		"lorenz":             {"less inequality", chart.Blue},
		"generalized_lorenz": {"higher welfare", chart.Blue},
		"quantile":           {"higher welfare", chart.Blue},
	} {
		one := verdict("ks", curve, "north", "south", "b_above")
		if c := conclusionOf(one); c.claim() != want.claim || c.color() != want.color || c.firm {
			t.Errorf("%s: b has %s", curve, c.claim())
		}
		one.ranges = []*schema.RangeRow{{Basis: "test", Above: "b", From: 1, To: 2}}
		for _, span := range emptyReport().spans(one, chart.Series{}) {
			if span.Ranges != nil && (span.Color != want.color || strings.HasPrefix(span.Label, "south") != (want.color == chart.Blue)) {
				t.Errorf("%s: shaded as %q", curve, span.Label)
			}
		}
	}
}

func TestFindingsCountTestsThatDisagree(t *testing.T) {
	for want, verdicts := range map[string][]string{
		"2 of 3 tests point to less poverty in south than in north.":               {"a_above", "undecided", "a_above"},
		"Whether south has less poverty than north depends on how it is measured.": {"a_above", "b_above"},
		"No test ranks north and south on poverty.":                                {"undecided"},
	} {
		conclusions := mapped(verdicts, func(v string) *conclusion { return conclusionOf(verdict("ks", "tip", "north", "south", v)) })
		if got := emptyReport().pairFinding(conclusions).Lead; got != want {
			t.Errorf("%v: got %q", verdicts, got)
		}
	}
}

func TestMatrixRunsFromBestToWorst(t *testing.T) {
	g := emptyReport().matrix("", mapped([]*test{
		verdict("min_t", "tip", "middle", "best", "a_above"), verdict("min_t", "tip", "middle", "worst", "cross"), verdict("min_t", "tip", "best", "worst", "b_above"),
	}, conclusionOf), ofOneCriterion)
	symbols := mapped(g.Rows, func(row chart.GridRow) []chart.Symbol {
		return mapped(row.Tiles, func(tile chart.Tile) chart.Symbol { return tile.Symbol })
	})
	want := [][]chart.Symbol{{chart.NoSymbol, chart.Down, chart.Down}, {chart.Up, chart.NoSymbol, chart.Cross}, {chart.Up, chart.Cross, chart.NoSymbol}}
	if !reflect.DeepEqual(g.Columns, []string{"best", "middle", "worst"}) || !reflect.DeepEqual(symbols, want) {
		t.Errorf("got %v and %v", g.Columns, symbols)
	}
}

func TestCrossingsAndClearRangesAreReadOffTheLine(t *testing.T) {
	d := chart.Series{X: []float64{0, 1, 2, 3, 4}, Y: []float64{1, 3, -1, -3, 1e-17}, Low: []float64{0.5, 2, -2, -4, 1e-17}, High: []float64{2, 4, 1, -2, 1e-17}}
	got := []any{crossingsOf(&test{kind: "ks"}, d), clearOfZero(d, true), clearOfZero(d, false)}
	if want := []any{[]float64{1.75}, [][2]float64{{0, 1}}, [][2]float64{{3, 3}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestArithmeticOverMeasuresIsEvidenceOfNothing(t *testing.T) {
	for _, text := range []string{"-gini", "1 - headcount", "fgt(1) / fgt(0)", "fgt(1) * -2", "gap / headcount", "max(gap, 1)"} {
		if got := measureOf(text); got != (measureTerm{name: text}) {
			t.Errorf("%s is taken for %+v", text, got)
		}
	}
}

func TestEverythingInTheCataloguesHasAName(t *testing.T) {
	for _, entry := range measure.Measures() {
		if measureTermOf(entry.Name).name == "" {
			t.Errorf("add the measure %s to measureTermOf", entry.Name)
		}
	}
	for _, entry := range measure.Curves() {
		if curveOf(entry.Name).topic == 0 {
			t.Errorf("add the curve %s to curveOf", entry.Name)
		}
	}
	for _, entry := range dominance.Tests {
		if entry.Hypotheses != nil && testName(entry.Name) == entry.Name+" test" {
			t.Errorf("add the test %s to testName and testPapers", entry.Name)
		}
	}
}
