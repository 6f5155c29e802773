// Package slurm has an engine's stages computed as job arrays. Slurm does the scheduling, and
// a cache on the shared disk carries the results. It needs sbatch, squeue and scancel, but not sacct.
package slurm

import (
	"context"
	"crypto/rand"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"povpipe/engine"
)

// Settings belong to a site or a user, not to the work. Empty text leaves the choice to Slurm.
type Settings struct {
	Partition, Account string
	Time, Memory       string // for each job, as sbatch takes them
	CPUs               int    // for each job
	Options            []string
	Program            string        // the path of this program on the nodes; empty for the same as here
	JobWork            time.Duration // the work that is worth a job of its own
	MaxJobs            int           // in one array
	Retries            int           // of a job that is killed
	DiskWait           time.Duration // how late the shared disk may show a new file
}

// Executor is an engine.Executor. Each job runs the program with Subcommand and arguments for Receive.
type Executor struct {
	Settings
	Cache      *engine.Cache
	Subcommand string
	Build      string // identifies this program; a node with another refuses to work
	Brief      []byte // passed on to each task
	Notice     func(message string)
}

// Compute submits the batches and waits for them. Whenever it fails, it cancels the jobs that it submitted.
func (e *Executor) Compute(ctx context.Context, batches []engine.Batch, done func(engine.Assignment)) (err error) {
	for _, command := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(command); err != nil {
			return fmt.Errorf(
				"%s is not on the PATH, so there is no Slurm to run on; use a login node of the cluster, "+
					"load its Slurm module, or leave out --executor slurm",
				command,
			)
		}
	}
	token := strings.ToLower(rand.Text()[:12])
	r := &round{
		Executor: e,
		name:     "povpipe-" + token,
		dir:      filepath.Join(e.Cache.Dir(), "slurm", token),
		program:  e.Program,
		done:     done,
		told:     map[string]bool{},
	}
	if r.program == "" {
		r.program, err = os.Executable()
		if err != nil {
			return err
		}
	}
	if err := r.prepare(); err != nil {
		return fmt.Errorf("cannot write to the cache, which carries the jobs' results: %w", err)
	}
	most, err := r.maxArraySize(ctx)
	if err != nil {
		return err
	}
	err = r.run(ctx, pack(batches, e.JobWork.Seconds()*float64(e.CPUs), min(most, e.MaxJobs)))
	if err != nil {
		r.cancel()
	}
	if err == nil || ctx.Err() != nil || r.arrays == 0 {
		os.RemoveAll(r.dir)
	}
	return err
}

// pack cuts the batches, in order, into at most so many jobs of about equal work, each worth its wait.
func pack(batches []engine.Batch, worthSeconds float64, most int) (jobs []*job) {
	var total, before float64
	for _, batch := range batches {
		total += batch.Seconds
	}
	count := min(max(math.Floor(total/worthSeconds), 1), float64(most))
	last := -1.0
	for _, batch := range batches {
		if share := math.Floor((before + batch.Seconds/2) / total * count); share > last {
			jobs = append(jobs, &job{})
			last = share
		}
		j := jobs[len(jobs)-1]
		j.assignments = append(j.assignments, batch.Assignments...)
		before += batch.Seconds
	}
	return jobs
}
