package job

import (
	"strings"
	"testing"

	"povpipe/internal/base/note"
	"povpipe/schema"
)

func stopOf(t *testing.T, specText string, code note.Code) error {
	spec, err := schema.Parse("spec.yaml", []byte(strings.ReplaceAll(specText, "CODE", string(code))))
	if err != nil {
		t.Fatal(err)
	}
	warning := schema.WarningRow{About: "source s, wave 2", Code: string(code), Note: "odd", Private: "id 1207"}
	j := &Job{SpecPath: "spec.yaml", Spec: spec}
	return j.stopAt(&schema.Tables{Warnings: []schema.WarningRow{warning}})
}

func TestWhichWarningsStopARun(t *testing.T) {
	for _, code := range note.Codes() {
		isGrave := code.Entry().IsGrave
		for spec, stops := range map[string]bool{
			"version: 1":                                      false,
			"version: 1\nwarnings: {error: CODE}":             true,
			"version: 1\nwarnings: {error: all}":              true,
			"version: 2":                                      isGrave,
			"version: 2\nwarnings: {error: []}":               isGrave,
			"version: 2\nwarnings: {allow: CODE}":             false,
			"version: 2\nwarnings: {error: all, allow: CODE}": false,
		} {
			if err := stopOf(t, spec, code); (err != nil) != stops || stops && !IsInputError(err) {
				t.Errorf("%s in %q: %v", code, spec, err)
			}
		}
	}
}

func TestAGraveStopNamesThePlaceTheRemedyAndTheWayRound(t *testing.T) {
	err := stopOf(t, "version: 2", note.LabelsMoved)
	for _, want := range []string{
		"spec.yaml: source s, wave 2: odd (id 1207) [labels_moved]",
		note.LabelsMoved.Entry().Remedy,
		"warnings: {allow: [labels_moved]}",
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
