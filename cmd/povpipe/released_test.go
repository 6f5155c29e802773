package main

import (
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"povpipe/schema"
)

// surface lists each command, each flag with its type and default, and each column of each table.
func surface() (lines []string) {
	var visit func(command *cobra.Command)
	visit = func(command *cobra.Command) {
		lines = append(lines, "command "+command.CommandPath())
		command.LocalFlags().VisitAll(func(f *pflag.Flag) {
			lines = append(lines, fmt.Sprintf("flag %s --%s %q %s %q", command.CommandPath(), f.Name, f.Shorthand, f.Value.Type(), f.DefValue))
		})
		for _, child := range command.Commands() {
			visit(child)
		}
	}
	visit(rootCommand())
	for table := range reflect.TypeFor[schema.Tables]().Fields() {
		for _, field := range reflect.VisibleFields(table.Type.Elem()) {
			if column := field.Tag.Get("column"); column != "" {
				lines = append(lines, fmt.Sprintf("column %s.%s %s %q", table.Tag.Get("table"), column, field.Type, field.Tag.Get("type")))
			}
		}
	}
	return lines
}

// The file lists what has been released. Lines may be added at a release, and none is ever changed or removed.
func TestWhatWasReleasedIsStillThere(t *testing.T) {
	released, err := os.ReadFile("testdata/released.txt")
	if err != nil || len(released) == 0 {
		t.Fatal("no list of what was released:", err)
	}
	now := surface()
	for line := range strings.Lines(string(released)) {
		if line = strings.TrimSpace(line); !slices.Contains(now, line) {
			t.Errorf("gone or changed: %s", line)
		}
	}
}
