package compose

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"povpipe/reports/internal/chart"
	"povpipe/reports/internal/document"
	"povpipe/schema"
)

const handSpec = `version: %d
sources: {s: {path: data.csv}}
welfare: {y: {value: y, tail: pareto}}
lines: {z: 1}
curves: {c: {curve: lorenz}}
comparisons:
  main: {across: wave, measures: mean}
  other: {across: wave, measures: mean}
  urban: {across: wave, measures: mean, where: urban == 1}
`

// hand is result tables made by hand.
type hand struct{ schema.Tables }

func waves(analysis, a, b string) schema.Pair {
	return schema.Pair{Subject: schema.Subject{Analysis: analysis, Welfare: "y"}, Across: "wave", A: a, B: b}
}

func (h *hand) addTest(pair schema.Pair, kind, curve, verdict, aAbove, bAbove string) {
	row := schema.TestRow{Pair: pair, Name: kind, Test: kind, Curve: curve, Reject: "false"}
	if verdict == "" {
		row.Reject = ""
		verdict = "undecided"
	}
	h.Tests = append(h.Tests, row)
	h.Verdicts = append(h.Verdicts, schema.VerdictRow{
		Pair: pair, Name: kind, Verdict: verdict, Summary: "By " + kind + ".", AAboveWhere: aAbove, BAboveWhere: bAbove,
	})
}

// addDifference gives every row one standard error, which says nothing of its interval.
func (h *hand) addDifference(pair schema.Pair, measure string, estimate, low, high, p float64) {
	interval := schema.Interval{Estimate: estimate, StdError: 0.01, ConfLow: low, ConfHigh: high}
	row := schema.DifferenceRow{Pair: pair, Measure: measure, Interval: interval, PValue: p}
	h.Differences = append(h.Differences, row)
}

func specOf(t *testing.T, version int) *schema.Spec {
	t.Helper()
	spec, err := schema.Parse("spec.yaml", fmt.Appendf(nil, handSpec, version))
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

func (h *hand) section(t *testing.T, version int, title string) *document.Document {
	t.Helper()
	page := Report(&h.Tables, specOf(t, version), new(schema.Manifest), Page)
	page.Sections = filter(page.Sections, func(s document.Section) bool { return s.Title == title })
	return page
}

func proseOf(page *document.Document) (prose string) {
	page.Walk(func(block document.Block) {
		switch block := block.(type) {
		case document.Paragraph:
			prose += string(block) + "\n"
		case document.Figure:
			prose += block.Caption + "\n"
		case document.List:
			for _, item := range block {
				prose += item.Lead + " " + item.Text + "\n"
			}
		}
	})
	return prose
}

// expect looks for each phrase, or for its absence if it starts with "!".
func expect(t *testing.T, prose string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		text, isBarred := strings.CutPrefix(phrase, "!")
		if strings.Contains(prose, text) == isBarred {
			t.Errorf("%q fails on:\n%s", phrase, prose)
		}
	}
}

func TestClaimsNameWhatOpposesThem(t *testing.T) {
	var h hand
	pair := waves("main", "2022", "2023")
	h.addTest(pair, "cvm", "tip", "a_above", "", "")
	h.addTest(pair, "min_t", "dominance(1)", "undecided", "at low lines", "at high lines")
	h.addDifference(waves("other", "2023", "2022"), "headcount", -0.13, -0.2, -0.1, 0.002)
	h.addDifference(pair, "gini", 0.1, 0.05, 0.2, 0)                          // another topic
	h.addDifference(waves("urban", "2022", "2023"), "watts", 0.1, 0.05, 1, 0) // other people
	h.addDifference(pair, "severity", 0.05, -0.01, 0.06, 0.09)                // five errors, yet not significant
	const contrary = "By cvm. Other results point the other way. " +
		"The poverty rate fell by 13.0 percentage points from 2023 to 2022 (p = 0.002). " +
		"On the poverty incidence curves, 2023 is significantly worse than 2022 at high lines."
	const lead = "Whether 2023 has less poverty than 2022 depends on how it is measured. "
	expect(t, proseOf(h.section(t, 2, "Findings")), lead+contrary+"\n")
	expect(t, proseOf(h.section(t, 2, "Comparisons")), contrary+"\n")
	gists, sentences := Gists(&h.Tables, specOf(t, 2))
	expect(t, gists[0].Words, "on at least part of the curve, but other results disagree")
	if sentences[0] != contrary {
		t.Errorf("the console says %q", sentences)
	}
	_, sentences = Gists(&h.Tables, new(schema.Spec))
	expect(t, sentences[0], "at high lines", "!poverty rate", "!Watts")
}

