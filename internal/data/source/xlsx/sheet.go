package xlsx

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/grid"
)

// sheetLayout is where a worksheet's table starts.
type sheetLayout struct {
	worksheet
	names      []string
	headerRow  int
	hasNumbers bool         // below the header
	head       []grid.Tally // of the cells stored as text in each column's first rows
	bytes      uint64
}

func (b *workbook) layoutOf(sheet worksheet, numbers grid.Notation) (*sheetLayout, error) {
	rows, err := b.rowsOf(sheet, maxSheetColumns)
	if err != nil {
		return nil, err
	}
	var head []grid.HeadRow
	var types [][]sheetCellType
	for previous, size := 0, 0; len(head) < grid.HeadRows && size < decode.MaxLine; {
		if more, err := rows.next(); err != nil {
			return nil, err
		} else if !more {
			break
		}
		for _, cell := range rows.cells {
			size += 1 + len(cell)
			if size > 2*decode.MaxLine {
				return nil, decode.ErrExpansion
			}
		}
		if !grid.IsBlank(rows.cells) {
			head = append(head, grid.NewHeadRow(rows.number, rows.cells, rows.number > previous+1))
			types = append(types, slices.Clone(rows.types))
			previous = rows.number
		}
	}
	header, err := grid.FindHeader(head, func(grid.HeadRow) bool { return true }, "row")
	if err != nil {
		return nil, fmt.Errorf("in the sheet %q, %w", sheet.name, err)
	}
	l := &sheetLayout{
		worksheet: sheet,
		names:     head[header].Names()[:head[header].Extent],
		headerRow: head[header].Line,
		bytes:     b.parts[sheet.part].UncompressedSize64,
	}
	l.head = make([]grid.Tally, len(l.names))
	for i := header + 1; i < len(head); i++ {
		l.hasNumbers = l.hasNumbers || head[i].Numbers > 0
		for column, cell := range head[i].Cells[:min(len(l.names), len(head[i].Cells))] {
			if _, kind := numbers.Read(cell); types[i][column] == storedText {
				l.head[column][kind]++
			}
		}
	}
	return l, nil
}

func (b *workbook) sheetNames() string {
	const mostShown = 20
	var names []string
	for _, sheet := range b.sheets[:min(len(b.sheets), mostShown)] {
		names = append(names, strconv.Quote(sheet.name))
	}
	return strings.Join(names, ", ")
}

// sheetNamed also takes a sheet's place, counting from 1, if no sheet has that name.
func (b *workbook) sheetNamed(name string) (worksheet, error) {
	for _, sheet := range b.sheets {
		if strings.EqualFold(strings.TrimSpace(sheet.name), strings.TrimSpace(name)) {
			return sheet, nil
		}
	}
	if place, err := strconv.Atoi(name); err == nil && 1 <= place && place <= len(b.sheets) {
		return b.sheets[place-1], nil
	}
	return worksheet{}, &frame.DataError{
		Message: fmt.Sprintf("it has no sheet %q", name),
		Hint:    "set `sheet` to one of: " + b.sheetNames(),
	}
}

// detectSheet passes over hidden sheets, covers and codebooks. Where another sheet
// could serve the same spec, as with one sheet a year, it refuses to choose.
func (b *workbook) detectSheet(numbers grid.Notation) (chosen *sheetLayout, others int, err error) {
	const mostSheets, codebookShare = 256, 10
	if len(b.sheets) > mostSheets {
		return nil, 0, &frame.DataError{
			Message: fmt.Sprintf("it has %d sheets", len(b.sheets)),
			Hint:    "set `sheet` to the one that holds the data",
		}
	}
	var tables []*sheetLayout
	var firstFault error
	for _, sheet := range b.sheets {
		if sheet.hidden {
			continue
		}
		layout, err := b.layoutOf(sheet, numbers)
		if errors.Is(err, errBadXML) || errors.Is(err, decode.ErrExpansion) {
			return nil, 0, err
		} else if firstFault = cmp.Or(firstFault, err); err == nil {
			tables = append(tables, layout)
		}
	}
	if len(tables) == 0 {
		return nil, 0, cmp.Or(firstFault, errors.New("the workbook has no visible sheet"))
	}
	if slices.ContainsFunc(tables, func(l *sheetLayout) bool { return l.hasNumbers }) {
		tables = slices.DeleteFunc(tables, func(l *sheetLayout) bool { return !l.hasNumbers })
	}
	largest := slices.MaxFunc(tables, func(a, b *sheetLayout) int { return cmp.Compare(a.bytes, b.bytes) })
	chosen = tables[slices.IndexFunc(tables, func(l *sheetLayout) bool {
		return l.bytes >= largest.bytes/codebookShare
	})]
	for _, other := range tables {
		if other != chosen && shareColumns(chosen.names, other.names) {
			return nil, 0, &frame.DataError{
				Message: fmt.Sprintf("the sheets %q and %q could both hold the data", chosen.name, other.name),
				Hint:    "beside the file's path, set `sheet` to one of: " + b.sheetNames(),
			}
		}
	}
	return chosen, len(tables) - 1, nil
}

// shareColumns reports whether two tables have two names in common, or the only name of one.
func shareColumns(a, b []string) bool {
	named := func(names []string) map[string]bool {
		set := map[string]bool{}
		for _, name := range names {
			set[strings.ToLower(name)] = true
		}
		delete(set, "")
		return set
	}
	first, second, shared := named(a), named(b), 0
	for name := range first {
		if second[name] {
			shared++
		}
	}
	return shared >= min(2, len(first), len(second))
}

func (l *sheetLayout) Votes() grid.MarkVotes { return grid.VotesOf(l.head) }

func (l *sheetLayout) PointByDefault(int) bool { return false }
