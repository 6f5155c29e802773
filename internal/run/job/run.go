package job

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"povpipe/internal/results/expect"
	"povpipe/internal/results/folder"
	"povpipe/schema"
)

// Outcome is a run that wrote its results.
type Outcome struct {
	Results      *schema.Tables
	Spec         *schema.Spec        // nil if the results were only drawn again
	Warnings     []schema.WarningRow // those of the results that the spec does not allow, the grave ones first
	Dir          string
	Changed      bool // false if the folder already held these results
	Expectations []expect.Outcome
	Cautions     []string // about the machine, not the results
}

// ResultFolder is out, or else results/<the spec's name> beside the spec.
func ResultFolder(specPath, out string) string {
	return cmp.Or(out, filepath.Join(filepath.Dir(specPath), "results", stem(specPath)))
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// Run computes a spec and publishes its results in ResultFolder(specPath, out).
func Run(ctx context.Context, specPath, out string, execution Execution) (*Outcome, error) {
	if execution.Cache != nil {
		defer execution.Cache.Trim()
	}
	j, err := Load(ctx, specPath, execution)
	if err != nil {
		return nil, err
	}
	outcome := &Outcome{Spec: j.Spec, Dir: ResultFolder(specPath, out)}
	waited := false
	locked, err := lock(ctx, outcome.Dir, func() {
		waited = true
		execution.notice("waiting for another run to leave %s", outcome.Dir)
	})
	if err != nil {
		return nil, err
	}
	defer locked.Unlock()
	if waited {
		j, err = Load(ctx, specPath, execution)
		if err != nil {
			return nil, err
		}
	}
	var manifest *schema.Manifest
	outcome.Results, manifest, err = j.compute(ctx)
	if err != nil {
		return nil, err
	}
	if err := j.publish(ctx, locked, outcome, manifest); err != nil {
		return nil, err
	}
	if cache := execution.Cache; cache != nil && cache.Trouble() != nil {
		outcome.Cautions = append(
			outcome.Cautions,
			fmt.Sprintf(
				"cannot write to the cache (%v); the results are whole, but the next run will compute them again",
				cache.Trouble(),
			),
		)
	}
	outcome.Warnings = j.unallowed(outcome.Results.Warnings)
	outcome.Expectations = expect.Evaluate(j.Spec.Expect, outcome.Results)
	return outcome, nil
}

func lock(ctx context.Context, dir string, waiting func()) (*folder.Folder, error) {
	locked, err := folder.Lock(ctx, dir, waiting)
	if err != nil {
		return nil, cannotWrite(dir, err)
	}
	return locked, nil
}

func cannotWrite(dir string, err error) error {
	return fmt.Errorf("cannot write the results to %s: %w", dir, err)
}

// publish spares itself the rendering if the cache knows which manifest it would end in, and the folder bears that out.
func (j *Job) publish(ctx context.Context, locked *folder.Folder, outcome *Outcome, manifest *schema.Manifest) error {
	cache := j.execution.Cache
	key := ""
	known := ""
	if cache != nil {
		parts := []string{"manifest", string(manifest.Spec), fmt.Sprintf("%q", manifest.Inputs)}
		for _, target := range j.Plan.Targets {
			parts = append(parts, target.Name)
		}
		key = cache.Key(parts...)
		if cache.Get(key, &known) && holds(outcome.Dir, known) {
			return nil
		}
	}
	files, err := j.execution.render(ctx, outcome.Results, manifest)
	if err != nil {
		return err
	}
	if err := outcome.replace(locked, files); err != nil {
		return err
	}
	if cache != nil {
		cache.Put(key, sumOfManifest(files))
	}
	return nil
}
