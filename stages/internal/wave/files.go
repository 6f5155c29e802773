package wave

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/base/digest"
	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/source"
	"povpipe/internal/data/source/decode"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

const wavePlaceholder = "{wave}"

var variable = regexp.MustCompile(`\$\{([^}]*)\}`)

// locate turns a path as the spec writes it into a path on this machine.
func (c *Planner) locate(written string, at schema.Pos) (path string, ok bool) {
	ok = true
	path = variable.ReplaceAllStringFunc(written, func(reference string) string {
		name := reference[2 : len(reference)-1]
		value := os.Getenv(name)
		if value == "" {
			ok = false
			c.Problems.Add(
				at.Errorf("the environment variable %s is not set", name).WithHint("set it to the folder that holds the data"),
			)
		}
		return value
	})
	path = filepath.FromSlash(path)
	if !filepath.IsAbs(path) {
		path = filepath.Join(c.folder, path)
	}
	return path, ok
}

// filePlan is a file, its header, and the stage that reads it.
type filePlan struct {
	name  string
	names []string // nil if the file cannot be read, which has been reported
	read  *readFile
	stage dag.Ref[frame.Frame]
}

// file opens a file's header once, however many waves and sources use it.
func (c *Planner) file(settings schema.File, wave string) *filePlan {
	name := strings.ReplaceAll(settings.Path.Value, wavePlaceholder, wave)
	options := source.Options{
		Format:    settings.Format.Value,
		Encoding:  settings.Encoding.Value,
		Delimiter: settings.Delimiter.Value,
		Decimal:   settings.Decimal.Value,
		Thousands: settings.Thousands.Value,
		Sheet:     settings.Sheet.Value,
	}
	id := dag.Name(
		"read",
		name,
		dag.Tagged("format", options.Format),
		dag.Tagged("encoding", options.Encoding),
		dag.Tagged(
			"delimiter",
			options.Delimiter,
		),
		dag.Tagged("decimal", options.Decimal),
		dag.Tagged("thousands", options.Thousands),
		dag.Tagged("sheet", options.Sheet),
	)
	if known := c.files[id]; known != nil {
		return known
	}
	path, located := c.locate(name, settings.Path.Pos)
	f := &filePlan{name: name, read: &readFile{Options: options, path: path, name: name, at: settings.Path.Pos}}
	f.stage = dag.Add(c.Builder, id, f.read)
	c.files[id] = f
	portable := portableName(settings.Path, wave)
	c.addInputs(f, portable)
	if format := settings.Format; format.IsSet() && !slices.Contains(source.Formats(), format.Value) {
		c.Problems.Add(format.Pos.Errorf("unknown format %q", format.Value).Suggesting(format.Value, source.Formats()))
	} else if located {
		table, err := source.Open(path, name, options)
		if err != nil {
			problem := dag.ProblemAt(settings.Path.Pos, err)
			if !source.Exists(path) {
				problem.Hint = cmp.Or(pathHint(settings.Path.Value), problem.Hint)
			}
			c.Problems.Add(problem)
			return f
		}
		c.warnOfParts(path, portable)
		f.names = table.Names()
		f.read.header = table.Names()
		table.Close()
	}
	return f
}

// portableName is a wave's path as results may record it.
func portableName(written schema.Text, wave string) string {
	return strings.ReplaceAll(PortablePath(written.Value), wavePlaceholder, wave)
}

// warnOfParts says what a folder of Parquet parts holds that may not belong to its table.
func (c *Planner) warnOfParts(path, name string) {
	doubts := source.DoubtsAbout(path)
	if len(doubts.Strays) > 0 {
		c.warn("folder "+name, note.StrayParts.With(decode.SomeOf(doubts.Strays)))
	}
	if len(doubts.Twins) > 0 {
		twins := doubts.Twins[0]
		c.warn("folder "+name, note.PartsIdentical.With(twins[0], twins[1], words.Count(len(doubts.Twins), "repeat")))
	}
}

// want marks a column of the header to be read.
func (f *filePlan) want(index int) {
	if !slices.Contains(f.read.columns, f.names[index]) {
		f.read.columns = append(f.read.columns, f.names[index])
	}
}

// readFile loads the columns that the spec uses. Their list is left out of the
// cache key, since a column's values do not depend on which others are read.
type readFile struct {
	Options source.Options
	Inside  []string // the member of a zip archive, or the names of a folder's parts

	path, name             string
	parts, header, columns []string
	at                     schema.Pos
}

func (r *readFile) Run(ctx context.Context, _ dag.Inputs) (*frame.Frame, error) {
	table, err := source.Open(r.path, r.name, r.Options)
	if err != nil {
		return nil, dag.Blame(ctx, r.at, err)
	}
	defer table.Close()
	places := make([]int, len(r.columns))
	for i, name := range r.columns {
		places[i] = slices.Index(r.header, name)
	}
	parts, _ := source.Parts(r.path)
	if !slices.Equal(table.Names(), r.header) || !slices.Equal(parts, r.parts) {
		return nil, fmt.Errorf("%s %w; run again once it is complete", r.name, digest.ErrChanged)
	}
	f, err := table.Read(ctx, places)
	return f, dag.Blame(ctx, r.at, err)
}
