// Evidence rewrites the tables of docs/validation.md from the results of the Monte Carlo specs.
// Run those specs first, and then this from the repository's root. A table whose results are absent is left alone.
package main

import (
	"errors"
	"fmt"
	"io/fs"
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

// readResults is nil for a spec that has not been run.
func readResults(folder, spec string) (*schema.Tables, error) {
	folder = filepath.Join(folder, spec)
	if _, err := os.Stat(folder); errors.Is(err, fs.ErrNotExist) {
		log.Printf("specs/%s.yaml has not been run, so its tables stay as they are", spec)
		return nil, nil
	}
	return reports.Read(os.DirFS(folder))
}

// sectionsFrom makes the tables for which there are results.
func sectionsFrom(folder string) (map[string]string, error) {
	hsu, errHsu := readResults(folder, "barrett-donald-hsu-monte-carlo")
	bhattacharya, errBhattacharya := readResults(folder, "barrett-donald-bhattacharya-monte-carlo")
	robust, errRobust := readResults(folder, "size-and-coverage")
	classic, errClassic := readResults(folder, "classic-inference")
	if err := errors.Join(errHsu, errBhattacharya, errRobust, errClassic); err != nil {
		return nil, err
	}
	sections := map[string]string{}
	if robust != nil {
		maps.Copy(sections, designTables(robust))
	}
	if robust != nil && classic != nil {
		sections["classic"] = classicTable(classic, robust)
	}
	if hsu != nil && bhattacharya != nil {
		papers, err := paperTables(slices.Concat(hsu.Simulations, bhattacharya.Simulations))
		if err != nil {
			return nil, err
		}
		maps.Copy(sections, papers)
	}
	return sections, nil
}

func rewrite(path, folder string) error {
	sections, err := sectionsFrom(folder)
	if err != nil {
		return err
	}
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
