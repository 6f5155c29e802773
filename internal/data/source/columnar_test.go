package source

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/float16"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"
	"pgregory.net/rapid"

	"povpipe/internal/base/words"
	"povpipe/internal/data/source/decode"
	parquetfile "povpipe/internal/data/source/parquet"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func batchOf(kind arrow.DataType, json string) arrow.Record {
	values, _, err := array.FromJSON(memory.DefaultAllocator, kind, strings.NewReader(json), array.WithUseNumber())
	return batchWith(must(values, err))
}

func batchWith(values arrow.Array) arrow.Record {
	schema := arrow.NewSchema([]arrow.Field{{Name: "x", Type: values.DataType(), Nullable: true}}, nil)
	return array.NewRecord(schema, []arrow.Array{values}, int64(values.Len()))
}

func asParquet(batch arrow.Record, groupRows int64, properties ...parquet.WriterProperty) []byte {
	var out bytes.Buffer
	table := array.NewTableFromRecords(batch.Schema(), []arrow.Record{batch})
	must(0, pqarrow.WriteTable(table, &out, groupRows, parquet.NewWriterProperties(properties...), pqarrow.DefaultWriterProps()))
	return out.Bytes()
}

func asArrowStream(batches []arrow.Record, options ...ipc.Option) []byte {
	var out bytes.Buffer
	writer := ipc.NewWriter(&out, append(options, ipc.WithSchema(batches[0].Schema()))...)
	for _, batch := range batches {
		must(0, writer.Write(batch))
	}
	must(0, writer.Close())
	return out.Bytes()
}

// rewritten gives a Parquet file with another footer.
func rewritten(content []byte, change func(*parquetfile.File)) []byte {
	p := must(parquetfile.ReadFooter(decode.InputInMemory(content)))
	change(p)
	footer := must(p.Footer.Serialize(context.Background()))
	return slices.Concat(content, footer, binary.LittleEndian.AppendUint32(nil, uint32(len(footer))), []byte("PAR1"))
}

