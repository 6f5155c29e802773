package csv

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"povpipe/internal/base/parallel"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/sourcetest"
)

func readCSVInBlocks(content string, options decode.Options, blockSize, workers int) (*frame.Frame, error) {
	table, err := Open(sourcetest.TextInput(content), options)
	if err != nil {
		return nil, err
	}
	table.(*csvTable).blockSize = blockSize
	return sourcetest.ReadEveryColumn(parallel.WithLimit(context.Background(), workers), table)
}

// readCSVText also checks that the blocks and workers make no difference.
func readCSVText(t *testing.T, content string, options decode.Options) (*frame.Frame, error) {
	t.Helper()
	f, err := readCSVInBlocks(content, options, csvBlockSize, 1)
	if whole, cut := sourcetest.Spelled(f, err), sourcetest.Spelled(readCSVInBlocks(content, options, 1+len(content)/50, 2)); whole != cut {
		t.Errorf("in one block: %.300s\nin many: %.300s", whole, cut)
	}
	return f, err
}

func encodedText(e encoding.Encoding, text string) string {
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return encoded
}

const (
	cleanCSV = "id,región,income,size\n007,Ñuble,1234567.5,2\n123456789012345678,Côte d’Or,-0.25,\n9,,1234,11\n"
)

func TestCSVVariantsGiveTheCleanResult(t *testing.T) {
	change := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanCSV) }
	european := func(large, small string) string {
		return change(",", ";", "1234567.5", large, "-0.25", "-0,25", ",1234,", ";"+small+";", "1234,", small+";")
	}
	for name, content := range map[string]string{
		"clean":                cleanCSV,
		"no last line end":     strings.TrimSpace(cleanCSV),
		"byte-order mark":      "\ufeff" + cleanCSV,
		"utf-16le":             encodedText(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), change(",", "\t", "\n", "\r\n")),
		"utf-16be":             encodedText(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), cleanCSV),
		"utf-16le unmarked":    encodedText(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), cleanCSV),
		"utf-16be unmarked":    encodedText(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanCSV),
		"windows-1252":         encodedText(charmap.Windows1252, cleanCSV),
		"gzip":                 sourcetest.GzippedText(cleanCSV),
		"gzip in two members":  sourcetest.GzippedText(cleanCSV[:30]) + sourcetest.GzippedText(cleanCSV[30:]),
		"semicolon":            change(",", ";"),
		"bar":                  change(",", "|"),
		"decimal comma":        european("1234567,5", "1234"),
		"points for thousands": european("1.234.567,5", "1.234"),
		"spaces":               european("1 234 567,5", "1 234"),
		"narrow spaces":        european("1\u202f234\u202f567,5", "1\u202f234"),
		"1252 no-break spaces": encodedText(charmap.Windows1252, european("1\u00a0234\u00a0567,5", "1\u00a0234")),
		"apostrophes":          change("1234567.5", "1'234'567.5", ",1234,", ",1’234,"),
		"commas for thousands": change("1234567.5", `"1,234,567.5"`, ",1234,", `,"1,234",`),
		"lakhs":                change("1234567.5", `"12,34,567.5"`),
		"quoted decimal comma": change("1234567.5", `"1234567,5"`, "-0.25", `"-0,25"`),
		"exponents and signs":  change("1234567.5", "+1.2345675E+06", "-0.25", "\u2212.25"),
		"decomposed accents":   change("Ñ", "N\u0303", "ó", "o\u0301"),
		"crlf":                 change("\n", "\r\n"),
		"cr":                   change("\n", "\r"),
		"cr cr lf":             change("\n", "\r\r\n"),
		"dos end mark":         cleanCSV + "\x1a",
		"titles":               "Household survey\n\"Wave 2\", final; revised\n\n" + cleanCSV,
		"padded titles":        "Household survey,,,\nYear:,2024,,\n,,,\n" + cleanCSV,
		"title with a quote":   "\"Living\" conditions\n" + cleanCSV,
		"title as wide":        "Survey, wave 2, final, revised\n\n" + cleanCSV,
		"comments as wide":     "# a, b, c, d\n# e, f, g, h\n" + cleanCSV,
		"group headings":       "Household,,Money,\n" + cleanCSV,
		"blank rows":           "\n \n" + change("\n", "\n,,,\n\n"),
		"sep line":             "sep=:\r\n" + change(",", ":"),
		"trailing delimiters":  change("\n", ",,\n"),
		"trailing on the rows": strings.Replace(change("\n", ",\n"), "size,", "size", 1),
		"trailing on header":   change("size", "size,"),
		"stray spaces":         change(",", " ,\u00a0 ", "\n", " \n"),
		"all quoted":           `"` + strings.TrimSuffix(change(",", `", "`, "\n", "\"\n\""), `"`),
		"NA":                   change(",\n", ",NA\n", ",,", ",NA,"),
		"dots":                 change(",\n", ",.\n", ",,", ",.,"),
		"protected codes":      change("007", `="007"`),
		"notes":                "# exported, as is\n" + cleanCSV + "\nSource: statistics office, 2024\nNote: none,,,\n",
	} {
		t.Run(name, func(t *testing.T) {
			if got := sourcetest.Spelled(readCSVText(t, content, decode.Options{})); got != sourcetest.CleanFrame {
				t.Errorf("got  %s\nwant %s", got, sourcetest.CleanFrame)
			}
		})
	}
}

