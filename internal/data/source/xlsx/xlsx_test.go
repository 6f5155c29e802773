package xlsx

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/sourcetest"
)

func readXLSX(content string, options decode.Options) (*frame.Frame, error) {
	table, err := Open(sourcetest.TextInput(content), options)
	if err != nil {
		return nil, err
	}
	return sourcetest.ReadEveryColumn(context.Background(), table)
}

type sheetCells struct {
	name string
	rows [][]any
}

// writtenWorkbook is written by another library than the one under test. adjust may be nil.
func writtenWorkbook(t testing.TB, adjust func(*excelize.File), sheets ...sheetCells) string {
	book := excelize.NewFile()
	book.SetSheetName("Sheet1", sheets[0].name)
	if adjust != nil {
		adjust(book)
	}
	for _, sheet := range sheets {
		book.NewSheet(sheet.name)
		for i, row := range sheet.rows {
			if err := book.SetSheetRow(sheet.name, fmt.Sprint("A", i+1), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	content, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return content.String()
}

// rawWorkbook holds one sheet with the given XML, for what excelize does not write.
func rawWorkbook(sheet, sharedStrings string) string {
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for _, part := range [][2]string{
		{"xl/workbook.xml", `<workbook xmlns:r="r"><sheets><sheet name="s" r:id="a"/></sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/S.xml"/><Relationship Id="b" Type="x/sharedStrings" Target="t.xml"/></Relationships>`},
		{"xl/s.xml", sheet},
		{"xl/t.xml", sharedStrings},
	} {
		writer, _ := archive.Create(part[0])
		io.WriteString(writer, part[1])
	}
	archive.Close()
	return content.String()
}

func TestXLSXVariantsGiveTheCleanResult(t *testing.T) {
	header := []any{"id", "región", "income", "size"}
	table := func(large, small, whole any) [][]any {
		return [][]any{header, {"007", "Ñuble", large, 2}, {"123456789012345678", "Côte d’Or", small}, {9, nil, whole, 11}}
	}
	clean := table(1234567.5, -0.25, 1234)
	data := sheetCells{"data", clean}
	for name, content := range map[string]string{
		"clean":           writtenWorkbook(t, nil, data),
		"numbers as text": writtenWorkbook(t, nil, sheetCells{"data", table("1234567.5", " -0.25", "1234")}),
		"some as text":    writtenWorkbook(t, nil, sheetCells{"data", table(1234567.5, "-0,25", "1.234")}),
		"titles and notes": writtenWorkbook(t, nil, sheetCells{"data", [][]any{{"Survey"}, {"Year", 2024}, {}, {" id", "región ", "income", "size"},
			clean[1], {}, {"123456789012345678", "Côte d’Or", -0.25, "#N/A"}, {9, "NA", 1234, 11, nil, "check"}, {}, {"Source: us"}}}),
		"cover and codebook": writtenWorkbook(t, nil, sheetCells{"cover", [][]any{{"About"}}}, sheetCells{"empty", nil}, data, sheetCells{"codes", [][]any{{"id", "Identifier"}}}),
		"formatted": writtenWorkbook(t, func(book *excelize.File) {
			format := `#,##0" days";[Red]\-0 \d`
			style, _ := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
			book.SetColStyle("data", "C", style)
		}, data),
		"hidden copy": writtenWorkbook(t, func(book *excelize.File) { book.NewSheet("old"); book.SetSheetVisible("old", false) }, data, sheetCells{"old", table(1, 2, 3)}),
	} {
		if got := sourcetest.Spelled(readXLSX(content, decode.Options{})); got != sourcetest.CleanFrame {
			t.Errorf("%s\ngot  %s\nwant %s", name, got, sourcetest.CleanFrame)
		}
	}
}

func TestXLSXDates(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		content := writtenWorkbook(t, func(book *excelize.File) { book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}) },
			sheetCells{"data", [][]any{{"wave", "y"}, {time.Date(2024, 2, 29, 0, 0, 0, 0, time.UTC), 1}, {time.Date(1999, 12, 31, 23, 59, 58, 0, time.UTC), true}}})
		if got, want := sourcetest.Spelled(readXLSX(content, decode.Options{})), `wave: "2024-02-29" "1999-12-31 23:59:58"; y: "1" "TRUE"`; got != want {
			t.Errorf("from 1904 %v: got %s, want %s", from1904, got, want)
		}
	}
	for code, want := range map[string]bool{"yyyy": true, "[$-409]mmm": true, `d/m/yy h:mm:ss.000`: true, "General": false, "0.00E+00": false, "mm:ss": false, "#,##0 DM": false, `[Red]0" y"`: false} {
		if isDateFormat(code) != want {
			t.Errorf("%s is a date: %v", code, !want)
		}
	}
}

