package csv

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"unicode/utf8"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/grid"
)

// noDelimiter is the delimiter of a file with one column. Text never holds it.
const noDelimiter = 0

// csvLayout is where a file's table starts and how its rows are split.
type csvLayout struct {
	delimiter  byte
	names      []string
	headerLine int
	start      int // the offset of the first row in the text
	startLine  int
	width      int // cells in every row; those beyond the names are empty
	legacy     bool
	head       []grid.Tally // of each column's first rows
}

var (
	separatorLine = regexp.MustCompile(`^"?(?i:sep)=([^\r\n"])"?[,;\t|]*(\r\n|\r|\n)`)
	markupStart   = regexp.MustCompile(`(?i)^\s*(<(!doctype|html|\?xml|table)\b|[\[{]\s*[{"\[]|version https://git-lfs)`)
)

var delimiterNames = map[byte]string{
	',':         "comma",
	';':         "semicolon",
	'\t':        "tab",
	'|':         "bar",
	' ':         "space",
	noDelimiter: "none",
}

func delimitersFor(option string) ([]byte, error) {
	for delimiter, name := range delimiterNames {
		if option == name {
			return []byte{delimiter}, nil
		}
	}
	switch {
	case option == "":
		// Ties go to the first, since commas also occur in numbers and in prose.
		return []byte{'\t', ';', '|', ','}, nil
	case option == `\t`:
		return []byte{'\t'}, nil
	case len(option) != 1 || bytes.ContainsAny([]byte(option), "\"\r\n0123456789.+-"):
		return nil, &frame.DataError{
			Message: fmt.Sprintf("`delimiter` cannot be %q", option),
			Hint:    `write one character such as ";", or tab`,
		}
	}
	return []byte(option), nil
}

// detectLayout reads enough of the text to see the header and some rows below it.
func detectLayout(text csvText, options decode.Options, numbers grid.Notation) (*csvLayout, error) {
	const firstRead, enoughLines = 64 << 10, 40
	delimiters, err := delimitersFor(options.Delimiter)
	if err != nil {
		return nil, err
	}
	reader := csvBlocks{text: text, line: 1}
	var head []byte
	for !reader.ended && len(head) <= decode.MaxLine && countLines(bytes.TrimLeft(head, "\r\n")) < enoughLines {
		head, err = reader.fill(head, max(firstRead, len(head)))
		if err != nil {
			return nil, err
		} else if zero := bytes.IndexByte(head, 0); zero >= 0 {
			return nil, errNotText(1 + countLines(head[:zero]))
		}
	}
	if reader.ended {
		head = append(head, '\n')
	} else if head = head[:bytes.LastIndexAny(head[:len(head)-1], "\r\n")+1]; len(head) == 0 {
		return nil, errLongLine(1)
	}
	if markupStart.Match(head) {
		return nil, &frame.DataError{
			Message: fmt.Sprintf("it is not a table: it starts with %.30q", bytes.TrimSpace(head)),
			Hint:    "check that the download gave the data, and save it as CSV",
		}
	}
	start := csvCursor{text: head, line: 1}
	if declared := separatorLine.FindSubmatch(head); declared != nil {
		start.at = len(declared[0])
		start.line = 2
		if options.Delimiter == "" {
			delimiters, err = delimitersFor(string(declared[1]))
			if err != nil {
				return nil, err
			}
		}
	}
	best := splitHead(start, delimiters[0])
	for _, delimiter := range delimiters[1:] {
		split := splitHead(start, delimiter)
		if split.score() > best.score() || best.score() == 0 && len(split.rows) == 0 {
			best = split
		}
	}
	if len(delimiters) > 1 && best.isOneColumn() {
		best = splitHead(start, noDelimiter)
	}
	return best.layout(numbers)
}

// headSplit is the first rows as one delimiter splits them.
type headSplit struct {
	delimiter byte
	rows      []grid.HeadRow
	ends      []csvCursor // after each row
	width     int         // the commonest number of cells above one
	agreeing  int         // rows of that width
	header    int
	err       error
}

