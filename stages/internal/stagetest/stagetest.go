// Package stagetest lets the tests of one package run its stages on a few rows, without the command line.
package stagetest

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"povpipe/engine"
	"povpipe/internal/base/digest"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/wave"
)

// Sources compiles the sources of a spec, whose data are in data.csv.
func Sources(t *testing.T, specText, data string) *wave.Planner {
	t.Helper()
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "data.csv"), []byte(data), 0o666); err != nil {
		t.Fatal(err)
	}
	spec, err := schema.Parse("spec.yaml", []byte(specText))
	if err != nil {
		t.Fatal(err)
	}
	planner := wave.NewPlanner(&dag.Builder{Spec: spec, Graph: new(engine.Graph)}, folder, run)
	for _, source := range spec.Sources {
		if err := planner.AddSource(t.Context(), source.Key, source.Value); err != nil {
			t.Fatal(err)
		}
	}
	return planner
}

func run(ctx context.Context, targets []*engine.Stage) ([]any, error) {
	return engine.Run(ctx, targets, engine.Options{Jobs: 1, Files: new(digest.Set)})
}

// Inputs computes some stages, as the engine would for a stage that reads them.
func Inputs(t *testing.T, b *dag.Builder, stages ...*engine.Stage) dag.Inputs {
	t.Helper()
	if err := b.Problems.Err(); err != nil {
		t.Fatal(err)
	}
	stages = slices.DeleteFunc(slices.Clone(stages), func(stage *engine.Stage) bool { return stage == nil })
	outputs, err := run(t.Context(), stages)
	if err != nil {
		t.Fatal(err)
	}
	in := dag.Inputs{}
	for i, stage := range stages {
		in[stage] = outputs[i]
	}
	return in
}

// Tables computes all that has been published.
func Tables(t *testing.T, b *dag.Builder) *schema.Tables {
	t.Helper()
	in := Inputs(t, b, b.Targets...)
	all := new(schema.Tables)
	for _, target := range b.Targets {
		all.Append(in[target].(*schema.Tables))
	}
	return all
}
