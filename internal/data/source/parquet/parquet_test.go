package parquet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/pierrec/lz4/v4"
)

func TestDeltasWrapRound(t *testing.T) {
	// A block of 128 in 4 miniblocks, 2 values: the largest integer, and then 1 more.
	stored := append(binary.AppendVarint([]byte{0x80, 1, 4, 2}, math.MaxInt64), 2, 0, 0, 0, 0)
	if got, _, _ := decodeDeltas(stored, 2); !slices.Equal(got, []int64{math.MaxInt64, math.MinInt64}) {
		t.Error(got)
	}
}

func TestLZ4WithAndWithoutHadoopFrames(t *testing.T) {
	plain := bytes.Repeat([]byte("household "), 30)
	block := make([]byte, lz4.CompressBlockBound(len(plain)))
	size, err := lz4.CompressBlock(plain, block, nil)
	if err != nil {
		t.Fatal(err)
	}
	block = block[:size]
	framed := binary.BigEndian.AppendUint32(nil, uint32(len(plain)))
	framed = append(binary.BigEndian.AppendUint32(framed, uint32(size)), block...)
	for repeats, stored := range [][]byte{block, bytes.Repeat(framed, 2)} {
		want := bytes.Repeat(plain, repeats+1)
		if got, err := (&parquetPages{codec: compress.Codecs.Lz4}).unpack(stored, int64(len(want))); !bytes.Equal(got, want) {
			t.Errorf("%d blocks: %q, %v", repeats+1, got, err)
		}
	}
}

func TestCutPagesAreErrorsAndNotPanics(t *testing.T) {
	runs := []byte{0x03, 0x88, 0xc6, 0xfa} // 0 to 7, in three bits each
	deltas := []byte{0x80, 1, 4, 3, 0, 2, 8, 0, 0, 0, 5, 6}
	for length := range len(runs) + 1 {
		if _, err := decodeRuns(nil, runs[:length], 3, 8); errors.Is(err, errPage) != (length < len(runs)) {
			t.Errorf("runs cut to %d bytes: %v", length, err)
		}
	}
	for length := range len(deltas) + 1 {
		if _, _, err := decodeDeltas(deltas[:length], 3); errors.Is(err, errPage) != (length < len(deltas)) {
			t.Errorf("deltas cut to %d bytes: %v", length, err)
		}
	}
}
