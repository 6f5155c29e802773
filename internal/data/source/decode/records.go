package decode

import (
	"context"
	"math"

	"povpipe/internal/data/frame"
)

// RecordField is a variable of a file whose rows all have one width, as those of Stata, SPSS and SAS do.
type RecordField struct {
	Name, Description string // as stored
	offset, Width     int
	Number            func(cell []byte) float64 // nil for text
	Text              func(cell []byte) []byte
	IsSingle          bool // whether its numbers take four bytes or fewer, and are not integers
	Dates             Calendar
}

// RecordTable is what the readers of such files share.
type RecordTable struct {
	Input
	Fields   []RecordField
	Width    int
	CodePage *CodePage
}

func (t *RecordTable) AddField(field RecordField) {
	field.offset = t.Width
	t.Fields = append(t.Fields, field)
	t.Width += field.Width
}

func (t *RecordTable) Names() []string {
	names := make([]string, len(t.Fields))
	for i, field := range t.Fields {
		names[i] = t.CodePage.Decode(field.Name)
	}
	return names
}

// RecordSource fills a buffer with whole rows and counts them. It gives 0 at the end.
type RecordSource func(buffer []byte) (rows int, err error)

// StoredRecords reads so many rows that lie one after another.
func (t *RecordTable) StoredRecords(c *Cursor, rows int64) RecordSource {
	return func(buffer []byte) (int, error) {
		n := int(min(rows, int64(len(buffer)/t.Width)))
		rows -= int64(n)
		c.Fill(buffer[:n*t.Width])
		return n, c.Err
	}
}

// Collect gathers some columns from all the rows, of which the file claims so many.
func (t *RecordTable) Collect(
	ctx context.Context,
	columns []int,
	claimed int64,
	next RecordSource,
) (collectors []*Collector, rows int, err error) {
	collectors = NewCollectors(len(columns), claimed, t.Size())
	buffer := make([]byte, max(1, 1<<17/t.Width)*t.Width)
	for ctx.Err() == nil {
		n, err := next(buffer)
		if n == 0 || err != nil {
			return collectors, rows, err
		}
		rows += n
		if rows > MaxRows {
			return nil, 0, errTooManyRows
		}
		for i, column := range columns {
			field := &t.Fields[column]
			c := collectors[i]
			for at := field.offset; at < n*t.Width; at += t.Width {
				if cell := buffer[at : at+field.Width]; field.Number != nil {
					c.AddNumber(field.Number(cell))
				} else {
					c.AddBytes(field.Text(cell))
				}
			}
		}
	}
	return nil, 0, ctx.Err()
}

// Finish makes a column of what was collected, with value labels as they are stored.
func (t *RecordTable) Finish(
	column int,
	c *Collector,
	labels map[float64]string,
	decode func(string) string,
) *frame.Column {
	field := t.Fields[column]
	c.labels = t.CodePage.decodeLabels(labels)
	c.isSingle = field.IsSingle
	finished := c.column(t.CodePage.Decode(field.Name), decode)
	finished.Description = t.CodePage.Decode(field.Description)
	field.Dates.label(finished)
	return finished
}

// Below gives x, or a missing value from the limit on.
func Below(limit, x float64) float64 {
	if x >= limit {
		return math.NaN()
	}
	return x
}