func TestEveryArrowType(t *testing.T) {
	numbers, types, fixed := arrow.PrimitiveTypes, arrow.BinaryTypes, arrow.FixedWidthTypes
	for _, c := range []struct {
		kind       arrow.DataType
		json, want string
		onlyArrow  bool
	}{
		{kind: numbers.Int8, json: `[-128, null, 127]`, want: "-128 . 127"},
		{kind: numbers.Int16, json: `[-32768, null]`, want: "-32768 ."},
		{kind: numbers.Int32, json: `[null, -2147483648]`, want: ". -2147483648"},
		{kind: numbers.Int64, json: `[-9007199254740992, 9007199254740992]`, want: "-9007199254740992 9007199254740992"},
		{kind: numbers.Int64, json: `[7, null, 9007199254740993, 7]`, want: "'7' . '9007199254740993' '7'"},
		{kind: numbers.Uint8, json: `[255]`, want: "255"},
		{kind: numbers.Uint16, json: `[65535]`, want: "65535"},
		{kind: numbers.Uint32, json: `[4294967295]`, want: "4294967295"},
		{kind: numbers.Uint64, json: `[18446744073709551615, 1]`, want: "'18446744073709551615' '1'"},
		{kind: fixed.Float16, json: `[1.5, null, -2048, 0]`, want: "1.5 . -2048 0"},
		{kind: numbers.Float32, json: `[0.25, null]`, want: "0.25 ."},
		{kind: numbers.Float64, json: `[0.1, null, "NaN"]`, want: "0.1 . ."},
		{kind: numbers.Float64, json: `[null, null]`, want: ". ."},
		{kind: arrow.Null, json: `[null, null]`, want: ". ."},
		{kind: fixed.Boolean, json: `[true, null, false]`, want: "1=true . 0=false"},
		{kind: &arrow.Decimal128Type{Precision: 9, Scale: 2}, json: `["1234.56", "-0.07", null]`, want: "1234.56 -0.07 ."},
		{kind: &arrow.Decimal128Type{Precision: 38, Scale: 18}, json: `["1234.56", "-1234.56", "0.1"]`, want: "1234.56 -1234.56 0.1"},
		{kind: &arrow.Decimal128Type{Precision: 24}, json: `["12", "-100000000000000000000001"]`, want: "'12' '-100000000000000000000001'"},
		{kind: &arrow.Decimal256Type{Precision: 50, Scale: 3}, json: `["-2.125"]`, want: "-2.125"},
		{kind: types.String, json: `["a", " a ", "", null]`, want: "'a' 'a' . ."},
		{kind: types.LargeString, json: `["añ", null]`, want: "'añ' ."},
		{kind: types.StringView, json: `["longer than twelve bytes", null, "b"]`, want: "'longer than twelve bytes' . 'b'", onlyArrow: true},
		{kind: types.Binary, json: `["YWI="]`, want: "'ab'"},
		{kind: &arrow.FixedSizeBinaryType{ByteWidth: 2}, json: `["YWI=", null]`, want: "'ab' ."},
		{kind: &arrow.DictionaryType{IndexType: numbers.Int8, ValueType: types.String}, json: `["b", "a", null, "b"]`, want: "'b' 'a' . 'b'"},
		{kind: &arrow.DictionaryType{IndexType: numbers.Uint16, ValueType: numbers.Float64}, json: `[2.5, null, 2.5]`, want: "2.5 . 2.5"},
		{kind: arrow.RunEndEncodedOf(numbers.Int32, types.String), json: `["a", "a", null, "b"]`, want: "'a' 'a' . 'b'", onlyArrow: true},
		{kind: fixed.Date32, json: `["1969-12-31", null]`, want: "'1969-12-31' ."},
		{kind: fixed.Date64, json: `["2024-02-29"]`, want: "'2024-02-29'"},
		{kind: fixed.Timestamp_s, json: `["2022-01-01T00:00:00Z"]`, want: "'2022-01-01'"},
		{kind: fixed.Timestamp_ns, json: `["1969-07-20T20:17:40.5Z"]`, want: "'1969-07-20 20:17:40.5'"},
		{kind: fixed.Time32ms, json: `["08:30:00"]`, want: "'08:30:00'"},
		{kind: fixed.Time64us, json: `["23:59:59.25"]`, want: "'23:59:59.25'"},
		{kind: fixed.Duration_s, json: `[90]`, want: "90", onlyArrow: true},
	} {
		t.Run(c.kind.String(), func(t *testing.T) {
			batch := batchOf(c.kind, c.json)
			files := [][]byte{asArrowStream([]arrow.Record{batch}), asArrowStream([]arrow.Record{batch}, ipc.WithZstd())}
			if !c.onlyArrow {
				files = append(files, asParquet(batch, 100), asParquet(batch, 1, parquet.WithDictionaryDefault(false)))
			}
			for _, content := range files {
				wantCells(t, cells(readBytes(content, decode.Options{})), "x: "+c.want)
			}
		})
	}
	if got := decode.HalfFloat(float16.FromBits(0x8001)); got != -0x1p-24 {
		t.Errorf("the smallest half-precision number is %v", got)
	}
}

func TestArrowDictionaryChangesBetweenBatches(t *testing.T) {
	kind := &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int32, ValueType: arrow.BinaryTypes.String}
	batches := []arrow.Record{batchOf(kind, `["a", "b"]`), batchOf(kind, `["a", "b", "c"]`), batchOf(kind, `["c", "a"]`)}
	for _, deltas := range []bool{false, true} {
		wantCells(t, cells(readBytes(asArrowStream(batches, ipc.WithDictionaryDeltas(deltas)), decode.Options{})), "x: 'a' 'b' 'a' 'b' 'c' 'c' 'a'")
	}
}

func TestArrowExpansionIsLimited(t *testing.T) {
	zeros := batchWith(array.MakeArrayOfNull(memory.DefaultAllocator, &arrow.FixedSizeBinaryType{ByteWidth: 1 << 20}, 8))
	wantRefusal(t, cells(readBytes(asArrowStream(slices.Repeat([]arrow.Record{zeros}, 9), ipc.WithZstd()), decode.Options{})), "over 200 times its size")
}

func TestListsAreRefusedOnlyWhenUsed(t *testing.T) {
	batch := batchOf(arrow.ListOf(arrow.PrimitiveTypes.Int8), `[[1, 2]]`)
	wantRefusal(t, cells(readBytes(asArrowStream([]arrow.Record{batch}), decode.Options{})), `the column "x" holds list<`)
	wantRefusal(t, cells(readBytes(writtenFile(t, "series.parquet"), decode.Options{}, "list")), `the column "list" holds lists`)
}

