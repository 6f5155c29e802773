package povpipe_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"povpipe"
)

func TestRunTellsErrorsApart(t *testing.T) {
	dir := t.TempDir()
	spec := filepath.Join(dir, "spec.yaml")
	os.WriteFile(spec, []byte(`version: 1
sources: {s: {path: d.csv}}
welfare: {y: {value: y}}
indices: {i: {measures: mean}}
expect: {table: indices, values: {estimate: 3}}
`), 0o666)
	options := povpipe.Options{Cache: filepath.Join(dir, "cache")}
	if _, err := povpipe.Run(t.Context(), spec, options); !povpipe.IsInputError(err) {
		t.Errorf("without its data: %v", err)
	}
	os.WriteFile(filepath.Join(dir, "d.csv"), []byte("y\n1\n3\n"), 0o666)
	results, err := povpipe.Run(t.Context(), spec, options)
	if !errors.Is(err, povpipe.ErrExpectation) || povpipe.IsInputError(err) || results.Indices[0].Estimate != 2 {
		t.Errorf("with a missed expectation: %v", err)
	}
}

func TestRunStopsAtAWarningThatTheSpecLists(t *testing.T) {
	dir := t.TempDir()
	spec := filepath.Join(dir, "spec.yaml")
	os.WriteFile(filepath.Join(dir, "d.csv"), []byte("id,y\n1,1\n2,\n3,3\n"), 0o666)
	os.WriteFile(spec, []byte(`version: 1
sources: {s: {path: d.csv}}
welfare: {y: {value: y}}
indices: {i: {measures: mean}}
warnings: {error: all}
`), 0o666)
	results, err := povpipe.Run(t.Context(), spec, povpipe.Options{})
	if results != nil || !povpipe.IsInputError(err) || !strings.Contains(err.Error(), "[welfare_missing]") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(filepath.Join(dir, "results", "spec")); err == nil {
		t.Error("the run left a result folder")
	}
}
