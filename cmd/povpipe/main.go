// Povpipe tests whether poverty or inequality really changed, whichever line or index is chosen.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"povpipe/internal/run/job"
)

// Exit codes, besides job.ExitBadInput.
const (
	exitFailed  = 1 // the run failed: disk, interrupt, a bug
	exitDiffers = 3 // results differ from what was recorded or expected
)

// commands lists the constructors of the subcommands, in the order of the help page.
var commands = []func() *cobra.Command{
	initCommand, inspectCommand,
	runCommand, validateCommand, planCommand, watchCommand,
	verifyCommand, diffCommand, packCommand, reportCommand, cacheCommand, slurmTaskCommand,
	explainCommand, schemaCommand, versionCommand,
}

func main() { os.Exit(execute()) }

func rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "povpipe",
		Short: "Did poverty or inequality really change, whichever line or index you pick?",
		Long: `povpipe reads a YAML spec that declares survey files, welfare, poverty lines and tests,
and writes tidy tables of estimates, standard errors and dominance tests under the survey's design.

Exit codes: 0 done; 1 the run failed; 2 the call, the spec or the data is wrong,
or a warning stopped the run; 3 results differ from what was recorded or expected.`,
		Version:       job.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, command := range commands {
		root.AddCommand(command())
	}
	return root
}

func execute() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	root := rootCommand()
	// Cobra checks commands, flags and arguments before this hook, so an error before it is a bad call.
	started := false
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	} else if !started || isBadCall(err) {
		fmt.Fprintf(os.Stderr, "povpipe: %v\nRun '%s --help' for usage.\n", err, command.CommandPath())
		return job.ExitBadInput
	}
	message, code := describe(err)
	if message != "" {
		printLines(os.Stderr, strings.Split(message, "\n"))
	}
	return code
}

// describe gives an error's message and exit code.
func describe(err error) (message string, code int) {
	var status exitStatus
	switch {
	case errors.As(err, &status):
		return "", int(status)
	case errors.As(err, new(differs)):
		return err.Error(), exitDiffers
	case job.IsInputError(err):
		return err.Error(), job.ExitBadInput
	case errors.Is(err, context.Canceled):
		return "povpipe: interrupted; earlier results are untouched", exitFailed
	}
	return "povpipe: " + err.Error(), exitFailed
}

// exitStatus ends a command that has said all it has to say.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprint("exit code ", int(s)) }

// differs says how results differ from what was recorded or expected.
type differs string

func (d differs) Error() string { return string(d) }

// usageError is a mistake in the call that only the command itself can see.
type usageError struct{ error }

func badCall(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func isBadCall(err error) bool { return errors.As(err, new(usageError)) }

// takesSpec makes a command take, and complete, the path of one spec.
func takesSpec(command *cobra.Command) *cobra.Command {
	command.Args = func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("give the path of one spec, as in: povpipe %s spec.yaml", command.Name())
		}
		return nil
	}
	command.ValidArgsFunction = cobra.FixedCompletions([]string{"yaml", "yml"}, cobra.ShellCompDirectiveFilterFileExt)
	return command
}
