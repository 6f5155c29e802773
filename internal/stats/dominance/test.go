// Package dominance tests whether one curve lies above another. Throughout, d is b's curve minus a's.
package dominance

import (
	"context"
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/random"
)

// Methods of finding a p-value.
const (
	Multiplier = "multiplier" // Gaussian draws with the design's covariance
	Bootstrap  = "bootstrap"  // units resampled under the design
	TwoStage   = "two_stage"  // Chen and Duclos's draw of clusters, then of rows within them
	Normal     = "normal"     // the normal limit, with no draws
)

// DefaultDraws is how many draws stand behind a simulated p-value.
const DefaultDraws = 1999

// Test is one kind of test.
type Test struct {
	measure.Entry
	Hypotheses    [][2]string // h0 and h1 of each row
	Methods       []string
	DefaultPoints int
	MaxPoints     int
	Recenters     bool // it takes a recentring rule

	sweeps    bool // given only a range, on dominance(s) it looks at every observed value
	coarse    bool // given no grid, on a TIP curve it looks only as far as the larger headcount
	proves    bool // its null is non-dominance, so that a rejection establishes dominance
	simulates func(method string) bool
	run       func(ctx context.Context, c *Comparison, key random.Key, out *Outcome) error
	verdict   func(out *Outcome, alpha float64) Verdict
}

var (
	oneSidedAndEqual = [][2]string{{"a<=b", "any"}, {"a>=b", "any"}, {"a=b", "any"}}
	nonDominance     = [][2]string{{"not a>b", "a>b"}, {"not a<b", "a<b"}}
)

func always(string) bool { return true }
func never(string) bool  { return false }

const (
	barrettPapers = "Barrett, Donald and Hsu (2015); Barrett, Donald and Bhattacharya (2013)"
	chenPaper     = "Chen and Duclos (2009)"
)

// Tests lists every test.
var Tests = []*Test{
	{
		Entry: measure.Entry{Name: "ks", Summary: "Is one curve above the other anywhere? By the largest gap",
			Formula: "sqrt(N) max(0, max d)", Source: barrettPapers},
		Hypotheses:    oneSidedAndEqual,
		Methods:       []string{Multiplier, Bootstrap},
		DefaultPoints: 1000,
		MaxPoints:     5000,
		Recenters:     true,
		simulates:     always,
		run:           functionalTest(largestGap),
		verdict:       verdictOfDominanceNulls,
	},
	{
		Entry: measure.Entry{Name: "cvm", Summary: "Is one curve above the other anywhere? By the area between them",
			Formula: "sqrt(N) * integral of max(0, d)", Source: barrettPapers},
		Hypotheses:    oneSidedAndEqual,
		Methods:       []string{Multiplier, Bootstrap},
		DefaultPoints: 1000,
		MaxPoints:     5000,
		Recenters:     true,
		simulates:     always,
		run:           functionalTest(area),
		verdict:       verdictOfDominanceNulls,
	},
	{Entry: measure.Entry{Name: "min_t", Summary: "Is one curve above the other at every point? By the smallest t ratio",
		Formula: "min d / std_error", Source: chenPaper + "; Thuysbaert (2005), after Sasabuchi"},
		Hypotheses: nonDominance, Methods: []string{Normal, Bootstrap, TwoStage}, DefaultPoints: 10, MaxPoints: 100_000,
		sweeps: true, coarse: true, proves: true,
		simulates: func(method string) bool { return method != Normal }, run: minT, verdict: verdictOfAlternatives},
	{Entry: measure.Entry{Name: "elr", Summary: "Is one headcount above the other at every line? By empirical likelihood",
		Formula: "min over x of the likelihood ratio of the 2 by 2 table of n F(x) and n (1 - F(x))", Source: chenPaper},
		Hypotheses: nonDominance, Methods: []string{Bootstrap, TwoStage}, DefaultPoints: 10, MaxPoints: 100_000,
		sweeps: true, proves: true,
		simulates: always, run: likelihoodRatioTest, verdict: verdictOfAlternatives},
	{Entry: measure.Entry{
		Name:    "bft",
		Summary: "Do the curves differ at any of a few points, and which way?",
		Formula: "max |t|, against the studentised maximum modulus",
		Source:  "Thuysbaert (2005), after Bishop, Formby and Thistle",
	},
		Hypotheses: [][2]string{{"a=b", "any"}}, DefaultPoints: 10, MaxPoints: 100_000, coarse: true,
		simulates: never, run: maximumModulus, verdict: verdictOfSigns},
	{
		Entry: measure.Entry{
			Name:    "wald",
			Summary: "Is one curve above the other at any of a few points? Using their full covariance",
			Formula: "min over m >= 0 of (d - m)' V^-1 (d - m), against a chi-bar-square",
			Source:  "Thuysbaert (2005), after Wolak",
		},
		Hypotheses:    [][2]string{{"a<=b", "any"}, {"a>=b", "any"}, {"a=b", "a<=b"}, {"a=b", "a>=b"}},
		DefaultPoints: 10,
		MaxPoints:     200,
		coarse:        true,
		simulates:     always,
		run:           wald,
		verdict:       verdictOfDominanceNulls,
	},
	{Entry: measure.Entry{
		Name:    "crossings",
		Summary: "Where do the curves change places? The critical poverty lines",
		Formula: "each x where d changes sign, with std_error = se(d(x)) / |slope of d|",
		Source:  "Davidson and Duclos (1998)",
	},
		DefaultPoints: 1000, MaxPoints: 100_000, sweeps: true,
		simulates: never, run: findCrossings, verdict: func(*Outcome, float64) Verdict { return Undecided }},
}

