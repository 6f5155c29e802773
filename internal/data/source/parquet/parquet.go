// Package parquet reads Parquet files, and folders of Parquet parts.
package parquet

import (
	"bytes"
	"cmp"
	"context"
	"fmt"

	"povpipe/internal/base/parallel"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

// table is one Parquet file.
type table struct {
	*File
	codePage *decode.CodePage
}

// Fits tells the signature from a CSV file whose first column is PAR1 by the control characters of a page header.
func Fits(head []byte) bool {
	return decode.HasPrefix("PAR1")(head) && (len(head) == 4 || bytes.ContainsFunc(head, func(r rune) bool {
		return r < '\t' || r == 0x15
	}))
}

func Open(file decode.Input, options decode.Options) (decode.Table, error) {
	page, err := decode.ChooseCodePage(options.Encoding, "")
	if err != nil {
		return nil, err
	}
	p, err := ReadFooter(file)
	return &table{p, page}, err
}

func (t *table) Names() []string { return t.names() }

func (t *table) Detected() []string {
	detected := []string{"format: parquet"}
	if program := t.Footer.GetCreatedBy(); program != "" {
		detected = append(detected, fmt.Sprintf("written by: %.80s", program))
	}
	return detected
}

func (t *table) Read(ctx context.Context, columns []int) (*frame.Frame, error) {
	collectors := decode.NewCollectors(len(columns), t.Footer.NumRows, t.Size())
	if err := t.readColumns(ctx, columns, collectors); err != nil {
		return nil, err
	}
	return decode.FrameOf(collectors, t.names(), columns, t.Footer.NumRows, t.codePage), nil
}

// readColumns reads each column into the collector at the same place.
func (p *File) readColumns(ctx context.Context, columns []int, collectors []*decode.Collector) error {
	failures := make([]error, len(columns))
	stopped := parallel.For(ctx, len(columns), func(i int) {
		failures[i] = p.readColumn(ctx, columns[i], collectors[i])
	})
	return cmp.Or(stopped, cmp.Or(failures...))
}
