// Package wave takes a source from its files to its waves: it finds the files, reads the
// columns that the spec uses, joins and derives, and builds each wave's design.
package wave

import (
	"context"

	"povpipe/engine"
	"povpipe/internal/base/note"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// Limits, far above real use. Past them a run is refused before it allocates.
const (
	maxWaves       = 10_000 // of one source
	maxImputations = 1_000
)

// Runner computes stages. The planner needs one to learn the waves of a file that holds several.
type Runner func(ctx context.Context, targets []*engine.Stage) ([]any, error)

// Planner adds the stages of sources to a graph.
type Planner struct {
	*dag.Builder
	Inputs []Input // the files that the stages read
	// FileWarnings are those that the names of files give, before any is read.
	FileWarnings []schema.WarningRow

	folder  string
	run     Runner
	sources map[string][]*Plan
	files   map[string]*filePlan
	listed  map[Input]bool
}

// NewPlanner takes the folder to which the spec's paths are relative.
func NewPlanner(b *dag.Builder, folder string, run Runner) *Planner {
	return &Planner{
		Builder: b,
		folder:  folder,
		run:     run,
		sources: map[string][]*Plan{},
		files:   map[string]*filePlan{},
		listed:  map[Input]bool{},
	}
}

// SourceWaves lists the waves of a source. It is empty if the source is unusable, which has been reported.
func (c *Planner) SourceWaves(source string) []*Plan { return c.sources[source] }

func (c *Planner) warn(about string, notes note.List) {
	c.FileWarnings = append(c.FileWarnings, dag.Warnings(about, notes)...)
}
