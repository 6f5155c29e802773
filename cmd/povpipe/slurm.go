package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"gopkg.in/yaml.v3"

	"povpipe/engine"
	"povpipe/engine/slurm"
	"povpipe/internal/run/job"
	"povpipe/reports"
	"povpipe/schema"
)

const slurmPrefix = "slurm-"

type slurmFlags struct {
	executor, profile string
	slurm.Settings
}

func (f *slurmFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.executor, "executor", "local", "where stages run: local or slurm")
	flags.StringVar(
		&f.profile,
		slurmPrefix+"profile",
		"",
		"a YAML `file` of the settings below, each without its --slurm- (default $POVPIPE_SLURM_PROFILE)",
	)
	flags.StringVar(&f.Partition, slurmPrefix+"partition", "", "the partition")
	flags.StringVar(&f.Account, slurmPrefix+"account", "", "the account to charge")
	flags.StringVar(&f.Time, slurmPrefix+"time", "", "each job's time limit, as sbatch takes it")
	flags.StringVar(&f.Memory, slurmPrefix+"memory", "", "each job's memory, as sbatch takes it")
	flags.IntVar(&f.CPUs, slurmPrefix+"cpus", 1, "each job's cores")
	flags.StringArrayVar(
		&f.Options,
		slurmPrefix+"option",
		nil,
		"a further sbatch `option`, such as --qos=long; may be repeated",
	)
	flags.StringVar(
		&f.Program,
		slurmPrefix+"program",
		"",
		"the `path` of povpipe on the nodes (default the same as here)",
	)
	flags.DurationVar(
		&f.JobWork,
		slurmPrefix+"job-work",
		time.Minute,
		"the estimated work that is worth a job of its own",
	)
	flags.IntVar(&f.MaxJobs, slurmPrefix+"max-jobs", 500, "the most jobs in an array")
	flags.IntVar(&f.Retries, slurmPrefix+"retries", 2, "how often a killed or pre-empted job is tried again")
	flags.DurationVar(&f.DiskWait, slurmPrefix+"disk-wait", 2*time.Minute, "how late the shared disk may show a new file")
	command.RegisterFlagCompletionFunc(
		"executor",
		cobra.FixedCompletions([]string{"local", "slurm"}, cobra.ShellCompDirectiveNoFileComp),
	)
}

// settings gives nil for a local run.
func (f *slurmFlags) settings(command *cobra.Command) (settings *slurm.Settings, err error) {
	if f.executor == "local" {
		command.Flags().Visit(func(flag *pflag.Flag) {
			if strings.HasPrefix(flag.Name, slurmPrefix) {
				err = badCall("--%s needs --executor slurm", flag.Name)
			}
		})
		return nil, err
	} else if f.executor != "slurm" {
		return nil, badCall("--executor must be local or slurm")
	}
	if path := cmp.Or(f.profile, os.Getenv("POVPIPE_SLURM_PROFILE")); path != "" {
		if err := applyProfile(path, command.Flags()); err != nil {
			return nil, err
		}
	}
	if f.CPUs < 1 || f.MaxJobs < 1 || f.JobWork <= 0 || f.Retries < 0 || f.DiskWait < 0 {
		return nil, badCall("Slurm's cpus, max-jobs and job-work must be positive, and retries and disk-wait not negative")
	}
	for _, option := range f.Options {
		// Anything else could swallow the next argument, or be taken for the script.
		name, _, _ := strings.Cut(option, "=")
		if len(name) < 3 || !strings.HasPrefix(name, "--") || strings.Contains(name, " ") {
			return nil, badCall("write the sbatch option %q in its long form, as one word, such as --qos=long", option)
		} else if name == "--wrap" || name == "--wait" || name == "--array" {
			return nil, badCall("povpipe cannot pass %s to sbatch, since it runs and follows its own arrays", name)
		}
	}
	return &f.Settings, nil
}

// applyProfile sets the flags that the call leaves out.
func applyProfile(path string, flags *pflag.FlagSet) error {
	content, err := os.ReadFile(path)
	var profile map[string]yaml.Node
	if err == nil {
		err = yaml.Unmarshal(content, &profile)
	}
	if err != nil {
		return schema.Problem{
			Message: fmt.Sprintf("cannot read the profile %s: %v", path, err),
			Hint:    "a profile has lines such as `partition: short`",
		}
	}
	var known []string
	var problems schema.Problems
	flags.VisitAll(func(flag *pflag.Flag) {
		key, isSetting := strings.CutPrefix(flag.Name, slurmPrefix)
		if !isSetting || key == "profile" {
			return
		}
		node, given := profile[key]
		known = append(known, key)
		delete(profile, key)
		if !given || flag.Changed {
			return
		}
		values := []*yaml.Node{&node}
		if node.Kind == yaml.SequenceNode && key == "option" {
			values = node.Content
		}
		for _, value := range values {
			if value.Kind != yaml.ScalarNode || flag.Value.Set(value.Value) != nil {
				problems.Add(
					schema.Problem{
						Message: fmt.Sprintf("%s:%d: %s: this is not a valid %s", path, value.Line, key, flag.Value.Type()),
						Hint:    "it is " + flag.Usage,
					},
				)
			}
		}
	})
	for _, key := range slices.Sorted(maps.Keys(profile)) {
		problems.Add(
			schema.Problem{
				Message: fmt.Sprintf("%s:%d: unknown key %q", path, profile[key].Line, key),
			}.Suggesting(
				key,
				known,
			),
		)
	}
	return problems.Err()
}

func slurmTaskCommand() *cobra.Command {
	return &cobra.Command{
		Use:    job.SlurmTaskCommand,
		Hidden: true,
		RunE: func(command *cobra.Command, args []string) error {
			err := job.SlurmTask(command.Context(), args, job.Execution{Progress: func(event engine.Event) {
				if !event.Finished {
					fmt.Fprintln(command.OutOrStdout(), time.Now().Format(time.TimeOnly), reports.Printable(event.Stage.Name))
				}
			}})
			if errors.Is(err, context.Canceled) {
				return exitStatus(slurm.ExitInterrupted)
			}
			return err
		},
	}
}