// Find returns the test with a name, or nil.
func Find(name string) *Test {
	if at := slices.IndexFunc(Tests, func(t *Test) bool { return t.Name == name }); at >= 0 {
		return Tests[at]
	}
	return nil
}

// Request is a test as a spec asks for it. Empty fields take their defaults.
type Request struct {
	Test     *Test
	Curve    *measure.Curve
	Grid     measure.Grid
	Draws    int
	Method   string
	Recenter string
	Alpha    float64 // the level of the test, such as 0.05

	SkipRanges bool // only the p-values are wanted, so elr need not search for its widest range
}

// Simulates reports whether the p-value comes from draws.
func (r Request) Simulates() bool {
	if r.Method == "" && len(r.Test.Methods) > 0 {
		return r.Test.simulates(r.Test.Methods[0])
	}
	return r.Test.simulates(r.Method)
}

// Pair is the two groups under comparison.
type Pair struct {
	A, B    measure.Group
	Matched bool // two welfare variables of the same rows
}

// Refusal says that a test has no sound method under the design.
type Refusal struct{ Reason, Remedy string }

func (r *Refusal) Error() string { return r.Reason }

// Outcome is what a test finds. It is plain data.
type Outcome struct {
	Hypotheses []Hypothesis
	Ranges     []Range
	Crossings  []Crossing
	Draws      int  // 0 if none were made
	Undefined  bool // the test could not be done, and Notes says why
	Notes      note.List
	Warnings   note.List // those of the notes that should also be shown as warnings

	// For bft: the p-values of the largest t with a above, and with b above.
	AAboveP, BAboveP float64

	// What the test looked at, for its summary.
	From, To   float64
	Points     int
	Continuous bool // every point from From to To, for all practical purposes
	FromBottom bool // no row lies below From

	BorneFrom, BorneTo float64 // between these, a point of the curves rests on enough rows
}

// Hypothesis is one row of a test. Its numbers are NaN if the test is undefined.
type Hypothesis struct {
	H0, H1            string
	Statistic, PValue float64
	RawP              float64 // before any adjustment for many pairs
}

// Rejects reports whether the null is rejected at a level. The slack absorbs the rounding of 1 - level.
func (h Hypothesis) Rejects(alpha float64) bool { return h.PValue <= alpha+1e-12 }

func (o *Outcome) set(row int, statistic, p float64) {
	h := &o.Hypotheses[row]
	h.Statistic = statistic + 0
	h.PValue = p
	h.RawP = p
}

// Range is a run of grid points on which one curve is above the other.
type Range struct {
	Basis, Above string
	From, To     float64
}

// Crossing is a point where the curves change places.
type Crossing struct {
	X, StdError float64
	AboveBefore string
	Notes       note.List
}

// simulatedP is (1 + draws at least as large) / (draws + 1), over the draws that are defined.
func simulatedP(statistic float64, draws []float64) float64 {
	larger, defined := 0, 0
	for _, draw := range draws {
		if !math.IsNaN(draw) {
			defined++
		}
		if draw >= statistic*(1-1e-12) {
			larger++
		}
	}
	return float64(1+larger) / float64(defined+1)
}
