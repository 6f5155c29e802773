package source

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"

	"povpipe/internal/data/source/decode"
)

func integerPart(json string) []byte { return asParquet(batchOf(arrow.PrimitiveTypes.Int64, json), 9) }

func TestStraysAmongPartsAreNotRead(t *testing.T) {
	for _, stray := range []string{
		"part-0.parquet.bak", "part-0.parquet~", "part-0.parquet.1", "part-7.parquet.tmp", "part-0.parquet.crdownload",
		"part-0 (1).parquet", "part-0 - Copy.parquet", "part-0_old.parquet", "part-0.bak.parquet",
		"Copy of part-0.parquet", "part-1 (2).snappy.parquet", "part-1.snappy copy.parquet", "backup/part-0.parquet",
	} {
		parts := files{"t/part-0.parquet": integerPart(`[1]`), "t/part-1.snappy.parquet": integerPart(`[2]`)}
		parts["t/"+stray] = integerPart(`[9]`)
		parts["t.zip"] = zipped(parts, nil)
		folder := folderWith(t, parts)
		for _, name := range []string{"t", "t.zip/t"} {
			path := filepath.Join(folder, name)
			wantCells(t, cells(readPath(path, decode.Options{})), "x: 1 2")
			if got := DoubtsAbout(path).Strays; !slices.Equal(got, []string{stray}) {
				t.Errorf("%s in %s: the strays are %q", stray, name, got)
			}
		}
	}
}

func TestACopiedPartitionIsNotRead(t *testing.T) {
	folder := folderWith(t, files{"age=old/a.parquet": integerPart(`[1]`), "age=old copy/a.parquet": integerPart(`[1]`)})
	wantCells(t, cells(readPath(folder, decode.Options{})), "x: 1", "age: 'old'")
}

func TestPartsWithUnusualNamesAreRead(t *testing.T) {
	folder := folderWith(t, files{
		"a (1).parquet": integerPart(`[1]`), "b.parquet.gzip": integerPart(`[2]`), "c.parquet_0_0_1": integerPart(`[3]`),
		"d_old.parq": integerPart(`[4]`), "e.PARQUET": integerPart(`[5]`), "f_0": integerPart(`[6]`),
	})
	wantCells(t, cells(readPath(folder, decode.Options{})), "x: 1 2 3 4 5 6")
	if doubts := DoubtsAbout(folder); doubts.Strays != nil || doubts.Twins != nil {
		t.Error(doubts)
	}
}

func TestAnEndingThatAllPartsHaveIsNoSignOfAStray(t *testing.T) {
	folder := folderWith(t, files{
		"t.parquet.part0": integerPart(`[1]`), "t.parquet.part1": integerPart(`[2]`), "t.parquet.part1.bak": integerPart(`[2]`),
	})
	wantCells(t, cells(readPath(folder, decode.Options{})), "x: 1 2")
}

func TestEqualPartsOfOnePartitionAreTwins(t *testing.T) {
	folder := folderWith(t, files{
		"y=1/a.parquet": integerPart(`[1, 2]`), "y=1/b.parquet": integerPart(`[1, 2]`),
		"y=2/a.parquet": integerPart(`[1, 2]`), "y=2/b.parquet": integerPart(`[]`), "y=2/c.parquet": integerPart(`[]`),
	})
	if got := DoubtsAbout(folder).Twins; !slices.Equal(got, [][2]string{{"y=1/a.parquet", "y=1/b.parquet"}}) {
		t.Error(got)
	}
}
