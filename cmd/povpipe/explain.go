package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"povpipe/internal/base/note"
	"povpipe/internal/run/job"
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
	names = append(names, codesTopic)
	completions := slices.Clone(names)
	for _, code := range note.Codes() {
		completions = append(completions, string(code))
	}
	return &cobra.Command{
		Use:       "explain [NAME]",
		Short:     "Give the formula of a measure, curve or test, or the cause and remedy of a warning",
		Long:      "Without a name it lists the measures, curves and tests. The name warnings lists the warnings' codes.",
		Example:   "  povpipe explain\n  povpipe explain sst\n  povpipe explain warnings\n  povpipe explain few_clusters",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: completions,
		RunE: func(command *cobra.Command, args []string) error {
			out := tabwriter.NewWriter(command.OutOrStdout(), 0, 0, 2, ' ', 0)
			defer out.Flush()
			if len(args) == 0 {
				listTopics(out)
				fmt.Fprintln(out, "povpipe explain warnings lists the codes of warnings.")
				return nil
			}
			// A code may be pasted with the brackets that the console puts around it.
			name, _, _ := strings.Cut(strings.Trim(args[0], "[]"), "(")
			switch {
			case name == codesTopic:
				listCodes(out)
			case note.Code(name).IsKnown():
				explainCode(out, note.Code(name).Entry())
			case slices.Contains(names, name):
				explainTopics(out, name)
			default:
				problem := schema.Problem{Message: fmt.Sprintf("povpipe: no measure, curve, test or warning is named %q", name)}
				return job.SuggestingCode(problem, name, names, "povpipe explain and povpipe explain warnings list them")
			}
			return nil
		},
	}
}

// explainTopics explains all that has a name, since a measure and a curve may share one.
func explainTopics(out io.Writer, name string) {
	for _, t := range topics() {
		if t.Name == name {
			t.explain(out)
		}
	}
	fmt.Fprintln(out, "y is welfare, z the line, E a weighted mean, F the distribution function, "+
		"Q its inverse, H the headcount, and d b's curve minus a's.")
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