func TestXLSXSheets(t *testing.T) {
	year := func(name string, y int) sheetCells { return sheetCells{name, [][]any{{"y", "w"}, {y, 1}}} }
	content := writtenWorkbook(t, nil, year("Urban", 5), year("1", 6), year("2024", 7))
	for sheet, want := range map[string]string{
		"":      "the sheets \"Urban\" and \"1\" could both hold the data | beside the file's path, set `sheet`",
		"urban": "y: 5", "1": "y: 6", "3": "y: 7", "2024": "y: 7",
		"2025": `one of: "Urban", "1", "2024"`,
	} {
		if got := sourcetest.Spelled(readXLSX(content, decode.Options{Sheet: sheet})); !strings.Contains(got, want) {
			t.Errorf("sheet %q: got %s, want %s", sheet, got, want)
		}
	}
	if _, err := readXLSX(writtenWorkbook(t, nil, sheetCells{"a", [][]any{{nil, "y"}, {nil, 1}}}, year("b", 2)), decode.Options{}); err == nil {
		t.Error("chose a sheet whose only column is also in another")
	}
	f, _ := readXLSX(writtenWorkbook(t, nil, year("a", 1), sheetCells{"prices", [][]any{{"region", "index"}, {1, 2}}}), decode.Options{})
	if len(f.Notes) != 1 || !strings.Contains(f.Notes[0].String(), `read the sheet "a" and not 1 other table`) {
		t.Errorf("notes: %q", f.Notes)
	}
}

func TestXLSXStoredNumbersKeepTheirValueAmongText(t *testing.T) {
	for want, cells := range map[string][]any{
		"[1.234 1.5 2345 NaN]":     {1.234, "1,5", "2.345", "refused"},
		`ambiguous numbers on 1 `:  {1.234, "2,345", 3, 4},
		`(row 2: "1.234", row 3: `: {1.234, "1.234", "1,5", "refused"},
	} {
		rows := [][]any{{"y"}}
		for _, cell := range cells {
			rows = append(rows, []any{cell})
		}
		f, err := readXLSX(writtenWorkbook(t, nil, sheetCells{"data", rows}), decode.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(f.NumbersOf(f.Columns[0].Without([]string{"refused"}))); !strings.Contains(got, want) {
			t.Errorf("%v: got %s, want %s", cells, got, want)
		}
	}
}

const rawSheetStart = `<?xml version="1.0"?><x:worksheet><x:sheetData><x:row><x:c t="s"><x:v>0</x:v></x:c><x:c t='inlineStr'><x:is><x:t>y</x:t></x:is></x:c></x:row>`

const rawSheetStrings = `<sst><si><r><t>i</t></r><r><t>d</t></r><rPh><t>no</t></rPh></si><si/><si><t>a&amp;b_x000D_&#233;<![CDATA[<&amp;>]]></t></si></sst>`

var rawSheetRows = map[string]string{
	`<row><c t="s"><v>2</v></c><!-- <c> --><c><f>1&gt;2</f><v>2.5</v></c></row>`: `id: "a&b\ré<&amp;>"; y: 2.5`,
	`<row r="4"/><row r="9"><c r="B9" t="e"><v>#DIV/0!</v></c></row>`:            `id: missing; y: "#DIV/0!"`,
	`<row><c><v>123456789012345679</v></c><c t="str"><f>""</f><v></v></c></row>`: `id: "123456789012345679"; y: missing`,
	`<row><c t="d"><v>2024-03-01T00:00:00Z</v></c><c s="1"/><c r="XFD2"/></row>`: `id: "2024-03-01"; y: missing`,
	`<row><c/><c><f>A1</f><v/></c></row>`:                                        `the column "y" has a formula without a stored value on row 2`,
	`<row><c t="s"><v>3</v></c></row>`:                                           "damaged",
	`<row><c r="ZZZZZZZZZZZZZZZ2"><v>3</v></c></row>`:                            "damaged",
	`<row><c><v>3`: "truncated",
	strings.Repeat(`<row><c/><c><v>1</v></c></row>`, 2) + `<row><c t="str"><v>Total</v></c><c><v>2</v></c></row>`: "row 4 is a row of totals",
}

func TestXLSXCells(t *testing.T) {
	for rows, want := range rawSheetRows {
		if got := sourcetest.Spelled(readXLSX(rawWorkbook(rawSheetStart+rows+"</x:sheetData>", rawSheetStrings), decode.Options{})); !strings.Contains(got, want) {
			t.Errorf("%s\ngot  %s\nwant %s", rows, got, want)
		}
	}
}

func TestXLSXLimits(t *testing.T) {
	names := "<row>" + strings.Repeat(`<c t="str"><v>a</v></c>`, maxSheetColumns) + "</row>"
	for want, content := range map[string]string{
		"truncated":       rawWorkbook(rawSheetStart, rawSheetStrings)[:300],
		"expands to over": rawWorkbook(names, strings.Repeat("<a>"+strings.Repeat(" ", 1<<16), 1100)),
	} {
		if got := sourcetest.Spelled(readXLSX(content, decode.Options{})); !strings.Contains(got, want) {
			t.Errorf("got %.200s, want %s", got, want)
		}
	}
}

func FuzzXLSX(f *testing.F) {
	for rows := range rawSheetRows {
		f.Add(rawSheetStart+rows+"</x:sheetData>", rawSheetStrings)
	}
	f.Fuzz(func(t *testing.T, sheet, sharedStrings string) {
		if table, err := readXLSX(rawWorkbook(sheet, sharedStrings), decode.Options{}); err == nil {
			sourcetest.CheckShape(t, table)
		}
	})
}
