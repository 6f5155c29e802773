package reports

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"reflect"
	"strconv"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"

	"povpipe/schema"
)

// Read gives back the tables of a result folder, from its Parquet files. A table that the folder
// lacks has no rows, and a column that a file lacks is undefined. An infinite number, which is
// written as undefined, comes back as NaN.
func Read(folder fs.FS) (*schema.Tables, error) {
	results := new(schema.Tables)
	for _, t := range allTables(results) {
		name := t.name + ".parquet"
		content, err := fs.ReadFile(folder, name)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, fmt.Errorf("cannot read the table %s: %w", t.name, err)
		}
		if err := t.read(content); err != nil {
			return nil, fmt.Errorf("%s is damaged, or was not written by povpipe (%w); run the spec again", name, err)
		}
	}
	return results, nil
}

func (t table) read(content []byte) (err error) {
	// The Parquet library panics on some damage.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	reader, err := file.NewParquetReader(bytes.NewReader(content))
	if err != nil {
		return err
	}
	defer reader.Close()
	var absent []column
	for _, c := range t.columns {
		at := reader.MetaData().Schema.ColumnIndexByName(c.name)
		if at < 0 {
			absent = append(absent, c)
		} else if err := t.readColumn(reader, at, c); err != nil {
			return fmt.Errorf("column %s: %w", c.name, err)
		}
	}
	if len(absent) == len(t.columns) {
		return errors.New("it has none of the table's columns")
	}
	for _, c := range absent {
		for row := range t.rows.Len() {
			undefine(t.cell(row, c))
		}
	}
	return nil
}

func (t table) readColumn(reader *file.Reader, at int, c column) error {
	// Rows are added as they arrive, so a false count in the footer allocates nothing.
	row := 0
	next := func() reflect.Value {
		row++
		if row > t.rows.Len() {
			t.rows.Grow(1)
			t.rows.SetLen(row)
		}
		return t.cell(row-1, c)
	}
	for group := range reader.NumRowGroups() {
		chunk, err := reader.RowGroup(group).Column(at)
		if err != nil {
			return err
		}
		if field, _ := c.parquetField(); !chunk.Descriptor().SchemaNode().Equals(field) {
			return errors.New("it has the wrong type")
		}
		switch chunk := chunk.(type) {
		case *file.Float64ColumnChunkReader:
			err = readCells(chunk.ReadBatch, next, reflect.Value.SetFloat)
		case *file.Int64ColumnChunkReader:
			err = readCells(chunk.ReadBatch, next, setWhole)
		case *file.BooleanColumnChunkReader:
			err = readCells(chunk.ReadBatch, next, func(cell reflect.Value, flag bool) {
				cell.SetString(strconv.FormatBool(flag))
			})
		case *file.ByteArrayColumnChunkReader:
			var last string // most rows repeat the label above them, and can share it
			err = readCells(chunk.ReadBatch, next, func(cell reflect.Value, text parquet.ByteArray) {
				if string(text) != last {
					last = string(text)
				}
				cell.SetString(last)
			})
		}
		if err = errors.Join(err, chunk.Err()); err != nil {
			return err
		}
	}
	if int64(row) != reader.NumRows() {
		return fmt.Errorf("it has %d of %d rows", row, reader.NumRows())
	}
	return nil
}

func readCells[T any](
	read func(size int64, values []T, defined, repeated []int16) (int64, int, error),
	next func() reflect.Value,
	set func(reflect.Value, T),
) error {
	const batch = 1024
	values := make([]T, batch)
	defined := make([]int16, batch)
	for {
		rows, _, err := read(batch, values, defined, nil)
		if rows == 0 || err != nil {
			return err
		}
		unread := values
		for _, level := range defined[:rows] {
			if level == 0 {
				undefine(next())
			} else {
				set(next(), unread[0])
				unread = unread[1:]
			}
		}
	}
}

func setWhole(cell reflect.Value, value int64) {
	if cell.CanInt() {
		cell.SetInt(value)
	} else {
		cell.SetFloat(float64(value))
	}
}

func undefine(cell reflect.Value) {
	if cell.CanFloat() {
		cell.SetFloat(math.NaN())
	}
}
