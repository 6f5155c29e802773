package parquet

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"povpipe/internal/data/source/decode"
)

// parquetColumn decodes the pages of one column straight into a collector.
type parquetColumn struct {
	*schema.Column
	add             func(c *decode.Collector, plain []byte)
	dictionary      *decode.Dictionary
	levels, indices []uint32
	lastPrefixed    []byte
	isDecimal       bool
}

// readColumn adds exactly the rows that the footer states, or fails.
func (p *File) readColumn(ctx context.Context, index int, into *decode.Collector) (err error) {
	column := &parquetColumn{Column: p.Footer.Schema.Column(index)}
	if column.MaxRepetitionLevel() > 0 {
		return decode.ErrNotScalar(p.names()[index], "lists")
	} else if column.add = parquetAdder(column.Column); column.add == nil {
		return decode.ErrNotScalar(column.Path(), column.LogicalType().String())
	}
	_, column.isDecimal = column.LogicalType().(*schema.DecimalLogicalType)
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged(fmt.Sprint(cause))
		}
		if err != nil {
			err = fmt.Errorf("in the column %q, %w", column.Path(), err)
		}
	}()
	pages := newParquetPages(p.Size(), column.MaxDefinitionLevel() > 0)
	for _, group := range p.Footer.RowGroups {
		chunk := group.Columns[index].MetaData
		if group.Columns[index].GetFilePath() != "" {
			return errParquetFeature("the values lie in another file")
		} else if chunk.NumValues != group.NumRows {
			return fmt.Errorf("a row group of %d rows has %d values", group.NumRows, chunk.NumValues)
		}
		start := chunk.DataPageOffset
		if offset := chunk.GetDictionaryPageOffset(); offset > 0 && offset < start {
			start = offset
		}
		pages.stream.Reset(io.NewSectionReader(p, start, chunk.TotalCompressedSize))
		pages.codec = compress.Compression(chunk.Codec)
		column.dictionary = nil
		if err := column.readChunk(ctx, pages, int(group.NumRows), into); err != nil {
			return err
		}
	}
	return nil
}

func (c *parquetColumn) readChunk(ctx context.Context, pages *parquetPages, rows int, into *decode.Collector) error {
	for rows > 0 && ctx.Err() == nil {
		page, err := pages.next(ctx)
		switch {
		case err != nil:
		case page.kind == parquetDictionary && c.dictionary == nil:
			err = c.readDictionary(page)
		case page.kind == parquetDictionary || page.count < 0 || page.count > rows:
			err = errors.New("the pages do not fit the rows that the footer states")
		case page.count > 0:
			rows -= page.count
			err = c.readPage(page, into)
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (c *parquetColumn) readDictionary(page parquetPage) error {
	c.dictionary = &decode.Dictionary{Values: &decode.Collector{}}
	next, err := c.plainValues(page.values, page.count)
	for i := 0; i < page.count && err == nil; i++ {
		err = c.addNext(next, c.dictionary.Values)
	}
	return err
}

func (c *parquetColumn) addNext(next nextValue, into *decode.Collector) error {
	const longestDecimal = 64
	value, err := next()
	if err != nil {
		return err
	}
	if c.isDecimal && (len(value) == 0 || len(value) > longestDecimal) {
		return damaged("a decimal has no digits, or more than 512 bits of them")
	}
	c.add(into, value)
	return nil
}

func (c *parquetColumn) readPage(page parquetPage, into *decode.Collector) (err error) {
	present := page.count
	defined := uint32(c.MaxDefinitionLevel())
	if defined > 0 {
		c.levels, err = decodeRuns(c.levels, page.levels, bits.Len32(defined), page.count)
		if err != nil {
			return err
		}
		for _, level := range c.levels {
			if level != defined {
				present--
			}
		}
	}
	var next nextValue
	switch {
	case present == 0:
	case page.encoding == parquet.Encodings.RLEDict || page.encoding == parquet.Encodings.PlainDict:
		err = c.readIndices(page.values, present)
	default:
		next, err = c.values(page, present)
	}
	indices := c.indices
	for row := 0; row < page.count && err == nil; row++ {
		switch {
		case present < page.count && c.levels[row] != defined:
			into.AddMissing()
		case next != nil:
			err = c.addNext(next, into)
		default:
			into.AddEntry(c.dictionary, int(indices[0]))
			indices = indices[1:]
		}
	}
	return err
}

// readIndices reads the places of a page's values in the dictionary. The first byte is their width in bits.
func (c *parquetColumn) readIndices(data []byte, count int) (err error) {
	if c.dictionary == nil || len(data) == 0 {
		return damaged("it has no dictionary, or no places in it")
	}
	c.indices, err = decodeRuns(c.indices, data[1:], int(data[0]), count)
	if err != nil {
		return err
	}
	if int64(slices.Max(c.indices)) >= int64(c.dictionary.Values.Len()) {
		return damaged("a value lies beyond its dictionary")
	}
	return nil
}

func (c *parquetColumn) values(page parquetPage, count int) (nextValue, error) {
	switch page.encoding {
	case parquet.Encodings.Plain:
		return c.plainValues(page.values, count)
	case parquet.Encodings.RLE:
		runs, _, err := cutPrefixed(page.values)
		if err == nil {
			c.indices, err = decodeRuns(c.indices, runs, 1, count)
		}
		return integerValues(func(i int) uint64 { return uint64(c.indices[i]) }), err
	case parquet.Encodings.DeltaBinaryPacked:
		integers, _, err := decodeDeltas(page.values, count)
		return integerValues(func(i int) uint64 { return uint64(integers[i]) }), err
	case parquet.Encodings.DeltaLengthByteArray:
		return deltaLengthValues(page.values, count)
	case parquet.Encodings.DeltaByteArray:
		return deltaPrefixValues(page.values, count, &c.lastPrefixed)
	case parquetByteStreamSplit:
		return splitValues(page.values, c.width(), count)
	}
	return nil, errParquetFeature("values are in the encoding " + page.encoding.String())
}

const parquetByteStreamSplit parquet.Encoding = 9

func (c *parquetColumn) width() int {
	if c.PhysicalType() == parquet.Types.FixedLenByteArray {
		return c.TypeLength()
	}
	return c.PhysicalType().ByteSize()
}

func (c *parquetColumn) plainValues(data []byte, count int) (nextValue, error) {
	switch c.PhysicalType() {
	case parquet.Types.Boolean:
		if !holdsBits(data, count, 1) {
			return nil, errPageEnds
		}
		return integerValues(func(i int) uint64 { return unpackBits(data, i, 1) }), nil
	case parquet.Types.ByteArray:
		return prefixedValues(data), nil
	}
	return fixedValues(data, c.width()), nil
}
