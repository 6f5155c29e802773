// Package starter writes a first spec: from a template, or by guessing from data files.
package starter

import (
	"bytes"
	"io/fs"
	"path"
	"strings"

	"povpipe/examples"
	"povpipe/specs"
)

const quickstart = "quickstart"

// Template is a ready-made spec.
type Template struct {
	Name, Title string
	Spec        []byte
}

// Templates lists the templates, the quickstart first. Their paths point to the files of SampleData.
func Templates() []Template {
	templates := []Template{readTemplate(quickstart, examples.Files, "quickstart/spec.yaml")}
	files, _ := fs.Glob(specs.Files, "*.yaml")
	for _, file := range files {
		templates = append(templates, readTemplate(strings.TrimSuffix(file, ".yaml"), specs.Files, file))
	}
	return templates
}

func readTemplate(name string, files fs.FS, file string) Template {
	spec, _ := fs.ReadFile(files, file)
	_, title, _ := strings.Cut(string(spec), "\ntitle: ")
	title, _, _ = strings.Cut(title, "\n")
	return Template{
		name,
		strings.Trim(title, `"'`),
		bytes.ReplaceAll(spec, []byte("../examples/quickstart/data/"), []byte("data/")),
	}
}

// DataFile is a synthetic data file, with its path from the spec.
type DataFile struct {
	Path    string
	Content []byte
}

// SampleData gives the files that the template reads. A simulation has none.
func (t Template) SampleData() (data []DataFile) {
	if !bytes.Contains(t.Spec, []byte("data/households_")) {
		return nil
	}
	files, _ := fs.Glob(examples.Files, "quickstart/data/*")
	for _, file := range files {
		content, _ := examples.Files.ReadFile(file)
		data = append(data, DataFile{"data/" + path.Base(file), content})
	}
	return data
}
