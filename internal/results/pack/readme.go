package pack

import (
	"cmp"
	"fmt"
	"strings"

	"povpipe/internal/results/record"
)

// readme is written for a journal's data editor, who may never have heard of povpipe.
func readme(contents Contents, places layout) []byte {
	manifest := contents.Results.Manifest
	var out strings.Builder
	say := func(format string, args ...any) { fmt.Fprintf(&out, format+"\n", args...) }
	say("# Replication package: %s\n", code(cmp.Or(contents.Title, places.spec)))
	say(
		"The results were computed by povpipe %s from the specification %s, with seed %d. The package has format %d.",
		manifest.Povpipe,
		code(places.spec),
		manifest.Seed,
		manifest.Format,
	)
	say("povpipe is one program, and needs no other software or network access.\n")
	say("## Verify the results\n")
	if len(contents.Inputs) > 0 && !contents.WithData {
		say("First obtain the data files listed below, and put each at its place in this folder. Then, in this folder:\n")
	} else {
		say("In this folder:\n")
	}
	var command []string
	for _, setting := range places.variables {
		command = append(command, forShell(setting))
	}
	say("    %s\n", strings.Join(append(command, "povpipe verify", forShell(places.spec)), " "))
	say("This computes every table again from the data, changes no file, and compares each cell with the recorded one.")
	say(
		"Exit code 0 means that all agree, to a relative tolerance of %g, which allows for another processor's rounding.",
		record.DefaultTolerance,
	)
	say(
		"Exit code 3 means that some do not; the output names the cells, and says whether the data, " +
			"the specification or povpipe's version differs.",
	)
	say(
		"To write the results afresh, use `run` in place of `verify`. `sha256sum -c " +
			"SHA256SUMS` checks the package's own files.\n",
	)
	say("## Data\n")
	switch {
	case len(contents.Inputs) == 0:
		say("The specification reads no data file.\n")
	case contents.WithData:
		say("These files are included.\n")
	default:
		say("These files are **not included**. Their checksums identify the exact versions used.\n")
	}
	for i, input := range contents.Inputs {
		say("    %s  %s", contents.Results.InputSum(input.Name), oneLine(places.data[i]))
	}
	say("\n## Results\n")
	say(
		"They are in %s. Start with `report.html`. Each table is there as CSV and as "+
			"Parquet, and `%s` records how they were made.\n",
		code(places.results),
		record.ManifestName,
	)
	for _, output := range manifest.Outputs {
		say("    %s  %s", output.SHA256, oneLine(output.Name))
	}
	return []byte(out.String())
}

func oneLine(text string) string { return strings.NewReplacer("\n", " ", "\r", " ").Replace(text) }

// code keeps Markdown from reading anything into a text.
func code(text string) string { return "`" + strings.ReplaceAll(oneLine(text), "`", "'") + "`" }

func forShell(word string) string {
	if strings.Trim(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./=") == "" {
		return word
	}
	return "'" + strings.ReplaceAll(oneLine(word), "'", `'\''`) + "'"
}
