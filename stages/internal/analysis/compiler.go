// Package analysis holds what the sections of a spec share: their scope, measures, curves,
// tests and pairs, and the turning of results into rows. Each section is a package beside it.
package analysis

import (
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/domain"
	"povpipe/stages/internal/population"
	"povpipe/stages/internal/wave"
)

// Limits, far above real use. Past them a run is refused before it allocates.
const (
	MaxCurvePoints = 100_000   // tests have lower limits of their own
	MaxCurveRows   = 2_000_000 // points times groups, in one wave
	maxPairs       = 20_000    // of one comparison, in one wave, over the groups of one column
	maxDraws       = 1_000_000
)

// Compiler adds the stages of a section to a graph.
type Compiler struct {
	domain.Planner
	Inference Inference
}

// Inference is the settings that every interval and test shares.
type Inference struct {
	Seed  int
	Level float64
}

// NewCompiler checks the settings that apply to the whole spec.
func NewCompiler(waves *wave.Planner) *Compiler {
	spec := waves.Spec
	c := &Compiler{Inference: Inference{Seed: spec.Seed.Or(1), Level: spec.Level.Or(0.95)}}
	c.Planner.Planner = population.NewPlanner(waves, errorMethodOf(spec))
	if level := c.Inference.Level; level <= 0.5 || level >= 1 {
		c.Problems.Add(
			spec.Level.Pos.Errorf("the confidence level must be above 0.5 and below 1").
				WithHint("write 0.95 for tests at 5%%"),
		)
		c.Inference.Level = 0.95
	}
	if rows := spec.Suppress.MinRows; rows.Value < 0 {
		c.Problems.Add(
			rows.Pos.Errorf("min_rows cannot be negative").WithHint("give the fewest rows that a published group may have"),
		)
	}
	for _, welfare := range spec.Welfare {
		if tail := welfare.Value.Tail; tail.IsSet() && !spec.IsRobust() {
			c.Problems.Add(
				tail.Pos.Errorf("a Pareto tail needs robust inference").
					WithHint("add `inference: robust` to the spec, or remove `tail`"),
			)
		}
	}
	return c
}

func errorMethodOf(spec *schema.Spec) (method survey.ErrorMethod) {
	method.IsRobust = spec.IsRobust()
	if spec.Density.Kernel.Value == "epanechnikov" {
		method.Kernel = survey.EpanechnikovKernel
	}
	switch spec.Density.Bandwidth.Value {
	case "normal":
		method.Bandwidth = survey.NormalReference
	case "deville":
		method.Bandwidth = survey.Deville
	}
	return method
}
