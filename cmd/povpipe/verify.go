package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"povpipe/internal/base/words"
	"povpipe/internal/results/record"
	"povpipe/internal/run/job"
)

// comparisonFlags are what verify and diff share.
type comparisonFlags struct {
	tolerance float64
	all       bool
}

func (f *comparisonFlags) register(command *cobra.Command) {
	command.Flags().
		Float64Var(&f.tolerance, "tolerance", record.DefaultTolerance, "the relative difference that passes for the same number")
	command.Flags().BoolVar(&f.all, "all", false, "list every cell and row that differs, not the first few of each table")
}

func (f *comparisonFlags) check() error {
	if !(f.tolerance >= 0 && f.tolerance < 1) {
		return badCall("--tolerance must be at least 0 and below 1, such as 1e-6")
	}
	return nil
}

func (f *comparisonFlags) lines(table record.TableDifference) []string {
	if f.all {
		return table.Lines(math.MaxInt)
	} else if table.Name == "verdicts" {
		return table.Lines(30)
	}
	return table.Lines(10)
}

func verifyCommand() *cobra.Command {
	var out, junit string
	var machine machineFlags
	var comparison comparisonFlags
	command := takesSpec(&cobra.Command{
		Use:   "verify SPEC",
		Short: "Compute a spec again, and check it against its recorded results",
		Long: `Computes everything without the cache, and changes nothing in the result folder. It exits 0 if
every cell agrees, every recorded file is intact and the spec's expectations are met. Otherwise it
exits 3, names the cells that moved, and says whether the data, the spec or the version changed.`,
		Example: "  povpipe verify spec.yaml --junit verify.xml",
		RunE: func(command *cobra.Command, args []string) error {
			execution, err := machine.execution(command, args[0])
			if err != nil {
				return err
			} else if err := comparison.check(); err != nil {
				return err
			}
			progress := newProgress(command.ErrOrStderr(), true)
			execution.Progress = progress.update
			v, err := job.Verify(command.Context(), args[0], out, comparison.tolerance, execution)
			progress.stop()
			if err != nil {
				return err
			}
			cases := []testCase{newCase("verify", "recorded files are intact", v.Damage)}
			findings := []string{}
			for _, table := range v.Tables {
				lines := comparison.lines(table)
				cases = append(cases, newCase("verify", table.Name, lines))
				findings = append(findings, lines...)
			}
			if err := writeJUnit(junit, args[0], append(cases, expectationCases(v.Expectations)...)); err != nil {
				return err
			}
			agrees := !v.Any() && len(v.Damage) == 0
			if !agrees {
				findings = slices.Concat(
					[]string{"The results differ from those recorded in " + v.Dir + " (recorded -> computed now)."},
					findings,
					v.Damage,
				)
			} else {
				findings = []string{
					fmt.Sprintf(
						"The %s in %s agree with a fresh computation, to a relative tolerance of %g.",
						words.Count(len(v.Tables), "table"),
						v.Dir,
						comparison.tolerance,
					),
				}
			}
			if !agrees || v.Causes.Any() {
				findings = append(findings, causeLines("Since they were recorded:", v.Causes)...)
			}
			miss := missed(v.Expectations)
			if miss == nil && len(v.Expectations) > 0 {
				findings = append(
					findings,
					"The fresh results meet the spec's "+words.Count(len(v.Expectations), "expectation")+".",
				)
			}
			printLines(command.OutOrStdout(), findings)
			if miss == nil && !agrees {
				return exitStatus(exitDiffers)
			}
			return miss
		},
	})
	registerOut(command, &out)
	machine.register(command)
	comparison.register(command)
	registerJUnit(command, &junit)
	return command
}

func causeLines(heading string, causes record.Causes) []string {
	lines := []string{heading}
	for _, line := range causes.Lines() {
		lines = append(lines, "  "+line)
	}
	return lines
}

func diffCommand() *cobra.Command {
	var comparison comparisonFlags
	command := &cobra.Command{
		Use:               "diff OLD NEW",
		Short:             "Show what changed between two result folders, verdicts first",
		Long:              "Compares the tables of two result folders cell by cell. It exits 0 if they agree, and 3 if not.",
		Example:           "  povpipe diff published/2024 results/spec",
		Args:              takesFolders(2, "two result folders, as in: povpipe diff OLD NEW"),
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: func(command *cobra.Command, args []string) (err error) {
			if err := comparison.check(); err != nil {
				return err
			}
			var records [2]*record.Record
			var lines []string
			for i, dir := range args {
				records[i], err = record.Open(dir)
				if err != nil {
					return err
				}
				for _, fault := range records[i].Damage() {
					printLines(command.ErrOrStderr(), []string{"warning: " + dir + ": " + fault})
				}
			}
			d, err := record.Compare(records[0], records[1], comparison.tolerance)
			if err != nil {
				return err
			}
			for _, table := range d.Tables {
				if table.Name == "verdicts" && !table.Any() && d.Any() {
					lines = append(lines, "verdicts: unchanged")
				}
				lines = append(lines, comparison.lines(table)...)
			}
			if !d.Any() {
				lines = []string{fmt.Sprintf("The tables agree, to a relative tolerance of %g.", comparison.tolerance)}
			}
			printLines(command.OutOrStdout(), append(lines, causeLines("What they were made from:", d.Causes)...))
			if d.Any() {
				return exitStatus(exitDiffers)
			}
			return nil
		},
	}
	comparison.register(command)
	return command
}

func takesFolders(count int, what string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) != count {
			return fmt.Errorf("give %s", what)
		}
		return nil
	}
}