func TestCSVLayouts(t *testing.T) {
	for content, want := range map[string]string{
		"y\n1,5\n2,25\n3\n":                     "y: 1.5 2.25 3",
		"Incomes\n\ny\n1\n2\n":                  "y: 1 2",
		"y, euros;w\n1,5;2\n3,5;4\n":            "y, euros: 1.5 3.5; w: 2 4",
		"a,b\nx;y,1\nz;y,2\n":                   `a: "x;y" "z;y"; b: 1 2`,
		",y,w\n0,5,1\n1,6,1\n":                  ": 0 1; y: 5 6; w: 1 1",
		",y\n0,5\n1,6\n":                        ": 0 1; y: 5 6",
		"region,2022,2023\nn,1,2\ns,NA,NA\n":    `region: "n" "s"; 2022: 1 missing; 2023: 2 missing`,
		"a,b\n\"x\r\n\"\"y\"\",\",1\n5\" z,2\n": `a: "x\r\n\"y\"," "5\" z"; b: 1 2`,
		"\"household\nincome\",w\n1,2\n":        "household income: 1; w: 2",
		"a,b\n1E2,1e+02\n10E1,-Inf\n":           `a: "1E2" "10E1"; b: 100 -Inf`,
		"a,b\n0x10,1_000\n1-2,1e999\n":          `a: "0x10" "1-2"; b: "1_000" "1e999"`,
		"r,y\nnorth east,none\ns,none\nw,1\n":   `r: "north east" "s" "w"; y: "none" "none" "1"`,
		"a,b\n#1,2\n#2,3\n":                     `a: "#1" "#2"; b: 2 3`,
		"r,y\nn,1\ns,2\nTotal,1.5\n":            `r: "n" "s" "Total"; y: 1 2 1.5`,
	} {
		if got := sourcetest.Spelled(readCSVText(t, content, decode.Options{})); got != want {
			t.Errorf("%q\ngot  %s\nwant %s", content, got, want)
		}
	}
}

