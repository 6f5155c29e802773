package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"povpipe/internal/run/job"
)

func reportCommand() *cobra.Command {
	var specPath string
	command := &cobra.Command{
		Use:   "report DIR",
		Short: "Rebuild the report, figures and formatted tables of a result folder",
		Long:  "Works from the folder's Parquet tables and manifest alone, so it needs no microdata.",
		Example: `  povpipe report results/spec
  povpipe report results/spec --spec spec.yaml   # after editing title, labels or output`,
		Args:              takesFolders(1, "one result folder, as in: povpipe report results/spec"),
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: func(command *cobra.Command, args []string) error {
			tell := func(message string) { printLines(command.ErrOrStderr(), []string{"povpipe: " + message}) }
			outcome, err := job.Redraw(command.Context(), args[0], specPath, job.Execution{Notice: tell})
			if err != nil {
				return err
			}
			for _, caution := range outcome.Cautions {
				tell(caution)
			}
			if outcome.Changed {
				fmt.Fprintln(command.OutOrStdout(), "Rebuilt the report in", outcome.Dir)
			} else {
				fmt.Fprintln(command.OutOrStdout(), "The report in", outcome.Dir, "is up to date")
			}
			return nil
		},
	}
	command.Flags().
		StringVar(&specPath, "spec", "", "take the title, labels and output formats from this `spec`, "+
			"which must otherwise be the recorded one")
	command.MarkFlagFilename("spec", "yaml", "yml")
	return command
}
