// Package guards warns of what no single file shows: waves that do not fit each other, and a spec that does not
// fit its data. A guard changes no result.
//
// Each wave leaves a few small summaries in the cache, and one stage joins them. So a new wave has no old file
// read again, and the join holds no rows.
package guards

import (
	"context"
	"fmt"
	"hash/crc32"

	"povpipe/internal/base/note"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/dag"
)

// Guards adds the guards' stages to a graph.
type Guards struct {
	*analysis.Compiler
	tables []dag.Ref[schema.Tables] // to be published after the results
}

// New adds the stages that read a wave's columns. It is called as soon as the sources are known,
// since stages run in the order in which they were added, and a wave stays in memory until its last reader.
func New(c *analysis.Compiler) *Guards {
	g := &Guards{Compiler: c}
	for _, source := range c.Spec.Sources {
		g.compareWaves(source.Key.Value, source.Value)
		g.lookForWeight(source.Key.Value, source.Value)
	}
	return g
}

// Compile adds the stages that depend on the analyses, and publishes all. The spec must have no problems.
func (g *Guards) Compile() {
	uses := distinct(g.LineUses)
	g.announceFiles()
	for _, welfare := range g.Spec.Welfare.Keys() {
		g.compareScales(welfare, uses)
	}
	g.checkLines(uses)
	g.checkWhoseLines(uses)
	g.Publish(g.tables...)
}

func (g *Guards) add(name string, work dag.Work[schema.Tables]) {
	g.tables = append(g.tables, dag.AddKept(g.Builder, name, work))
}

// welfareOf lists the welfare variables of a source.
func (g *Guards) welfareOf(source string) (all schema.Map[schema.Welfare]) {
	for _, welfare := range g.Spec.Welfare {
		if waves := g.WavesOf(welfare.Key.Value); len(waves) > 0 && waves[0].Source == source {
			all = append(all, welfare)
		}
	}
	return all
}

// distinct keeps the first of equal items.
func distinct[T comparable](items []T) (kept []T) {
	seen := map[T]bool{}
	for _, item := range items {
		if !seen[item] {
			seen[item] = true
			kept = append(kept, item)
		}
	}
	return kept
}

func warning(about string, notes note.List) *schema.Tables {
	return &schema.Tables{Warnings: dag.Warnings(about, notes)}
}

// announceFiles publishes the warnings that the names of files gave. They are about files that no stage reads,
// so the stage's name holds their hash: a result folder is current only while its stages keep their names.
func (g *Guards) announceFiles() {
	if len(g.FileWarnings) == 0 {
		return
	}
	sum := crc32.ChecksumIEEE(fmt.Append(nil, g.FileWarnings))
	g.add(dag.Name("guard", "names", fmt.Sprintf("%08x", sum)), announce{g.FileWarnings})
}

type announce struct{ Warnings []schema.WarningRow }

func (a announce) Run(context.Context, dag.Inputs) (*schema.Tables, error) {
	return &schema.Tables{Warnings: a.Warnings}, nil
}
