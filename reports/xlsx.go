package reports

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// The workbook is written here because excelize, which the tests read it with, adds to the start of every command.

// rowsOnSheet is Excel's limit, less the header.
const rowsOnSheet = 1<<20 - 1

const (
	xmlHeader     = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	mainSchema    = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	packageSchema = "http://schemas.openxmlformats.org/package/2006"
	partSchema    = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	partType      = "application/vnd.openxmlformats-officedocument.spreadsheetml"
	// Style 1 is a header. Style 2 is text, which stays text even if its cell is edited.
	styles = `<styleSheet xmlns="` + mainSchema + `"><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>` +
		`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
		`<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>` +
		`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>` +
		`<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/><xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>` +
		`<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0" quotePrefix="1"/></cellXfs>` +
		`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
)

// workbook has a sheet for each table, with exact numbers. A table that is too long goes on in further sheets.
func workbook(tables []table, mostRows int) ([]byte, error) {
	var sheets []table
	for _, t := range tables {
		for from := 0; from == 0 || from < t.rows.Len(); from += mostRows {
			sheet := t
			sheet.rows = t.rows.Slice(from, min(from+mostRows, t.rows.Len()))
			if from > 0 {
				sheet.name += " " + strconv.Itoa(from/mostRows+1)
			}
			sheets = append(sheets, sheet)
		}
	}
	var types, list, links strings.Builder
	for i, sheet := range sheets {
		fmt.Fprintf(
			&types,
			`<Override PartName="/xl/worksheets/sheet%d.xml" ContentType="%s.worksheet+xml"/>`,
			i+1,
			partType,
		)
		fmt.Fprintf(&list, `<sheet name="%s" sheetId="%d" r:id="rId%[2]d"/>`, sheet.name, i+1)
		fmt.Fprintf(
			&links,
			`<Relationship Id="rId%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`,
			i+1,
			partSchema,
		)
	}
	const relationships = `<Relationships xmlns="` + packageSchema + `/relationships">`
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	part := func(name string, write func(io.Writer)) error {
		entry, err := archive.CreateHeader(
			&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)},
		)
		if err != nil {
			return err
		}
		buffered := bufio.NewWriter(entry)
		buffered.WriteString(xmlHeader)
		write(buffered)
		return buffered.Flush()
	}
	for _, fixed := range [][2]string{
		{"[Content_Types].xml", `<Types xmlns="` + packageSchema + `/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Default Extension="xml" ContentType="application/xml"/><Override PartName="/xl/workbook.xml" ContentType="` + partType + `.sheet.main+xml"/>` +
			`<Override PartName="/xl/styles.xml" ContentType="` + partType + `.styles+xml"/>` + types.String() + `</Types>`},
		{"_rels/.rels", relationships + `<Relationship Id="rId1" Type="` + partSchema + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
		{"xl/workbook.xml", `<workbook xmlns="` + mainSchema + `" xmlns:r="` + partSchema + `"><bookViews><workbookView/></bookViews><sheets>` + list.String() + `</sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", relationships + links.String() + `<Relationship Id="styles" Type="` + partSchema + `/styles" Target="styles.xml"/></Relationships>`},
		{"xl/styles.xml", styles},
	} {
		if err := part(fixed[0], func(w io.Writer) { io.WriteString(w, fixed[1]) }); err != nil {
			return nil, err
		}
	}
	for i, sheet := range sheets {
		if err := part(fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1), sheet.writeSheet); err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return out.Bytes(), err
}

func (t table) writeSheet(w io.Writer) {
	fmt.Fprintf(w, `<worksheet xmlns="%s"><dimension ref="A1:%s"/><sheetViews><sheetView workbookViewId="0">`+
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews><cols>`, mainSchema, cellName(len(t.columns)-1, t.rows.Len()+1))
	for i, c := range t.columns {
		fmt.Fprintf(w, `<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, i+1, t.sheetWidth(c))
	}
	line := []byte(`</cols><sheetData><row r="1">`)
	for i, c := range t.columns {
		line = appendTextCell(line, cellName(i, 1), "1", c.name)
	}
	for row := range t.rows.Len() {
		w.Write(line)
		line = append(line[:0], `</row><row r="`+strconv.Itoa(row+2)+`">`...)
		for i, c := range t.columns {
			line = t.appendCell(line, cellName(i, row+2), row, c)
		}
	}
	w.Write(append(line, `</row></sheetData></worksheet>`...))
}

func (t table) sheetWidth(c column) int {
	const sampledRows, widest = 200, 60
	width := len(c.name)
	if c.kind != textKind {
		return max(width, 10) + 2
	}
	for row := range min(t.rows.Len(), sampledRows) {
		width = max(width, utf8.RuneCountInString(t.text(row, c)))
	}
	return min(width, widest) + 2
}

func (t table) appendCell(line []byte, name string, row int, c column) []byte {
	switch {
	case c.kind == numberKind || c.kind == wholeKind:
		if value, ok := t.number(row, c); ok {
			return append(appendExact(append(line, `<c r="`+name+`"><v>`...), value), `</v></c>`...)
		}
	case t.text(row, c) == "":
	case c.kind == textKind:
		return appendTextCell(line, name, "2", t.text(row, c))
	case t.text(row, c) == "true":
		return append(line, `<c r="`+name+`" t="b"><v>1</v></c>`...)
	default:
		return append(line, `<c r="`+name+`" t="b"><v>0</v></c>`...)
	}
	return line
}

func appendTextCell(line []byte, name, style, text string) []byte {
	// Excel holds 32,767 units of UTF-16 in a cell, which are never more than its bytes of UTF-8.
	const mostBytes = 32_767
	text = strings.ToValidUTF8(text[:min(len(text), mostBytes)], "\ufffd")
	line = append(line, `<c r="`+name+`" s="`+style+`" t="inlineStr"><is><t xml:space="preserve">`...)
	escaped := bytes.NewBuffer(line)
	xml.EscapeText(escaped, []byte(withoutCharacterCodes(text)))
	return append(escaped.Bytes(), `</t></is></c>`...)
}

// withoutCharacterCodes keeps Excel from reading _x0041_ as A.
func withoutCharacterCodes(text string) string {
	for at := len(text) - len("_x0041_"); at >= 0; at-- {
		if strings.HasPrefix(text[at:], "_x") && text[at+6] == '_' &&
			strings.Trim(text[at+2:at+6], "0123456789abcdefABCDEF") == "" {
			text = text[:at] + "_x005F" + text[at:]
		}
	}
	return text
}

// cellName counts columns from 0 and rows from 1. No table has more columns than two letters can name.
func cellName(column, row int) string {
	name := string(rune('A'+column%26)) + strconv.Itoa(row)
	if column >= 26 {
		return string(rune('A'+column/26-1)) + name
	}
	return name
}
