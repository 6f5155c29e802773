package analysis

import (
	"context"
	"errors"
	"math"
	"slices"

	"povpipe/internal/base/words"
	"povpipe/internal/stats/dominance"
	"povpipe/internal/stats/measure"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// TestPlan is a checked test.
type TestPlan struct {
	Name, Test       string
	Plan             CurvePlan
	Draws            int
	Method, Recenter string
	Level            float64

	at schema.Pos
}

// Request gives the test to a running stage.
func (t TestPlan) Request() (dominance.Request, error) {
	curve, err := measure.ParseCurve(t.Plan.Curve)
	return dominance.Request{
		Test:     dominance.Find(t.Test),
		Curve:    curve,
		Grid:     t.Plan.Grid,
		Draws:    t.Draws,
		Method:   t.Method,
		Recenter: t.Recenter,
		Alpha:    1 - t.Level,
	}, err
}

// Blame places a test's failure at the test.
func (t TestPlan) Blame(ctx context.Context, err error) error {
	if refusal := new(dominance.Refusal); errors.As(err, &refusal) {
		return t.at.Errorf("%s", refusal.Reason).WithHint("%s", refusal.Remedy)
	}
	return dag.Blame(ctx, t.at, err)
}

// CheckTest takes the smallest level at which the test will be read.
func (c *Compiler) CheckTest(name string, spec schema.Test, alpha float64) (plan TestPlan, ok bool) {
	test := dominance.Find(spec.Test.Value)
	if test == nil {
		var names []string
		for _, known := range dominance.Tests {
			names = append(names, known.Name)
		}
		if spec.Test.IsSet() {
			c.Problems.Add(spec.Test.Pos.Errorf("unknown test %q", spec.Test.Value).Suggesting(spec.Test.Value, names))
		}
		c.CheckCurve(spec.Pos, spec.Curve, spec.Line, spec.Grid, MaxCurvePoints)
		return plan, false
	}
	plan = TestPlan{
		Name:     name,
		Test:     test.Name,
		Draws:    spec.Draws.Or(dominance.DefaultDraws),
		Method:   spec.Method.Value,
		Recenter: spec.Recenter.Value,
		Level:    c.Inference.Level,
		at:       spec.Pos,
	}
	// From version 2 on, the Lorenz curves too take the multiplier method unless told otherwise.
	if test.Recenters && c.Spec.Version.Value >= 2 {
		plan.Method = spec.Method.Or(dominance.Multiplier)
	}
	var curve *measure.Curve
	plan.Plan, curve = c.CheckCurve(spec.Pos, spec.Curve, spec.Line, spec.Grid, test.MaxPoints)
	if curve != nil && (test.Name == "elr" || plan.Method == dominance.TwoStage) &&
		(curve.Name != "dominance" || curve.Order != 1) {
		c.Problems.Add(
			spec.Curve.Pos.Errorf("elr and the two_stage method work on dominance(1) only").
				WithHint("use min_t, which takes any curve"),
		)
	}
	if method := spec.Method; method.IsSet() && len(test.Methods) == 0 {
		c.Problems.Add(method.Pos.Errorf("%s has no choice of method", test.Name).WithHint("remove this key"))
	} else if method.IsSet() && !slices.Contains(test.Methods, method.Value) {
		c.Problems.Add(
			method.Pos.Errorf("%s has no method %q", test.Name, method.Value).Suggesting(method.Value, test.Methods),
		)
	}
	if spec.Recenter.IsSet() && !test.Recenters {
		c.Problems.Add(spec.Recenter.Pos.Errorf("only ks and cvm are recentred").WithHint("remove this key"))
	}
	at := spec.Draws.Pos
	if !spec.Draws.IsSet() {
		at = spec.Pos
	}
	if fewest := int(math.Ceil(1/alpha-1e-6)) - 1; plan.Draws < 1 || plan.Draws > maxDraws {
		c.Problems.Add(
			at.Errorf("draws must be from 1 to the limit of %d", maxDraws).
				WithHint("leave it out for %d", dominance.DefaultDraws),
		)
	} else if plan.Draws < fewest && (dominance.Request{Test: test, Method: plan.Method}).Simulates() {
		c.Problems.Add(
			at.Errorf("with %s the test could never reject at the %s%% level",
				words.Count(plan.Draws, "draw"), words.Rounded(100*alpha, 6)).
				WithHint("use at least %d draws, and many more for a steady p-value", fewest),
		)
	}
	return plan, curve != nil
}