// DuckDB wrote these as DELTA_BINARY_PACKED, BYTE_STREAM_SPLIT and DELTA_LENGTH_BYTE_ARRAY, under LZ4_RAW.
func TestParquetEncodingsThatTheLibraryCannotWrite(t *testing.T) {
	want := []string{"square:", "quarter:", "name:", "wide:", "nested.inner:"}
	for i := range 300 {
		quarter := words.Exact(float64(i) / 4)
		if i%7 == 0 {
			quarter = "."
		}
		for column, cell := range []any{i*i - 500, quarter, fmt.Sprintf("'row %d'", i), float64(i) - 150.125, i} {
			want[column] += fmt.Sprint(" ", cell)
		}
	}
	wantCells(t, cells(readBytes(writtenFile(t, "series.parquet"), decode.Options{}, "square", "quarter", "name", "wide", "nested.inner")), want...)
}

func TestParquetGivesBackWhatTheLibraryWrote(t *testing.T) {
	encodings := parquet.Encodings
	rapid.Check(t, func(t *rapid.T) {
		var kind arrow.DataType
		var value *rapid.Generator[string]
		choices := []parquet.Encoding{encodings.Plain}
		switch rapid.IntRange(0, 3).Draw(t, "type") {
		case 0:
			kind, value, choices = arrow.PrimitiveTypes.Int32, rapid.Map(rapid.Int32Range(-1<<29, 1<<29), func(n int32) string { return fmt.Sprint(n) }), append(choices, encodings.DeltaBinaryPacked)
		case 1:
			kind, value, choices = arrow.PrimitiveTypes.Int64, rapid.Map(rapid.Int64Range(-1<<53, 1<<53), func(n int64) string { return fmt.Sprint(n) }), append(choices, encodings.DeltaBinaryPacked)
		case 2:
			kind, value, choices = arrow.BinaryTypes.String, rapid.StringMatching(`"[ab]{1,5}"`), append(choices, encodings.DeltaByteArray, encodings.DeltaLengthByteArray)
		case 3:
			kind, value, choices = arrow.FixedWidthTypes.Boolean, rapid.SampledFrom([]string{"true", "false"}), append(choices, encodings.RLE)
		}
		values := slices.Repeat(rapid.SliceOfN(rapid.OneOf(value, value, rapid.Just("null")), 1, 60).Draw(t, "values"), rapid.IntRange(1, 20).Draw(t, "repeats"))
		content := asParquet(batchOf(kind, "["+strings.Join(values, ",")+"]"), rapid.Int64Range(50, 2000).Draw(t, "group"),
			parquet.WithEncoding(rapid.SampledFrom(choices).Draw(t, "encoding")),
			parquet.WithDictionaryDefault(rapid.Bool().Draw(t, "dictionary")),
			parquet.WithDictionaryPageSizeLimit(rapid.SampledFrom([]int64{40, 1 << 20}).Draw(t, "fallback")),
			parquet.WithDataPageVersion(rapid.SampledFrom([]parquet.DataPageVersion{parquet.DataPageV1, parquet.DataPageV2}).Draw(t, "pages")),
			parquet.WithCompression(rapid.SampledFrom([]compress.Compression{compress.Codecs.Uncompressed, compress.Codecs.Snappy}).Draw(t, "codec")),
			parquet.WithBatchSize(200), parquet.WithDataPageSize(300))
		want := "x: " + strings.NewReplacer("null", ".", `"`, "'", "true", "1=true", "false", "0=false").Replace(strings.Join(values, " "))
		if got := cells(readBytes(content, decode.Options{})); got != want {
			t.Fatalf("got %.300s\nwant %.300s", got, want)
		}
	})
}

func TestPrefixesMayReachIntoThePreviousPage(t *testing.T) {
	content := asParquet(batchOf(arrow.BinaryTypes.String, `["north", "north east", "north west", "north"]`), 100,
		parquet.WithEncoding(parquet.Encodings.DeltaByteArray), parquet.WithDictionaryDefault(false), parquet.WithBatchSize(2), parquet.WithDataPageSize(1))
	wantCells(t, cells(readBytes(content, decode.Options{})), "x: 'north' 'north east' 'north west' 'north'")
}

