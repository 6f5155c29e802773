package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"povpipe/engine"
	"povpipe/internal/base/words"
	"povpipe/internal/results/expect"
	"povpipe/internal/run/job"
	"povpipe/reports"
	"povpipe/schema"
)

// runner is what run and watch share.
type runner struct {
	out, junit string
	machine    machineFlags
	cache      cacheFlags
	slurm      slurmFlags
	console
	execution job.Execution
}

func runCommand() *cobra.Command {
	r := new(runner)
	command := takesSpec(&cobra.Command{
		Use:   "run SPEC",
		Short: "Compute a spec's results, and write its tables and report",
		Long: `Computes whatever the cache does not hold, and replaces the results in the folder all at once.
If the folder already has these results it prints nothing, except on a terminal.`,
		Example: `  povpipe run spec.yaml
  povpipe run spec.yaml --out results/2024 --jobs 4
  povpipe run spec.yaml --executor slurm --cache /shared/me/cache --slurm-partition short`,
		RunE: func(command *cobra.Command, args []string) error {
			if err := r.prepare(command, args[0]); err != nil {
				return err
			}
			return r.failed(r.run(command.Context(), args[0]))
		},
	})
	r.register(command)
	return command
}

func (r *runner) register(command *cobra.Command) {
	command.Flags().SortFlags = false
	registerOut(command, &r.out)
	r.machine.register(command)
	r.cache.registerOptional(command)
	r.console.register(command)
	registerJUnit(command, &r.junit)
	r.slurm.register(command)
}

func (r *runner) prepare(command *cobra.Command, specPath string) (err error) {
	if err = r.console.open(command); err != nil {
		return err
	}
	r.execution, err = r.machine.execution(command, specPath)
	if err != nil {
		return err
	}
	r.execution.Slurm, err = r.slurm.settings(command)
	if err != nil {
		return err
	}
	if r.execution.Slurm != nil && r.cache.off {
		return badCall(
			"--executor slurm cannot go with --no-cache, since the cache carries the jobs' results; " +
				"give --cache an empty folder to compute everything",
		)
	}
	r.execution.Notice = r.notice
	r.execution.Cache, err = r.cache.open()
	if err != nil && r.execution.Slurm == nil && !isBadCall(err) {
		r.warn([]schema.WarningRow{{About: "running without a cache", Note: err.Error()}})
		return nil
	}
	return err
}

func (r *runner) run(ctx context.Context, specPath string) error {
	began := time.Now()
	computed := 0
	progress := newProgress(r.stderr, !r.quiet && r.log == nil)
	defer func() { progress.stop() }()
	execution := r.execution
	execution.Notice = func(message string) { progress.around(func() { r.notice(message) }) }
	execution.Progress = func(event engine.Event) {
		progress.update(event)
		if event.Finished {
			computed++
		}
	}
	outcome, err := job.Run(ctx, specPath, r.out, execution)
	progress.stop()
	if err != nil {
		return err
	}
	for _, caution := range outcome.Cautions {
		r.warn([]schema.WarningRow{{About: "this run", Note: caution}})
	}
	hasNews := outcome.Changed || isTerminal(r.stdout)
	if hasNews {
		r.warn(outcome.Warnings)
	}
	if r.log != nil {
		r.log.Info(
			"done",
			"event",
			"done",
			"out",
			outcome.Dir,
			"changed",
			outcome.Changed,
			"stages_computed",
			computed,
			"seconds",
			time.Since(began).Seconds(),
		)
	} else if hasNews && !r.quiet {
		r.summarise(outcome)
	}
	if err := writeJUnit(r.junit, specPath, expectationCases(outcome.Expectations)); err != nil {
		return err
	}
	return missed(outcome.Expectations)
}

func (r *runner) summarise(outcome *job.Outcome) {
	reports.SummaryWithSpec(r.stdout, outcome.Results, outcome.Spec)
	if len(outcome.Expectations) > 0 && missed(outcome.Expectations) == nil {
		fmt.Fprintf(r.stdout, "The results meet the spec's %s.\n", words.Count(len(outcome.Expectations), "expectation"))
	}
	if len(outcome.Warnings) > 0 {
		fmt.Fprintln(r.stdout, "For a warning's cause and remedy: povpipe explain", outcome.Warnings[0].Code)
	}
	if outcome.Changed {
		fmt.Fprintln(r.stdout, "Results are in", outcome.Dir+"; start with report.html")
	} else {
		fmt.Fprintln(r.stdout, "Results are in", outcome.Dir+", unchanged")
	}
}

// missed is nil if every expectation was met.
func missed(outcomes []expect.Outcome) error {
	var all schema.Problems
	count := 0
	for _, outcome := range outcomes {
		all = append(all, outcome.Misses...)
		if len(outcome.Misses) > 0 {
			count++
		}
	}
	if count == 0 {
		return nil
	}
	return differs(
		fmt.Sprintf(
			"%v\npovpipe: the results miss %d of the spec's %s",
			all,
			count,
			words.Count(len(outcomes), "expectation"),
		),
	)
}
