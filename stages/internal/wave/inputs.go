package wave

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"povpipe/internal/data/source"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// ElidedFolder stands for the part of an absolute path that belongs to one machine.
const ElidedFolder = ".../"

// PortablePath is a path of a spec as results may record it. Of an absolute path it keeps the file's
// name, or all from the first element that is a zip archive or holds the wave.
func PortablePath(written string) string {
	if !filepath.IsAbs(written) && !strings.HasPrefix(written, "/") {
		return written
	}
	elements := strings.Split(path.Clean(filepath.ToSlash(written)), "/")
	first := slices.IndexFunc(elements, func(element string) bool {
		return strings.Contains(element, wavePlaceholder) || strings.HasSuffix(strings.ToLower(element), ".zip")
	})
	if first < 0 {
		first = len(elements) - 1
	}
	return ElidedFolder + strings.Join(elements[first:], "/")
}

// addInputs ties a read to the files on disk behind it: one file, a zip archive, or the parts of a folder.
func (c *Planner) addInputs(f *filePlan, name string) {
	whole := filepath.Clean(f.read.path)
	f.read.parts, _ = source.Parts(f.read.path)
	f.stage.Stage().Files = f.read.parts
	for _, part := range f.read.parts {
		input := Input{Name: filepath.ToSlash(name), Path: part}
		if member, inZip := strings.CutPrefix(whole, filepath.Clean(part)); inZip {
			input.Name = strings.TrimSuffix(input.Name, filepath.ToSlash(member))
			f.read.Inside = append(f.read.Inside, filepath.ToSlash(member))
		} else {
			inside := filepath.ToSlash(strings.TrimPrefix(filepath.Clean(part), whole))
			input.Name = strings.TrimSuffix(input.Name, "/") + inside
			f.read.Inside = append(f.read.Inside, inside)
		}
		if !c.listed[input] {
			c.listed[input] = true
			c.Inputs = append(c.Inputs, input)
		}
	}
}

// DataFiles lists the files that a spec's paths name now. It reads none, and passes over the spec's mistakes.
func DataFiles(spec *schema.Spec, folder string) (files []string) {
	c := NewPlanner(new(dag.Builder), folder, nil)
	add := func(written schema.Text) {
		waves := []string{""}
		if strings.Contains(written.Value, wavePlaceholder) {
			waves = c.matchingWaves(written)
		}
		for _, wave := range waves {
			located, ok := c.locate(strings.ReplaceAll(written.Value, wavePlaceholder, wave), written.Pos)
			if ok && written.IsSet() {
				parts, _ := source.Parts(located)
				files = append(files, parts...)
			}
		}
	}
	for _, entry := range spec.Sources {
		all := []schema.Data{entry.Value.Data}
		for _, wave := range entry.Value.Waves {
			all = append(all, wave.Value)
		}
		for _, data := range all {
			add(data.Path)
			for _, join := range data.Join {
				add(join.Path)
			}
		}
	}
	slices.Sort(files)
	return slices.Compact(files)
}

// Input is a file on disk that a plan reads.
type Input struct {
	Name string // its PortablePath, with its wave filled in and environment variables left alone
	Path string // where it is on this machine
}
