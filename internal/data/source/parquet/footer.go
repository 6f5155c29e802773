package parquet

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"
	"github.com/apache/thrift/lib/go/thrift"

	"povpipe/internal/data/source/decode"
)

// File is a Parquet file whose footer has been read.
type File struct {
	decode.Input
	Footer metadata.FileMetaData
}

// thriftReader refuses any list or string that is longer than its whole message.
func thriftReader(transport thrift.TTransport, size int64) thrift.TProtocol {
	return thrift.NewTCompactProtocolConf(
		transport,
		&thrift.TConfiguration{MaxMessageSize: int32(max(1, min(size, 1<<28)))},
	)
}

// allocate fills a pointer whose type the library does not export.
func allocate[T any](pointer **T) { *pointer = new(T) }

// ReadFooter does what the library's own reader would, but believes no
// count beyond the footer's size, and lets a column have a type newer than the library.
func ReadFooter(file decode.Input) (*File, error) {
	var tail [8]byte
	if _, err := file.ReadAt(tail[:], max(0, file.Size()-8)); err != nil {
		return nil, decode.CutShort(err)
	}
	size := int64(binary.LittleEndian.Uint32(tail[:]))
	if string(tail[4:]) != "PAR1" || size > file.Size()-12 {
		return nil, errors.New("the file was cut short or is damaged: it does not end with a Parquet footer")
	}
	stored := make([]byte, size)
	if _, err := file.ReadAt(stored, file.Size()-8-size); err != nil {
		return nil, err
	}
	p := &File{Input: file}
	allocate(&p.Footer.FileMetaData)
	if err := p.Footer.Read(
		context.Background(),
		thriftReader(&thrift.TMemoryBuffer{Buffer: bytes.NewBuffer(stored)}, size),
	); err != nil {
		return nil, errors.New("the file is damaged: its footer cannot be decoded")
	} else if p.Footer.IsSetEncryptionAlgorithm() {
		return nil, decode.ErrEncrypted
	}
	elements := p.Footer.FileMetaData.Schema
	if err := decode.CheckColumnCount(int64(len(elements)) - 1); err != nil {
		return nil, err
	}
	children := 0
	for _, element := range elements {
		children += int(element.GetNumChildren())
		if element.GetNumChildren() < 0 || children >= len(elements) {
			return nil, errors.New("the file is damaged: its footer counts more columns than it describes")
		}
		if element.LogicalType != nil && element.LogicalType.CountSetFieldsLogicalType() == 0 {
			element.LogicalType = nil
		}
	}
	root, err := schema.FromParquet(elements)
	if err != nil {
		return nil, fmt.Errorf("its columns cannot be made out: %w", err)
	}
	p.Footer.Schema = schema.NewSchema(root.(*schema.GroupNode))
	return p, p.checkRows()
}

func (p *File) checkRows() error {
	if err := decode.CheckRowCount(p.Footer.NumRows, p.Size()); err != nil {
		return err
	}
	var rows int64
	for _, group := range p.Footer.RowGroups {
		if group.NumRows < 0 || group.NumRows > decode.MaxRows || len(group.Columns) != p.Footer.Schema.NumColumns() {
			return errors.New("the file is damaged: a row group does not fit its footer")
		}
		rows += group.NumRows
	}
	if rows != p.Footer.NumRows {
		return fmt.Errorf("the file is damaged: it should have %d rows, and its row groups have %d", p.Footer.NumRows, rows)
	}
	return nil
}

func (p *File) Nested() (names []string) {
	for i, name := range p.names() {
		column := p.Footer.Schema.Column(i)
		if column.MaxRepetitionLevel() > 0 || parquetAdder(column) == nil {
			names = append(names, name)
		}
	}
	return names
}

// names calls the fields of a struct "parent.field". A list goes by its own name.
func (p *File) names() []string {
	names := make([]string, p.Footer.Schema.NumColumns())
	for i := range names {
		column := p.Footer.Schema.Column(i)
		names[i] = column.Path()
		if column.MaxRepetitionLevel() > 0 {
			names[i] = p.Footer.Schema.ColumnRoot(i).Name()
		}
	}
	return names
}