func TestAMeasureNamesWhatOpposesIt(t *testing.T) {
	var h hand
	pair := waves("main", "2022", "2023")
	h.addDifference(pair, "gini", -0.03, -0.05, -0.02, 0.01)
	h.addDifference(pair, "lorenz(0.1)", -0.02, -0.05, -0.01, 0.01)
	h.addDifference(pair, "mld", -0.03, -0.05, -0.02, 0.02)
	h.addDifference(pair, "headcount", 0.05, -0.002, 0.06, 0.07)
	expect(t, proseOf(h.section(t, 2, "Findings")),
		"The Gini index fell by 0.030 from 2022 to 2023 (p = 0.010). Another result points the other way. The Lorenz",
		"(p = 0.020). The contrary evidence above bears on this too.",
		"no significant change from 2022 to 2023 (p = 0.070; 95% interval: −0.2 to 6.0 percentage points).")
}

func TestATestThatItsBandOpposesIsNoOrder(t *testing.T) {
	var h hand
	h.addTest(waves("main", "2022", "2023"), "ks", "lorenz", "b_above", "for the poorest", "for most")
	c := conclusionOf(gatherTests(&h.Tables)[0])
	if tile := c.tile(); tile.Word != "mixed" || tile.Color == chart.Blue {
		t.Errorf("the tile is %+v", tile)
	}
	expect(t, proseOf(h.section(t, 1, "Findings")), "Whether 2023 has less inequality than 2022 depends", "!other way")
}

func TestUndecidedTestsDoNotHideADifference(t *testing.T) {
	var h hand
	h.addTest(waves("main", "2022", "2023"), "min_t", "dominance(1)", "undecided", "", "at high lines")
	expect(t, proseOf(h.section(t, 1, "Findings")), "No test ranks", "significantly worse than 2022 at high lines.")
}

func TestASuppressedItemIsNotRanked(t *testing.T) {
	var h hand
	places := []string{"east", "north", "south", "tiny"}
	for i, a := range places {
		for _, b := range places[i+1:] {
			pair := waves("main", a, b)
			pair.Across = "region"
			if b == "tiny" {
				h.addTest(pair, "ks", "tip", "", "", "")
				h.addDifference(pair, "gap", math.NaN(), math.NaN(), math.NaN(), math.NaN())
				continue
			}
			h.addTest(pair, "ks", "tip", "b_above", "", "")
			h.addDifference(pair, "gap", 0.1, 0.05, 0.2, 0)
		}
	}
	expect(t, proseOf(h.section(t, 1, "Findings")), "differs significantly in 3 of 3 pairs", "!tiny",
		"favours one side in 3 of 3 pairs", "On at least part of the curve, east has less poverty than 2 of the other 2",
		"3 more pairs could not be compared.")
	gists, _ := Gists(&h.Tables, specOf(t, 1))
	expect(t, last(gists).Words, "no result")
	matrix := emptyReport().matrix("m", mapped(gatherTests(&h.Tables), conclusionOf), ofOneCriterion)
	if !slices.Equal(matrix.Columns, places[:3]) || matrix.Title != "m; 1 item not compared" {
		t.Errorf("%q has %v", matrix.Title, matrix.Columns)
	}
}

func TestSuppressedCurvesAreNotSaidToCrossNowhere(t *testing.T) {
	var h hand
	pair := waves("main", "2022", "2023")
	h.Verdicts = []schema.VerdictRow{{Pair: pair, Verdict: "undecided"}}
	h.ComparedCurves = []schema.ComparedCurveRow{{Pair: pair, EstimateA: 1, EstimateB: math.NaN()}}
	expect(t, proseOf(h.section(t, 1, "Findings")), "!cross")
}

