package slurm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strconv"
	"time"

	"povpipe/engine"
)

// ExitInterrupted is the exit code with which a task says that it was told to stop, and may be tried again.
const ExitInterrupted = 75

// order is the file that tells an array's tasks what to do. Every build must be able to read its Build.
type order struct {
	Build string
	Brief []byte
	Tasks [][]engine.Assignment
}

// Task is what one job has to do, and what it has to do it with.
type Task struct {
	Brief       []byte
	Assignments []engine.Assignment
	CPUs        int
	Memory      int64 // bytes; 0 if unknown
}

// Receive gives a job its task, from the arguments that follow the Executor's Subcommand.
func Receive(ctx context.Context, args []string, build string) (*Task, error) {
	index, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	if err != nil || len(args) < 2 {
		return nil, errors.New("this command is for the jobs that `povpipe run --executor slurm` submits")
	}
	wait, _ := time.ParseDuration(args[1])
	node, _ := os.Hostname()
	var o order
	for began := time.Now(); ; time.Sleep(100 * time.Millisecond) {
		content, err := os.ReadFile(args[0])
		if err == nil {
			err = json.Unmarshal(content, &o)
		}
		if err == nil || o.Build != "" {
			break
		} else if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if time.Since(began) > wait {
			return nil, fmt.Errorf(
				"the node %s cannot see the cache (%v); give --cache a folder on the shared disk, or raise --slurm-disk-wait",
				node,
				err,
			)
		}
	}
	if o.Build != build {
		return nil, fmt.Errorf(
			"the node %s has a different build of povpipe (%s) from the one that submitted the "+
				"job (%s); run one copy, from the shared disk",
			node,
			build,
			o.Build,
		)
	}
	if index < 0 || index >= len(o.Tasks) {
		return nil, fmt.Errorf("%s has no task %d", args[0], index)
	}
	cpus, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK"))
	megabytes, _ := strconv.ParseInt(os.Getenv("SLURM_MEM_PER_NODE"), 10, 64)
	return &Task{Brief: o.Brief, Assignments: o.Tasks[index], CPUs: max(cpus, 1), Memory: megabytes << 20 / 10 * 9}, nil
}
