package xlsx

import (
	"bytes"
	"io"
	"strconv"

	"povpipe/internal/data/source/decode"
)

const maxSheetColumns = 1 << 14 // Excel's own limit

// sheetCellType is how a worksheet stores a cell.
type sheetCellType uint8

const (
	storedText sheetCellType = iota
	storedNumber
	storedFormula // whose value was never computed
)

// sheetRows streams the rows of a worksheet.
type sheetRows struct {
	book  *workbook
	tags  *xmlScanner
	width int // cells further right are passed over

	number int      // of the current row, from 1
	cells  [][]byte // up to the last that is filled
	types  []sheetCellType
	text   []byte
}

func (b *workbook) rowsOf(sheet worksheet, width int) (*sheetRows, error) {
	part, err := b.open(sheet.part)
	return &sheetRows{book: b, tags: newXMLScanner(part), width: width}, explainXML(err)
}

// next reads a row. After the last, it checks the sheet's checksum and returns false.
func (r *sheetRows) next() (bool, error) {
	r.cells = r.cells[:0]
	r.types = r.types[:0]
	r.text = r.text[:0]
	for column, tags := -1, r.tags; ; {
		err := tags.next()
		switch {
		case err != nil:
		case tags.opens("c"):
			column, err = r.readCell(column + 1)
		case tags.opens("row"):
			r.number++
			for name, value := tags.attribute(); name != nil; name, value = tags.attribute() {
				if string(name) == "r" {
					r.number, err = strconv.Atoi(string(value))
				}
			}
		case tags.closes("sheetData"):
			_, err = io.Copy(io.Discard, tags.source)
			return false, explainXML(err)
		}
		if err != nil || tags.closes("row") {
			return err == nil, explainXML(err)
		}
	}
}

// readCell reads the cell that has just opened. It lies in the given column unless it says otherwise.
func (r *sheetRows) readCell(column int) (int, error) {
	tags := r.tags
	style := 0
	kind := byte('n')
	for name, value := tags.attribute(); name != nil; name, value = tags.attribute() {
		switch string(name) {
		case "r":
			column = columnOfReference(value)
		case "s":
			style, _ = strconv.Atoi(string(value))
		case "t":
			if string(value) == "str" {
				kind = 'i'
			} else if len(value) > 0 {
				kind = value[0]
			}
		}
	}
	if column < 0 || column >= maxSheetColumns {
		return column, errBadXML
	}
	start, formula := len(r.text), false
	for !tags.closes("c") {
		err := tags.next()
		switch {
		case err != nil || column >= r.width:
		case tags.opens("f"):
			formula = true
		case tags.closing && string(tags.name) == "v":
			r.text = append(r.text[:start], bytes.TrimSpace(tags.before)...)
		case tags.opens("is"):
			r.text, err = tags.appendText(r.text[:start], "is")
		}
		if err != nil {
			return column, err
		}
	}
	if len(r.text) > decode.MaxLine {
		return column, errBadXML
	} else if len(r.text) == start && formula && kind != 'i' {
		r.set(column, []byte("="), storedFormula)
	} else if len(r.text) > start {
		return column, r.setValue(column, r.text[start:], kind, style)
	}
	return column, nil
}

func (r *sheetRows) setValue(column int, value []byte, kind byte, style int) (err error) {
	const lastDay = 2958465 // of the year 9999
	stored := storedText
	switch kind {
	case 's':
		value, err = r.book.sharedString(value)
	case 'b':
		if truth, _ := strconv.ParseBool(string(value)); truth {
			value = []byte("TRUE")
		} else {
			value = []byte("FALSE")
		}
	case 'd':
		value = bytes.TrimSuffix(
			bytes.TrimSuffix(bytes.TrimSuffix(value, []byte("Z")), []byte(".000")),
			[]byte("T00:00:00"),
		)
		value = bytes.Replace(value, []byte("T"), []byte(" "), 1)
	case 'n':
		stored = storedNumber
		if uint(style) < uint(len(r.book.dateStyles)) && r.book.dateStyles[style] {
			if days, err := strconv.ParseFloat(string(value), 64); err == nil && days >= 0 && days <= lastDay {
				value = []byte(r.book.date(days))
				stored = storedText
			}
		}
	}
	r.set(column, value, stored)
	return err
}

func (r *sheetRows) set(column int, value []byte, stored sheetCellType) {
	r.pad(column + 1)
	r.cells[column] = value
	r.types[column] = stored
}

func (r *sheetRows) pad(width int) {
	for len(r.cells) < width {
		r.cells = append(r.cells, nil)
		r.types = append(r.types, storedText)
	}
}

// columnOfReference gives 0 for A7, and 27 for AB7.
func columnOfReference(reference []byte) (column int) {
	for _, c := range reference {
		letter := c | 0x20 - 'a'
		if letter >= 26 || column > maxSheetColumns {
			break
		}
		column = 26*column + int(letter) + 1
	}
	return column - 1
}
