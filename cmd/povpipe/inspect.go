package main

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/profile"
	"povpipe/internal/data/source"
	"povpipe/internal/data/starter"
	"povpipe/schema"
)

func inspectCommand() *cobra.Command {
	var options source.Options
	var allLabels bool
	command := &cobra.Command{
		Use:   "inspect FILE...",
		Short: "Show a data file's columns, types, labels and missing values",
		Long: "Reads a file as a run would, and shows what was detected and a summary of each " +
			"column. It shows real values from the file.",
		Example: `  povpipe inspect households.dta
  povpipe inspect survey.zip/data/persons.csv --decimal ,`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("give the path of a data file, as in: povpipe inspect households.dta")
			}
			return nil
		},
		RunE: func(command *cobra.Command, args []string) error {
			mostLabels, separator := 8, ""
			if allLabels {
				mostLabels = math.MaxInt
			}
			var failures []error
			for _, path := range dataPaths(args) {
				file, err := profile.Read(command.Context(), path, options)
				if command.Context().Err() != nil {
					return command.Context().Err()
				} else if err != nil {
					failures = append(failures, asProblem(err))
					continue
				}
				fmt.Fprint(command.OutOrStdout(), separator, file.Text(mostLabels))
				separator = "\n"
			}
			return errors.Join(failures...)
		},
	}
	command.Flags().BoolVar(&allLabels, "all-labels", false, "show every value label, not only a column's first 8")
	registerFileOptions(command, &options)
	return command
}

// registerFileOptions adds a flag for each key of a spec that overrules detection.
func registerFileOptions(command *cobra.Command, options *source.Options) {
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&options.Format, "format", "", "overrule the detected format: "+strings.Join(source.Formats(), ", "))
	flags.StringVar(&options.Encoding, "encoding", "", "overrule the detected encoding, as in windows-1251")
	flags.StringVar(&options.Delimiter, "delimiter", "", "overrule the detected delimiter")
	flags.StringVar(&options.Decimal, "decimal", "", "overrule the detected decimal mark")
	flags.StringVar(&options.Thousands, "thousands", "", "overrule the detected thousands separator, or none")
	flags.StringVar(&options.Sheet, "sheet", "", "the worksheet, or the data set of a transport file, to read")
}

// dataPaths puts its files in place of a path with {wave}, and of an archive or folder of separate tables.
func dataPaths(args []string) (paths []string) {
	for _, arg := range args {
		found := []string{arg}
		if members := source.DataFiles(arg); len(members) > 0 {
			found = nil
			for _, member := range members {
				found = append(found, filepath.Join(arg, member))
			}
		} else if matches := starter.Matching(arg); len(matches) > 0 {
			found = matches
		}
		for _, path := range found {
			path = filepath.Clean(path)
			if !slices.Contains(paths, path) {
				paths = append(paths, path)
			}
		}
	}
	return paths
}

var specKeyInHint = regexp.MustCompile("`(format|encoding|delimiter|decimal|thousands|sheet)(:( [^`]*)|)`")

// asProblem words a reader's error for a command that has flags where a spec has keys.
func asProblem(err error) error {
	var fault *frame.DataError
	if !errors.As(err, &fault) {
		return err
	}
	hint := strings.NewReplacer(", which is relative to the spec,", "", " to the source", "", "the source's ", "").
		Replace(fault.Hint)
	return schema.Problem{Message: fault.Message, Hint: specKeyInHint.ReplaceAllString(hint, "`--$1$3`")}
}
