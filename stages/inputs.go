package stages

import (
	"povpipe/schema"
	"povpipe/stages/internal/wave"
)

// Input is a file on disk that a plan reads.
type Input struct {
	Name string // its PortablePath, with its wave filled in and environment variables left alone
	Path string // where it is on this machine
}

// ElidedFolder stands for the part of an absolute path that belongs to one machine.
const ElidedFolder = wave.ElidedFolder

// PortablePath is a path of a spec as results may record it. Of an absolute path it keeps the file's
// name, or all from the first element that is a zip archive or holds the wave.
func PortablePath(written string) string { return wave.PortablePath(written) }

// DataFiles lists the files that a spec's paths name now. It reads none, and passes over the spec's mistakes.
func DataFiles(spec *schema.Spec, folder string) (files []string) {
	return wave.DataFiles(spec, folder)
}
