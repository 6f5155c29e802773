package main

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"povpipe/internal/run/job"
	"povpipe/reports"
	"povpipe/schema"
)

// console is where a run speaks: in words, or as a JSON object on each line of standard error.
type console struct {
	quiet          bool
	format         string
	stdout, stderr io.Writer
	log            *slog.Logger // nil for words
}

func (c *console) register(command *cobra.Command) {
	command.Flags().BoolVarP(&c.quiet, "quiet", "q", false, "print only warnings and errors")
	command.Flags().StringVar(&c.format, "log", "text", "text, or json for one object a line on standard error")
	command.RegisterFlagCompletionFunc(
		"log",
		cobra.FixedCompletions([]string{"text", "json"}, cobra.ShellCompDirectiveNoFileComp),
	)
}

func (c *console) open(command *cobra.Command) error {
	c.stdout = command.OutOrStdout()
	c.stderr = command.ErrOrStderr()
	if c.format == "json" {
		level := slog.LevelInfo
		if c.quiet {
			level = slog.LevelWarn
		}
		c.log = slog.New(slog.NewJSONHandler(c.stderr, &slog.HandlerOptions{Level: level}))
	} else if c.format != "text" {
		return badCall("--log must be text or json")
	}
	return nil
}

func isTerminal(out io.Writer) bool {
	file, ok := out.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (c *console) notice(message string) {
	if c.log != nil {
		c.log.Info(message, "event", "notice")
	} else if !c.quiet {
		fmt.Fprintln(c.stderr, "povpipe:", reports.Printable(message))
	}
}

func (c *console) warn(warnings []schema.WarningRow) {
	const mostShown = 30
	for i, warning := range warnings {
		if c.log != nil {
			c.log.Warn(job.Spoken(warning), "event", "warning", "about", warning.About, "code", warning.Code)
		} else if i < mostShown {
			fmt.Fprintln(c.stderr, reports.Printable(warningLine(warning)))
		} else if i == mostShown {
			fmt.Fprintf(c.stderr, "warning: %d more are in warnings.csv\n", len(warnings)-mostShown)
		}
	}
}

func warningLine(warning schema.WarningRow) string {
	line := "warning: " + warning.About + ": " + job.Spoken(warning)
	if warning.Code == "" {
		return line // it is about the machine, not the results
	}
	return line + " [" + warning.Code + "]"
}

// failed reports an error, and returns one that carries only its exit code.
func (c *console) failed(err error) error {
	if err == nil || c.stderr == nil {
		return err
	}
	var stop *job.Stop
	if c.log != nil && errors.As(err, &stop) {
		c.warn(stop.Warnings)
	}
	message, code := describe(err)
	if c.log != nil && message != "" {
		c.log.Error(strings.TrimPrefix(message, "povpipe: "), "event", "error", "exit_code", code)
	} else if message != "" {
		printLines(c.stderr, strings.Split(message, "\n"))
	}
	return exitStatus(code)
}

// printLines prints text that may hold labels from the data.
func printLines(out io.Writer, lines []string) {
	for _, line := range lines {
		fmt.Fprintln(out, reports.Printable(line))
	}
}
