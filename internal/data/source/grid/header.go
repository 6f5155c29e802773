// Package grid reads what people type into a grid, in CSV files and workbooks alike: headers, remarks and numbers.
package grid

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sort"
	"strconv"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

// HeadRows is how many rows of a CSV file or worksheet are searched for the header.
const HeadRows = 200

// HeadRow is one of a table's first rows that is not blank.
type HeadRow struct {
	Line            int
	Cells           [][]byte // clean
	Filled, Numbers int
	Extent          int // up to the last filled cell
	AfterBlank      bool
}

func NewHeadRow(line int, cells [][]byte, afterBlank bool) HeadRow {
	row := HeadRow{Line: line, AfterBlank: afterBlank}
	free, _ := NotationOf(decode.Options{})
	for i, cell := range cells {
		cell = bytes.Clone(Clean(cell))
		row.Cells = append(row.Cells, cell)
		if len(cell) == 0 {
			continue
		}
		row.Filled += 1
		row.Extent = i + 1
		if _, kind := free.Read(cell); kind != Text && kind != cellMissing {
			row.Numbers++
		}
	}
	return row
}

func (r HeadRow) isProse() bool { return bytes.ContainsRune(r.Cells[0], ' ') }

func (r HeadRow) Names() []string {
	names := make([]string, len(r.Cells))
	for i, cell := range r.Cells {
		names[i] = string(bytes.Join(bytes.FieldsFunc(cell, IsStraySpace), []byte(" ")))
	}
	return names
}

// FindHeader passes over titles, which fill fewer cells than the table below them. A wrong
// guess cannot drop data unseen: the spec's columns are then not found. fits says which rows can be a header.
func FindHeader(rows []HeadRow, fits func(HeadRow) bool, unit string) (header int, err error) {
	if len(rows) == 0 {
		return 0, errors.New("every row is empty")
	}
	usual := usualColumns(rows)
	complete := func(r HeadRow) bool {
		named := 0
		for _, column := range usual {
			// R and pandas leave the first column, of row names, without a name.
			if column < len(r.Cells) && len(r.Cells[column]) > 0 || column == 0 && r.Numbers == 0 {
				named++
			}
		}
		return named == len(usual) && fits(r) && (r.Filled > 1 || len(usual) != 1)
	}
	header = max(0, slices.IndexFunc(rows, complete))
	if above := header - 1; rows[header].Numbers > 0 {
		// The first complete row is data if the header leaves columns unnamed, or is of another width.
		for ; above >= 0 && rows[above].Filled > 1; above-- {
			if rows[above].Numbers == 0 && (above == header-1 || fits(rows[above])) && !rows[header].AfterBlank {
				return above, nil
			}
		}
	}
	// Lines such as "Survey, wave 2" fill a narrow table, but a blank row, or their
	// being prose above names, sets them apart.
	const mostTitles = 12
	for i := header + 1; i+1 < len(rows) && i <= header+mostTitles; i++ {
		r := rows[i]
		apart := r.AfterBlank ||
			rows[i-1].isProse() && !r.isProse() && (i-1 == header || rows[header].isProse() && rows[i-1].Numbers == 0)
		if apart && r.Numbers == 0 && complete(r) && rows[i+1].Numbers > 0 &&
			!slices.ContainsFunc(r.Cells[:r.Extent], IsMissing) &&
			!slices.Equal(r.Names(), rows[header].Names()) {
			return i, nil
		}
	}
	if r := rows[header]; r.Numbers == r.Filled {
		return header, &frame.DataError{
			Message: fmt.Sprintf("there is no header: %s %d holds only numbers", unit, r.Line),
			Hint:    "add a first row that names the columns",
		}
	}
	return header, nil
}

// usualColumns lists the columns that are filled in half of the rows with several cells.
func usualColumns(rows []HeadRow) (usual []int) {
	var filled []int
	counted := 0
	for _, r := range rows {
		if r.Filled < 2 {
			continue
		}
		counted++
		for column, cell := range r.Cells {
			if column == len(filled) {
				filled = append(filled, 0)
			}
			if len(cell) > 0 {
				filled[column]++
			}
		}
	}
	for column, count := range filled {
		if 2*count >= counted {
			usual = append(usual, column)
		}
	}
	return usual
}

var (
	remarkStart = regexp.MustCompile(`(?i)^(#+(\s|$)|\*+\s|(sources?|notes?|notas?|fuentes?|fonte|quelle|anmerkung)\s?:)`)
	totalLabel  = regexp.MustCompile(`(?i)^((grand )?tota(l|ls|le|les|al|ux)( general)?|sum(a|me|ma)?|(ins)?gesamt):?$`)
)

// IsRemark reports whether a row is a comment or a note such as "Source: ...", which cannot be a row of data.
func IsRemark(cells [][]byte, width int) bool {
	first := Clean(cells[0])
	if len(first) == 0 || !MayStartRemark(first) || !remarkStart.Match(first) {
		return false
	}
	return len(cells) != width || IsBlank(cells[1:])
}

// MayStartRemark is a quick test of a clean cell that is not empty.
func MayStartRemark(cell []byte) bool {
	return cell[0] == '#' || cell[0] == '*' || bytes.IndexByte(cell, ':') >= 0
}

func IsBlank(cells [][]byte) bool {
	return !slices.ContainsFunc(cells, func(cell []byte) bool { return len(cell) > 0 && len(Clean(cell)) > 0 })
}

func RemarksNote(count, first int, unit string) note.List {
	return note.RemarksSkipped.With(words.Count(count, unit), unit, first)
}

// NamesTotal reports whether a row has a cell such as "Total".
func NamesTotal(cells [][]byte) bool {
	const longest = len(" Total general: ")
	return slices.ContainsFunc(cells, func(cell []byte) bool {
		return len(cell) > 2 && len(cell) <= longest && !IsDigit(cell[1]) && !IsDigit(cell[2]) &&
			totalLabel.Match(Clean(cell))
	})
}

// RefuseTotals fails if the last row adds up a column.
func RefuseTotals(f *frame.Frame) error {
	if f.Rows < 3 {
		return nil
	}
	last := f.Rows - 1
	for _, column := range f.Columns {
		if column.IsText() {
			continue
		}
		sum := 0.0
		for row, x := range column.Numbers[:last] {
			if !column.IsMissing(row) {
				sum += x
			}
		}
		if ratio := column.Numbers[last] / sum; ratio > 0.999 && ratio < 1.001 {
			return &frame.DataError{
				Message: fmt.Sprintf("%s is a row of totals: it adds up the column %q", f.Place(last), column.Name),
				Hint:    "delete that row",
			}
		}
	}
	return nil
}

// RowPlaces maps rows to lines. It holds only the rows that do not directly follow the line of the one before.
type RowPlaces []rowPlace

type rowPlace struct{ Row, Line int }

func (p *RowPlaces) Add(row, line int) {
	if n := len(*p); n == 0 || (*p)[n-1].Line-(*p)[n-1].Row != line-row {
		*p = append(*p, rowPlace{row, line})
	}
}

func (p RowPlaces) Describe(unit string) func(row int) string {
	return func(row int) string {
		start := p[sort.Search(len(p), func(i int) bool { return p[i].Row > row })-1]
		return unit + " " + strconv.Itoa(start.Line+row-start.Row)
	}
}
