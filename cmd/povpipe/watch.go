package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"time"

	"github.com/spf13/cobra"

	"povpipe/internal/run/job"
	"povpipe/internal/run/watch"
)

func watchCommand() *cobra.Command {
	r := new(runner)
	settle := time.Duration(0)
	command := takesSpec(&cobra.Command{
		Use:   "watch SPEC [-- COMMAND [ARGUMENT...]]",
		Short: "Run again whenever the spec or its data changes, or a wave arrives",
		Long: `Runs the spec, and again after each change, until it is interrupted. It waits for a file that is
still being copied. A run that fails is reported, and leaves the earlier results in place.
COMMAND runs after each success, without a shell, with the result folder in $POVPIPE_OUT.`,
		Example: "  povpipe watch spec.yaml -- rsync -a results/spec/ /srv/poverty/",
		RunE: func(command *cobra.Command, args []string) error {
			if err := r.prepare(command, args[0]); err != nil {
				return err
			} else if settle <= 0 {
				return badCall("--settle must be positive, such as 2s")
			} else if info, err := os.Stat(args[0]); err != nil || info.IsDir() {
				return badCall("there is no spec at %s", args[0])
			}
			if len(args) > 1 {
				if _, err := exec.LookPath(args[1]); err != nil {
					return badCall("cannot find the command %q; give the program and its arguments as separate words", args[1])
				}
			}
			r.watch(command.Context(), args[0], args[1:], settle)
			return nil
		},
	})
	oneSpec := command.Args
	command.Args = func(command *cobra.Command, args []string) error {
		if dash := command.ArgsLenAtDash(); dash >= 0 {
			args = args[:dash]
		}
		return oneSpec(command, args)
	}
	command.Flags().DurationVar(&settle, "settle", 2*time.Second, "how long the files must stay unchanged before a run")
	r.register(command)
	return command
}

func (r *runner) watch(ctx context.Context, specPath string, after []string, settle time.Duration) {
	watcher := watch.Watcher{Settle: settle, Files: func() []string {
		return append(job.DataFiles(specPath), specPath)
	}}
	r.notice("watching " + specPath + " and its data; Ctrl-C stops")
	for watcher.Next(ctx) == nil {
		err := r.run(ctx, specPath)
		if err == nil && len(after) > 0 {
			next := exec.CommandContext(ctx, after[0], after[1:]...)
			next.Stdout = r.stdout
			next.Stderr = r.stderr
			next.Env = append(os.Environ(), "POVPIPE_OUT="+job.ResultFolder(specPath, r.out))
			if err = next.Run(); err != nil {
				err = fmt.Errorf("the results are written, but %s failed: %w", after[0], err)
			}
		}
		if ctx.Err() == nil {
			r.failed(err)
			r.notice("waiting for a change")
		}
	}
}
