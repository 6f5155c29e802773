package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"povpipe/internal/run/job"
)

func packCommand() *cobra.Command {
	var out, archive string
	var withData bool
	command := takesSpec(&cobra.Command{
		Use:   "pack SPEC",
		Short: "Write a replication package: spec, results, checksums and a README",
		Long: `Writes a zip archive that povpipe verify can check anywhere. The same contents always give the same bytes.
The data is left out unless you ask for it. If the recorded results are out of date, it exits 3.`,
		Example: "  povpipe pack spec.yaml --with-data --archive package.zip",
		RunE: func(command *cobra.Command, args []string) error {
			path := cmp.Or(archive, job.ArchiveName(args[0]))
			if !strings.HasSuffix(strings.ToLower(path), ".zip") {
				return badCall("the archive is a zip file, so its name must end in .zip")
			}
			err := writeWhole(path, func(file *bufio.Writer) error {
				return job.Pack(command.Context(), file, args[0], out, withData)
			})
			if stale := new(job.Stale); errors.As(err, &stale) {
				return differs(stale.Error())
			} else if err != nil {
				return err
			}
			fmt.Fprintln(
				command.OutOrStdout(),
				"Wrote",
				path+",",
				map[bool]string{true: "with", false: "without"}[withData],
				"the data",
			)
			return nil
		},
	})
	registerOut(command, &out)
	command.Flags().
		StringVar(&archive, "archive", "", "the `file` to write (default <spec's name>-replication.zip beside the spec)")
	command.Flags().BoolVar(&withData, "with-data", false, "include the data files; check first that you may share them")
	return command
}

// writeWhole leaves an earlier file as it was unless the new one is complete.
func writeWhole(path string, write func(*bufio.Writer) error) error {
	partial := path + ".partial-" + strconv.Itoa(os.Getpid())
	file, unwritable := os.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if unwritable != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(unwritable))
	}
	defer os.Remove(partial)
	buffered := bufio.NewWriter(file)
	if err := errors.Join(write(buffered), buffered.Flush(), file.Close()); err != nil {
		return err
	}
	return os.Rename(partial, path)
}
