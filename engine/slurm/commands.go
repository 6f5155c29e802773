package slurm

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// script is the same for every job: paths reach it only as arguments. It opens its own log, since Slurm
// reads a % in a log's path as a pattern, and it records the exit status, since Slurm soon forgets a job.
const script = `#!/bin/sh
folder=$1 patience=$2
shift 2
while [ ! -d "$folder" ] && [ "$patience" -gt 0 ]; do
	sleep 1
	patience=$((patience - 1))
done
job=$folder/${SLURM_ARRAY_JOB_ID}_${SLURM_ARRAY_TASK_ID}
exec >"$job.log" 2>&1
"$@"
status=$?
echo "$status" >"$job.status"
exit "$status"
`

func (r *round) prepare() error {
	if err := os.MkdirAll(r.dir, 0o700); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(r.dir, "job.sh"), []byte(script), 0o600)
}

// command runs one of Slurm's programs, without the variables that would change which jobs it sees or how it answers.
func command(ctx context.Context, name string, args ...string) (string, error) {
	run := exec.CommandContext(ctx, name, args...)
	run.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "SQUEUE_") || strings.HasPrefix(setting, "SCANCEL_") ||
			strings.HasPrefix(setting, "SBATCH_WAIT=")
	})
	var complaints bytes.Buffer
	run.Stderr = &complaints
	run.WaitDelay = 100 * time.Millisecond
	answer, err := run.Output()
	if ctx.Err() != nil {
		return "", ctx.Err()
	} else if err != nil {
		return "", fmt.Errorf("%s failed (%v): %s", name, err, strings.TrimSpace(complaints.String()))
	}
	return string(answer), nil
}

func (r *round) maxArraySize(ctx context.Context) (int, error) {
	most := 1001 // Slurm's default, for sites that hide their configuration
	configuration, _ := command(ctx, "scontrol", "show", "config")
	for i, setting := range regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`).FindAllStringSubmatch(configuration, -1) {
		if size, _ := strconv.Atoi(setting[1]); i == 0 || size < most {
			most = size
		}
	}
	if most == 0 {
		return 0, errors.New(
			"this cluster has job arrays switched off (MaxArraySize is 0); run povpipe " +
				"inside one job, without --executor slurm",
		)
	}
	return most, ctx.Err()
}

// submit sends jobs as one array.
func (r *round) submit(ctx context.Context, jobs []*job) error {
	o := order{Build: r.Build, Brief: r.Brief}
	for _, j := range jobs {
		o.Tasks = append(o.Tasks, j.assignments)
	}
	content, _ := json.Marshal(o)
	path := filepath.Join(r.dir, fmt.Sprintf("order-%d.json", r.arrays))
	if err := os.WriteFile(path, content, 0o600); err != nil {
		return err
	}
	args := []string{"--nodes=1", "--ntasks=1", "--cpus-per-task=" + strconv.Itoa(r.CPUs), "--export=ALL"}
	for _, option := range [][2]string{{"partition", r.Partition}, {"account", r.Account}, {"time", r.Time}, {"mem", r.Memory}} {
		if option[1] != "" {
			args = append(args, "--"+option[0]+"="+option[1])
		}
	}
	// What the bookkeeping depends on comes last, where no option of the user's overrides it.
	args = append(
		append(args, r.Options...),
		"--parsable",
		"--no-requeue",
		"--job-name="+r.name,
		fmt.Sprintf("--array=0-%d", len(jobs)-1),
		"--chdir=/",
		"--output=/dev/null",
		"--error=/dev/null",
		filepath.Join(
			r.dir,
			"job.sh",
		),
		r.dir,
		strconv.Itoa(int(r.DiskWait.Seconds())),
		r.program,
		r.Subcommand,
		path,
		r.DiskWait.String(),
	)
	answer, err := command(ctx, "sbatch", args...)
	if err != nil {
		return fmt.Errorf("%w\n   check the partition, account, time and memory against the site's limits", err)
	}
	// Some sites print a banner first.
	lines := strings.Split(strings.TrimSpace(answer), "\n")
	id, cluster, _ := strings.Cut(lines[len(lines)-1], ";")
	if _, err := strconv.Atoi(id); err != nil {
		return fmt.Errorf("sbatch gave no job number, but %q; check the extra options", answer)
	}
	for i, j := range jobs {
		j.id = fmt.Sprintf("%s_%d", id, i)
		j.ended = time.Time{}
	}
	r.arrays += 1
	r.cluster = cluster
	r.Notice(fmt.Sprintf("submitted job array %s, of size %d, under the name %s", id, len(jobs), r.name))
	return nil
}

// ours selects this round's jobs by their random name, which also covers one whose number never reached us.
func (r *round) ours() []string {
	args := []string{"--name=" + r.name, "--user=" + strconv.Itoa(os.Getuid())}
	if r.cluster != "" {
		args = append(args, "--clusters="+r.cluster)
	}
	return args
}

// standing is what Slurm says of a job. It is empty for one that Slurm has forgotten.
type standing struct{ state, reason string }

func (r *round) queue(ctx context.Context) (map[string]standing, error) {
	answer, err := command(
		ctx,
		"squeue",
		append(r.ours(), "--all", "--noheader", "--array", "--states=all", "--format=%F_%K %T %r")...)
	jobs := map[string]standing{}
	for line := range strings.Lines(answer) {
		if fields := strings.Fields(line); len(fields) >= 2 {
			jobs[fields[0]] = standing{fields[1], strings.Join(fields[2:], " ")}
		}
	}
	return jobs, err
}

func (r *round) cancel() {
	ctx, stop := context.WithTimeout(context.Background(), 10*time.Second)
	defer stop()
	if _, err := command(ctx, "scancel", r.ours()...); err != nil && r.arrays > 0 {
		r.Notice(fmt.Sprintf("could not cancel the jobs (%v); run: scancel --name=%s", err, r.name))
	}
}