func TestParquetPassesOverAnEmptyPage(t *testing.T) {
	// A version 2 page of no values and no bytes, in Thrift's compact form.
	const empty = "\x15\x06\x15\x00\x15\x00\x5c\x15\x00\x15\x00\x15\x00\x15\x00\x15\x00\x15\x00\x00\x00"
	sound := asParquet(batchOf(arrow.PrimitiveTypes.Int8, `[1, null]`), 9, parquet.WithDictionaryDefault(false), parquet.WithCompression(compress.Codecs.Snappy))
	content := rewritten(slices.Concat(sound[:4], []byte(empty), sound[4:]), func(p *parquetfile.File) {
		p.Footer.RowGroups[0].Columns[0].MetaData.TotalCompressedSize += int64(len(empty))
	})
	wantCells(t, cells(readBytes(content, decode.Options{})), "x: 1 .")
}

func TestParquetFootersThatLie(t *testing.T) {
	sound := writtenFile(t, "duckdb_snappy.parquet")
	claim := func(rows int64) func(*parquetfile.File) {
		return func(p *parquetfile.File) {
			p.Footer.NumRows, p.Footer.RowGroups[0].NumRows, p.Footer.RowGroups[0].Columns[0].MetaData.NumValues = rows, rows, rows
		}
	}
	for want, change := range map[string]func(*parquetfile.File){
		"it should have 6 rows, and its row groups have 5": func(p *parquetfile.File) { p.Footer.NumRows++ },
		"a row group of 5 rows has 4 values":               func(p *parquetfile.File) { p.Footer.RowGroups[0].Columns[0].MetaData.NumValues-- },
		"counts more columns than it describes":            func(p *parquetfile.File) { *p.Footer.FileMetaData.Schema[0].NumChildren = math.MaxInt32 },
		"it is compressed with LZO":                        func(p *parquetfile.File) { p.Footer.RowGroups[0].Columns[0].MetaData.Codec = 3 },
		"the pages do not fit the rows":                    claim(4),
		`in the column "income"`:                           claim(60_000_000),
		"more than 2147483647 rows":                        claim(1 << 40),
	} {
		wantRefusal(t, cells(readBytes(rewritten(sound, change), decode.Options{}, "income")), want)
	}
	// With one row too many, the first page of the next column must not be taken for more of this one.
	one := batchOf(arrow.PrimitiveTypes.Int32, `[1]`)
	field := one.Schema().Field(0)
	two := array.NewRecord(arrow.NewSchema([]arrow.Field{{Name: "a", Type: field.Type}, field}, nil), []arrow.Array{one.Column(0), one.Column(0)}, 1)
	wantRefusal(t, cells(readBytes(rewritten(asParquet(two, 9, parquet.WithDictionaryDefault(false)), claim(2)), decode.Options{}, "a")), `in the column "a"`)
}

func TestParquetTypeNewerThanTheLibrary(t *testing.T) {
	content := asParquet(batchOf(arrow.BinaryTypes.String, `["a"]`), 9)
	// The column's logical type is a union. Its member 1, STRING, becomes 9, which no version defines.
	changed := bytes.Replace(content, []byte("\x4c\x1c\x00\x00"), []byte("\x4c\x9c\x00\x00"), 1)
	if bytes.Equal(changed, content) {
		t.Fatal("the logical type was not found")
	}
	wantCells(t, cells(readBytes(changed, decode.Options{})), "x: 'a'")
}

func TestHivePartitions(t *testing.T) {
	wantCells(t, cells(readPath(filepath.Join(writtenFolder, "hive"), decode.Options{})),
		"income: 1.5 0.5 3.5 2.5", "year: 2022 2022 2023 2023", "zone: . 'Río Alto' . 'Río Alto'")
}

func BenchmarkParquet(b *testing.B) {
	const rows = 2_000_000
	builder := array.NewFloat64Builder(memory.DefaultAllocator)
	for row := range rows {
		builder.Append(math.Sqrt(float64(row)))
	}
	content := asParquet(batchWith(builder.NewArray()), 1<<20, parquet.WithCompression(compress.Codecs.Snappy))
	b.ReportAllocs()
	for b.Loop() {
		must(readBytes(content, decode.Options{}))
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/rows, "ns/value")
}
