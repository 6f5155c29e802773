package slurm

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"povpipe/engine"
)

// round is one call of Compute.
type round struct {
	*Executor
	name, dir, program, cluster string
	arrays                      int
	done                        func(engine.Assignment)
	told                        map[string]bool // the reasons for waiting that the user has heard
}

// job is one task of an array.
type job struct {
	assignments []engine.Assignment // those whose results have not been seen
	id          string
	kills       int
	ended       time.Time // when it was first seen to be over
}

// Failure is a job that ended with an error of its own, which another try would only repeat.
type Failure struct {
	Status int // its exit code
	text   string
}

func (f *Failure) Error() string { return f.text }

// longestOutage is how long the controller may fail to answer, as it does while it restarts.
const longestOutage = 5 * time.Minute

func (r *round) run(ctx context.Context, jobs []*job) error {
	if err := r.submit(ctx, jobs); err != nil {
		return err
	}
	began := time.Now()
	for answered := began; len(jobs) > 0; {
		// The longer the run, the less often the controller is asked.
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(max(time.Since(began)/10, 50*time.Millisecond), 30*time.Second)):
		}
		queue, err := r.queue(ctx)
		if err != nil && (ctx.Err() != nil || time.Since(answered) > longestOutage) {
			return err
		} else if err != nil {
			r.tellOnce("waiting for Slurm to answer: " + err.Error())
			continue
		}
		answered = time.Now()
		var again []*job
		for _, j := range jobs {
			if killed, err := r.examine(j, queue[j.id]); err != nil {
				return err
			} else if killed {
				again = append(again, j)
			}
		}
		jobs = slices.DeleteFunc(jobs, func(j *job) bool { return len(j.assignments) == 0 })
		if len(again) > 0 {
			if err := r.submit(ctx, again); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *round) tellOnce(message string) {
	if !r.told[message] {
		r.told[message] = true
		r.Notice(message)
	}
}

// examine collects the results of a job that is over, and reports whether it must be submitted again.
func (r *round) examine(j *job, s standing) (killed bool, err error) {
	stoppedBySlurm := slices.Contains(
		[]string{"CANCELLED", "PREEMPTED", "TIMEOUT", "OUT_OF_MEMORY", "NODE_FAIL", "BOOT_FAIL", "DEADLINE"},
		s.state,
	)
	if !stoppedBySlurm && s.state != "COMPLETED" && s.state != "FAILED" && s.state != "" {
		if s.state == "PENDING" && !slices.Contains([]string{"", "None", "Priority", "Resources"}, s.reason) &&
			!strings.HasPrefix(s.reason, "Nodes required") {
			r.tellOnce("jobs are waiting, and Slurm's reason is: " + s.reason)
		}
		return false, nil
	}
	if j.ended.IsZero() {
		j.ended = time.Now()
	}
	j.assignments = slices.DeleteFunc(j.assignments, func(a engine.Assignment) bool {
		arrived := r.Cache.Has(a.Key)
		if arrived {
			r.done(a)
		}
		return arrived
	})
	content, _ := os.ReadFile(filepath.Join(r.dir, j.id+".status"))
	status, noStatus := strconv.Atoi(strings.TrimSpace(string(content)))
	log, logged := r.log(j)
	const notExecutable, notFound = 126, 127
	switch {
	case len(j.assignments) == 0:
		return false, nil
	case stoppedBySlurm:
		return true, r.countKill(j, s.state, log)
	case noStatus == nil && (status == ExitInterrupted || status > 128):
		return true, r.countKill(j, "a signal", log)
	case status == notExecutable || status == notFound:
		return false, fmt.Errorf(
			"job %s cannot run %s on its node; install povpipe on the shared disk, "+
				"or give its path there with --slurm-program%s",
			j.id,
			r.program,
			log,
		)
	case time.Since(j.ended) < r.DiskWait && (status == 0 || log == ""):
		return false, nil
	case status != 0:
		return false, &Failure{status, fmt.Sprintf("job %s failed with exit code %d%s", j.id, status, log)}
	case noStatus == nil || !logged && s.state != "":
		return false, fmt.Errorf(
			"job %s ended, but after %v its results are not in %s: the nodes cannot see this cache. Give --cache a "+
				"folder on the shared disk, or raise --slurm-disk-wait",
			j.id,
			r.DiskWait,
			filepath.Dir(r.Cache.Dir()),
		)
	}
	return true, r.countKill(j, "an unknown cause", log)
}

// countKill fails once a job has had its retries.
func (r *round) countKill(j *job, cause, log string) error {
	j.kills++
	if j.kills <= r.Retries {
		r.Notice(
			fmt.Sprintf(
				"job %s was stopped (%s); submitting what it left again, retry %d of %d",
				j.id,
				cause,
				j.kills,
				r.Retries,
			),
		)
		return nil
	}
	remedy := map[string]string{"TIMEOUT": "raise --slurm-time and ", "OUT_OF_MEMORY": "raise --slurm-memory and "}[cause]
	if log == "" {
		log = "; it left no log, so check that the nodes can see " + filepath.Dir(r.Cache.Dir())
	}
	return fmt.Errorf(
		"job %s was stopped (%s) with no retry left; %srun again to resume from the cache%s",
		j.id,
		cause,
		remedy,
		log,
	)
}

// log is the end of a job's log, ready to follow a message.
func (r *round) log(j *job) (text string, exists bool) {
	path := filepath.Join(r.dir, j.id+".log")
	content, err := os.ReadFile(path)
	text = strings.TrimSpace(string(content))
	if text == "" {
		return "", err == nil
	}
	const mostLines = 40
	lines := strings.Split(text, "\n")
	return "\nIts log, " + path + ", ends:\n" + strings.Join(lines[max(len(lines)-mostLines, 0):], "\n"), true
}
