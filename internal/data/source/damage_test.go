package source

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/sourcetest"
	"povpipe/internal/data/source/spss"
	"povpipe/internal/data/source/stata"
	"povpipe/internal/data/source/xpt"
)

var oneOfEachKind = []string{"haven_8.dta", "haven_14.dta", "pandas_117_big.dta", "pspp_plain.sav", "haven.sav", "pspp.zsav", "haven_5.xpt",
	"duckdb_zstd.parquet", "series.parquet", "polars.parquet", "polars_lz4.arrow", "polars_zstd.arrow", "polars.arrows"}

// columnsToRead leaves out the column of lists.
func columnsToRead(name string) []string {
	if name == "series.parquet" {
		return []string{"square", "quarter", "name", "wide"}
	}
	return nil
}

func TestCutFilesAreRefused(t *testing.T) {
	for _, name := range oneOfEachKind {
		content := writtenFile(t, name)
		for size := len(content) - 1; size >= 24; size -= 1 + (len(content)-size)/40 {
			f, err := readBytes(content[:size], decode.Options{}, columnsToRead(name)...)
			// Before format 117, nothing in a Stata file says how many sets of labels follow the rows.
			if !errors.As(err, new(*frame.DataError)) && (name != "haven_8.dta" || f.Rows != 5) {
				t.Errorf("%s cut to %d of %d bytes: %.200s", name, size, len(content), cells(f, err))
			}
		}
	}
}

// A changed byte may well give other values. It must not give columns of the wrong length, or take much memory.
func TestDamagedFilesTakeLittleMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var before, after runtime.MemStats
	for _, name := range oneOfEachKind {
		sound := writtenFile(t, name)
		for range 100 {
			content, place := slices.Clone(sound), random.IntN(len(sound))
			copy(content[place:], [][]byte{{0x7f}, {0}, {0xff, 0xff, 0xff, 0xff, 0x07}, {byte(random.Uint32())}}[random.IntN(4)])
			runtime.ReadMemStats(&before)
			f, err := readBytes(content, decode.Options{}, columnsToRead(name)...)
			runtime.ReadMemStats(&after)
			if taken := after.TotalAlloc - before.TotalAlloc; taken > 2*decode.FreeExpansion {
				t.Errorf("%s damaged at %d takes %d MB", name, place, taken>>20)
			} else if err == nil {
				wantWholeColumns(t, f)
			}
		}
	}
}

func wantWholeColumns(t *testing.T, f *frame.Frame) {
	for _, column := range f.Columns {
		if column.Len() != f.Rows {
			t.Fatalf("%q has %d rows of %d", column.Name, column.Len(), f.Rows)
		}
		column.Factor()
	}
}

func TestMislabelledFiles(t *testing.T) {
	stata := writtenFile(t, "haven_14.dta")
	folder := folderWith(t, files{
		"stata.csv": stata, "text.dta": []byte("PAR1,b\n1,2\n"), "empty.sav": nil, "zeros.dta": make([]byte, 4000),
		"login.dta": []byte("\n<!DOCTYPE html><html>"), "pointer.parquet": []byte("version https://git-lfs.github.com/spec/v1\n"),
		"old.xlsx": []byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), "r.rds": []byte(sourcetest.GzippedText("X\n\x00\x00\x00\x03")),
		"new.dta": bytes.Replace(stata, []byte("118"), []byte("121"), 1), "wide.dta": bytes.Replace(writtenFile(t, "haven_15.dta"), []byte("\x00</K>"), []byte("\x7f</K>"), 1),
	})
	read := func(name, format string, columns ...string) string {
		return cells(readPath(filepath.Join(folder, name), decode.Options{Format: format}, columns...))
	}
	wantCells(t, read("stata.csv", "", "reason"), "reason: 1 . . . 100")
	wantCells(t, read("text.dta", ""), "PAR1: 1", "b: 2")
	wantRefusal(t, read("stata.csv", "csv"), "its format is dta, not csv | remove `format`")
	wantRefusal(t, read("text.dta", "sav"), "does not start as a file of the format sav does")
	for name, want := range map[string]string{
		"empty.sav": "the file is empty", "login.dta": "a web page", "pointer.parquet": "git lfs pull", "old.xlsx": "Excel 97-2003", "r.rds": "an R data file",
		"new.dta": "Stata format 121", "wide.dta": "the limit is 131072", "absent.dta": "no such file",
	} {
		wantRefusal(t, read(name, ""), want)
	}
	if _, err := Open(filepath.Join(folder, "zeros.dta"), "zeros.dta", decode.Options{}); err == nil || !strings.Contains(err.Error(), "it is named .dta, but") {
		t.Error(err)
	}
}

// fuzzReader calls a reader with nothing to recover its panics.
func fuzzReader(f *testing.F, open func(decode.Input, decode.Options) (decode.Table, error), patterns []string, built ...[]byte) {
	for _, name := range writtenFiles(f, patterns...) {
		f.Add(writtenFile(f, name))
	}
	for _, content := range built {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		table, err := open(decode.InputInMemory(content), decode.Options{})
		if err != nil {
			return
		}
		if read, err := sourcetest.ReadEveryColumn(context.Background(), table); err == nil {
			wantWholeColumns(t, read)
			table.Detected()
		}
	})
}

func FuzzStata(f *testing.F) {
	fuzzReader(f, stata.Open, []string{"*.dta"}, builtStata113(bothOrders[1], 3))
}

func FuzzSPSS(f *testing.F) {
	fuzzReader(f, spss.Open, []string{"*sav"}, builtSPSS(bothOrders[0], spss.Plain, 3), builtSPSS(bothOrders[1], spss.Bytecode, -1), builtSPSS(bothOrders[0], spss.Zlib, 3))
}

func FuzzTransport(f *testing.F) { fuzzReader(f, xpt.Open, []string{"*.xpt"}) }

// FuzzColumnar goes through openFile, since Parquet and Arrow report damage by panics that it recovers.
func FuzzColumnar(f *testing.F) {
	for _, name := range writtenFiles(f, "*.parquet", "*.arrow*") {
		f.Add(writtenFile(f, name))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if read, err := readBytes(content, decode.Options{}); err == nil {
			wantWholeColumns(t, read)
		}
	})
}
