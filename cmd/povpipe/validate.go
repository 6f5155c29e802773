package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"povpipe/internal/base/words"
	"povpipe/internal/run/job"
	"povpipe/schema"
)

func validateCommand() *cobra.Command {
	return takesSpec(&cobra.Command{
		Use:   "validate SPEC",
		Short: "Check a spec, and that its files have the columns it names",
		Long:  "Reports every mistake in a spec at once. It reads the files' headers, not their rows, and writes nothing.",
		RunE: func(command *cobra.Command, args []string) error {
			j, err := job.Load(command.Context(), args[0], job.Execution{})
			if err == nil {
				fmt.Fprintf(
					command.OutOrStdout(),
					"%s is valid: %s, %s\n",
					args[0],
					words.Count(len(j.Plan.Inputs), "data file"),
					words.Count(len(j.Plan.Graph.Stages()), "stage"),
				)
			}
			return err
		},
	})
}

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the spec's JSON Schema, for completion in an editor",
		Example: `  povpipe schema > povpipe.schema.json
  # then start the spec with:  # yaml-language-server: $schema=povpipe.schema.json`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			content, err := schema.JSONSchema()
			if err == nil {
				_, err = fmt.Fprintf(command.OutOrStdout(), "%s\n", content)
			}
			return err
		},
	}
}
