package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"povpipe/internal/stats/dominance"
	"povpipe/internal/stats/measure"
	"povpipe/schema"
)

// topic is a measure, curve or test, from the tables that the engine itself uses.
type topic struct {
	measure.Entry
	kind    string
	details [][2]string
}

func topics() []topic {
	var all []topic
	for _, entry := range measure.Measures() {
		all = append(all, topic{Entry: entry, kind: "measure"})
	}
	for _, curve := range measure.Curves() {
		all = append(all, topic{curve.Entry, "curve", [][2]string{{"x", string(curve.Axis)}}})
	}
	for _, test := range dominance.Tests {
		var hypotheses []string
		for _, h := range test.Hypotheses {
			hypotheses = append(hypotheses, h[0]+" against "+h[1])
		}
		all = append(
			all,
			topic{
				test.Entry,
				"test",
				[][2]string{{"rows", strings.Join(hypotheses, "; ")}, {"methods", strings.Join(test.Methods, ", ")}},
			},
		)
	}
	return all
}

func explainCommand() *cobra.Command {
	var names []string
	for _, t := range topics() {
		names = append(names, t.Name)
	}
	return &cobra.Command{
		Use:       "explain [NAME]",
		Short:     "List the measures, curves and tests, or give one's formula and source",
		Example:   "  povpipe explain\n  povpipe explain sst",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: names,
		RunE: func(command *cobra.Command, args []string) error {
			out := tabwriter.NewWriter(command.OutOrStdout(), 0, 0, 2, ' ', 0)
			defer out.Flush()
			if len(args) == 0 {
				listTopics(out)
				return nil
			}
			name, _, _ := strings.Cut(args[0], "(")
			found := false
			for _, t := range topics() {
				if t.Name == name {
					t.explain(out)
					found = true
				}
			}
			if !found {
				return schema.Problem{
					Message: fmt.Sprintf("povpipe: no measure, curve or test is named %q", name),
				}.Suggesting(
					name,
					names,
				)
			}
			fmt.Fprintln(
				out,
				"y is welfare, z the line, E a weighted mean, F the distribution function, "+
					"Q its inverse, H the headcount, and d b's curve minus a's.",
			)
			return nil
		},
	}
}

func listTopics(out io.Writer) {
	kind := ""
	for _, t := range topics() {
		if t.kind != kind {
			kind = t.kind
			fmt.Fprintf(out, "%s%ss\n", strings.ToUpper(kind[:1]), kind[1:])
		}
		fmt.Fprintf(out, "  %s\t%s\n", t.Usage(), t.Summary)
	}
}

func (t topic) explain(out io.Writer) {
	fmt.Fprintf(out, "%s (%s): %s\n", t.Usage(), t.kind, t.Summary)
	lines := [][2]string{{"formula", t.Formula}}
	for _, argument := range t.Arguments {
		lines = append(lines, [2]string{argument.Name, argument.Range})
	}
	if t.NeedsLine {
		lines = append(lines, [2]string{"needs", "a poverty line"})
	}
	for _, line := range append(append(lines, t.details...), [2]string{"source", t.Source}) {
		if line[1] != "" {
			fmt.Fprintf(out, "  %s:\t%s\n", line[0], line[1])
		}
	}
	fmt.Fprintln(out)
}
