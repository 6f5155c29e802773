// Package xlsx reads Excel workbooks.
package xlsx

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/grid"
)

// xlsxTable streams one worksheet. The excelize library's row iterator does not tell
// numbers from text or dates, and its other calls hold the whole sheet in memory.
type xlsxTable struct {
	decode.Input
	*sheetLayout
	book        *workbook
	numbers     grid.Notation
	otherTables int
}

func Open(file decode.Input, options decode.Options) (decode.Table, error) {
	t := &xlsxTable{Input: file}
	var err error
	t.numbers, err = grid.NotationOf(options)
	if err != nil {
		return nil, err
	} else if t.book, err = openWorkbook(file); err != nil {
		return nil, err
	}
	if options.Sheet == "" {
		t.sheetLayout, t.otherTables, err = t.book.detectSheet(t.numbers)
		return t, err
	}
	sheet, err := t.book.sheetNamed(options.Sheet)
	if err != nil {
		return nil, err
	}
	t.sheetLayout, err = t.book.layoutOf(sheet, t.numbers)
	return t, err
}

func (t *xlsxTable) Names() []string { return t.names }

func (t *xlsxTable) Detected() []string {
	found := []string{"format: xlsx", fmt.Sprintf("sheet: %q", t.name)}
	if len(t.book.sheets) > 1 {
		found = append(found, "all sheets: "+t.book.sheetNames())
	}
	if t.headerRow > 1 {
		found = append(found, fmt.Sprintf("header: row %d", t.headerRow))
	}
	return found
}

func (t *xlsxTable) Read(ctx context.Context, places []int) (*frame.Frame, error) {
	rows, err := t.book.rowsOf(t.worksheet, len(t.names))
	if err != nil {
		return nil, err
	}
	f := &frame.Frame{}
	columns := make([]sheetColumn, len(places))
	var lines grid.RowPlaces
	var remarks, firstRemark int
	endsInTotal := false
	for {
		if more, err := rows.next(); err != nil {
			return nil, err
		} else if !more {
			break
		} else if rows.number%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if rows.number <= t.headerRow || grid.IsBlank(rows.cells) {
			continue
		} else if rows.types[0] == storedText && grid.IsRemark(rows.cells, len(rows.cells)) {
			remarks++
			if remarks == 1 {
				firstRemark = rows.number
			}
			continue
		}
		// Empty cells take no room in the file, but do in memory.
		if int64(f.Rows)*int64(len(places)) > decode.ExpansionLimit(t.book.size)/2 {
			return nil, decode.ErrExpansion
		}
		endsInTotal = grid.NamesTotal(rows.cells)
		for i, place := range places {
			rows.pad(place + 1)
			if rows.types[place] == storedFormula {
				return nil, &frame.DataError{
					Message: fmt.Sprintf(
						"the column %q has a formula without a stored value on row %d",
						t.names[place],
						rows.number,
					),
					Hint: "open the workbook in a spreadsheet program and save it, which computes the formulas",
				}
			}
			columns[i].add(rows.cells[place], rows.types[place])
		}
		lines.Add(f.Rows, rows.number)
		f.Rows++
	}
	f.Place = lines.Describe("row")
	for i, place := range places {
		f.Columns = append(f.Columns, columns[i].finish(t, place))
	}
	if t.otherTables > 0 {
		f.Notes = note.Join(f.Notes, note.SheetChosen.With(t.name, words.Count(t.otherTables, "other table")))
	}
	if remarks > 0 {
		f.Notes = note.Join(f.Notes, grid.RemarksNote(remarks, firstRemark, "row"))
	}
	if endsInTotal {
		return f, grid.RefuseTotals(f)
	}
	return f, nil
}

// sheetColumn keeps the cells stored as numbers apart from those stored as text, whose notation is not yet known.
type sheetColumn struct {
	numbers []float64
	codes   []int32 // up to the last text
	levels  grid.LevelSet
}

func (c *sheetColumn) add(cell []byte, stored sheetCellType) {
	// Excel keeps 15 digits, but other programs store longer codes whole.
	if stored == storedNumber && (len(cell) <= grid.ExactDigits || bytes.ContainsAny(cell, ".eE-")) {
		if value, err := strconv.ParseFloat(string(cell), 64); err == nil {
			c.numbers = append(c.numbers, value)
			return
		}
	}
	cell = grid.Clean(cell)
	if !grid.IsMissing(cell) {
		c.padCodes()
		c.codes = append(c.codes, c.levels.Code(cell))
	}
	c.numbers = append(c.numbers, math.NaN())
}

func (c *sheetColumn) padCodes() {
	for len(c.codes) < len(c.numbers) {
		c.codes = append(c.codes, -1)
	}
}

func (c *sheetColumn) finish(t *xlsxTable, place int) *frame.Column {
	numbers := &frame.Column{Name: t.names[place], Numbers: c.numbers}
	if c.codes == nil {
		return numbers
	}
	c.padCodes()
	text := &frame.Column{Name: numbers.Name, Codes: c.codes, Levels: c.levels.Levels}
	tally := t.numbers.Attach(text, place, t.sheetLayout)
	if !tally.NeedsText() {
		if values, err := (&frame.Frame{Rows: len(c.codes)}).NumbersOf(text); err == nil {
			for row, code := range c.codes {
				if code >= 0 {
					c.numbers[row] = values[row]
				}
			}
			keepFinalZeros(numbers, text)
			return numbers
		}
	}
	c.spellNumbers(text)
	return text
}

// keepFinalZeros tells a cell typed as the text 1.10 from the number 1.1, in case they are codes.
func keepFinalZeros(numbers, cells *frame.Column) {
	mark := byte('.')
	if _, isPoint := cells.Parse("0.5"); !isPoint {
		mark = ','
	}
	var decimals grid.Decimals
	for _, level := range cells.Levels {
		decimals.NoteCell([]byte(level), mark)
	}
	for row, number := range numbers.Numbers {
		if cells.IsMissing(row) && number > math.Floor(number) {
			decimals.NoteCell([]byte(words.Exact(number)), '.')
		}
	}
	numbers.Decimals = decimals.Fixed()
	if decimals.AreTyped() {
		numbers.Typed = grid.TypedColumn(numbers.Numbers, cells, mark)
	}
}

// spellNumbers adds the cells stored as numbers to a text column. They keep their values in any notation.
func (c *sheetColumn) spellNumbers(text *frame.Column) {
	typed := int32(len(text.Levels))
	parseTyped := text.Parse
	alsoTyped := map[string]bool{}
	for row, number := range c.numbers {
		if !math.IsNaN(number) {
			code := c.levels.Code([]byte(words.Exact(number)))
			text.Codes[row] = code
			alsoTyped[c.levels.Levels[code]] = code < typed
		}
	}
	text.Levels = slices.Clip(c.levels.Levels)
	text.Parse = func(level string) (float64, bool) {
		both, stored := alsoTyped[level]
		if !stored {
			return parseTyped(level)
		}
		number, _ := frame.ParseNumber(level)
		asTyped, ok := parseTyped(level)
		return number, !both || ok && asTyped == number
	}
}
