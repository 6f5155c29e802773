package source

import (
	"context"
	"errors"
	"slices"
	"sync"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/suspect"
)

// origin opens a file again after its first reading.
type origin struct {
	path, name string
	options    Options
	header     []string // without the columns that cannot be read
	rows       int

	once   sync.Once
	copies []int
}

func (t named) originOf(f *frame.Frame) *frame.Origin {
	nested := Nested(t)
	header := slices.DeleteFunc(slices.Clone(t.Names()), func(name string) bool { return slices.Contains(nested, name) })
	o := &origin{path: t.path, name: t.name, options: t.options, header: header, rows: f.Rows}
	return &frame.Origin{Header: header, Read: o.read, Copies: func(ctx context.Context) []int {
		o.once.Do(func() { o.copies = o.findCopies(ctx) })
		return o.copies
	}}
}

var errChanged = errors.New("the file has changed since it was read")

func (o *origin) read(ctx context.Context, names []string) (*frame.Frame, error) {
	table, err := Open(o.path, o.name, o.options)
	if err != nil {
		return nil, err
	}
	defer table.Close()
	var places []int
	for place, name := range table.Names() {
		if slices.Contains(names, name) {
			places = append(places, place)
		}
	}
	if len(places) < len(names) {
		return nil, errChanged
	}
	f, err := table.Read(ctx, places)
	if err == nil && f.Rows != o.rows {
		return nil, errChanged
	}
	return f, err
}

// findCopies tries the first columns alone, since an id among them settles the matter. It finds nothing in a file
// whose other columns cannot be read, which is no fault of a spec that does not use them.
func (o *origin) findCopies(ctx context.Context) []int {
	const firstColumns, mostCells = 8, 30_000_000
	f, err := o.read(ctx, o.header[:min(len(o.header), firstColumns)])
	if err != nil || !suspect.HasRepeats(f) {
		return nil
	}
	if columns := min(len(o.header), mostCells/o.rows); columns > firstColumns {
		f, err = o.read(ctx, o.header[:columns])
		if err != nil {
			return nil
		}
	}
	return suspect.RepeatedRows(f).Rows
}