func TestAnIntervalIsShownAsGiven(t *testing.T) {
	for want, interval := range map[string]schema.Interval{
		"0.0% to 7.1%":  {Estimate: 0, StdError: 0, ConfLow: 0, ConfHigh: 0.071},
		"1.5% to 9.0%":  {Estimate: 0.02, StdError: math.NaN(), ConfLow: 0.015, ConfHigh: 0.09},
		"1.9% to 12.0%": {Estimate: 0.02, StdError: 0.01, ConfLow: 0.019, ConfHigh: 0.12},
		"":              {Estimate: 0.5, StdError: 0, ConfLow: 0.5, ConfHigh: 0.5},
	} {
		if got := levelUnit("headcount").limits(interval); got != want {
			t.Errorf("%+v is shown as %q", interval, got)
		}
	}
}

func TestABandIsDrawnOnlyWhereItIsGiven(t *testing.T) {
	var h hand
	pair := waves("main", "2022", "2023")
	h.addTest(pair, "ks", "lorenz", "undecided", "", "")
	for i := 1; i < 400; i++ {
		x := float64(i) / 400
		point := schema.CurvePoint{Curve: "lorenz", X: x}
		low, high := -0.01, 0.04
		if x < 0.1 || x > 0.9 || i == 200 {
			low, high = math.NaN(), math.NaN()
		}
		h.ComparedCurves = append(h.ComparedCurves, schema.ComparedCurveRow{
			Pair: pair, Name: "ks", CurvePoint: point, EstimateA: x * x, EstimateB: x * x, BandLow: low, BandHigh: high,
		})
		h.Curves = append(h.Curves, schema.CurveRow{
			Subject: schema.Subject{Analysis: "c"}, CurvePoint: point, Interval: schema.Interval{Estimate: x * x},
			BandLow: x*x + low, BandHigh: x*x + high,
		})
		growth := schema.GrowthIncidenceRow{Pair: pair, X: x, BandLow: low, BandHigh: high}
		h.GrowthIncidence = append(h.GrowthIncidence, growth)
	}
	h.Decompositions = []schema.DecompositionRow{{Pair: pair, Method: "growth_incidence"}}
	for _, title := range []string{"Curves", "Comparisons", "Decompositions"} {
		page := h.section(t, 2, title)
		expect(t, proseOf(page), "The band is drawn only where enough rows bear it.")
		var pieces int
		page.Walk(func(block document.Block) {
			if figure, ok := block.(document.Figure); ok {
				pieces += bandPieces(last(figure.Panels))
			}
		})
		if pieces != 2 {
			t.Errorf("in %s the band has %d pieces", title, pieces)
		}
	}
}

func bandPieces(panel chart.Panel) (pieces int) {
	for _, shape := range panel.Draw().Shapes {
		if path, ok := shape.(chart.Path); ok && path.Transparency > 0 {
			pieces += len(path.Lines)
		}
	}
	return pieces
}

func TestMethodsNameTheInference(t *testing.T) {
	var h hand
	h.Samples = []schema.SampleRow{{Welfare: "y"}}
	expect(t, proseOf(h.section(t, 1, "Methods")), "Silverman's bandwidth", "the t distribution", "!Wilson", "!Pareto")
	expect(t, proseOf(h.section(t, 2, "Methods")), "Inference is robust", "skewness",
		"Wilson, E. B.", "Woodruff, R. S.",
		"For welfare “y”, a fitted Pareto tail", "!bandwidth")
}

func TestADecomposedChangeInDoubtSaysSo(t *testing.T) {
	var h hand
	for _, component := range []string{"total", "growth"} {
		h.Decompositions = append(h.Decompositions, schema.DecompositionRow{
			Pair: waves("d", "2022", "2023"), Measure: "headcount", Component: component,
			Interval: schema.Interval{Estimate: -0.03, StdError: 0.01, ConfLow: -0.04, ConfHigh: 0.01},
		})
	}
	expect(t, proseOf(h.section(t, 2, "Findings")), "changed by −3.0 pp in the sample", "It includes zero",
		"growth, −3.0 pp (−4.0 to 1.0)")
}
