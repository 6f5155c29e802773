package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"povpipe/engine"
)

func cacheCommand() *cobra.Command {
	var flags cacheFlags
	command := &cobra.Command{
		Use:   "cache",
		Short: "Show or empty the cache",
		Args:  cobra.NoArgs,
		RunE:  func(*cobra.Command, []string) error { return badCall("say what to do: info or clean") },
	}
	flags.register(command)
	add := func(name, purpose string, do func(*engine.Cache) (string, error)) {
		command.AddCommand(
			&cobra.Command{
				Use:   name,
				Short: purpose,
				Args:  cobra.NoArgs,
				RunE: func(command *cobra.Command, _ []string) error {
					cache, err := flags.open()
					if err != nil {
						return err
					}
					report, err := do(cache)
					if err == nil {
						fmt.Fprintln(command.OutOrStdout(), report)
					}
					return err
				},
			},
		)
	}
	add("info", "Show where the cache is, and what it holds", func(cache *engine.Cache) (string, error) {
		entries, bytes, limit := cache.Usage()
		return fmt.Sprintf(
			"folder   %s\nentries  %d\nsize     %v\nlimit    %v",
			cache.Dir(),
			entries,
			byteSize(bytes),
			byteSize(limit),
		), nil
	})
	add(
		"clean",
		"Remove all that the cache holds, and nothing else in its folder",
		func(cache *engine.Cache) (string, error) {
			return "Emptied " + cache.Dir(), cache.Clean()
		},
	)
	return command
}
