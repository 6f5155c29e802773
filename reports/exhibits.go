package reports

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"povpipe/reports/internal/chart"
	"povpipe/reports/internal/compose"
	"povpipe/reports/internal/document"
	"povpipe/reports/internal/paint"
	"povpipe/schema"
)

// exhibits are the report's figures and tables, each as a file in the formats that the spec asks for.
func exhibits(results *schema.Tables, spec *schema.Spec, manifest *schema.Manifest) (outputs []output) {
	figures := schema.Values(spec.Output.Figures)
	tables := schema.Values(spec.Output.Tables)
	latex := slices.Contains(tables, "latex")
	markdown := slices.Contains(tables, "markdown")
	if len(figures) == 0 && !latex && !markdown {
		return nil
	}
	figureNames, tableNames := names{}, names{}
	var latexPaths []string
	var latexTables [][]byte
	compose.Report(asStored(results), spec, manifest, compose.Paper).Walk(func(block document.Block) {
		switch block := block.(type) {
		case document.Figure:
			outputs = append(outputs, figureFiles("figures/"+figureNames.claim(block.Name), block, figures)...)
		case document.Table:
			if block.Name == "" {
				return
			}
			name := tableNames.claim(block.Name)
			if markdown {
				outputs = append(outputs, certain("tables/"+name+".md", block.Markdown))
			}
			if latex {
				content := block.LaTeX(name)
				latexPaths = append(latexPaths, "tables/"+name)
				latexTables = append(latexTables, content)
				outputs = append(outputs, certain("tables/"+name+".tex", func() []byte { return content }))
			}
		}
	})
	if latex {
		outputs = append(outputs, certain("tables.tex", func() []byte {
			return document.LaTeXDocument(latexPaths, latexTables)
		}))
	}
	return outputs
}

func figureFiles(path string, figure document.Figure, formats []string) (outputs []output) {
	sheet := func() *chart.Drawing { return chart.Sheet(figure.Title, figure.Panels) }
	if slices.Contains(formats, "svg") {
		outputs = append(outputs, certain(path+".svg", func() []byte { return sheet().SVG() }))
	}
	if slices.Contains(formats, "pdf") {
		outputs = append(outputs, output{path + ".pdf", func() ([]byte, error) { return paint.PDF(sheet()) }})
	}
	if slices.Contains(formats, "png") {
		outputs = append(outputs, output{path + ".png", func() ([]byte, error) { return paint.PNG(sheet()) }})
	}
	return outputs
}

// names are the file names taken in one folder.
type names map[string]bool

// claim makes a name that no label can turn into a path, and that is unique on any disk.
func (taken names) claim(wanted string) string {
	const mostBytes = 100
	plain := strings.Map(func(r rune) rune {
		switch {
		case r >= 'a' && r <= 'z' || r >= '0' && r <= '9' || r == '_':
			return r
		case unicode.Is(unicode.Mn, r):
			return -1
		}
		return ' '
	}, strings.ToLower(norm.NFD.String(wanted)))
	base := strings.Join(strings.Fields(plain[:min(len(plain), mostBytes)]), "-")
	name := base
	for n := 2; taken[name]; n++ {
		name = base + "-" + strconv.Itoa(n)
	}
	taken[name] = true
	return name
}
