// Evidence rewrites the tables of docs/validation.md from the results of the Monte Carlo specs.
// Run those specs first, and then this from the repository's root.
package main

import (
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"povpipe/reports"
	"povpipe/schema"
)

func main() {
	if err := rewrite("docs/validation.md", "specs/results"); err != nil {
		log.Fatal(err)
	}
}

func rewrite(path, folder string) error {
	results := map[string]*schema.Tables{}
	for _, spec := range []string{"barrett-donald-hsu-monte-carlo", "barrett-donald-bhattacharya-monte-carlo", "size-and-coverage"} {
		tables, err := reports.Read(os.DirFS(filepath.Join(folder, spec)))
		if err != nil {
			return err
		} else if len(tables.Simulations) == 0 {
			return fmt.Errorf("%s has no results: run `povpipe run specs/%s.yaml` first", folder, spec)
		}
		results[spec] = tables
	}
	sections, err := paperTables(
		slices.Concat(
			results["barrett-donald-hsu-monte-carlo"].Simulations,
			results["barrett-donald-bhattacharya-monte-carlo"].Simulations,
		),
	)
	if err != nil {
		return err
	}
	maps.Copy(sections, designTables(results["size-and-coverage"]))
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	for name, text := range sections {
		marked := regexp.MustCompile(`(?s)<!-- ` + name + ` -->.*?<!-- end -->`)
		if !marked.Match(page) {
			return fmt.Errorf("%s has no place marked for %s", path, name)
		}
		page = marked.ReplaceAllLiteral(page, []byte("<!-- "+name+" -->\n\n"+text+"\n<!-- end -->"))
	}
	return os.WriteFile(path, page, 0o666)
}

func tableRow(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

func tableHead(cells ...string) string {
	return tableRow(cells...) + tableRow(slices.Repeat([]string{"---"}, len(cells))...)
}

func percent(rate float64) string { return fmt.Sprintf("%.1f", 100*rate) }
