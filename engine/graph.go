// Package engine runs a graph of stages concurrently, and keeps their outputs
// in a content-addressed cache. It knows nothing of what the stages compute.
package engine

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
)

// Stage is one step of a computation. Its output depends only on its
// parameters, its files' contents and its inputs, and is never changed by its readers.
type Stage struct {
	Name   string   // unique in its graph, and readable
	Params any      // as JSON, everything besides files and inputs that the output depends on
	Files  []string // paths that the stage reads
	Inputs []*Stage

	run   func(ctx context.Context, inputs []any) (any, error)
	blank func() any // a pointer into which the output can be decoded; nil if it is not worth keeping
	order int
	clash error // set if other work was added under the same name
}

// Graph is a set of stages in which shared work appears once.
type Graph struct {
	stages []*Stage
	byName map[string]*Stage
}

// Work is a stage's parameters together with what it does. Fields that cannot change
// the output, such as where a value stands in a spec, are left out of its JSON.
// Work that takes long whatever its files may say so with a method Seconds() float64.
type Work[Output any] interface {
	Run(ctx context.Context, inputs []any) (*Output, error)
}

// Add puts a stage into the graph, or returns the one that already has its name. If that one has
// other parameters or inputs, the names clash, and any run that needs the stage fails.
// An input may be nil, and then its value is nil.
func Add[Output any](g *Graph, name string, work Work[Output], inputs ...*Stage) *Stage {
	if existing := g.byName[name]; existing != nil {
		if !existing.does(work, inputs) {
			existing.clash = fmt.Errorf("internal error: two different stages are named `%s`", name)
		}
		return existing
	}
	stage := &Stage{Name: name, Params: work, Inputs: inputs, order: len(g.stages),
		run: func(ctx context.Context, inputs []any) (any, error) { return work.Run(ctx, inputs) }}
	if g.byName == nil {
		g.byName = map[string]*Stage{}
	}
	g.stages = append(g.stages, stage)
	g.byName[name] = stage
	return stage
}

// AddKept is Add for a stage whose output is small plain data, and so worth storing between runs.
func AddKept[Output any](g *Graph, name string, work Work[Output], inputs ...*Stage) *Stage {
	stage := Add(g, name, work, inputs...)
	stage.blank = func() any { return new(Output) }
	return stage
}

func (s *Stage) isKept() bool { return s.blank != nil }

// Stages lists the stages, each after its inputs.
func (g *Graph) Stages() []*Stage { return g.stages }

// Find returns the stage with a name, or nil.
func (g *Graph) Find(name string) *Stage { return g.byName[name] }

// upstream lists the targets and all that they depend on, each after its inputs.
func upstream(targets []*Stage) []*Stage {
	seen := map[*Stage]bool{nil: true}
	var all []*Stage
	var visit func(stages []*Stage)
	visit = func(stages []*Stage) {
		for _, stage := range stages {
			if !seen[stage] {
				seen[stage] = true
				all = append(all, stage)
				visit(stage.Inputs)
			}
		}
	}
	visit(targets)
	slices.SortFunc(all, inOrder)
	return all
}

func inOrder(a, b *Stage) int { return cmp.Compare(a.order, b.order) }

// loadsBehind gives, for each stage, the stages that read the files which must be in memory for it to run.
// The stages come each after its inputs.
func loadsBehind(stages []*Stage) map[*Stage][]*Stage {
	behind := make(map[*Stage][]*Stage, len(stages))
	for _, stage := range stages {
		var loads []*Stage
		if len(stage.Files) > 0 {
			loads = append(loads, stage)
		}
		for _, input := range stage.Inputs {
			if input != nil && !input.isKept() {
				loads = append(loads, behind[input]...)
			}
		}
		slices.SortFunc(loads, inOrder)
		behind[stage] = slices.Compact(loads)
	}
	return behind
}

// does reports whether the stage is the given work on the given inputs.
func (s *Stage) does(work any, inputs []*Stage) bool {
	own, errOwn := json.Marshal(s.Params)
	other, errOther := json.Marshal(work)
	sameWork := errOwn == nil && errOther == nil && reflect.TypeOf(work) == reflect.TypeOf(s.Params) &&
		bytes.Equal(own, other)
	return sameWork && slices.Equal(inputs, s.Inputs)
}
