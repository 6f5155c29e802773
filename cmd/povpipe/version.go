package main

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"povpipe/internal/run/job"
)

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print povpipe's version",
		Args:  cobra.NoArgs,
		Run: func(command *cobra.Command, _ []string) {
			fmt.Fprintf(
				command.OutOrStdout(),
				"povpipe %s (%s, %s/%s)\n",
				job.Version,
				runtime.Version(),
				runtime.GOOS,
				runtime.GOARCH,
			)
		},
	}
}
