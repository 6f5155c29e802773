package xlsx

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"regexp"
	"strconv"
	"strings"
	"time"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

// workbook is what the sheets of an xlsx file share.
type workbook struct {
	parts  map[string]*zip.File // by name in lower case
	size   int64
	sheets []worksheet

	strings    []byte // the shared strings, end to end
	stringEnds []int
	dateStyles []bool
	from1904   bool
}

type worksheet struct {
	name, part string
	hidden     bool
}

func openWorkbook(file decode.Input) (*workbook, error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, errBadXML
	}
	b := &workbook{parts: map[string]*zip.File{}, size: file.Size()}
	for _, part := range archive.File {
		b.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	if b.parts["xl/workbook.xml"] == nil {
		return nil, &frame.DataError{
			Message: "it is not an .xlsx workbook",
			Hint:    "save it as .xlsx or as CSV; .xlsb and .ods cannot be read",
		}
	}
	var contents struct {
		Properties struct {
			From1904 string `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		List []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := cmp.Or(b.decode("xl/workbook.xml", &contents), b.decode("xl/_rels/workbook.xml.rels", &links)); err != nil {
		return nil, err
	}
	b.from1904, _ = strconv.ParseBool(contents.Properties.From1904)
	sheetParts := map[string]string{}
	shared := map[string]string{}
	for _, link := range links.List {
		part, absolute := strings.CutPrefix(strings.ToLower(link.Target), "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		if kind := path.Base(link.Type); kind == "worksheet" {
			sheetParts[link.ID] = part
		} else if b.parts[part] != nil {
			shared[kind] = part
		}
	}
	for _, sheet := range contents.Sheets {
		if part := sheetParts[sheet.ID]; part != "" {
			b.sheets = append(b.sheets, worksheet{sheet.Name, part, sheet.State != "" && sheet.State != "visible"})
		}
	}
	return b, cmp.Or(b.readStrings(shared["sharedStrings"]), b.readStyles(shared["styles"]))
}

func (b *workbook) open(name string) (io.Reader, error) {
	if b.parts[name] == nil {
		return nil, fmt.Errorf("the workbook is damaged: it lacks %s", name)
	}
	part, err := b.parts[name].Open()
	return decode.LimitExpansion(part, b.size), err
}

func (b *workbook) decode(name string, into any) error {
	part, err := b.open(name)
	if err != nil {
		return err
	}
	return explainXML(xml.NewDecoder(part).Decode(into))
}

func explainXML(err error) error {
	if problem := (*frame.DataError)(nil); err == nil || errors.As(err, &problem) {
		return err
	}
	return errBadXML
}

func (b *workbook) readStrings(name string) error {
	if name == "" {
		return nil
	}
	part, err := b.open(name)
	for tags := newXMLScanner(part); err == nil; {
		if err = tags.next(); err == io.EOF {
			return nil
		} else if err == nil && tags.opens("si") {
			b.strings, err = tags.appendText(b.strings, "si")
			b.stringEnds = append(b.stringEnds, len(b.strings))
		}
	}
	return explainXML(err)
}

func (b *workbook) sharedString(index []byte) ([]byte, error) {
	i, err := strconv.Atoi(string(index))
	switch {
	case err != nil || i < 0 || i >= len(b.stringEnds):
		return nil, errBadXML
	case i == 0:
		return b.strings[:b.stringEnds[0]], nil
	}
	return b.strings[b.stringEnds[i-1]:b.stringEnds[i]], nil
}

// literalInFormat matches what a number format prints as it stands, and its colours, currencies and conditions.
var literalInFormat = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|(?i:general|standard)`)

// isDateFormat wants a day or a year, or a month that is not minutes. Letters among digit places are a currency.
func isDateFormat(code string) bool {
	code = strings.ToLower(literalInFormat.ReplaceAllString(code, ""))
	return !strings.ContainsAny(strings.Split(code, "s.0")[0], "#0?") &&
		(strings.ContainsAny(code, "dy") || strings.Contains(code, "mmm"))
}

func (b *workbook) readStyles(name string) error {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []numberFormat `xml:"numFmts>numFmt"`
		Cells  []numberFormat `xml:"cellXfs>xf"`
	}
	if name == "" {
		return nil
	} else if err := b.decode(name, &styles); err != nil {
		return err
	}
	isDate := map[int]bool{}
	for _, builtIn := range []int{14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58} {
		isDate[builtIn] = true
	}
	for _, format := range styles.Custom {
		isDate[format.ID] = isDateFormat(format.Code)
	}
	for _, style := range styles.Cells {
		b.dateStyles = append(b.dateStyles, isDate[style.ID])
	}
	return nil
}

// date writes a count of days, to the nearest second.
func (b *workbook) date(days float64) string {
	const firstOfMarch1900 = 61
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if b.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if days < firstOfMarch1900 {
		days++ // Excel counts a 29th of February 1900
	}
	return decode.CalendarText(time.Unix(epoch.Unix()+int64(math.Round(days*decode.SecondsInDay)), 0))
}
