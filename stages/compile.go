// Package stages compiles a spec into a graph for the engine. Its stages are thin: they join
// files and the spec's words to the mathematics, and turn what comes back into rows of tables.
package stages

import (
	"context"
	"errors"
	"strings"

	"povpipe/engine"
	"povpipe/internal/base/formula"
	"povpipe/internal/data/frame"
	"povpipe/internal/results/expect"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
)

// Plan is a compiled spec.
type Plan struct {
	Graph   *engine.Graph
	Targets []*engine.Stage // each gives a *schema.Tables
	Inputs  []Input
}

// Runner computes stages. Compile needs one to learn the waves of a file that holds several.
type Runner func(ctx context.Context, targets []*engine.Stage) ([]any, error)

// Compile checks a spec against its files' headers and builds its graph. Paths are relative
// to folder. Mistakes come back together, as a schema.Problems.
func Compile(ctx context.Context, spec *schema.Spec, folder string, run Runner) (*Plan, error) {
	c := &compiler{spec: spec, folder: folder, run: run, Plan: Plan{Graph: new(engine.Graph)},
		sources: map[string][]*wavePlan{}, files: map[string]*filePlan{}, listed: map[Input]bool{}}
	c.settings()
	for _, source := range spec.Sources {
		if err := c.source(ctx, source.Key, source.Value); err != nil {
			return nil, err
		}
	}
	for _, line := range spec.Lines {
		c.checkLine(line.Value)
	}
	for _, welfare := range spec.Welfare {
		c.welfare(welfare.Key.Value, welfare.Value)
	}
	for _, indices := range spec.Indices {
		c.indices(indices.Key.Value, indices.Value)
	}
	for _, curve := range spec.Curves {
		c.curve(curve.Key.Value, curve.Value)
	}
	for _, comparison := range spec.Comparisons {
		c.comparison(comparison.Key.Value, comparison.Value)
	}
	for _, decomposition := range spec.Decompositions {
		c.decomposition(decomposition.Key.Value, decomposition.Value)
	}
	for _, simulation := range spec.Simulations {
		c.simulation(simulation.Key.Value, simulation.Value)
	}
	c.problems = append(c.problems, expect.Check(spec.Expect)...)
	if len(c.Targets) == 0 && len(c.problems) == 0 {
		c.problems.Add(spec.Pos.Errorf("the spec asks for nothing").WithHint("declare sources and welfare, then indices, curves or comparisons"))
	}
	if err := c.problems.Err(); err != nil {
		return nil, err
	}
	return &c.Plan, nil
}

// Collect joins the targets' outputs, and lists each warning once.
func Collect(outputs []any) *schema.Tables {
	all := new(schema.Tables)
	for _, output := range outputs {
		all.Append(output.(*schema.Tables))
	}
	seen := map[schema.WarningRow]bool{}
	warnings := all.Warnings
	all.Warnings = nil
	for _, warning := range warnings {
		if !seen[warning] {
			seen[warning], all.Warnings = true, append(all.Warnings, warning)
		}
	}
	return all
}

type compiler struct {
	Plan
	spec     *schema.Spec
	folder   string
	run      Runner
	problems schema.Problems

	inference inference
	density   survey.Density
	sources   map[string][]*wavePlan
	files     map[string]*filePlan
	listed    map[Input]bool
}

// inference is the settings that every interval and test shares.
type inference struct {
	Seed  int
	Level float64
}

func (c *compiler) settings() {
	c.inference = inference{Seed: c.spec.Seed.Or(1), Level: c.spec.Level.Or(0.95)}
	if level := c.inference.Level; level <= 0.5 || level >= 1 {
		c.problems.Add(c.spec.Level.Pos.Errorf("the confidence level must be above 0.5 and below 1").WithHint("write 0.95 for tests at 5%%"))
		c.inference.Level = 0.95
	}
	if rows := c.spec.Suppress.MinRows; rows.Value < 0 {
		c.problems.Add(rows.Pos.Errorf("min_rows cannot be negative").WithHint("give the fewest rows that a published group may have"))
	}
	if c.spec.Density.Kernel.Value == "epanechnikov" {
		c.density.Kernel = survey.EpanechnikovKernel
	}
	c.density.Bandwidth = map[string]survey.Bandwidth{"normal": survey.NormalReference, "deville": survey.Deville}[c.spec.Density.Bandwidth.Value]
}

// stageName joins a kind of stage and what it is about. Labels are quoted where they could be confused.
func stageName(kind string, parts ...string) string {
	for _, part := range parts {
		if strings.ContainsAny(part, ` "`) {
			part = `"` + strings.ReplaceAll(part, `"`, `""`) + `"`
		}
		if part != "" {
			kind += " " + part
		}
	}
	return kind
}

// tagged marks an optional part of a stage's name, so that leaving it out cannot make two names equal.
func tagged(tag, value string) string {
	if value == "" {
		return ""
	}
	return tag + "=" + value
}

// problemIn places an error at the expression or name that it is about.
func problemIn(text schema.Text, err error) schema.Problem {
	var expression *formula.Error
	if !errors.As(err, &expression) {
		return problemAt(text.Pos, err)
	}
	problem := text.Pos.At(text.Value, expression.Offset).Errorf("%s", expression.Message)
	if expression.Word != "" {
		return problem.Suggesting(expression.Word, expression.Choices)
	}
	return problem.WithHint("%s", expression.Hint)
}

func problemAt(at schema.Pos, err error) schema.Problem {
	problem := at.Errorf("%v", err)
	if data := new(frame.DataError); errors.As(err, &data) {
		problem.Hint = data.Hint
	}
	return problem
}

// blame is problemAt for a running stage, where an error may also be the end of the context.
func blame(ctx context.Context, at schema.Pos, err error) error {
	if err == nil {
		return nil
	} else if ctx.Err() != nil {
		return ctx.Err()
	} else if problem := (schema.Problem{}); errors.As(err, &problem) {
		return problem
	}
	return problemAt(at, err)
}

// about names the part of a run that a warning concerns.
func about(what, wave string) string {
	if wave == "" {
		return what
	}
	return what + ", wave " + wave
}
