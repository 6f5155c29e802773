package wave

import (
	"slices"

	"povpipe/internal/data/frame"
	"povpipe/stages/internal/dag"
)

// Has reports whether the wave has a column, and has it read. Unlike NeedColumn it makes no problem of one it lacks.
func (w *Plan) Has(name string) bool { return w.readable() && w.find(name) == nil }

// Header lists the columns that the wave's files give it.
func (w *Plan) Header() []string {
	names := slices.Clone(w.file.names)
	for _, j := range w.joins {
		if !j.aggregates {
			names = append(names, j.adds...)
		}
	}
	return names
}

// Files lists the wave's first file and then those of its joins, each as a wave of its own.
func (w *Plan) Files() []*Plan {
	files := []*Plan{{file: w.file}}
	for _, j := range w.joins {
		files = append(files, &Plan{file: j.file})
	}
	return files
}

// File is the first file as it was read, before anything is derived.
func (w *Plan) File() dag.Ref[frame.Frame] { return w.file.stage }
