package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"povpipe/internal/base/words"
	"povpipe/internal/data/source"
	"povpipe/internal/data/starter"
	"povpipe/schema"
)

func initCommand() *cobra.Command {
	var out, template string
	var options source.Options
	command := &cobra.Command{
		Use:   "init FILE... | --template NAME",
		Short: "Write a first spec, from your data files or from a template",
		Long: `Given data files, writes a commented spec with every guess marked GUESS. Where the data do not settle
a choice that moves the results, it writes CHOOSE(a | b), and the spec runs once you have chosen. Files
with the same columns become waves, and others are joined if a key is found. It never overwrites a file.

A template comes with the synthetic data that it needs:

` + templateList(),
		Example: `  povpipe init households_2022.dta households_2023.dta
  povpipe init households.sav persons.sav --out poverty.yaml
  povpipe init --template quickstart`,
		RunE: func(command *cobra.Command, args []string) error {
			switch hasTemplate := command.Flags().Changed("template"); {
			case hasTemplate == (len(args) > 0):
				return badCall("give either data files, or --template with one of:\n%s", templateList())
			case hasTemplate && options != source.Options{}:
				return badCall("a template takes no flag but --out")
			}
			out = specPath(out)
			if _, err := os.Lstat(out); err == nil && out != "-" {
				return errInTheWay(out)
			} else if len(args) == 0 {
				return initFromTemplate(command, template, out)
			}
			return initFromFiles(command, dataPaths(args), options, out)
		},
	}
	command.Flags().
		StringVarP(&out, "out", "o", "spec.yaml", "the spec to write, a folder for it, or - for standard output")
	command.Flags().
		StringVar(&template, "template", "", "write this ready-made spec, and its sample data in data/ beside it")
	registerFileOptions(command, &options)
	var names []string
	for _, t := range starter.Templates() {
		names = append(names, t.Name)
	}
	command.RegisterFlagCompletionFunc("template", cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp))
	return command
}

// specPath takes a name with no extension for a folder.
func specPath(out string) string {
	info, err := os.Stat(out)
	if out != "-" && (err == nil && info.IsDir() || filepath.Ext(out) == "") {
		return filepath.Join(out, "spec.yaml")
	}
	return out
}

func templateList() string {
	templates := starter.Templates()
	width := 0
	for _, t := range templates {
		width = max(width, len(t.Name))
	}
	var lines []string
	for _, t := range templates {
		lines = append(lines, fmt.Sprintf("  %-*s  %s", width, t.Name, t.Title))
	}
	return strings.Join(lines, "\n")
}

func initFromFiles(command *cobra.Command, paths []string, options source.Options, out string) error {
	guess, err := starter.FromFiles(command.Context(), paths, options)
	if err != nil {
		return asProblem(err)
	}
	spec := guess.Spec(filepath.Dir(out))
	if out == "-" {
		_, err = command.OutOrStdout().Write(spec)
		return err
	} else if err := writeNew(out, spec); err != nil {
		return err
	}
	next := "Check each line marked GUESS"
	if guess.NeedsChoices() {
		next = "Replace each CHOOSE, check each line marked GUESS"
	}
	fmt.Fprintf(command.OutOrStdout(), "Wrote %s, with these guesses:\n%s", out, guess.Summary())
	fmt.Fprintf(command.OutOrStdout(), "%s, then: povpipe run %s\n", next, out)
	return nil
}

func initFromTemplate(command *cobra.Command, name, out string) error {
	spelling := strings.NewReplacer("_", "-", ".yaml", "")
	templates := starter.Templates()
	place := slices.IndexFunc(templates, func(t starter.Template) bool {
		return strings.EqualFold(spelling.Replace(t.Name), spelling.Replace(name))
	})
	if place < 0 {
		return badCall("there is no template %q; choose from:\n%s", name, templateList())
	}
	template := templates[place]
	if out == "-" {
		_, err := command.OutOrStdout().Write(template.Spec)
		return err
	}
	// Every file is checked before any is written. Sample data that another template left is shared.
	var absent []starter.DataFile
	for _, data := range template.SampleData() {
		data.Path = filepath.Join(filepath.Dir(out), filepath.FromSlash(data.Path))
		if present, err := os.ReadFile(data.Path); errors.Is(err, fs.ErrNotExist) {
			absent = append(absent, data)
		} else if !bytes.Equal(present, data.Content) {
			return errInTheWay(data.Path)
		}
	}
	for _, file := range append(absent, starter.DataFile{Path: out, Content: template.Spec}) {
		if err := writeNew(file.Path, file.Content); err != nil {
			return err
		}
	}
	written := out
	if len(absent) > 0 {
		written += ", and " + words.Count(len(absent), "file") + " of synthetic data in " + filepath.Dir(absent[0].Path)
	}
	fmt.Fprintf(command.OutOrStdout(), "Wrote %s.\nNext: povpipe run %s\n", written, out)
	return nil
}

func errInTheWay(path string) error {
	return schema.Problem{
		Message: path + " exists, and init never overwrites a file",
		Hint:    "move it away, or choose another place with --out",
	}
}

// writeNew leaves nothing behind if it fails.
func writeNew(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return errInTheWay(path)
	} else if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err = errors.Join(err, file.Close()); err != nil {
		os.Remove(path)
	}
	return err
}
