package csv

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/encoding"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

const (
	csvBlockSize = 128 << 10
)

// csvBlock is whole records. It ends with a line end, which stops every scan.
type csvBlock struct {
	text        []byte
	line, lines int // the number of the first line, and how many end here
}

// csvBlocks cuts a stream between records, so that blocks can be parsed in parallel.
type csvBlocks struct {
	text      io.Reader
	delimiter byte
	size      int
	rest      []byte // read, but not yet given out
	line      int
	ended     bool
}

// next reuses the space of an earlier block. After the last block it returns io.EOF.
func (b *csvBlocks) next(space []byte) (csvBlock, error) {
	text := append(space[:0], b.rest...)
	end := 0
	for end == 0 {
		if len(text) > decode.MaxLine {
			return csvBlock{}, errLongLine(b.line)
		}
		var err error
		text, err = b.fill(text, max(b.size, len(text)))
		if err != nil {
			return csvBlock{}, err
		}
		switch {
		case !b.ended:
			end = lastRecordEnd(text, b.delimiter)
		case len(text) == 0:
			return csvBlock{}, io.EOF
		case !isLineEnd(text[len(text)-1]):
			text = append(text, '\n')
			fallthrough
		default:
			end = len(text)
		}
	}
	b.rest = append(b.rest[:0], text[end:]...)
	block := csvBlock{text: text[:end], line: b.line, lines: countLines(text[:end])}
	if zero := bytes.IndexByte(block.text, 0); zero >= 0 {
		return csvBlock{}, errNotText(b.line + countLines(text[:zero]))
	}
	b.line += block.lines
	return block, nil
}

func (b *csvBlocks) fill(text []byte, more int) ([]byte, error) {
	const usualRest = 1 << 10 // room for the next block to reuse this space
	goal := len(text) + more
	if cap(text) < goal {
		text = slices.Grow(text, more+usualRest)
	}
	for len(text) < goal && !b.ended {
		n, err := b.text.Read(text[len(text):goal])
		text = text[:len(text)+n]
		if errors.Is(err, encoding.ErrInvalidUTF8) {
			return nil, &frame.DataError{
				Message: fmt.Sprintf("line %d is not UTF-8", b.line+countLines(text)),
				Hint:    "correct `encoding`, or leave it out",
			}
		} else if b.ended = err == io.EOF; err != nil && !b.ended {
			return nil, err
		}
	}
	return text, nil
}

func errLongLine(line int) error {
	return &frame.DataError{
		Message: fmt.Sprintf("line %d is longer than the limit of %d MiB", line, decode.MaxLine>>20),
		Hint:    "look for a quote that is never closed, and check that the file is CSV",
	}
}

func errNotText(line int) error {
	return &frame.DataError{
		Message: fmt.Sprintf("line %d holds a zero byte, so the file is damaged or is not CSV", line),
		Hint:    "save it again as CSV, or in another format that `povpipe inspect --help` lists",
	}
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

func countLines(text []byte) int {
	lines := bytes.Count(text, []byte("\n"))
	if bytes.IndexByte(text, '\r') >= 0 {
		lines += bytes.Count(text, []byte("\r")) - bytes.Count(text, []byte("\r\n"))
	}
	return lines
}

// lastRecordEnd finds the last line end outside quotes in text that starts with a record and is cut anywhere.
// It must agree with csvCursor.cell on what opens a quote.
func lastRecordEnd(text []byte, delimiter byte) (end int) {
	text = bytes.TrimSuffix(text, []byte("\r")) // its \n may follow
	for outside, from := 0, 0; ; {
		quote := len(text)
		if i := bytes.IndexByte(text[from:], '"'); i >= 0 {
			quote = from + i
			before := quote - 1
			for before >= 0 && isPadding(text[before], delimiter) {
				before--
			}
			from = quote + 1
			if before >= 0 && text[before] != delimiter && !isLineEnd(text[before]) {
				continue
			}
		}
		for i := quote - 1; i >= outside; i-- {
			if isLineEnd(text[i]) {
				end = i + 1
				break
			}
		}
		if quote == len(text) {
			return end
		}
		closing, _ := closingQuote(text, quote)
		if closing < 0 {
			return end
		}
		outside = closing + 1
		from = closing + 1
	}
}

func isPadding(c, delimiter byte) bool { return (c == ' ' || c == '\t') && c != delimiter }

// closingQuote is -1 if there is none. doubled says whether quotes lie between.
func closingQuote(text []byte, opening int) (closing int, doubled bool) {
	for closing = opening + 1; ; closing, doubled = closing+2, true {
		i := bytes.IndexByte(text[closing:], '"')
		if i < 0 {
			return -1, false
		}
		closing += i
		if closing+1 == len(text) || text[closing+1] != '"' {
			return closing, doubled
		}
	}
}

// csvCursor reads the cells of a block, and leaves its text unchanged.
type csvCursor struct {
	text      []byte
	at, line  int
	delimiter byte
	cells     [][]byte
}

func (c *csvCursor) done() bool { return c.at >= len(c.text) }

// cell reads one cell, and stops on the delimiter or line end that follows it.
func (c *csvCursor) cell() ([]byte, error) {
	text := c.text
	start := c.at
	delimiter := c.delimiter
	at := start
	for isPadding(text[at], delimiter) {
		at++
	}
	if text[at] != '"' {
		for text[at] != delimiter && !isLineEnd(text[at]) {
			at++
		}
		c.at = at
		return text[start:at], nil
	}
	const hint = `close the quote, and write a quote inside quotes twice ("")`
	closing, doubled := closingQuote(text, at)
	if closing < 0 {
		return nil, &frame.DataError{
			Message: fmt.Sprintf("the quote that opens on line %d is never closed", c.line),
			Hint:    hint,
		}
	}
	cell := text[at+1 : closing]
	opened := c.line
	if slices.ContainsFunc(cell, isLineEnd) {
		c.line += countLines(cell)
	}
	for at = closing + 1; isPadding(text[at], delimiter); {
		at++
	}
	c.at = at
	if text[at] != delimiter && !isLineEnd(text[at]) {
		return nil, &frame.DataError{
			Message: fmt.Sprintf("the quote that opens on line %d is not closed at the end of its cell", opened),
			Hint:    hint,
		}
	}
	if doubled {
		cell = bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
	}
	return cell, nil
}

// endLine steps over the line end under the cursor.
func (c *csvCursor) endLine() {
	if c.text[c.at] == '\r' && c.at+1 < len(c.text) && c.text[c.at+1] == '\n' {
		c.at++
	}
	c.at++
	c.line++
}

// record reads a row's cells, which are valid until the next call.
func (c *csvCursor) record() ([][]byte, error) {
	line := c.line
	for c.cells = c.cells[:0]; len(c.cells) < decode.MaxColumns; c.at++ {
		cell, err := c.cell()
		if err != nil {
			return nil, err
		}
		c.cells = append(c.cells, cell)
		if isLineEnd(c.text[c.at]) {
			c.endLine()
			return c.cells, nil
		}
	}
	return nil, &frame.DataError{
		Message: fmt.Sprintf("line %d has more than %d cells, which is the limit", line, decode.MaxColumns),
		Hint:    "save only the columns that you need",
	}
}
