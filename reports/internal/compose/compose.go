// Package compose decides what a report says and shows. It reads result tables, and computes no statistic.
package compose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"povpipe/reports/internal/chart"
	"povpipe/reports/internal/document"
	"povpipe/schema"
)

// Medium bounds a document, so that a huge run still gives a small one.
type Medium struct {
	forPaper  bool
	tableRows int // in one table
	exhibits  int // figures, or tables, of one kind in one analysis
}

var (
	// Page is for reading.
	Page = Medium{tableRows: 200, exhibits: 30}
	// Paper is for the figures and tables that become files.
	Paper = Medium{forPaper: true, tableRows: 5000, exhibits: 200}
)

type blocks = []document.Block

type report struct {
	Medium
	*schema.Tables
	spec        *schema.Spec
	manifest    *schema.Manifest
	level       float64
	levels      map[estimand]*schema.IndexRow
	rowCounts   map[population]int
	headcounts  map[estimand]float64 // as read off TIP curves
	tests       []*test
	conclusions []*conclusion
	contraries  []string                 // those that the Findings on measures have given
	byMatter    map[matter][]*conclusion // made when first wanted
}

// Report writes up a run.
func Report(results *schema.Tables, spec *schema.Spec, manifest *schema.Manifest, medium Medium) *document.Document {
	r := &report{
		Medium:     medium,
		Tables:     results,
		spec:       spec,
		manifest:   manifest,
		level:      spec.Level.Or(0.95),
		headcounts: map[estimand]float64{},
	}
	r.indexLevels()
	r.tests = gatherTests(results)
	r.conclusions = r.conclude()
	sections := []document.Section{{Title: "Findings", Blocks: r.findings(), Essential: true}}
	for _, s := range resultSections() {
		sections = append(sections, document.Section{Title: s.title, Blocks: s.blocks(r)})
	}
	sections = append(sections,
		document.Section{Title: "Data", Blocks: r.data(), Essential: true},
		document.Section{Title: "Methods", Blocks: r.methods(), Essential: true},
		document.Section{Title: "Inputs", Blocks: r.inputs(), Essential: true},
	)
	return &document.Document{
		Title:    cmp.Or(spec.Title.Value, "Poverty and inequality"),
		Subtitle: r.subtitle(),
		Footer: fmt.Sprintf(
			"Made by povpipe %s with seed %d. The CSV and Parquet tables beside this file hold every result, unrounded.",
			manifest.Povpipe,
			manifest.Seed,
		),
		Sections: slices.DeleteFunc(sections, func(s document.Section) bool { return len(s.Blocks) == 0 }),
	}
}

func (r *report) subtitle() string {
	waves := distinct(pointers(r.Samples), func(row *schema.SampleRow) string { return row.Wave })
	waves = slices.DeleteFunc(waves, func(wave string) bool { return wave == "" })
	var parts []string
	for _, source := range r.spec.Sources {
		parts = append(parts, source.Value.Label.Value)
	}
	if len(waves) > 0 {
		parts = append(parts, count(len(waves), "wave")+": "+listed(waves, 6))
	}
	return joined(" · ", append(parts, r.percentLevel()+" confidence")...)
}

// population is whose welfare an estimate describes, whichever analysis asked for it.
type population struct{ where, welfare, wave, by, group string }

type estimand struct {
	population
	line, measure string
}

func (r *report) indexLevels() {
	r.levels = make(map[estimand]*schema.IndexRow, len(r.Indices))
	r.rowCounts = map[population]int{}
	for _, row := range pointers(r.Indices) {
		who := r.indexed(row.Subject)
		r.levels[estimand{who, row.Line, row.Measure}] = row
		r.rowCounts[who] = row.N
	}
}

func (r *report) indexed(s schema.Subject) population {
	analysis, _ := r.spec.Indices.Get(s.Analysis)
	return population{analysis.Where.Value, s.Welfare, s.Wave, s.By, s.Group}
}

// side is one of a compared pair, as indices would name it. A group within a group has no such name.
func side(where string, pair schema.Pair, label string) population {
	who := population{where, pair.Welfare, pair.Wave, pair.By, pair.Group}
	switch {
	case pair.Across == "wave":
		who.wave = label
	case pair.Across == "welfare":
		who.welfare = label
	case pair.By == "":
		who.by = pair.Across
		who.group = label
	default:
		return population{}
	}
	return who
}

// heading opens an analysis.
func heading(key string, scope schema.Scope) blocks {
	opening := blocks{document.Heading{Level: 3, Text: cmp.Or(scope.Label.Value, capitalised(spaced(key)))}}
	if scope.Where.IsSet() {
		opening = append(opening, document.Paragraph("Only rows where "+scope.Where.Value+"."))
	}
	return opening
}

// figures sets panels in as many figures as the medium takes.
func (r *report) figures(f document.Figure) (all blocks) {
	const onPage, onPaper = 9, 6
	switch {
	case len(f.Panels) == 0:
		return nil
	case !r.forPaper && len(f.Panels) > onPage:
		f.Caption = fmt.Sprintf("%s The first %d of %d charts.", f.Caption, onPage, len(f.Panels))
		f.Panels = f.Panels[:onPage]
		fallthrough
	case !r.forPaper:
		return blocks{f}
	}
	for panels := range slices.Chunk(first(f.Panels, onPaper*r.exhibits), onPaper) {
		f.Panels = panels
		all = append(all, f)
	}
	return all
}

// lastOpen shows the last of some like figures, which is of the latest wave, and folds the others away.
func (r *report) lastOpen(figures []document.Figure, source string) blocks {
	const mostOnPage = 6
	if len(figures) == 0 {
		return nil
	}
	shown := latest(figures, r.exhibits)
	if !r.forPaper {
		shown = latest(shown, mostOnPage)
	}
	var others blocks
	for _, figure := range shown[:len(shown)-1] {
		others = append(others, r.figures(figure)...)
	}
	if others == nil {
		return r.figures(last(shown))
	}
	return append(
		r.figures(last(shown)),
		document.Fold{
			Summary: count(len(shown)-1, "more figure") + " like this",
			Blocks:  append(others, leftOut(len(shown), len(figures), "figures", source)...),
		},
	)
}

// leftOut says how many exhibits the medium had no room for.
func leftOut(shown, total int, what, source string) blocks {
	if total <= shown {
		return nil
	}
	return blocks{
		document.Remark(fmt.Sprintf("%s of %s %s are shown; %s has them all.", whole(shown), whole(total), what, source)),
	}
}

// folded closes long tables, so that the figures carry the page.
func folded(summary string, content blocks) blocks {
	const mostOpenRows, mostPrintedRows = 30, 150
	var rows int
	for _, block := range content {
		if table, ok := block.(document.Table); ok {
			rows += len(table.Rows)
		}
	}
	if rows <= mostOpenRows {
		return content
	}
	return blocks{document.Fold{Summary: summary, Blocks: content, Long: rows > mostPrintedRows}}
}

// fileName joins the parts of an exhibit's name. Package reports makes it safe.
func fileName(parts ...string) string { return joined("-", parts...) }

func joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool {
		return part == ""
	}), separator)
}

func whole(n int) string { return chart.Fixed(float64(n), 0) }
