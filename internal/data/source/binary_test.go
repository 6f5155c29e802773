package source

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/sourcetest"
)

const writtenFolder = "testdata/written"

func writtenFile(t testing.TB, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(writtenFolder, name))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func writtenFiles(t testing.TB, patterns ...string) (names []string) {
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(filepath.Join(writtenFolder, pattern))
		if len(paths) == 0 {
			t.Fatalf("no file matches %s", pattern)
		}
		for _, path := range paths {
			names = append(names, filepath.Base(path))
		}
	}
	return names
}

// readNamed reads the named columns, or all if none is named.
func readNamed(table decode.Table, names ...string) (*frame.Frame, error) {
	defer table.Close()
	if len(names) == 0 {
		return sourcetest.ReadEveryColumn(context.Background(), table)
	}
	var places []int
	for _, name := range names {
		place, err := frame.Match(name, table.Names())
		if err != nil {
			return nil, err
		}
		places = append(places, place)
	}
	return table.Read(context.Background(), places)
}

func readPath(path string, options decode.Options, names ...string) (*frame.Frame, error) {
	table, err := Open(path, "the file", options)
	if err != nil {
		return nil, err
	}
	return readNamed(table, names...)
}

func readBytes(content []byte, options decode.Options, names ...string) (*frame.Frame, error) {
	table, err := func() (_ decode.Table, err error) {
		defer explain("the file", &err)
		return openFile(decode.InputInMemory(content), "the file", options)
	}()
	if err != nil {
		return nil, err
	}
	return readNamed(named{Table: table, name: "the file"}, names...)
}

// cells writes each column on a line: text in quotes, a label after its code, and a dot where a value is missing.
func cells(f *frame.Frame, err error) string {
	if problem := new(frame.DataError); errors.As(err, &problem) {
		return problem.Message + " | " + problem.Hint
	} else if err != nil {
		return "not a DataError: " + err.Error()
	}
	var lines []string
	for _, c := range f.Columns {
		line := []string{c.Name + ":"}
		for row := range c.Len() {
			switch {
			case c.IsMissing(row):
				line = append(line, ".")
			case c.IsText():
				level := c.Levels[c.Codes[row]]
				line = append(line, strings.TrimSuffix("'"+level+"'="+c.TextLabels[level], "="))
			default:
				line = append(line, strings.TrimSuffix(words.Exact(c.Numbers[row])+"="+c.Labels[c.Numbers[row]], "="))
			}
		}
		lines = append(lines, strings.Join(line, " "))
	}
	return strings.Join(lines, "\n")
}

func wantCells(t *testing.T, got string, want ...string) {
	t.Helper()
	if got != strings.Join(want, "\n") {
		t.Errorf("got\n%.600s\nwant\n%.600s", got, strings.Join(want, "\n"))
	}
}

func wantRefusal(t *testing.T, got, part string) {
	t.Helper()
	if !strings.HasPrefix(got, "cannot read the file: ") || !strings.Contains(got, part) {
		t.Errorf("got %.300q, want an error with %q", got, part)
	}
}

