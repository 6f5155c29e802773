package compose

import (
	"fmt"
	"slices"
	"strings"

	"povpipe/reports/internal/document"
	"povpipe/schema"
)

type (
	cell   = document.Cell
	column = document.Column
)

func labelColumn(title string) column  { return column{Title: title} }
func numberColumn(title string) column { return column{Title: title, Kind: document.Number} }
func proseColumn(title string) column  { return column{Title: title, Kind: document.Prose} }

func text(value string) cell { return cell{Text: value} }

// table gathers rows up to the medium's limit, and the footnotes that their cells call for.
type table struct {
	document.Table
	source    string // the file that has every row
	room      int
	omitted   int
	section   string
	flags     string
	footnotes footnotes
}

func (r *report) newTable(name, title, source string, columns ...column) *table {
	return &table{Table: document.Table{Name: name, Title: title, Columns: columns}, source: source, room: r.tableRows}
}

// add puts a row under a heading, which may be empty. cells is called only if there is room.
func (t *table) add(section string, cells func() []cell) {
	t.room--
	if t.room < 0 {
		t.omitted++
		return
	}
	if section != t.section && section != "" {
		t.Rows = append(t.Rows, document.Row{Heading: section})
	}
	t.section, t.Rows = section, append(t.Rows, document.Row{Cells: cells()})
}

// estimate is a cell with its standard error, flags and footnote. rows is 0 where it is not known.
func (t *table) estimate(i schema.Interval, u unit, rows int, note string) cell {
	shown := u.round(i)
	marks := flags(i, u, rows)
	if !strings.Contains(t.flags, marks) {
		t.flags += marks
	}
	return cell{Text: shown.estimate, StdError: shown.stdError, Marks: marks + t.mark(note)}
}

func (t *table) mark(note string) string { return t.footnotes.mark(note, t.source) }

// finish is nothing if the table has no rows. legend says how to read the cells.
func (t *table) finish(legend string) blocks {
	if len(t.Rows) == 0 {
		return nil
	}
	notes := slices.Concat([]string{legend}, flagNotes(t.flags), t.footnotes.sentences())
	if t.omitted > 0 {
		notes = append(notes, fmt.Sprintf("%s left out here; %s has them all.", count(t.omitted, "more row"), t.source))
	}
	t.Note = joined(" ", notes...)
	return blocks{t.Table}
}

const (
	errorsLegend  = "Standard errors in brackets."
	changesLegend = errorsLegend + " pp: percentage points."
)

// pivot spreads results over rows and columns, in as many tables as keep each one narrow.
type pivot[T any] struct {
	name, title, source, stub, legend string
	section, row, column              func(T) string
	cell                              func(*table, T) cell
	lastColumn                        string // the title of one more column, with one value for each row
	lastCell                          func(T) cell
}

func (p pivot[T]) tables(r *report, results []T) (all blocks) {
	const mostColumns = 6
	type place struct{ section, row string }
	titles := distinct(results, p.column)
	if len(titles) == 0 {
		return nil
	}
	parts := (len(titles) + mostColumns - 1) / mostColumns
	width := (len(titles) + parts - 1) / parts
	at := places(titles)
	for _, part := range first(groupBy(results, func(result T) int {
		return at[p.column(result)] / width
	}), r.exhibits) {
		from := at[p.column(part[0])] / width * width
		columns := slices.Concat([]column{labelColumn(p.stub)}, mapped(first(titles[from:], width), numberColumn))
		if p.lastCell != nil {
			columns = append(columns, numberColumn(p.lastColumn))
		}
		t := r.newTable(p.name, p.title, p.source, columns...)
		if from > 0 {
			t.Title += ", continued"
		}
		for _, row := range groupBy(slices.Concat(groupBy(part, p.section)...), func(result T) place {
			return place{p.section(result), p.row(result)}
		}) {
			t.add(p.section(row[0]), func() []cell {
				cells := make([]cell, len(columns))
				cells[0] = text(p.row(row[0]))
				for _, result := range row {
					cells[1+at[p.column(result)]-from] = p.cell(t, result)
				}
				if p.lastCell != nil {
					cells[len(cells)-1] = p.lastCell(row[0])
				}
				return cells
			})
		}
		all = append(all, t.finish(p.legend)...)
	}
	return append(all, leftOut(r.exhibits, parts, "tables", p.source)...)
}
