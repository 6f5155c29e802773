package stages

import (
	"context"
	"errors"
	"math"
	"slices"

	"povpipe/internal/base/words"
	"povpipe/internal/stats/dominance"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/random"
	"povpipe/schema"
)

// testPlan is a checked test.
type testPlan struct {
	Name, Test       string
	Plan             curvePlan
	Draws            int
	Method, Recenter string
	Level            float64

	at schema.Pos
}

func (t testPlan) request() (dominance.Request, error) {
	curve, err := measure.ParseCurve(t.Plan.Curve)
	return dominance.Request{Test: dominance.Find(t.Test), Curve: curve, Grid: t.Plan.Grid, Draws: t.Draws, Method: t.Method, Recenter: t.Recenter, Alpha: 1 - t.Level}, err
}

// blame places a test's failure at the test.
func (t testPlan) blame(ctx context.Context, err error) error {
	if refusal := new(dominance.Refusal); errors.As(err, &refusal) {
		return t.at.Errorf("%s", refusal.Reason).WithHint("%s", refusal.Remedy)
	}
	return blame(ctx, t.at, err)
}

func (c *compiler) checkTests(spec schema.Comparison) []testPlan {
	var plans []testPlan
	for _, test := range c.withBatteries(spec) {
		if plan, ok := c.checkTest(test.Key.Value, test.Value, 1-c.inference.Level); ok {
			plans = append(plans, plan)
		}
	}
	return plans
}

// checkTest takes the smallest level at which the test will be read.
func (c *compiler) checkTest(name string, spec schema.Test, alpha float64) (plan testPlan, ok bool) {
	test := dominance.Find(spec.Test.Value)
	if test == nil {
		var names []string
		for _, known := range dominance.Tests {
			names = append(names, known.Name)
		}
		if spec.Test.IsSet() {
			c.problems.Add(spec.Test.Pos.Errorf("unknown test %q", spec.Test.Value).Suggesting(spec.Test.Value, names))
		}
		c.checkCurve(spec.Pos, spec.Curve, spec.Line, spec.Grid, maxCurvePoints)
		return plan, false
	}
	plan = testPlan{Name: name, Test: test.Name, Draws: spec.Draws.Or(dominance.DefaultDraws), Method: spec.Method.Value, Recenter: spec.Recenter.Value, Level: c.inference.Level, at: spec.Pos}
	var curve *measure.Curve
	plan.Plan, curve = c.checkCurve(spec.Pos, spec.Curve, spec.Line, spec.Grid, test.MaxPoints)
	if curve != nil && (test.Name == "elr" || plan.Method == dominance.TwoStage) && (curve.Name != "dominance" || curve.Order != 1) {
		c.problems.Add(spec.Curve.Pos.Errorf("elr and the two_stage method work on dominance(1) only").WithHint("use min_t, which takes any curve"))
	}
	if method := spec.Method; method.IsSet() && len(test.Methods) == 0 {
		c.problems.Add(method.Pos.Errorf("%s has no choice of method", test.Name).WithHint("remove this key"))
	} else if method.IsSet() && !slices.Contains(test.Methods, method.Value) {
		c.problems.Add(method.Pos.Errorf("%s has no method %q", test.Name, method.Value).Suggesting(method.Value, test.Methods))
	}
	if spec.Recenter.IsSet() && !test.Recenters {
		c.problems.Add(spec.Recenter.Pos.Errorf("only ks and cvm are recentred").WithHint("remove this key"))
	}
	at := spec.Draws.Pos
	if !spec.Draws.IsSet() {
		at = spec.Pos
	}
	if fewest := int(math.Ceil(1/alpha-1e-6)) - 1; plan.Draws < 1 || plan.Draws > maxDraws {
		c.problems.Add(at.Errorf("draws must be from 1 to the limit of %d", maxDraws).WithHint("leave it out for %d", dominance.DefaultDraws))
	} else if plan.Draws < fewest && (dominance.Request{Test: test, Method: plan.Method}).Simulates() {
		c.problems.Add(at.Errorf("with %s the test could never reject at the %s%% level", words.Count(plan.Draws, "draw"), words.Rounded(100*alpha, 6)).
			WithHint("use at least %d draws, and many more for a steady p-value", fewest))
	}
	return plan, curve != nil
}

// tested is what one test found for some pairs, before they are judged together.
type tested struct {
	Pairs    []schema.Pair
	Outcomes []dominance.Outcome
	Tables   schema.Tables // the curves and warnings
}

// runTests does one test on each pair of a contest.
type runTests struct {
	Pairing pairing
	Test    testPlan
	Seed    int
}

func (w runTests) Run(ctx context.Context, inputs []any) (*tested, error) {
	matches, warnings, err := w.Pairing.matches(inputs)
	if err != nil {
		return nil, err
	}
	request, err := w.Test.request()
	if err != nil {
		return nil, err
	}
	found := &tested{Pairs: make([]schema.Pair, len(matches)), Outcomes: make([]dominance.Outcome, len(matches))}
	tables, err := tablesInParallel(ctx, len(matches), func(i int) (*schema.Tables, error) {
		m := matches[i]
		matched := m.Across == "welfare" && m.a.Domain.Design() == m.b.Domain.Design()
		comparison, err := dominance.Compare(ctx, request, dominance.Pair{A: m.a, B: m.b, Matched: matched})
		if err != nil {
			return nil, err
		}
		key := random.NewKey(w.Seed, append(m.names, w.Test.Name)...)
		outcome, err := comparison.Run(ctx, key)
		if err != nil {
			return nil, err
		}
		outcome.Note = words.Notes(outcome.Note, m.caution)
		found.Pairs[i], found.Outcomes[i] = m.Pair, *outcome
		return w.curves(ctx, m.Pair, comparison, key, min(maxListedPoints, maxCurveRows/len(matches)))
	})
	if err != nil {
		return nil, w.Test.blame(ctx, err)
	}
	found.Tables = *tables
	found.Tables.Warnings = append(warnings, w.Test.Plan.warnings("comparisons "+w.Pairing.Pair.Analysis+", test "+w.Test.Name)...)
	return found, nil
}

func (w runTests) curves(ctx context.Context, pair schema.Pair, c *dominance.Comparison, key random.Key, mostPoints int) (*schema.Tables, error) {
	at := func(k int32) schema.CurvePoint {
		return schema.CurvePoint{Line: w.Test.Plan.Line, Curve: w.Test.Plan.Curve, X: c.X[k]}
	}
	tables := new(schema.Tables)
	listed, d := c.Listed(mostPoints)
	all, _ := intervals(d, w.Test.Level)
	for i, k := range listed {
		tables.CurveDifferences = append(tables.CurveDifferences, schema.CurveDifferenceRow{Pair: pair, Name: w.Test.Name, CurvePoint: at(k), Interval: all[i], Note: d.NoteAt(i)})
	}
	drawn, halfWidths, err := c.Drawn(ctx, key.Child("band"))
	for i, k := range drawn {
		row := schema.ComparedCurveRow{Pair: pair, Name: w.Test.Name, CurvePoint: at(k), EstimateA: c.CurveA.Value[k], EstimateB: c.CurveB.Value[k],
			BandLow: c.D.Value[k] - halfWidths[i], BandHigh: c.D.Value[k] + halfWidths[i]}
		if math.IsNaN(row.BandLow) {
			row.Note = c.D.NoteAt(int(k))
		}
		tables.ComparedCurves = append(tables.ComparedCurves, row)
	}
	return tables, err
}
