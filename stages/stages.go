// Package stages compiles a spec into a graph for the engine. Its stages join files and the
// spec's words to the mathematics, and turn what comes back into rows of tables.
package stages

import (
	"context"

	"povpipe/engine"
	"povpipe/internal/results/expect"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/comparisons"
	"povpipe/stages/internal/curves"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/decompositions"
	"povpipe/stages/internal/guards"
	"povpipe/stages/internal/indices"
	"povpipe/stages/internal/simulations"
	"povpipe/stages/internal/wave"
)

// sections lists the compiler of each kind of analysis, in the order of the tables' rows.
var sections = []func(*analysis.Compiler){
	indices.Compile,
	curves.Compile,
	comparisons.Compile,
	decompositions.Compile,
	simulations.Compile,
}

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
	builder := &dag.Builder{Spec: spec, Graph: new(engine.Graph)}
	c := analysis.NewCompiler(wave.NewPlanner(builder, folder, wave.Runner(run)))
	for _, source := range spec.Sources {
		if err := c.AddSource(ctx, source.Key, source.Value); err != nil {
			return nil, err
		}
	}
	guard := guards.New(c)
	for _, line := range spec.Lines {
		c.CheckLine(line.Value)
	}
	for _, welfare := range spec.Welfare {
		c.AddWelfare(welfare.Key.Value, welfare.Value)
	}
	for _, compile := range sections {
		compile(c)
	}
	c.Problems = append(c.Problems, expect.Check(spec.Expect)...)
	if len(c.Targets) == 0 && len(c.Problems) == 0 {
		c.Problems.Add(
			spec.Pos.Errorf("the spec asks for nothing").
				WithHint("declare sources and welfare, then indices, curves or comparisons"),
		)
	}
	if err := c.Problems.Err(); err != nil {
		return nil, err
	}
	guard.Compile()
	plan := &Plan{Graph: c.Graph, Targets: c.Targets}
	for _, input := range c.Inputs {
		plan.Inputs = append(plan.Inputs, Input(input))
	}
	return plan, nil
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
		public := warning
		public.Private = ""
		if !seen[public] {
			seen[public] = true
			all.Warnings = append(all.Warnings, warning)
		}
	}
	return all
}
