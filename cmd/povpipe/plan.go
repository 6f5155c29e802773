package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"povpipe/engine"
	"povpipe/internal/base/words"
	"povpipe/internal/run/job"
	"povpipe/reports"
)

func planCommand() *cobra.Command {
	var cache cacheFlags
	var graph string
	var asJSON bool
	command := takesSpec(&cobra.Command{
		Use:   "plan SPEC",
		Short: "Show a spec's stages, which are up to date, and why the others will run",
		Example: `  povpipe plan spec.yaml
  povpipe plan spec.yaml --graph dot | dot -Tsvg > plan.svg`,
		RunE: func(command *cobra.Command, args []string) error {
			print := map[string]func(io.Writer, []engine.Status){"": printPlan, "dot": printDot, "mermaid": printMermaid}[graph]
			if print == nil {
				return badCall("--graph must be dot or mermaid")
			} else if asJSON && graph != "" {
				return badCall("choose one of --graph and --json")
			} else if asJSON {
				print = printPlanJSON
			}
			opened, err := cache.open()
			if err != nil {
				return err
			}
			j, err := job.Load(command.Context(), args[0], job.Execution{Cache: opened})
			if err != nil {
				return err
			}
			statuses, err := j.Explain(command.Context())
			if err == nil {
				print(command.OutOrStdout(), statuses)
			}
			return err
		},
	})
	cache.registerOptional(command)
	command.Flags().StringVar(&graph, "graph", "", "print the graph, as dot or mermaid")
	command.Flags().BoolVar(&asJSON, "json", false, "print the stages as JSON")
	command.RegisterFlagCompletionFunc(
		"graph",
		cobra.FixedCompletions([]string{"dot", "mermaid"}, cobra.ShellCompDirectiveNoFileComp),
	)
	return command
}

func printPlan(out io.Writer, statuses []engine.Status) {
	aligned := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	toRun := 0
	for _, s := range statuses {
		if s.WillRun {
			toRun++
			fmt.Fprintf(aligned, "will run\t%s: %s\n", reports.Printable(s.Stage.Name), reports.Printable(s.Reason))
		} else {
			fmt.Fprintf(aligned, "up to date\t%s\n", reports.Printable(s.Stage.Name))
		}
	}
	aligned.Flush()
	fmt.Fprintf(out, "%s: %d up to date, %d to run\n", words.Count(len(statuses), "stage"), len(statuses)-toRun, toRun)
}

func printPlanJSON(out io.Writer, statuses []engine.Status) {
	type stage struct {
		Name     string   `json:"name"`
		UpToDate bool     `json:"up_to_date"`
		Reason   string   `json:"reason,omitempty"`
		Key      string   `json:"key,omitempty"`
		Inputs   []string `json:"inputs"`
	}
	plan := struct {
		Format int     `json:"format"`
		Stages []stage `json:"stages"`
	}{Format: 1}
	for _, s := range statuses {
		row := stage{s.Stage.Name, !s.WillRun, s.Reason, s.Key, []string{}}
		for _, input := range inputsOf(s.Stage) {
			row.Inputs = append(row.Inputs, input.Name)
		}
		plan.Stages = append(plan.Stages, row)
	}
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	encoder.Encode(plan)
}

func inputsOf(stage *engine.Stage) (inputs []*engine.Stage) {
	seen := map[*engine.Stage]bool{nil: true}
	for _, input := range stage.Inputs {
		if !seen[input] {
			seen[input] = true
			inputs = append(inputs, input)
		}
	}
	return inputs
}

// graphSyntax is how one language writes a graph. Stages that will run are filled.
type graphSyntax struct {
	opening, node, willRun, edge, closing string
	escape                                *strings.Replacer
}

func printDot(out io.Writer, statuses []engine.Status) {
	graphSyntax{
		"digraph plan {\n  rankdir=LR\n  node [shape=box]\n",
		"  s%d [label=\"%s\"]%s\n",
		` [style=filled, fillcolor="#ffe2a8"]`,
		"  s%d -> s%d\n",
		"}\n",
		strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;"),
	}.print(
		out,
		statuses,
	)
}

func printMermaid(out io.Writer, statuses []engine.Status) {
	graphSyntax{
		"flowchart LR\n  classDef willRun fill:#ffe2a8,color:#000\n",
		"  s%d[\"%s\"]%s\n",
		":::willRun",
		"  s%d --> s%d\n",
		"",
		strings.NewReplacer(
			"#",
			"#35;",
			`"`,
			"#quot;",
			"<",
			"#lt;",
			">",
			"#gt;",
			"&",
			"#amp;",
			"`",
			"#96;",
		),
	}.print(
		out,
		statuses,
	)
}

func (g graphSyntax) print(out io.Writer, statuses []engine.Status) {
	fmt.Fprint(out, g.opening)
	ids := map[*engine.Stage]int{}
	for id, s := range statuses {
		ids[s.Stage] = id
		fmt.Fprintf(
			out,
			g.node,
			id,
			g.escape.Replace(reports.Printable(s.Stage.Name)),
			map[bool]string{true: g.willRun}[s.WillRun],
		)
		for _, input := range inputsOf(s.Stage) {
			fmt.Fprintf(out, g.edge, ids[input], id)
		}
	}
	fmt.Fprint(out, g.closing)
}
