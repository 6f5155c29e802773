// Package csv reads delimited text, whatever its encoding, delimiter and number notation.
package csv

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/grid"
)

type csvTable struct {
	decode.Input
	*csvLayout
	options   decode.Options
	numbers   grid.Notation
	blockSize int

	encoding string
	gzipped  bool
	seen     []grid.Tally // of the columns that were read
}

func Open(file decode.Input, options decode.Options) (decode.Table, error) {
	numbers, err := grid.NotationOf(options)
	if err != nil {
		return nil, err
	}
	text, err := openCSVText(file, options.Encoding)
	if err != nil {
		return nil, err
	}
	layout, err := detectLayout(text, options, numbers)
	if err != nil {
		return nil, err
	}
	return &csvTable{Input: file, csvLayout: layout, options: options, numbers: numbers,
		blockSize: csvBlockSize, encoding: text.encoding, gzipped: text.gzipped}, nil
}

func (t *csvTable) Names() []string { return t.names }

// Read takes each column to be what its first rows suggest, and reads again those that later rows prove otherwise.
func (t *csvTable) Read(ctx context.Context, places []int) (*frame.Frame, error) {
	evidence := &csvEvidence{table: t, ctx: ctx}
	columns := map[int]*csvColumn{}
	var pending []*csvColumn
	for _, place := range places {
		if columns[place] == nil {
			mark := cmp.Or(grid.VotesOf(t.head[place:place+1]).Mark(), grid.VotesOf(t.head).Mark(), '.')
			columns[place] = &csvColumn{
				place:    place,
				asText:   t.head[place].NeedsText(),
				notation: t.numbers.WithDecimal(mark),
			}
			pending = append(pending, columns[place])
		}
	}
	scan, err := t.scan(ctx, pending)
	if err != nil {
		return nil, err
	}
	pending = slices.DeleteFunc(slices.Clone(pending), func(c *csvColumn) bool {
		return c.asText || c.confirm(evidence)
	})
	if err := t.scanAgain(ctx, pending, scan.rows); err != nil {
		return nil, err
	}
	typed, err := t.typedColumns(ctx, columns, scan.rows)
	if err != nil {
		return nil, err
	}
	f := &frame.Frame{Rows: scan.rows, Place: scan.places.Describe("line")}
	for _, place := range places {
		c := columns[place]
		column := &frame.Column{Name: t.names[place], Numbers: c.numbers, Codes: c.codes, Levels: c.levels.Levels}
		if c.asText {
			t.numbers.Attach(column, place, evidence)
		} else {
			column.Parse = c.notation.Parse
			column.Typed = typed[place]
			column.Decimals = c.decimals.Fixed()
		}
		if c.foreign {
			return nil, &frame.DataError{
				Message: fmt.Sprintf(
					"the text of the column %q is not UTF-8, and does not look like Windows-1252",
					column.Name,
				),
				Hint: "set the file's `encoding`, such as windows-1251, windows-1256, gbk or shift_jis, or save it as UTF-8",
			}
		}
		t.legacy = t.legacy || c.legacy
		t.seen = append(t.seen, c.tally)
		f.Columns = append(f.Columns, column)
	}
	if scan.remarks > 0 {
		f.Notes = note.Join(f.Notes, grid.RemarksNote(scan.remarks, scan.firstRemark, "line"))
	}
	if t.width == 1 && scan.blanks > 0 {
		f.Notes = note.Join(f.Notes, note.BlankLinesSkipped.With(words.Count(scan.blanks, "blank line")))
	}
	if evidence.err != nil || scan.rows == 0 {
		return f, evidence.err
	}
	last, _ := (&csvCursor{text: scan.lastRow, delimiter: t.delimiter}).record()
	if grid.NamesTotal(last) {
		return f, grid.RefuseTotals(f)
	}
	return f, nil
}

func (t *csvTable) scanAgain(ctx context.Context, columns []*csvColumn, rows int) error {
	if len(columns) == 0 {
		return nil
	}
	again, err := t.scan(ctx, columns)
	if err == nil && again.rows != rows {
		return &frame.DataError{Message: "it changed while it was being read", Hint: "run again"}
	}
	return err
}

// typedColumns reads as text those number columns whose final zeros may count. Both maps go by place.
func (t *csvTable) typedColumns(
	ctx context.Context,
	columns map[int]*csvColumn,
	rows int,
) (map[int]*frame.Column, error) {
	var texts []*csvColumn
	for place, c := range columns {
		if !c.asText && c.decimals.AreTyped() {
			texts = append(texts, &csvColumn{place: place, asText: true})
		}
	}
	if err := t.scanAgain(ctx, texts, rows); err != nil {
		return nil, err
	}
	typed := map[int]*frame.Column{}
	for _, text := range texts {
		c := columns[text.place]
		cells := &frame.Column{Codes: text.codes, Levels: text.levels.Levels}
		typed[text.place] = grid.TypedColumn(c.numbers, cells, c.notation.Decimal)
	}
	return typed, nil
}