// The values are those in the scripts beside the files.
func TestFilesWrittenByOtherPrograms(t *testing.T) {
	story := "'" + strings.Repeat("0123456789", 300) + "é'"
	spss := []string{"haven.*sav", "readstat.*sav", "pspp.*sav"}
	columnar := []string{"duckdb_*", "polars*"}
	withEverything := slices.Concat(columnar, []string{"haven_*.dta", "pandas_*.dta", "readstat.*", "*sav", "haven_?.xpt"})
	for _, c := range []struct {
		files []string
		want  string
	}{
		{append(withEverything, "foreign_110.dta"), "income: 1234.56 -0.25 . 1000000000.5 0"},
		{withEverything, "town: 'Cañete' . 'Lima' 'Lima' '007'"},
		{[]string{"*.dta", "*sav"}, "zone: 1=Río 2=Urban 2=Urban 1=Río ."},
		{[]string{"haven_*.dta", "pandas_*.dta", "haven_?.xpt"}, "day: 22705=2022-03-01 -1=1959-12-31 . 22705=2022-03-01 23435=2024-02-29"},
		{[]string{"haven*sav", "pspp*sav"}, "day: 13865472000=2022-03-01 11903673600=1959-12-31 . 13865472000=2022-03-01 13928544000=2024-02-29"},
		{columnar, "day: '2022-03-01' '1959-12-31' . '2022-03-01' '2024-02-29'"},
		{columnar, "code: '1' '9007199254740993' . '18446744073709551615' '5'"},
		{columnar, "urban: 1=true 0=false . 1=true 1=true"},
		{[]string{"haven_*.dta", "haven_?.xpt"}, "reason: 1 . . . 100"},
		{append(spss, "haven_1[345].dta", "pandas_11[789]_little.dta"), "story: " + story + " . 'short' " + story + " ."},
		{append(spss, "haven_8.xpt"), "a_name_of_more_than_eight_bytes: 5 . . . 100"},
		{[]string{"pspp*sav"}, "open_ended: . 0 . 7 8"},
		{[]string{"pspp*sav"}, "region: 'ES61'=Andalucía . 'ES61'=Andalucía 'ES30' 'ES30'"},
		{[]string{"pspp*sav"}, "district: 'north'=The north . . 'south' 'north'=The north"},
		{[]string{"pandas_*.dta"}, "tiny: -127 100 0 1 -1"},
		{[]string{"pandas_*.dta"}, "small: -32767 32740 0 1 -1"},
		{[]string{"pandas_*.dta"}, "wide: -2147483647 2147483620 0 1 -1"},
		{[]string{"pandas_*.dta"}, "single: 0.5 -1.25 . 16777216 0"},
		{[]string{"pandas_*.dta"}, "quarter: 248=2022q1 -1=1959q4 . 248=2022q1 256=2024q1"},
		{[]string{"haven_narrow.xpt"}, "size: 3 1 2"},
	} {
		column, _, _ := strings.Cut(c.want, ":")
		for _, name := range writtenFiles(t, c.files...) {
			t.Run(name+"/"+column, func(t *testing.T) {
				wantCells(t, cells(readPath(filepath.Join(writtenFolder, name), decode.Options{}, column)), c.want)
			})
		}
	}
}

func TestVariableLabels(t *testing.T) {
	for _, name := range writtenFiles(t, "haven_*.dta", "pandas_*.dta", "*sav", "haven_?.xpt") {
		if f, err := readBytes(writtenFile(t, name), decode.Options{}, "income"); err != nil || f.Columns[0].Description != "Ingreso del año" {
			t.Errorf("%s: %v, %v", name, f, err)
		}
	}
	f, err := readBytes(writtenFile(t, "haven_8.xpt"), decode.Options{}, "a_name_of_more_than_eight_bytes")
	if err != nil || strings.Count(f.Columns[0].Description, "long label") != 6 {
		t.Errorf("a label of over 40 bytes: %v, %v", f, err)
	}
}

func TestEncodingOverrulesTheGuess(t *testing.T) {
	latin := writtenFile(t, "pandas_114_little.dta")
	for encoding, want := range map[string]string{"windows-1251": "Caсete", "CP1250": "Cańete", "cp850": "Ca±ete", "latin1": "Cañete"} {
		wantCells(t, cells(readBytes(latin, decode.Options{Encoding: encoding}, "town")), "town: '"+want+"' . 'Lima' 'Lima' '007'")
	}
	wantRefusal(t, cells(readBytes(latin, decode.Options{Encoding: "klingon"})), `the encoding "klingon" is not known`)
	for stored, want := range map[string]string{"caf\xe9": "café", "Доход\xd0": "Доход", "\x80 5": "€ 5"} {
		if got := new(decode.CodePage).Decode(stored); got != want {
			t.Errorf("%q gives %q, want %q", stored, got, want)
		}
	}
}

func TestSPSSReportsWhatItDeclares(t *testing.T) {
	table, err := Open(filepath.Join(writtenFolder, "pspp.zsav"), "the file", decode.Options{})
	if err != nil {
		t.Fatal(err)
	} else if _, err := readNamed(table); err != nil {
		t.Fatal(err)
	}
	wantCells(t, strings.Join(table.Detected(), "\n"),
		"format: sav (SPSS, compressed with zlib)", "encoding: windows-1252", "weighted by: people",
		"declared missing: 3 values of a_name_of_more_than_eight_bytes (97 to 99, -9)",
		"declared missing: 2 values of open_ended (lowest to -1)",
		"declared missing: 1 value of region (XX)",
		"declared missing: 2 values of district (refused, unknown)")
}

func TestReadingStopsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	for _, name := range []string{"haven_14.dta", "haven.zsav", "haven_5.xpt", "polars.parquet", "polars.arrows", "hive"} {
		table, err := Open(filepath.Join(writtenFolder, name), name, decode.Options{})
		if err != nil {
			t.Fatal(err)
		} else if _, err := table.Read(ctx, []int{0}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", name, err)
		}
		table.Close()
	}
}
