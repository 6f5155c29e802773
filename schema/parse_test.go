package schema

import (
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const sample = `version: 1
sources:
  s:
    path: data/{wave}.csv
    design: {weight: w, strata: NO}
    derive: {a: x + 1, b: a * 2}
    waves:
      2020.10: {derive: {a: y}, design: {cluster: [psu]}}
      007:
welfare:
  base: &base {value: b, deflator: {2022: 0.93}}
  floored: {<<: *base, floor: 1}
lines: {low: 0.6 * median}
comparisons:
  c: {across: wave, pairs: [2020.10, 007], measures: gini}
`

func mustParse(t *testing.T, text string) *Spec {
	t.Helper()
	spec, err := Parse("spec.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

func asJSON(value any) string {
	content, _ := json.Marshal(value)
	return string(content)
}

func TestParseKeepsWhatWasTyped(t *testing.T) {
	spec := mustParse(t, sample)
	source := spec.Sources[0].Value
	for got, want := range map[string]string{
		asJSON(source.Waves.Keys()):       `["2020.10","007"]`,
		asJSON(source.InWave("2020.10")):  `{"path":"data/{wave}.csv","derive":{"a":"y","b":"a * 2"},"design":{"weight":"w","strata":["NO"],"cluster":["psu"]}}`,
		asJSON(source.InWave("007")):      asJSON(source.Data),
		asJSON(spec.Welfare[1].Value):     `{"value":"b","deflator":{"2022":"0.93"},"floor":1}`,
		asJSON(spec.Lines):                `{"low":{"value":"0.6 * median"}}`,
		asJSON(spec.Comparisons[0].Value): `{"across":"wave","pairs":[["2020.10","007"]],"measures":["gini"]}`,
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSpecReadsTheSameHoweverItWasSaved(t *testing.T) {
	want := asJSON(mustParse(t, sample))
	windows := strings.ReplaceAll(sample, "\n", "\r\n")
	little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows)
	big, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(sample)
	for name, text := range map[string]string{"marked": "\ufeff" + windows, "little-endian": little, "big-endian": big, "as JSON": want, "with markers": "---\n" + sample + "...\n"} {
		if got := asJSON(mustParse(t, text)); got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestMistakesOfShape(t *testing.T) {
	bomb := "version: 1\ntitle: &a0 {x: 1}\nlines:\n"
	for _, level := range "123456789" {
		bomb += "  l" + string(level) + ": &a" + string(level) + " {<<: [" + strings.Repeat("*a"+string(level-1)+", ", 9) + "]}\n"
	}
	for text, want := range map[string]string{
		"":                                    "the spec is empty",
		"- a":                                 "expected keys and values",
		"title: x":                            `the key "version" is missing`,
		"version: 3":                          "reads versions up to 2, not 3",
		"version: 1\nsorces: {}":              "spec.yaml:2:1: unknown key \"sorces\"\n    2 | sorces: {}\n      | ^\n   did you mean \"sources\"?",
		"version: 1\nseed: 1.5":               "expected a whole number",
		"version: 1\nlevel: .nan":             "expected a number",
		"version: 1\nseed: 1\nseed: 2":        "given twice, first on line 2",
		"version: 1\nlines:\n":                "has no value",
		"version: 1\n---\nversion: 1":         "a second YAML document",
		"version: 1\nlines:\n\ta: 1":          "spaces, not tabs",
		"version: 1\ntitle: a ? b : c":        "in quotes",
		"version: 1\ntitle: !missing(x)":      "leading !",
		"version: 1\ntitle: ! x":              "leading !",
		"version: 1\nlines: {a: max(1, 2)}":   "cuts this expression at its comma",
		"version: 1\ndensity: {kernel: gaus}": "gaussian",
		"version: 1\ntitle: caf\xe9":          "line 2 is not UTF-8",
		"PAR1\x00\x00\x01":                    "not text",
		"version: 1\nlines: &a {<<: *a}":      "aliases",
		bomb:                                  "aliases expand",

		"version: 1\ntitle: &a " + strings.Repeat("x", 1<<16) + "\nindices: {i: {by: [" + strings.Repeat("*a, ", 1000) + "]}}": "aliases expand",

		"version: 1\nsources:\n  s:\n    decimal: ,\n":                            "put the character in quotes",
		"version: 1\nlines:\n  a: 1\n  b:\n    value: 2\n   wave: 3\n  c: 4":      "spec.yaml:6:4: not valid YAML",
		"version: 1\ntitle:\u00a0x\nseed: 1\nlevel: 2":                            "no-break space",
		"version: 1\nsources: {s: {path: a_{wave}.csv}}":                          "put a path with {wave}",
		"version: 1\nindices: {i: {measures: [gap, bourguignon_fields(2, 0.1)]}}": `put it in quotes: "bourguignon_fields(2, 0.1)"`,
	} {
		if _, err := Parse("spec.yaml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", text, err, want)
		}
	}
}

func TestJSONSchemaDescribesEveryKey(t *testing.T) {
	content, err := JSONSchema()
	if err != nil {
		t.Fatal(err)
	}
	var root struct {
		Properties map[string]struct {
			Description          string
			AdditionalProperties json.RawMessage
		}
	}
	if err := json.Unmarshal(content, &root); err != nil {
		t.Fatal(err)
	}
	for _, key := range keysOf(reflect.TypeFor[Spec]()) {
		if root.Properties[key.name].Description == "" {
			t.Errorf("%s is not described", key.name)
		}
	}
	if sources := string(root.Properties["sources"].AdditionalProperties); !strings.Contains(sources, `"certainty"`) || !strings.Contains(sources, `"additionalProperties": false`) {
		t.Error("a source's choices are missing, or unknown keys are allowed")
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Add([]byte("version: 1\nlines: &a {<<: [*a], ? [x] : !!str 1}"))
	f.Fuzz(func(t *testing.T, content []byte) {
		spec, err := Parse("spec.yaml", content)
		if err != nil {
			if !errors.As(err, new(Problems)) || !strings.HasPrefix(err.Error(), "spec.yaml") {
				t.Fatalf("an error without a place: %v", err)
			}
		} else if _, err := json.Marshal(spec); err != nil {
			t.Fatal(err)
		}
	})
}