// TestCSVDecimalMarks reads the column y as numbers, and compares its last value or the error.
func TestCSVDecimalMarks(t *testing.T) {
	integers := strings.Repeat("5;1\n", 40_000)
	for _, c := range []struct {
		content string
		options decode.Options
		want    string
	}{
		{"y;w\n1,234;1\n", decode.Options{}, "ambiguous numbers on 1 row of  (line 2: \"1,234\") | beside the file's path, set `decimal: \",\"`"},
		{"y;w\n1.234;1\n", decode.Options{}, "`thousands: \".\"`"},
		{"y,w\n\"1,234\",1\n", decode.Options{}, "ambiguous numbers"},
		{"y\n1,234\n2,345\n", decode.Options{}, "ambiguous numbers"},
		{"y;w\n1,234;1\n", decode.Options{Decimal: ","}, "=1.234"},
		{"y;w\n1,234;1\n", decode.Options{Decimal: "."}, "=1234"},
		{"y;w\n1,234;1\n", decode.Options{Thousands: ","}, "=1234"},
		{"y;w\n1.234;1\n", decode.Options{Thousands: "none"}, "=1.234"},
		{"y;w\n1.5;1\n", decode.Options{Decimal: ","}, "numbers in another notation"},
		{"y,w\n1.234,1\n", decode.Options{}, "=1.234"},
		{"y,w\n1.234,\"1,5\"\n", decode.Options{}, "ambiguous numbers"},
		{"y;w\n1.234;1,5\n", decode.Options{}, "=1234"},
		{"y;w\n1,234;1,5\n", decode.Options{}, "=1.234"},
		{"y;w;z\n1,234;1,5;1.5\n", decode.Options{}, "ambiguous numbers"},
		{"y;w\n0,123;1\n1,234;1\n", decode.Options{}, "=1.234"},
		{"y;w\n1.5;1\n2.5;1\n1,5;1\n", decode.Options{}, `another decimal mark than its other numbers on 1 row of  (line 4: "1,5")`},
		{"y;w\n1,5;1\n" + strings.Repeat("1.234;0.5\n", 30), decode.Options{}, "ambiguous numbers"},
		{"y;w\n007;1\n1,5;1\n", decode.Options{}, "=1.5"},
		{"y;w\n12 34;1\n", decode.Options{}, "has text"},
		{"y;w\n1,23,4;1\n", decode.Options{}, "has text"},
		{"y;w\n5 €;1\n-1.234,50 €;1\n", decode.Options{}, "=-1234.5"},
		{"y;w\n$ 5.25;1\n-$1,234;1\n", decode.Options{}, "=-1234"},
		{"y;w\n$1,234;1\n", decode.Options{}, "ambiguous numbers"},
		{"y;w\n$5;1\n£5;1\n1$5;1\n", decode.Options{}, `text on 2 rows of  (line 3: "£5"`},
		{"y;w\n1,10101E+12;1\n", decode.Options{}, "=1.10101e+12"},
		{"y;w\nFALSE;1\nTRUE;1\n", decode.Options{}, "=1"},
		{"y;w\n" + integers + "1,5;1\n", decode.Options{}, "=1.5"},
		{"y;w\n" + integers + "1,5;1\n1.234;1\n", decode.Options{}, "=1234"},
		{"y;w\n" + integers + "1.234;1,5\n", decode.Options{}, "=1234"},
		{"y;w\n" + integers + "1.234;1\n", decode.Options{}, "ambiguous numbers"},
		{"y;w\n" + integers + "\n\"a\nb\";1\nrefused;1\n", decode.Options{}, `(line 40003: "a\nb", line 40005: "refused")`},
	} {
		f, err := readCSVText(t, c.content, c.options)
		var numbers []float64
		if err == nil {
			numbers, err = f.NumbersOf(f.Columns[0])
		}
		if err != nil && !strings.Contains(sourcetest.Spelled(nil, err), c.want) || err == nil && c.want != fmt.Sprint("=", numbers[len(numbers)-1]) {
			t.Errorf("%q with %+v: got %v %s, want %s", c.content[max(0, len(c.content)-40):], c.options, numbers[max(0, len(numbers)-1):], fmt.Sprint(err), c.want)
		}
	}
}

func TestCSVKeepsALateCodeExact(t *testing.T) {
	f, err := readCSVText(t, "id,y\n"+strings.Repeat("7,1\n", 30_000)+"07,1\n900719925474099301,1\n900719925474099302,1\n", decode.Options{})
	if err != nil || !slices.Equal(f.Columns[0].Levels, []string{"7", "07", "900719925474099301", "900719925474099302"}) {
		t.Errorf("%.200s", sourcetest.Spelled(f, err))
	}
}

