package csv

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"unicode/utf8"

	"povpipe/internal/base/parallel"
	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/grid"
)

// csvColumn is a column while it is read, as numbers or as text.
type csvColumn struct {
	place    int
	asText   bool
	notation grid.Notation

	numbers  []float64
	tally    grid.Tally
	decimals grid.Decimals

	codes   []int32
	levels  grid.LevelSet
	legacy  bool // some text was not UTF-8
	foreign bool // and did not look like Windows-1252 either
}

// csvScan is one pass over a file. Batches of blocks are parsed in parallel,
// straight into the columns, while the next batch is read.
type csvScan struct {
	layout  *csvLayout
	blocks  *csvBlocks
	columns []*csvColumn
	size    int64 // of the text, roughly
	read    int64

	rows, blanks         int
	remarks, firstRemark int
	places               grid.RowPlaces
	lastRow              []byte
}

// csvBatch is some blocks in order, and the error that ended them, if any.
type csvBatch struct {
	parsers []*csvParser
	count   int
	err     error
}

func (s *csvScan) run(ctx context.Context) error {
	const blocksPerWorker, mostBlocks, mostFields = 4, 64, 2 * decode.MaxColumns
	size := min(blocksPerWorker*parallel.Limit(ctx), mostBlocks, mostFields/s.layout.width)
	batch, next := &csvBatch{}, &csvBatch{}
	for s.fill(batch, size); ; batch, next = next, batch {
		if err := s.reserve(batch); err != nil {
			return err
		}
		err := parallel.For(ctx, batch.count+1, func(i int) {
			if i > 0 {
				batch.parsers[i-1].parse()
			} else if batch.err == nil {
				s.fill(next, size)
			}
		})
		if err == nil {
			err = s.collect(ctx, batch.parsers[:batch.count])
		}
		switch {
		case err != nil:
			return err
		case batch.err == io.EOF:
			s.trim()
			return nil
		case batch.err != nil:
			return batch.err
		}
	}
}

func (s *csvScan) fill(batch *csvBatch, size int) {
	for batch.count = 0; batch.count < size; batch.count++ {
		var space []byte
		if batch.count < len(batch.parsers) {
			space = batch.parsers[batch.count].block.text
		}
		var block csvBlock
		block, batch.err = s.blocks.next(space)
		if batch.err != nil {
			return
		}
		if batch.count == len(batch.parsers) {
			batch.parsers = append(batch.parsers, s.newParser())
		}
		batch.parsers[batch.count].block = block
	}
}

func (s *csvScan) newParser() *csvParser {
	p := &csvParser{layout: s.layout, fields: make([]csvField, s.layout.width)}
	for _, column := range s.columns {
		p.fields[column.place].use = fieldText
		if !column.asText {
			p.fields[column.place] = numberField(column.notation)
		}
	}
	return p
}

// reserve gives each block room for as many rows as it can hold.
func (s *csvScan) reserve(batch *csvBatch) error {
	parsers := batch.parsers[:batch.count]
	needed := s.rows
	for _, p := range parsers {
		p.first = needed
		needed += min(p.block.lines, len(p.block.text)/s.layout.width+1)
		s.read += int64(len(p.block.text))
	}
	if needed > math.MaxInt32 {
		return fmt.Errorf("it has more than %d rows, which is the limit", math.MaxInt32)
	}
	// Room for the rows that the rest of the file seems to hold saves copying the columns as they grow.
	const margin, mostAhead = 1.03, 512
	room := needed
	if batch.err == nil {
		ahead := margin * float64(s.size) / float64(s.read)
		if s.read > s.size {
			ahead = 1.5
		}
		// A guess from so little of the file is not trusted, and a small step now keeps the later copy small.
		if ahead > mostAhead {
			ahead = 16
		}
		room = int(float64(needed) * ahead)
	}
	for _, column := range s.columns {
		if column.asText {
			column.codes = withRoom(column.codes[:s.rows], needed, room)
			continue
		}
		column.numbers = withRoom(column.numbers[:s.rows], needed, room)[:needed]
		for _, p := range parsers {
			p.fields[column.place].numbers = column.numbers[p.first:]
		}
	}
	return nil
}

func withRoom[T any](values []T, needed, room int) []T {
	if needed <= cap(values) {
		return values
	}
	return append(make([]T, 0, room), values...)
}

// collect joins the blocks in order, so that the result does not depend on the workers.
func (s *csvScan) collect(ctx context.Context, parsers []*csvParser) error {
	first := s.rows
	for _, p := range parsers {
		if p.err != nil {
			return p.err
		}
		for _, place := range p.places {
			s.places.Add(s.rows+place.Row, place.Line)
		}
		if s.remarks == 0 {
			s.firstRemark = p.firstRemark
		}
		if p.rows > 0 {
			last := csvCursor{text: p.text, at: p.lastRow, delimiter: p.delimiter, cells: p.cells}
			last.record()
			s.lastRow = append(s.lastRow[:0], p.text[p.lastRow:last.at]...)
		}
		s.rows += p.rows
		s.blanks += p.blanks
		s.remarks += p.remarks
	}
	var texts []*csvColumn
	for _, column := range s.columns {
		if column.asText {
			texts = append(texts, column)
			continue
		}
		row := first
		for _, p := range parsers {
			field := &p.fields[column.place]
			if row != p.first {
				copy(column.numbers[row:], field.numbers[:p.rows])
			}
			column.tally.Add(field.tally)
			column.decimals.Add(field.decimals)
			field.tally = grid.Tally{}
			row += p.rows
		}
	}
	return parallel.For(ctx, len(texts), func(i int) {
		for _, p := range parsers {
			field := &p.fields[texts[i].place]
			texts[i].addText(field.cells)
			field.cells = field.cells[:0]
		}
	})
}

func (c *csvColumn) addText(cells [][]byte) {
	code := int32(-1)
	for i, cell := range cells {
		if i == 0 || string(cell) != string(cells[i-1]) {
			if !grid.IsClean(cell) && !utf8.Valid(cell) {
				c.legacy = true
				c.foreign = c.foreign || !looksWestern(cell)
			}
			cell = grid.Clean(cell)
			code = -1
			if !grid.IsMissing(cell) {
				code = c.levels.Code(cell)
			}
		}
		c.codes = append(c.codes, code)
	}
}

// trim gives back the room that a wrong guess at the rows left over.
func (s *csvScan) trim() {
	for _, column := range s.columns {
		if column.asText {
			column.codes = trimmed(column.codes, s.rows)
		} else {
			column.numbers = trimmed(column.numbers, s.rows)
		}
	}
}

func trimmed[T any](values []T, length int) []T {
	if cap(values) > length+length/4 {
		return slices.Clip(slices.Clone(values[:length]))
	}
	return values[:length:length]
}
