// Package dag is what all the parts of package stages share: a graph whose inputs are typed,
// the names of stages, and the placing of problems and warnings.
package dag

import (
	"context"
	"encoding/json"

	"povpipe/engine"
	"povpipe/schema"
)

// Builder is a graph while a spec is compiled into it.
type Builder struct {
	Spec     *schema.Spec
	Graph    *engine.Graph
	Targets  []*engine.Stage
	Problems schema.Problems
}

// Publish makes a stage's rows part of the run's results.
func (b *Builder) Publish(tables ...Ref[schema.Tables]) {
	for _, ref := range tables {
		b.Targets = append(b.Targets, ref.stage)
	}
}

// Ref stands for the output of a stage. The zero value stands for nothing.
type Ref[Output any] struct{ stage *engine.Stage }

// Inputs holds the outputs that a running stage may read.
type Inputs map[*engine.Stage]any

// From gives the output, or nil if the reference stands for nothing.
func (r Ref[Output]) From(in Inputs) *Output {
	if r.stage == nil {
		return nil
	}
	return in[r.stage].(*Output)
}

// Stage is the engine's own view of the stage.
func (r Ref[Output]) Stage() *engine.Stage { return r.stage }

// MarshalJSON says only whether there is an input. The engine adds its content to the cache key.
func (r Ref[Output]) MarshalJSON() ([]byte, error) { return json.Marshal(r.stage != nil) }

// Work is a struct with a Run method. Its exported fields go into the stage's cache key, so all that can
// change its output must be among them. The Refs in those fields, at any depth, are the stage's inputs.
// Work that takes long whatever its files may say so with a method Seconds() float64.
type Work[Output any] interface {
	Run(ctx context.Context, in Inputs) (*Output, error)
}

// Add puts a stage into the graph, unless the same one is there already.
func Add[Output any](b *Builder, name string, work Work[Output]) Ref[Output] {
	adapted, inputs := adapt(work)
	return Ref[Output]{engine.Add(b.Graph, name, adapted, inputs...)}
}

// AddKept is Add for a stage whose output is small plain data, and so worth storing between runs.
func AddKept[Output any](b *Builder, name string, work Work[Output]) Ref[Output] {
	adapted, inputs := adapt(work)
	return Ref[Output]{engine.AddKept(b.Graph, name, adapted, inputs...)}
}