func TestCSVErrors(t *testing.T) {
	rows := "a,b,c\n" + strings.Repeat("1,2,3\n", 5)
	russian := encodedText(charmap.Windows1251, "a,b\nМосква,1\n")
	for _, c := range []struct {
		content string
		options decode.Options
		want    string
	}{
		{rows + "1,2", decode.Options{}, `line 7 has 2 cells, but the header on line 1 has 3: "1,2"`},
		{rows + "1,2,5,3\n", decode.Options{}, "line 7 has 4 cells"},
		{rows + "1,2,5,\n", decode.Options{}, "line 7 has 4 cells"},
		{"a,b\n1,5,2\n1,5,3\n", decode.Options{}, "line 2 has 3 cells, but the header on line 1 has 2"},
		{rows + "1,\"2,3\n1,2,3\n", decode.Options{}, "the quote that opens on line 7 is never closed"},
		{rows + "1,\"2,3\n1,\"2\",3\n", decode.Options{}, "the quote that opens on line 7 is not closed at the end of its cell"},
		{"a,\"b\n1,2\n3,4\n", decode.Options{}, "the quote that opens on line 1 is never closed"},
		{rows + "Total,10,15\n", decode.Options{}, `line 7 is a row of totals: it adds up the column "b"`},
		{"1,2\n3,4\n", decode.Options{}, "there is no header"},
		{" \n\n", decode.Options{}, "every row is empty"},
		{rows + "\x00\x00", decode.Options{}, "line 7 holds a zero byte"},
		{`[{"a": 1}]`, decode.Options{}, "it is not a table"},
		{sourcetest.GzippedText(rows)[:25], decode.Options{}, "the gzip data is truncated"},
		{"a,b\ncafé x\xff,1\n", decode.Options{}, "is not UTF-8, and does not look like Windows-1252"},
		{russian, decode.Options{}, "set the file's `encoding`"},
		{russian, decode.Options{Encoding: "utf-8"}, "line 2 is not UTF-8"},
		{russian, decode.Options{Encoding: "cp1251"}, `a: "Москва"`},
		{rows, decode.Options{Encoding: "klingon"}, `the encoding "klingon" is not known`},
		{rows, decode.Options{Delimiter: ";;"}, "`delimiter` cannot be"},
		{rows, decode.Options{Decimal: ";"}, "`decimal` cannot be"},
		{rows, decode.Options{Decimal: ",", Thousands: ","}, "are both"},
	} {
		if got := sourcetest.Spelled(readCSVText(t, c.content, c.options)); !strings.Contains(got, c.want) {
			t.Errorf("%.80q\ngot  %.200s\nwant %s", c.content, got, c.want)
		}
	}
}

func TestCSVLimits(t *testing.T) {
	for want, content := range map[string]string{
		"line 1 is longer than the limit":  strings.Repeat("a", 2*decode.MaxLine+2),
		"line 52 is longer than the limit": "a,b\n" + strings.Repeat("1,2\n", 50) + `"` + strings.Repeat("aaaaaaa\n", decode.MaxLine/3),
		"line 1 has more than":             strings.Repeat("a,", decode.MaxColumns+1),
		"it expands to over":               sourcetest.GzippedText("a,b\n") + strings.Repeat(sourcetest.GzippedText(strings.Repeat("1,"+strings.Repeat("x", 1021)+"\n", 1024)), 70),
	} {
		if _, err := readCSVInBlocks(content, decode.Options{}, csvBlockSize, 2); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %.200v, want %s", err, want)
		}
	}
}

func TestCSVCountsSkippedNotes(t *testing.T) {
	f, _ := readCSVText(t, "a,b\n1,2\n# checked\n3,4\nSource: us\n", decode.Options{})
	if want := []string{"skipped 2 lines of comments or notes (the first is line 3)"}; !slices.Equal(f.Notes.Strings(), want) || f.Place(1) != "line 4" {
		t.Errorf("notes %q, and the second row is on %s", f.Notes, f.Place(1))
	}
}
