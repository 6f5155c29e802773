// Package arrow reads Arrow IPC files and streams.
package arrow

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/ipc"

	"povpipe/internal/base/parallel"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

const FileMagic = "ARROW1"

// table is an Arrow IPC file (Feather version 2) or stream. One batch of rows is in memory at a time.
type table struct {
	decode.Input
	kind     string
	fields   []arrow.Field
	next     func() (arrow.Record, error)
	rows     int64 // as claimed; 0 for a stream, which does not say
	codePage *decode.CodePage
}

func Open(file decode.Input, options decode.Options) (_ decode.Table, err error) {
	t := &table{Input: file}
	t.codePage, err = decode.ChooseCodePage(options.Encoding, "")
	if err != nil {
		return nil, err
	}
	// The library copies what it reads, so that comes on top of what it unpacks.
	allocator := &boundedAllocator{left: decode.ExpansionLimit(file.Size()) + file.Size()}
	settings := []ipc.Option{ipc.WithAllocator(allocator), ipc.WithEnsureNativeEndian(true)}
	if start := decode.NewCursor(file, 0, nil); start.IsAt(FileMagic) {
		t.rows, err = checkArrowFile(file)
		if err != nil {
			return nil, err
		}
		reader, err := ipc.NewFileReader(file, settings...)
		if err != nil {
			return nil, err
		}
		t.kind = "file"
		t.fields = reader.Schema().Fields()
		t.next = reader.Read
	} else {
		reader, err := ipc.NewReaderFromMessageReader(newArrowMessages(file), settings...)
		if err != nil {
			return nil, err
		}
		t.kind = "stream"
		t.fields = reader.Schema().Fields()
		t.next = reader.Read
	}
	return t, decode.CheckColumnCount(int64(len(t.fields)))
}

func (t *table) Names() []string {
	names := make([]string, len(t.fields))
	for i, field := range t.fields {
		names[i] = field.Name
	}
	return names
}

func (t *table) Nested() (names []string) {
	for _, field := range t.fields {
		kind := field.Type
		if extension, ok := kind.(arrow.ExtensionType); ok {
			kind = extension.StorageType()
		}
		id := kind.ID()
		if arrow.IsNested(id) || id == arrow.INTERVAL_DAY_TIME || id == arrow.INTERVAL_MONTH_DAY_NANO {
			names = append(names, field.Name)
		}
	}
	return names
}

func (t *table) Detected() []string { return []string{"format: arrow (IPC " + t.kind + ")"} }

func (t *table) Read(ctx context.Context, columns []int) (*frame.Frame, error) {
	collectors := decode.NewCollectors(len(columns), t.rows, t.Size())
	rows := int64(0)
	readers := make([]arrowColumn, len(columns))
	failures := make([]error, len(columns))
	for {
		batch, err := t.next()
		if err == io.EOF {
			return decode.FrameOf(collectors, t.Names(), columns, rows, t.codePage), nil
		} else if err != nil {
			return nil, err
		}
		rows += batch.NumRows()
		if err := decode.CheckRowCount(rows, t.Size()); err != nil {
			return nil, err
		}
		stopped := parallel.For(ctx, len(columns), func(i int) {
			failures[i] = readers[i].read(t.fields[columns[i]], batch.Column(columns[i]), collectors[i])
			if failures[i] == nil && int64(collectors[i].Len()) != rows {
				failures[i] = fmt.Errorf(
					"the file is damaged: the column %q does not have its batch's number of rows",
					t.fields[columns[i]].Name,
				)
			}
		})
		if err := cmp.Or(stopped, cmp.Or(failures...)); err != nil {
			return nil, err
		}
	}
}

// boundedAllocator panics, rather than allocate more than so many bytes in all.
// The library's interface has no other way to refuse, and the panic ends as the error that it carries.
type boundedAllocator struct{ left int64 }

func (a *boundedAllocator) Allocate(size int) []byte {
	a.left -= int64(size)
	if size < 0 || a.left < 0 {
		panic(decode.ErrExpansion)
	}
	return make([]byte, size)
}

func (a *boundedAllocator) Reallocate(size int, old []byte) []byte {
	grown := a.Allocate(size)
	copy(grown, old)
	return grown
}

func (*boundedAllocator) Free([]byte) {}
