package job

import (
	"context"
	"encoding/json"
	"path/filepath"

	"povpipe/engine"
	"povpipe/engine/slurm"
	"povpipe/internal/base/parallel"
	"povpipe/internal/run/heap"
)

// SlurmTaskCommand is the subcommand that a node runs, and which must call SlurmTask.
const SlurmTaskCommand = "slurm-task"

// brief is what a node needs to build the same graph. It holds the spec itself, which may be edited while jobs wait.
type brief struct {
	SpecPath, Cache string
	Spec            []byte
}

func (j *Job) slurmExecutor() (engine.Executor, error) {
	id, err := build()
	if err != nil {
		return nil, err
	}
	specPath, err := filepath.Abs(j.SpecPath)
	if err != nil {
		return nil, err
	}
	e := j.execution
	content, err := json.Marshal(brief{SpecPath: specPath, Cache: filepath.Dir(e.Cache.Dir()), Spec: j.content})
	return &slurm.Executor{
		Settings:   *e.Slurm,
		Cache:      e.Cache,
		Subcommand: SlurmTaskCommand,
		Build:      id,
		Brief:      content,
		Notice: func(message string) {
			e.notice("%s", message)
		},
	}, err
}

// SlurmTask computes one task of a job array into the cache, given the arguments that the executor passed.
func SlurmTask(ctx context.Context, args []string, execution Execution) error {
	id, err := build()
	if err != nil {
		return err
	}
	task, err := slurm.Receive(ctx, args, id)
	if err != nil {
		return err
	}
	var b brief
	if err := json.Unmarshal(task.Brief, &b); err != nil {
		return err
	}
	execution.Cache, err = OpenCache(b.Cache, DefaultCacheSize)
	if err != nil {
		return err
	}
	heap.Tune()
	if task.Memory > 0 {
		execution.Memory = heap.Limit(task.Memory)
	}
	execution.Jobs = task.CPUs
	j, err := compile(ctx, b.SpecPath, b.Spec, execution)
	if err != nil {
		return err
	}
	return engine.Fulfil(parallel.WithLimit(ctx, task.CPUs), j.Plan.Graph, task.Assignments, j.options())
}
