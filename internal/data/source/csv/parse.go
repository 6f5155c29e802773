package csv

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/grid"
)

// csvField is what one block's parser does with one column.
type csvField struct {
	use      fieldUse
	notation grid.Notation
	// threeDecimals is the kind of a number such as 1.234, and otherDecimals that of 1.5 or 1234.567.
	threeDecimals, otherDecimals grid.Kind

	numbers  []float64 // the block's part of the column
	tally    grid.Tally
	decimals grid.Decimals
	cells    [][]byte // of a text column, pointing into the block
}

type fieldUse uint8

const (
	fieldSkipped fieldUse = iota
	fieldNumber
	fieldText
)

func numberField(n grid.Notation) csvField {
	f := csvField{use: fieldNumber, notation: n}
	_, f.threeDecimals = n.Read([]byte{'1', n.Decimal, '2', '3', '4'})
	_, f.otherDecimals = n.Read([]byte{'1', n.Decimal, '5'})
	return f
}

// csvParser parses one block at a time.
type csvParser struct {
	csvCursor
	layout *csvLayout
	fields []csvField // one for each cell of a row
	block  csvBlock
	first  int // the row of the frame at which the block's numbers are written

	rows, blanks         int
	remarks, firstRemark int
	places               grid.RowPlaces
	lastRow              int // its offset in the block
	err                  error
}

func (p *csvParser) parse() {
	p.csvCursor = csvCursor{text: p.block.text, line: p.block.line, delimiter: p.layout.delimiter, cells: p.cells}
	p.rows = 0
	p.blanks = 0
	p.remarks = 0
	p.places = p.places[:0]
	for !p.done() && p.err == nil {
		start, line := p.at, p.line
		if c := p.text[start]; !grid.IsDigit(c) && p.skipsRow() {
			continue
		}
		if !p.row() {
			p.at = start
			p.line = line
			p.err = p.explainRow()
			return
		}
		p.places.Add(p.rows, line)
		p.rows += 1
		p.lastRow = start
	}
}

// skipsRow steps over a blank row or a remark.
func (p *csvParser) skipsRow() bool {
	at, line := p.at, p.line
	first, err := p.cell()
	p.at = at
	p.line = line
	first = grid.Clean(first)
	if err != nil || len(first) > 0 && !grid.MayStartRemark(first) {
		return false
	}
	switch cells, err := p.record(); {
	case err != nil:
	case grid.IsBlank(cells):
		p.blanks++
		return true
	case grid.IsRemark(cells, len(p.fields)):
		p.remarks++
		if p.remarks == 1 {
			p.firstRemark = line
		}
		return true
	}
	p.at = at
	p.line = line
	return false
}

var powersOfTen = [grid.ExactDigits + 1]float64{
	1,
	1e1,
	1e2,
	1e3,
	1e4,
	1e5,
	1e6,
	1e7,
	1e8,
	1e9,
	1e10,
	1e11,
	1e12,
	1e13,
	1e14,
	1e15,
}

// row parses one row, and reports whether it is sound.
func (p *csvParser) row() bool {
	text := p.text
	at := p.at
	delimiter := p.delimiter
	row := p.rows
	fields := p.fields
	for i := range fields {
		f := &fields[i]
		start, c := at, text[at]
		if f.use == fieldNumber {
			// A whole number below 2^53 divided by an exact power of ten is rounded correctly.
			negative := c == '-'
			if negative {
				at++
				c = text[at]
			}
			digitsStart := at
			leadingZero := c == '0'
			mantissa := int64(0)
			for ; c-'0' <= 9; c = text[at] {
				mantissa = mantissa*10 + int64(c-'0')
				at++
			}
			whole := at - digitsStart
			decimals := 0
			kind := grid.Plain
			if c == f.notation.Decimal && c != delimiter {
				at++
				for c = text[at]; c-'0' <= 9; c = text[at] {
					mantissa = mantissa*10 + int64(c-'0')
					at++
				}
				decimals = at - digitsStart - whole - 1
				f.decimals.Note(decimals, text[at-1])
				kind = f.otherDecimals
				if decimals == 3 && whole <= 3 && !leadingZero {
					kind = f.threeDecimals
				}
			}
			var value float64
			switch {
			case c != delimiter && !isLineEnd(c) || whole == 0 || kind == grid.Plain && decimals == 0 && (whole > grid.ExactDigits || leadingZero && whole > 1):
				p.at = start
				cell, err := p.cell()
				if err != nil {
					return false
				}
				cell = grid.Clean(cell)
				value, kind = f.notation.Read(cell)
				f.decimals.NoteCell(cell, f.notation.Decimal)
				at = p.at
				c = text[p.at]
				negative = false
			case whole+decimals > grid.ExactDigits:
				value = parseLong(text[digitsStart:at], whole)
				if math.IsInf(value, 0) {
					kind = grid.Text
				}
			case decimals == 0:
				value = float64(mantissa)
			default:
				value = float64(mantissa) / powersOfTen[decimals]
			}
			if negative {
				value = -value
			}
			f.numbers[row] = value
			f.tally[kind]++
		} else if f.use == fieldSkipped && c > '"' && i < len(p.layout.head) {
			for ; c != delimiter && !isLineEnd(c); c = text[at] {
				at++
			}
		} else {
			p.at = at
			cell, err := p.cell()
			if err != nil || i >= len(p.layout.head) && len(grid.Clean(cell)) > 0 {
				return false
			} else if f.use == fieldText {
				f.cells = append(f.cells, cell)
			}
			at = p.at
			c = text[p.at]
		}
		if c != delimiter {
			p.at = at
			p.endLine()
			return i == len(fields)-1
		}
		at++
	}
	return false
}

// parseLong reads digits, a decimal mark at the given place, and more digits.
func parseLong(number []byte, mark int) float64 {
	var space [32]byte
	plain := append(space[:0], number...)
	plain[mark] = '.'
	value, _ := strconv.ParseFloat(string(plain), 64)
	return value
}

// explainRow says what is wrong with the row under the cursor.
func (p *csvParser) explainRow() error {
	line := p.line
	cells, err := p.record()
	if err != nil {
		return err
	}
	found := len(cells)
	wanted := len(p.fields)
	model := fmt.Sprintf("the header on line %d has", p.layout.headerLine)
	if found == wanted {
		wanted = len(p.layout.head)
	} else if wanted != len(p.layout.head) || found == len(p.layout.names) {
		model = "the other rows have"
	}
	hint := "the file may be cut short; otherwise complete the line, or delete it if it is a note"
	if found > wanted {
		hint = fmt.Sprintf(
			"name every column, put quotes around cells that hold %q, or set `delimiter` if that is not it",
			string(p.delimiter),
		)
	}
	return &frame.DataError{
		Message: fmt.Sprintf(
			"line %d has %s, but %s %d: %.60q",
			line,
			words.Count(found, "cell"),
			model,
			wanted,
			bytes.Join(cells, []byte{p.delimiter}),
		),
		Hint: hint,
	}
}
