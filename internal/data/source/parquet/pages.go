package parquet

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"sync"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/thrift/lib/go/thrift"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

// Kinds of page.
const (
	parquetDataV1     = 0
	parquetDictionary = 2
	parquetDataV2     = 3
)

const parquetLZ4Raw compress.Compression = 7

var errPage = errors.New("a page is damaged")

// parquetPage is a page after decompression.
type parquetPage struct {
	kind     int64
	count    int // of values, missing ones included
	encoding parquet.Encoding
	levels   []byte // say which values are missing
	values   []byte
}

// parquetPages reads the pages of one column. A page is valid until the next is read.
type parquetPages struct {
	fileSize         int64
	optional         bool
	stream           *bufio.Reader
	headers          thrift.TProtocol
	codec            compress.Compression
	packed, unpacked []byte
}

func newParquetPages(fileSize int64, optional bool) *parquetPages {
	stream := bufio.NewReader(nil)
	return &parquetPages{
		fileSize: fileSize,
		optional: optional,
		stream:   stream,
		headers:  thriftReader(&thrift.StreamTransport{Reader: stream}, fileSize),
	}
}

// readHeader gives the numbers and flags of a page's header by field: {2} is its
// size, and {5, 1} the first field of its fifth.
func (p *parquetPages) readHeader(ctx context.Context, fields map[[2]int16]int64, parent int16) error {
	p.headers.ReadStructBegin(ctx)
	for {
		_, kind, id, err := p.headers.ReadFieldBegin(ctx)
		key := [2]int16{parent, id}
		if parent == 0 {
			key = [2]int16{id}
		}
		switch {
		case err != nil:
		case kind == thrift.STOP:
			return p.headers.ReadStructEnd(ctx)
		case kind == thrift.I32:
			fields[key], err = p.headers.ReadI64(ctx)
		case kind == thrift.BOOL:
			fields[key] = 0
			if isTrue(p.headers.ReadBool(ctx)) {
				fields[key] = 1
			}
		case kind == thrift.STRUCT && parent == 0 && id != 0:
			err = p.readHeader(ctx, fields, id)
		default:
			err = p.headers.Skip(ctx, kind)
		}
		if err != nil {
			return errPage
		}
	}
}

func isTrue(value bool, err error) bool { return value && err == nil }

func (p *parquetPages) next(ctx context.Context) (page parquetPage, err error) {
	header := map[[2]int16]int64{{8, 7}: 1}
	if err := p.readHeader(ctx, header, 0); err != nil {
		return page, err
	}
	field := func(id, inner int16) int64 { return header[[2]int16{id, inner}] }
	size, packedSize := field(2, 0), field(3, 0)
	if size < 0 || packedSize < 0 || packedSize > p.fileSize {
		return page, errPage
	} else if size > decode.ExpansionLimit(p.fileSize) {
		return page, decode.ErrExpansion
	}
	p.packed = slices.Grow(p.packed[:0], int(packedSize))[:packedSize:packedSize]
	if _, err := io.ReadFull(p.stream, p.packed); err != nil {
		return page, decode.CutShort(err)
	}
	if sum, stated := header[[2]int16{4}]; stated && uint32(sum) != crc32.ChecksumIEEE(p.packed) {
		return page, errors.New("a page is damaged: its checksum is wrong")
	}
	switch page.kind = field(1, 0); page.kind {
	case parquetDictionary:
		page.count = int(field(7, 1))
		page.encoding = parquet.Encodings.Plain
		page.values, err = p.unpack(p.packed, size)
	case parquetDataV1:
		page.count, page.encoding = int(field(5, 1)), parquet.Encoding(field(5, 2))
		page.values, err = p.unpack(p.packed, size)
		if err == nil && p.optional && page.count > 0 {
			if levels := parquet.Encoding(field(5, 3)); levels != parquet.Encodings.RLE {
				return page, errParquetFeature("missing values are marked in the encoding " + levels.String())
			}
			page.levels, page.values, err = cutPrefixed(page.values)
		}
	case parquetDataV2:
		page.count, page.encoding = int(field(8, 1)), parquet.Encoding(field(8, 4))
		start, end := field(8, 6), field(8, 6)+field(8, 5)
		if start < 0 || end < start || end > int64(len(p.packed)) {
			return page, errPageEnds
		}
		page.levels = p.packed[start:end:end]
		page.values = p.packed[end:]
		if isCompressed := field(8, 7) == 1; isCompressed {
			page.values, err = p.unpack(page.values, size-end)
		}
	}
	return page, err
}

func errParquetFeature(feature string) error {
	return &frame.DataError{
		Message: feature + ", which cannot be read",
		Hint:    "save the file again with the default settings of pyarrow, R's arrow or DuckDB",
	}
}

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true))
})

// unpack never writes more than the stated size, which the library's codecs would.
func (p *parquetPages) unpack(packed []byte, size int64) (unpacked []byte, err error) {
	if p.codec == compress.Codecs.Uncompressed || size == 0 {
		return packed, nil
	}
	p.unpacked = slices.Grow(p.unpacked[:0], int(size))
	unpacked = p.unpacked[:size:size]
	n := 0
	switch p.codec {
	case compress.Codecs.Snappy:
		n, err = snappy.DecodedLen(packed)
		if n == len(unpacked) {
			_, err = snappy.Decode(unpacked, packed)
		}
	case compress.Codecs.Zstd:
		decoder, _ := zstdDecoder()
		unpacked, err = decoder.DecodeAll(packed, unpacked[:0])
		n = len(unpacked)
	case compress.Codecs.Lz4:
		n = unpackHadoopLZ4(packed, unpacked)
		if n != len(unpacked) {
			n, err = lz4.UncompressBlock(packed, unpacked)
		}
	case parquetLZ4Raw:
		n, err = lz4.UncompressBlock(packed, unpacked)
	default:
		codec, unknown := compress.GetCodec(p.codec)
		if unknown != nil {
			return nil, errParquetFeature("it is compressed with " + p.codec.String())
		}
		n, err = io.ReadFull(codec.NewReader(bytes.NewReader(packed)), unpacked)
	}
	if err != nil || int64(n) != size {
		return nil, fmt.Errorf("%w: it cannot be decompressed", errPage)
	}
	return unpacked, nil
}

// unpackHadoopLZ4 reads blocks that each follow their two sizes, and gives how many bytes it could unpack.
func unpackHadoopLZ4(packed, unpacked []byte) (total int) {
	for len(packed) >= 8 {
		end := 8 + int64(binary.BigEndian.Uint32(packed[4:]))
		if end > int64(len(packed)) {
			break
		}
		n, err := lz4.UncompressBlock(packed[8:end], unpacked[total:])
		if err != nil {
			break
		}
		total += n
		packed = packed[end:]
	}
	return total
}
