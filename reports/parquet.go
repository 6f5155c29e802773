package reports

import (
	"bytes"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	parquetschema "github.com/apache/arrow/go/v17/parquet/schema"
)

// parquet writes undefined numbers and empty text as nulls.
func (t table) parquet() ([]byte, error) {
	var fields parquetschema.FieldList
	for _, c := range t.columns {
		field, err := c.parquetField()
		if err != nil {
			return nil, err
		}
		fields = append(fields, field)
	}
	root, err := parquetschema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	properties := []parquet.WriterProperty{parquet.WithCreatedBy("povpipe"), parquet.WithStats(false)}
	for _, c := range t.columns {
		properties = append(properties, parquet.WithDictionaryFor(c.name, c.kind == textKind && t.rows.Len() > 100))
	}
	writer := file.NewParquetWriter(&out, root, file.WithWriterProps(parquet.NewWriterProperties(properties...)))
	if t.rows.Len() > 0 {
		if err := t.writeRowGroup(writer.AppendRowGroup()); err != nil {
			return nil, err
		}
	}
	err = writer.Close()
	return out.Bytes(), err
}

func (c column) parquetField() (parquetschema.Node, error) {
	optional := parquet.Repetitions.Optional
	switch c.kind {
	case numberKind:
		return parquetschema.NewFloat64Node(c.name, optional, -1), nil
	case wholeKind:
		return parquetschema.NewInt64Node(c.name, optional, -1), nil
	case flagKind:
		return parquetschema.NewBooleanNode(c.name, optional, -1), nil
	}
	return parquetschema.NewPrimitiveNodeLogical(
		c.name,
		optional,
		parquetschema.StringLogicalType{},
		parquet.Types.ByteArray,
		-1,
		-1,
	)
}

func (t table) writeRowGroup(group file.SerialRowGroupWriter) error {
	for _, c := range t.columns {
		chunk, err := group.NextColumn()
		if err != nil {
			return err
		}
		switch chunk := chunk.(type) {
		case *file.Float64ColumnChunkWriter:
			err = writeColumn(t, chunk.WriteBatch, func(row int) (float64, bool) { return t.number(row, c) })
		case *file.Int64ColumnChunkWriter:
			err = writeColumn(t, chunk.WriteBatch, func(row int) (int64, bool) {
				value, ok := t.number(row, c)
				return int64(value), ok
			})
		case *file.BooleanColumnChunkWriter:
			err = writeColumn(t, chunk.WriteBatch, func(row int) (bool, bool) {
				return t.text(row, c) == "true", t.text(row, c) != ""
			})
		case *file.ByteArrayColumnChunkWriter:
			var above parquet.ByteArray // most labels repeat the one above, and can share its bytes
			err = writeColumn(t, chunk.WriteBatch, func(row int) (parquet.ByteArray, bool) {
				if text := t.text(row, c); text != string(above) {
					above = parquet.ByteArray(text)
				}
				return above, len(above) > 0
			})
		}
		if err != nil {
			return err
		}
	}
	return group.Close()
}

func writeColumn[T any](
	t table,
	write func(values []T, defined, repeated []int16) (int64, error),
	cell func(row int) (T, bool),
) error {
	batch := min(t.rows.Len(), 1024)
	values := make([]T, 0, batch)
	defined := make([]int16, 0, batch)
	for row := range t.rows.Len() {
		if value, ok := cell(row); ok {
			values = append(values, value)
			defined = append(defined, 1)
		} else {
			defined = append(defined, 0)
		}
		if len(defined) == batch || row == t.rows.Len()-1 {
			if _, err := write(values, defined, nil); err != nil {
				return err
			}
			values = values[:0]
			defined = defined[:0]
		}
	}
	return nil
}
