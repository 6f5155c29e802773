// Package reports turns result tables into files. It computes no statistic.
package reports

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"povpipe/reports/internal/compose"
	"povpipe/schema"
)

// File is one output, built in memory.
type File struct {
	Name    string // relative to the result folder, with forward slashes
	Content []byte
}

// Files renders every output of a run but its manifest. The same results and manifest give the same bytes.
func Files(results *schema.Tables, manifest *schema.Manifest) ([]File, error) {
	return FilesWithJobs(results, manifest, runtime.GOMAXPROCS(0))
}

// FilesWithJobs is Files with a limit on how many outputs are rendered at once.
func FilesWithJobs(results *schema.Tables, manifest *schema.Manifest, jobs int) ([]File, error) {
	spec, err := schema.Parse("manifest.json", asYAML(manifest.Spec))
	if err != nil {
		// Not wrapped: the place of a problem in the manifest's one line of JSON would only mislead.
		return nil, fmt.Errorf("cannot read the spec in the manifest: %v", err)
	}
	var outputs []output
	if spec.Output.Report.Or(true) {
		outputs = append(outputs, certain("report.html", func() []byte {
			return compose.Report(asStored(results), spec, manifest, compose.Page).HTML()
		}))
	}
	tables := tablesOf(results)
	for _, t := range tables {
		outputs = append(outputs, certain(t.name+".csv", t.csv), output{t.name + ".parquet", t.parquet})
	}
	if slices.Contains(schema.Values(spec.Output.Tables), "xlsx") {
		outputs = append(outputs, output{"tables.xlsx", func() ([]byte, error) { return workbook(tables, rowsOnSheet) }})
	}
	return render(append(outputs, exhibits(results, spec, manifest)...), jobs)
}

// output is a file that is yet to be made.
type output struct {
	name string
	make func() ([]byte, error)
}

func certain(name string, make func() []byte) output {
	return output{name, func() ([]byte, error) { return make(), nil }}
}

func render(outputs []output, jobs int) ([]File, error) {
	files := make([]File, len(outputs))
	var group errgroup.Group
	group.SetLimit(max(jobs, 1))
	for i, o := range outputs {
		group.Go(func() (err error) {
			// The caller cannot recover a panic in this goroutine.
			defer func() {
				if cause := recover(); cause != nil {
					err = fmt.Errorf("internal error in writing %s: %v\n%s", o.name, cause, debug.Stack())
				}
			}()
			files[i].Name = o.name
			files[i].Content, err = o.make()
			if err != nil {
				return fmt.Errorf("writing %s: %w", o.name, err)
			}
			return nil
		})
	}
	return files, group.Wait()
}

// asYAML escapes the characters that JSON may hold as they are, and YAML refuses or takes for line ends.
func asYAML(json []byte) []byte {
	var out strings.Builder
	for _, r := range string(json) {
		if r >= 0x7f && r <= 0x9f || r == 0xfeff || r == 0xfffe || r == 0xffff {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return []byte(out.String())
}
