package source

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"hash/crc32"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"

	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/sourcetest"
)

type files = map[string][]byte

// zipped lets adjust make each member's header lie.
func zipped(members files, adjust func(*zip.FileHeader)) []byte {
	var out bytes.Buffer
	writer := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		var deflated bytes.Buffer
		deflater := must(flate.NewWriter(&deflated, flate.BestSpeed))
		must(deflater.Write(members[name]))
		must(0, deflater.Close())
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, CRC32: crc32.ChecksumIEEE(members[name]),
			CompressedSize64: uint64(deflated.Len()), UncompressedSize64: uint64(len(members[name]))}
		if adjust != nil {
			adjust(header)
		}
		must(deflated.WriteTo(must(writer.CreateRaw(header))))
	}
	must(0, writer.Close())
	return out.Bytes()
}

func folderWith(t *testing.T, contents files) string {
	folder := t.TempDir()
	for name, content := range contents {
		path := filepath.Join(folder, name)
		must(0, os.MkdirAll(filepath.Dir(path), 0o777))
		must(0, os.WriteFile(path, content, 0o666))
	}
	return folder
}

func TestEveryFormatInsideZipAndGzip(t *testing.T) {
	for _, name := range []string{"haven_14.dta", "pspp.zsav", "haven_8.xpt", "polars.parquet", "polars_lz4.arrow", "polars.arrows", "plain.csv"} {
		content := []byte("a,b\n1,x\n")
		if name != "plain.csv" {
			content = writtenFile(t, name)
		}
		gzipped := []byte(sourcetest.GzippedText(string(content)))
		folder := folderWith(t, files{
			"one.zip": zipped(files{"data/" + name: content, "README.txt": nil, "form.pdf": nil, "__MACOSX/data/._" + name: nil}, nil),
			"two.zip": zipped(files{`a\` + name: content, "a\xa4o/inner.gz": gzipped}, nil),
			"file.gz": gzipped,
		})
		want := cells(must(readBytes(content, decode.Options{})), nil)
		for _, path := range []string{"one.zip", "one.zip/data/" + name, "two.zip/a/" + name, "two.zip/año/inner.gz", "file.gz"} {
			wantCells(t, cells(readPath(filepath.Join(folder, path), decode.Options{})), want)
			onDisk, _, _ := strings.Cut(path, "/")
			if parts, err := Parts(filepath.Join(folder, path)); !slices.Equal(parts, []string{filepath.Join(folder, onDisk)}) {
				t.Errorf("the parts of %s are %v, %v", path, parts, err)
			}
		}
	}
}

func TestArchivesThatCannotBeRead(t *testing.T) {
	one := files{"hh.dta": writtenFile(t, "haven_14.dta")}
	sound := zipped(one, nil)
	for want, content := range map[string][]byte{
		"holds 2 data files | name one, as in s.zip/a.csv; it has: a.csv, b.dta": zipped(files{"a.csv": nil, "b.dta": nil}, nil),
		"no file that is named like data":                                        zipped(files{"a.pdf": nil, "b.doc": nil}, nil),
		"an office document":                                                     zipped(files{"mimetype": nil, "content.xml": nil}, nil),
		"an archive inside an archive":                                           zipped(files{"inner.zip": sound}, nil),
		"not a whole zip archive":                                                sound[:len(sound)-30],
		"checksum error":                                                         zipped(one, func(h *zip.FileHeader) { h.CRC32++ }),
		"it is encrypted":                                                        zipped(one, func(h *zip.FileHeader) { h.Flags |= 1 }),
		"other than Deflate":                                                     zipped(one, func(h *zip.FileHeader) { h.Method = 9 }),
		"over 200 times its size":                                                zipped(one, func(h *zip.FileHeader) { h.UncompressedSize64 = 1 << 31 }),
		"damaged or was cut short":                                               zipped(one, func(h *zip.FileHeader) { h.UncompressedSize64 = 600 }),
	} {
		wantRefusal(t, cells(readPath(filepath.Join(folderWith(t, files{"s.zip": content}), "s.zip"), decode.Options{})), want)
	}
	folder := folderWith(t, files{"s.zip": sound, "bomb.gz": []byte(sourcetest.GzippedText(string(one["hh.dta"])) + strings.Repeat(sourcetest.GzippedText(string(make([]byte, 1<<20))), 65))})
	wantRefusal(t, cells(readPath(filepath.Join(folder, "s.zip/other.dta"), decode.Options{})), `no file "other.dta" | it has: hh.dta`)
	wantRefusal(t, cells(readPath(filepath.Join(folder, "bomb.gz"), decode.Options{})), "over 200 times its size")
	if !Exists(filepath.Join(folder, "s.zip/hh.dta")) || Exists(filepath.Join(folder, "s.zip/hh")) {
		t.Error("Exists does not see into the archive")
	}
}

func TestUnpackedReadsAnywhere(t *testing.T) {
	content := make([]byte, decode.UnpackedStart+100_000)
	rand.NewChaCha8([32]byte{}).Read(content)
	restarts := 0
	file := decode.InputUnpacked(int64(len(content)), func() (io.Reader, error) { restarts++; return bytes.NewReader(content), nil }, nil)
	for _, offset := range []int{5, decode.UnpackedStart - 500, 0, decode.UnpackedStart + 50_000, len(content) - 1000, decode.UnpackedStart + 1} {
		got := make([]byte, 1000)
		if _, err := file.ReadAt(got, int64(offset)); err != nil || !bytes.Equal(got, content[offset:offset+1000]) {
			t.Errorf("wrong bytes at %d: %v", offset, err)
		}
	}
	if restarts != 2 {
		t.Errorf("the stream was started %d times, though only the last read goes back", restarts)
	}
}

func TestFolderOfParts(t *testing.T) {
	part := func(json string) []byte { return asParquet(batchOf(arrow.PrimitiveTypes.Int64, json), 9) }
	parts := files{
		"t/month=10/part-10.parquet": part(`[4]`), "t/month=10/part-9.parquet": part(`[3]`), "t/month=01/000000_0": part(`[1, 2]`),
		"t/_SUCCESS": nil, "t/_temporary/0/part-0.parquet": part(`[9]`), "t/month=10/.part-9.parquet.crc": nil, "t/notes.md": nil,
	}
	with := func(name string, content []byte) string {
		more := maps.Clone(parts)
		more[name] = content
		return folderWith(t, more)
	}
	folder := with("t.zip", zipped(parts, nil))
	for _, path := range []string{"t", "t.zip/t"} {
		wantCells(t, cells(readPath(filepath.Join(folder, path), decode.Options{})), "x: 1 2 3 4", "month: '01' '01' '10' '10'")
	}
	wantCells(t, strings.ReplaceAll(strings.Join(must(Parts(filepath.Join(folder, "t"))), "\n"), folder, ""),
		"/t/month=01/000000_0", "/t/month=10/part-9.parquet", "/t/month=10/part-10.parquet")
	wantCells(t, strings.Join(Entries(filepath.Join(folder, "t.zip/t")), " "), "_SUCCESS _temporary month=01 month=10 notes.md")
	for want, folder := range map[string]string{
		"in its part month=11/a.parquet, the file is empty": with("t/month=11/a.parquet", nil),
		`in its part z.parquet, there is no column "month"`: with("t/z.parquet", part(`[5]`)),
		"a Delta, Hudi or Iceberg table":                    with("t/_delta_log/0.json", nil),
		"no Parquet parts | name a file":                    folderWith(t, files{"t/a.csv": nil}),
	} {
		wantRefusal(t, cells(readPath(filepath.Join(folder, "t"), decode.Options{})), want)
	}
}