// confirm reports whether the column was read rightly as numbers, and otherwise prepares to read it again.
func (c *csvColumn) confirm(file grid.MarkEvidence) bool {
	c.asText = c.tally.NeedsText()
	if !c.asText {
		settled, sure := c.notation.Settle(c.tally, c.place, file)
		if sure && (settled == c.notation || c.tally[grid.Either] == 0) {
			c.notation = settled
			return true
		}
		c.asText = !sure
		c.notation = settled
	}
	c.numbers = nil
	c.decimals = grid.Decimals{}
	return false
}

// rowBlocks starts at the first row below the header.
func (t *csvTable) rowBlocks() (*csvBlocks, int64, error) {
	text, err := openCSVText(t.Input, t.options.Encoding)
	if err != nil {
		return nil, 0, err
	}
	if _, err := io.CopyN(io.Discard, text, int64(t.start)); err != nil && err != io.EOF {
		return nil, 0, err
	}
	return &csvBlocks{text: text, delimiter: t.delimiter, size: t.blockSize, line: t.startLine}, text.size, nil
}

func (t *csvTable) scan(ctx context.Context, columns []*csvColumn) (*csvScan, error) {
	blocks, size, err := t.rowBlocks()
	if err != nil {
		return nil, err
	}
	scan := &csvScan{layout: t.csvLayout, blocks: blocks, columns: columns, size: size}
	return scan, scan.run(ctx)
}

// eachRow visits the rows of the table's width until visit returns false.
func (t *csvTable) eachRow(ctx context.Context, visit func(cells [][]byte) bool) error {
	blocks, _, err := t.rowBlocks()
	var block csvBlock
	for err == nil && ctx.Err() == nil {
		block, err = blocks.next(block.text)
		for cursor := (csvCursor{text: block.text, line: block.line, delimiter: t.delimiter}); err == nil && !cursor.done(); {
			var cells [][]byte
			cells, err = cursor.record()
			if len(cells) == t.width && !visit(cells) {
				return nil
			}
		}
	}
	if err == io.EOF {
		return nil
	}
	return cmp.Or(err, ctx.Err())
}

// csvEvidence looks at all the columns, since a column's values must not depend on which others are read.
type csvEvidence struct {
	table *csvTable
	ctx   context.Context
	known *grid.MarkVotes
	err   error
}

func (e *csvEvidence) Votes() grid.MarkVotes {
	if e.known == nil {
		t := e.table
		votes := grid.VotesOf(t.head)
		if votes == (grid.MarkVotes{}) {
			tallies := make([]grid.Tally, len(t.head))
			e.err = cmp.Or(e.err, t.eachRow(e.ctx, func(cells [][]byte) bool {
				tallyCells(tallies, cells, t.numbers)
				return true
			}))
			votes = grid.VotesOf(tallies)
		}
		e.known = &votes
	}
	return *e.known
}

// PointByDefault holds for 1.234 in a comma-separated file, or in one of a single column.
func (e *csvEvidence) PointByDefault(column int) (point bool) {
	t := e.table
	if t.delimiter != ',' && t.delimiter != noDelimiter {
		return false
	}
	e.err = cmp.Or(e.err, t.eachRow(e.ctx, func(cells [][]byte) bool {
		_, kind := t.numbers.Read(grid.Clean(cells[column]))
		point = bytes.IndexByte(cells[column], '.') >= 0
		return kind != grid.Either
	}))
	return point
}

func (t *csvTable) Detected() []string {
	found := []string{"format: csv"}
	if t.gzipped {
		found = append(found, "compression: gzip")
	}
	encoding := cmp.Or(t.encoding, "utf-8")
	if t.legacy {
		encoding = "windows-1252"
	}
	found = append(found, "encoding: "+encoding, "delimiter: "+cmp.Or(delimiterNames[t.delimiter], string(t.delimiter)))
	mark := grid.VotesOf(slices.Concat(t.head, t.seen)).Mark()
	if t.numbers.Fixed {
		mark = t.numbers.Decimal
	}
	if mark != 0 {
		found = append(found, fmt.Sprintf("decimal: %q", string(mark)))
	}
	if t.headerLine > 1 {
		found = append(found, fmt.Sprintf("header: line %d", t.headerLine))
	}
	return found
}