func splitHead(cursor csvCursor, delimiter byte) *headSplit {
	const mostCells = 1 << 20
	split := &headSplit{delimiter: delimiter, width: 1}
	widths := map[int]int{}
	cursor.delimiter = delimiter
	var malformed error
	malformedAbove := 0
	for afterBlank, cellsRead := false, 0; !cursor.done() && len(split.rows) < grid.HeadRows && cellsRead < mostCells; {
		before := cursor
		cells, err := cursor.record()
		if err != nil {
			// A title may hold a stray quote. Below the header, the fault is met again when the rows are read.
			if malformed == nil {
				malformed = err
				malformedAbove = len(split.rows)
			}
			cursor = before
			cellsRead += mostCells / grid.HeadRows
			cursor.at += bytes.IndexAny(cursor.text[cursor.at:], "\r\n")
			cursor.endLine()
			continue
		}
		if grid.IsBlank(cells) {
			afterBlank = true
			continue
		}
		split.rows = append(split.rows, grid.NewHeadRow(before.line, cells, afterBlank))
		split.ends = append(split.ends, cursor)
		afterBlank = false
		cellsRead += len(cells)
		widths[len(cells)]++
		if len(cells) > 1 && widths[len(cells)] >= split.agreeing {
			split.width = len(cells)
			split.agreeing = widths[len(cells)]
		}
	}
	split.header, split.err = grid.FindHeader(split.rows, func(r grid.HeadRow) bool {
		return r.Extent <= split.width || split.width == 1
	}, "line")
	if malformed != nil &&
		(len(split.rows) == 0 || malformedAbove == split.header && split.rows[split.header].Numbers > 0) {
		split.err = malformed
	}
	return split
}

// score counts the rows that agree on their width, and all of them again if a header of text heads them.
func (s *headSplit) score() int {
	if len(s.rows) == 0 || s.width == 1 {
		return 0
	} else if header := s.rows[s.header]; s.err == nil && header.Filled > 1 && header.Numbers == 0 && header.Extent <= s.width {
		return 2 * s.agreeing
	}
	return s.agreeing
}

// isOneColumn knows a single column, whose commas are decimal marks or prose.
func (s *headSplit) isOneColumn() bool {
	if s.width == 1 {
		return len(s.rows) > 0
	}
	free, _ := grid.NotationOf(decode.Options{})
	isNumber := func(r grid.HeadRow) bool {
		_, kind := free.Read(bytes.Join(r.Cells, []byte{s.delimiter}))
		return kind != grid.Text
	}
	first := slices.IndexFunc(s.rows, isNumber)
	return first > 0 && len(s.rows[first-1].Cells) == 1 &&
		!slices.ContainsFunc(s.rows[first:], func(r grid.HeadRow) bool {
			return len(r.Cells) > 1 && !isNumber(r)
		})
}

func (s *headSplit) layout(numbers grid.Notation) (*csvLayout, error) {
	if s.err != nil {
		return nil, s.err
	}
	if s.width == 1 {
		// Titles are as wide as a single column, so its name is the last text above the numbers.
		first := slices.IndexFunc(s.rows, func(r grid.HeadRow) bool { return r.Numbers > 0 })
		if first > 1 && s.rows[first-1].AfterBlank && !grid.IsMissing(s.rows[first-1].Cells[0]) {
			s.header = first - 1
		}
	}
	header := s.rows[s.header]
	end := s.ends[s.header]
	l := &csvLayout{delimiter: s.delimiter, names: header.Names(), headerLine: header.Line,
		start: end.at, startLine: end.line, width: len(header.Cells), legacy: !utf8.Valid(end.text[:end.at])}
	// Some programs end the rows with a delimiter but not the header, or the reverse.
	below := s.rows[s.header+1:]
	if s.width >= header.Extent && !slices.ContainsFunc(below, func(r grid.HeadRow) bool {
		return len(r.Cells) == s.width && r.Extent > header.Extent
	}) {
		l.width = cmp.Or(s.width, l.width)
	}
	l.names = l.names[:min(l.width, len(l.names))]
	l.head = make([]grid.Tally, len(l.names))
	for _, r := range below {
		if len(r.Cells) == l.width {
			tallyCells(l.head, r.Cells, numbers)
		}
	}
	l.names = l.names[:header.Extent]
	return l, nil
}

func tallyCells(tallies []grid.Tally, cells [][]byte, numbers grid.Notation) {
	for column := range tallies {
		_, kind := numbers.Read(grid.Clean(cells[column]))
		tallies[column][kind]++
	}
}
