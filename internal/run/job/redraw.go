package job

import (
	"context"
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/results/record"
	"povpipe/reports"
	"povpipe/schema"
)

// Redraw rebuilds a result folder's report, figures and formatted tables from its tables alone.
// If specPath is not empty, that spec's title, labels and output replace the recorded ones.
func Redraw(ctx context.Context, dir, specPath string, execution Execution) (*Outcome, error) {
	if _, err := record.Open(dir); err != nil {
		return nil, err
	}
	locked, err := lock(ctx, dir, func() { execution.notice("waiting for another run to leave %s", dir) })
	if err != nil {
		return nil, err
	}
	defer locked.Unlock()
	recorded, err := record.Open(dir)
	if err != nil {
		return nil, err
	}
	manifest := *recorded.Manifest
	manifest.Outputs = slices.DeleteFunc(slices.Clone(manifest.Outputs), func(output schema.FileSum) bool {
		return !strings.HasSuffix(output.Name, ".parquet")
	})
	if damage := (&record.Record{Manifest: &manifest, Read: recorded.Read}).Damage(); damage != nil {
		return nil, schema.Problem{
			Message: "in " + dir + ", " + strings.Join(damage, "; "),
			Hint:    "restore the tables from version control, or run the spec again",
		}
	}
	outcome := &Outcome{Dir: dir}
	outcome.Results, err = reports.Read(os.DirFS(dir))
	if err != nil {
		return nil, schema.Problem{Message: "in " + dir + ", " + err.Error()}
	}
	if specPath != "" {
		manifest.Spec, err = restyled(manifest.Spec, specPath)
		if err != nil {
			return nil, err
		}
	}
	manifest.Outputs = nil
	files, err := execution.render(ctx, outcome.Results, &manifest)
	if err != nil {
		return nil, err
	}
	return outcome, outcome.replace(locked, files)
}

// restyled reads a spec, without its data, and refuses it if it would give other numbers than the recorded one.
func restyled(recorded json.RawMessage, specPath string) (json.RawMessage, error) {
	content, err := readSpec(specPath)
	if err != nil {
		return nil, err
	}
	spec, err := schema.Parse(specPath, content)
	if err != nil {
		return nil, err
	}
	now, err := json.Marshal(resolved(*spec))
	changes := slices.DeleteFunc(
		record.CausesBetween(&schema.Manifest{Spec: recorded}, &schema.Manifest{Spec: now}).Spec,
		func(change string) bool {
			return onlyStyle.MatchString(change)
		},
	)
	if len(changes) > 0 {
		return nil, schema.Problem{
			Message: specPath + " differs from the recorded spec in more than its title, labels and output: " + strings.Join(
				changes,
				"; ",
			),
			Hint: "run it with povpipe run",
		}
	}
	return now, err
}

var onlyStyle = regexp.MustCompile(`^(title|output|expect)[. ]|^\w+\.[^.]+(\.tests\.[^.]+)?\.label `)
