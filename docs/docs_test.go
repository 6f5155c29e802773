// Package docs_test holds the manual to the product.
package docs_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"povpipe"
	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/schema"
)

var update = flag.Bool("update", false, "rewrite the tables of measures.md and warnings.md")

func pages(t *testing.T) map[string]string {
	paths, _ := filepath.Glob("*.md")
	all := map[string]string{}
	for _, path := range append(paths, "../README.md") {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		all[path] = string(content)
	}
	return all
}

// A block that starts with the version is run on the quickstart's data. Any other is a fragment, whose keys are checked.
func TestSpecsInTheDocs(t *testing.T) {
	for page, text := range pages(t) {
		for i, block := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(text, -1) {
			t.Run(fmt.Sprint(filepath.Base(page), i), func(t *testing.T) {
				if spec := block[1]; strings.HasPrefix(spec, "version: ") {
					run(t, spec)
				} else {
					checkFragment(t, spec)
				}
			})
		}
	}
}

func run(t *testing.T, spec string) {
	folder := t.TempDir()
	path := filepath.Join(folder, "spec.yaml")
	if err := errors.Join(os.CopyFS(filepath.Join(folder, "data"), os.DirFS("../examples/quickstart/data")), os.WriteFile(path, []byte(spec), 0o666)); err != nil {
		t.Fatal(err)
	}
	if _, err := povpipe.Run(t.Context(), path, povpipe.Options{}); err != nil {
		t.Error(err)
	}
}

func checkFragment(t *testing.T, fragment string) {
	var problems schema.Problems
	_, err := schema.Parse("fragment", []byte(fragment))
	errors.As(err, &problems)
	for _, problem := range problems {
		if !strings.HasSuffix(problem.Message, "is missing") {
			t.Error(problem)
		}
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	for page, text := range pages(t) {
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`).FindAllStringSubmatch(text, -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			content, _ := os.ReadFile(target)
			heading := regexp.MustCompile(`(?im)^#+ ` + strings.ReplaceAll(link[2], "-", `\W+`) + `$`)
			if _, err := os.Stat(target); err != nil || link[2] != "" && !heading.Match(content) {
				t.Errorf("%s: %s leads nowhere", page, link[0])
			}
		}
	}
}

func TestEveryKeyAndTableIsDocumented(t *testing.T) {
	var manual string
	for _, text := range pages(t) {
		manual += text
	}
	seen := map[reflect.Type]bool{}
	var visit func(reflect.Type)
	visit = func(kind reflect.Type) {
		if kind.Kind() == reflect.Slice {
			visit(kind.Elem())
		}
		if kind.Kind() != reflect.Struct || seen[kind] {
			return
		}
		seen[kind] = true
		for _, field := range reflect.VisibleFields(kind) {
			name, _, _ := strings.Cut(field.Tag.Get("json")+field.Tag.Get("table")+field.Tag.Get("column"), ",")
			if name != "" && name != "-" && !regexp.MustCompile("[`{,|] ?"+name+"( ?[`:,|}]|\\.)").MatchString(manual) {
				t.Errorf("%s of %s is not in the manual", name, kind)
			}
			visit(field.Type)
		}
	}
	visit(reflect.TypeFor[schema.Spec]())
	visit(reflect.TypeFor[schema.Tables]())
}

func TestMeasuresPageMatchesTheEngine(t *testing.T) {
	var tables strings.Builder
	for _, section := range []struct {
		heading   string
		needsLine bool
	}{{"Measures with a line", true}, {"Measures without a line", false}} {
		fmt.Fprintf(&tables, "## %s\n\n| measure | what it is | formula |\n| --- | --- | --- |\n", section.heading)
		for _, m := range measure.Measures() {
			if m.NeedsLine == section.needsLine {
				fmt.Fprintf(&tables, "| `%s` | %s | `%s` |\n", m.Usage(), m.Summary, m.Formula)
			}
		}
		tables.WriteString("\n")
	}
	tables.WriteString("## Curves\n\n| curve | x | what it is | formula |\n| --- | --- | --- | --- |\n")
	for _, c := range measure.Curves() {
		fmt.Fprintf(&tables, "| `%s` | %s | %s | `%s` |\n", c.Usage(), c.Axis, c.Summary, c.Formula)
	}
	checkGenerated(t, "measures.md", "## ", tables.String())
}

func TestWarningsPageMatchesTheCatalogue(t *testing.T) {
	var tables strings.Builder
	escape := strings.NewReplacer("|", `\|`).Replace
	for _, section := range []struct {
		heading string
		isGrave bool
	}{{"Grave codes", true}, {"Other codes", false}} {
		fmt.Fprintf(&tables, "## %s\n\n| code | what it says | cause | remedy |\n", section.heading)
		tables.WriteString("| --- | --- | --- | --- |\n")
		for _, code := range note.Codes() {
			e := code.Entry()
			if e.IsGrave == section.isGrave {
				cells := []any{code, escape(e.Outline()), escape(e.Cause), escape(e.Remedy)}
				fmt.Fprintf(&tables, "| `%s` | %s | %s | %s |\n", cells...)
			}
		}
		tables.WriteString("\n")
	}
	checkGenerated(t, "warnings.md", "## Grave codes", strings.TrimSuffix(tables.String(), "\n"))
}

// checkGenerated holds the end of a page, from a heading on, to what the code generates.
func checkGenerated(t *testing.T, name, heading, generated string) {
	page := pages(t)[name]
	introduction, _, _ := strings.Cut(page, heading)
	want := introduction + generated
	if *update {
		if err := os.WriteFile(name, []byte(want), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if page != want {
		t.Errorf("%s is out of date: run go test ./docs -run Page -update", name)
	}
}
