package job

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"povpipe/engine"
	"povpipe/engine/slurm"
	"povpipe/internal/base/parallel"
	"povpipe/schema"
	"povpipe/stages"
)

// DefaultCacheSize is the cache's limit in bytes, unless another is given.
const DefaultCacheSize = 2 << 30

// Execution says how stages are computed. Nothing in it changes a result.
// The zero value uses every core of this machine, and no cache.
type Execution struct {
	Jobs     int             // 0 for every core
	Memory   int64           // bytes; 0 for no limit
	Cache    *engine.Cache   // may be nil
	Slurm    *slurm.Settings // nil for this machine
	Progress func(engine.Event)
	Notice   func(message string) // hears what the user should know while waiting
}

// OpenCache uses dir, or else $POVPIPE_CACHE, or else the user's cache folder.
func OpenCache(dir string, limit int64) (*engine.Cache, error) {
	dir = cmp.Or(dir, os.Getenv("POVPIPE_CACHE"))
	if dir == "" {
		user, err := os.UserCacheDir()
		if err != nil {
			return nil, fmt.Errorf("%w, so give --cache or set POVPIPE_CACHE", err)
		}
		dir = filepath.Join(user, "povpipe")
	}
	id, err := build()
	if err != nil {
		return nil, fmt.Errorf("cannot identify this build: %w", err)
	}
	dir, err = filepath.Abs(dir)
	return engine.NewCache(dir, id, limit), err
}

func (e Execution) notice(format string, args ...any) {
	if e.Notice != nil {
		e.Notice(fmt.Sprintf(format, args...))
	}
}

func (e Execution) jobs() int { return cmp.Or(e.Jobs, runtime.GOMAXPROCS(0)) }

func (j *Job) options() engine.Options {
	e := j.execution
	return engine.Options{Jobs: e.jobs(), Memory: e.Memory, Files: &j.digests, Cache: e.Cache, Progress: e.Progress}
}

// wholeOptions are for all the plan's targets, whose runs the cache remembers by the spec's path.
func (j *Job) wholeOptions() engine.Options {
	options := j.options()
	options.History, _ = filepath.Abs(j.SpecPath)
	return options
}

func (j *Job) runHere(ctx context.Context, targets []*engine.Stage) ([]any, error) {
	options := j.options()
	return engine.Run(parallel.WithLimit(ctx, options.Jobs), targets, options)
}

// compute gives the job's tables, and the manifest of what they were made from. It writes only to the cache.
// Warnings are judged here, after every stage, so that the rules for them are in no cache key.
func (j *Job) compute(ctx context.Context) (*schema.Tables, *schema.Manifest, error) {
	options := j.wholeOptions()
	if j.execution.Slurm != nil {
		var err error
		options.Executor, err = j.slurmExecutor()
		if err != nil {
			return nil, nil, err
		}
	}
	if options.Cache == nil && options.Jobs > 1 {
		// No key waits for the checksums, so they can use a core that the stages leave idle.
		hashing, stop := context.WithCancel(ctx)
		defer stop()
		go j.inputSums(hashing)
	}
	outputs, err := engine.Run(parallel.WithLimit(ctx, options.Jobs), j.Plan.Targets, options)
	if err != nil {
		return nil, nil, err
	}
	manifest, err := j.manifest(ctx)
	if err != nil {
		return nil, nil, err
	}
	results := stages.Collect(outputs)
	return results, manifest, j.stopAt(results)
}

// Explain says which stages a run would compute, and why.
func (j *Job) Explain(ctx context.Context) ([]engine.Status, error) {
	return engine.Explain(ctx, j.Plan.Targets, j.wholeOptions())
}
