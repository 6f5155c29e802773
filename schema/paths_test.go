package schema

import (
	"strings"
	"testing"
)

func TestAPathThatYAMLCannotReadGetsItsRemedy(t *testing.T) {
	for source, want := range map[string]string{
		`path: "data\hh.csv"`:        "not a backslash",
		`path: "data\hh_{wave}.csv"`: "not a backslash",
		`path: *.csv`:                "only {wave}",
		`path: {year}.csv`:           "only {wave}",
		`{path: hh_{year}.csv}`:      "only {wave}",
	} {
		_, err := Parse("spec.yaml", []byte("version: 1\nsources:\n  s:\n    "+source+"\n"))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", source, err)
		}
	}
}
