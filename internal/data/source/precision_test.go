package source

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"

	"povpipe/internal/data/source/decode"
)

func TestColumnarFloatsKeepTheirPrecision(t *testing.T) {
	for kind, want := range map[arrow.DataType]bool{
		arrow.PrimitiveTypes.Float32: true,
		arrow.PrimitiveTypes.Float64: false,
	} {
		batch := batchOf(kind, "[1.1, null, 1.1]")
		for _, content := range [][]byte{asParquet(batch, 2), asArrowStream([]arrow.Record{batch})} {
			if f := must(readBytes(content, decode.Options{})); f.Columns[0].IsSingle != want {
				t.Errorf("%s in %.4q", kind, content)
			}
		}
	}
}

func TestOnlyStataFloatsAreSingleWhateverTheUnusedByte(t *testing.T) {
	content := builtStata113(binary.LittleEndian, 3)
	content[3] = 0x1c
	var got []bool
	for _, column := range must(readBytes(content, decode.Options{})).Columns {
		got = append(got, column.IsSingle)
	}
	if !slices.Equal(got, []bool{false, false, false, true, false, false}) {
		t.Error(got)
	}
}
