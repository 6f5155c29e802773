// Package stata reads Stata's .dta files.
package stata

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

// stataTable is a .dta file. From format 117 on, its sections are wrapped in tags.
type stataTable struct {
	decode.RecordTable
	cursor      *decode.Cursor
	format      int
	rows        int64
	labelSets   []string // by field: the name of its value labels
	longStrings map[int]bool
}

// The types of variables as format 117 numbers them. Smaller numbers are the widths of strings.
const (
	stataLongestString = 2045
	stataLongString    = 32768
	stataDouble        = 65526
	stataFloat         = 65527
	stataLong          = 65528
	stataInt           = 65529
	stataByte          = 65530
)

// Fits knows the tagged formats, and the older ones by their number, byte order and file type.
// The fourth byte is unused, and old versions of Stata left any value in it.
func Fits(head []byte) bool {
	return bytes.HasPrefix(head, []byte("<stata_dta>")) ||
		len(head) > 3 && head[0] >= 102 && head[0] <= 115 && head[1] <= 2 && head[2] == 1
}

func Open(file decode.Input, options decode.Options) (_ decode.Table, err error) {
	c := decode.NewCursor(file, 0, binary.LittleEndian)
	t := &stataTable{RecordTable: decode.RecordTable{Input: file}, cursor: c, longStrings: map[int]bool{}}
	var variables int64
	if c.Accept("<stata_dta>") {
		variables = t.readTaggedHeader()
	} else {
		variables = t.readPlainHeader()
	}
	if c.Err != nil {
		return nil, c.Err
	} else if err := decode.CheckColumnCount(variables); err != nil {
		return nil, err
	}
	t.readVariables(int(variables))
	t.skipCharacteristics()
	t.tag("<data>")
	if c.Err != nil {
		return nil, c.Err
	} else if room := c.Left / int64(t.Width); t.rows < 0 || t.rows > room {
		return nil, fmt.Errorf("the file was cut short: it should have %d rows, and has room for %d", uint64(t.rows), room)
	}
	t.CodePage, err = decode.ChooseCodePage(options.Encoding, "")
	return t, err
}

func (t *stataTable) Detected() []string {
	return []string{fmt.Sprintf("format: dta (Stata format %d)", t.format), t.CodePage.Detected()}
}

func (t *stataTable) isTagged() bool { return t.format >= 117 }

func (t *stataTable) tag(tags string) {
	if t.isTagged() {
		t.cursor.Expect(tags)
	}
}

// since is a size that changed with some format.
func (t *stataTable) since(format, size, earlier int) int {
	if t.format >= format {
		return size
	}
	return earlier
}

func (t *stataTable) requireFormat(first, last int) {
	if t.cursor.Err == nil && (t.format < first || t.format > last) {
		t.cursor.Err = &frame.DataError{
			Message: fmt.Sprintf("it is in Stata format %d, and formats 110 to 119 can be read", t.format),
			Hint:    "save it again in Stata with `saveold, version(14)`",
		}
	}
}

func (t *stataTable) readPlainHeader() (variables int64) {
	c := t.cursor
	t.format = int(c.Unsigned(1))
	t.requireFormat(110, 115)
	if c.Unsigned(1) == 1 {
		c.Order = binary.BigEndian
	}
	c.Skip(2)
	variables = c.Unsigned(2)
	t.rows = c.Unsigned(4)
	c.Skip(81 + 18) // the label and the time of saving
	return variables
}

func (t *stataTable) readTaggedHeader() (variables int64) {
	c := t.cursor
	c.Expect("<header><release>")
	t.format, _ = strconv.Atoi(string(c.Bytes(3)))
	t.requireFormat(117, 119)
	c.Expect("</release><byteorder>")
	if c.Accept("MSF") {
		c.Order = binary.BigEndian
	} else {
		c.Expect("LSF")
	}
	c.Expect("</byteorder><K>")
	variables = c.Unsigned(t.since(119, 4, 2))
	c.Expect("</K><N>")
	t.rows = c.Unsigned(t.since(118, 8, 4))
	c.Expect("</N><label>")
	c.Skip(c.Unsigned(t.since(118, 2, 1)))
	c.Expect("</label><timestamp>")
	c.Skip(c.Unsigned(1))
	c.Expect("</timestamp></header><map>")
	c.Skip(14 * 8)
	c.Expect("</map>")
	return variables
}

func (t *stataTable) nameWidth() int { return t.since(118, 129, 33) }

func (t *stataTable) readVariables(count int) {
	c := t.cursor
	t.tag("<variable_types>")
	types := make([]int, count)
	for i := range types {
		types[i] = t.modernType(int(c.Unsigned(t.since(117, 2, 1))))
	}
	t.tag("</variable_types>")
	names := t.readStrings("varnames", count, t.nameWidth())
	t.readStrings("sortlist", count+1, t.since(119, 4, 2))
	displays := t.readStrings("formats", count, t.since(118, 57, t.since(114, 49, 12)))
	t.labelSets = t.readStrings("value_label_names", count, t.nameWidth())
	descriptions := t.readStrings("variable_labels", count, t.since(118, 321, 81))
	for i := 0; i < count && c.Err == nil; i++ {
		field := t.fieldOfType(types[i])
		if field.Width == 0 {
			c.Failf("the file is damaged: the variable %q has no known type", names[i])
		}
		field.Name = names[i]
		field.Description = descriptions[i]
		field.Dates = stataCalendar(displays[i])
		t.longStrings[i] = types[i] == stataLongString
		t.AddField(field)
	}
}

func (t *stataTable) readStrings(section string, count, width int) []string {
	t.tag("<" + section + ">")
	texts := make([]string, count)
	for i := range texts {
		texts[i] = string(decode.BeforeNUL(t.cursor.Bytes(int64(width))))
	}
	t.tag("</" + section + ">")
	return texts
}

func (t *stataTable) modernType(code int) int {
	switch {
	case t.isTagged():
		return code
	case t.format > 110 && code > 250:
		return stataByte - (code - 251)
	case t.format > 110:
		return code
	case code > 127:
		return code - 127
	}
	return map[int]int{'b': stataByte, 'i': stataInt, 'l': stataLong, 'f': stataFloat, 'd': stataDouble}[code]
}

// fieldOfType has no width if the type is unknown. The top of each type's range
// is its missing values: 27 of them, . and .a to .z, from format 113 on.
func (t *stataTable) fieldOfType(code int) decode.RecordField {
	order := t.cursor.Order
	lettered := float64(t.since(113, 26, 0))
	switch code {
	case stataByte:
		return decode.RecordField{Width: 1, Number: func(cell []byte) float64 {
			return decode.Below(math.MaxInt8-lettered, float64(int8(cell[0])))
		}}
	case stataInt:
		return decode.RecordField{Width: 2, Number: func(cell []byte) float64 {
			return decode.Below(math.MaxInt16-lettered, float64(int16(order.Uint16(cell))))
		}}
	case stataLong:
		return decode.RecordField{Width: 4, Number: func(cell []byte) float64 {
			return decode.Below(math.MaxInt32-lettered, float64(int32(order.Uint32(cell))))
		}}
	case stataFloat:
		return decode.RecordField{Width: 4, IsSingle: true, Number: func(cell []byte) float64 {
			return decode.Below(0x1p127, float64(math.Float32frombits(order.Uint32(cell))))
		}}
	case stataDouble:
		return decode.RecordField{Width: 8, Number: func(cell []byte) float64 {
			return decode.Below(0x1p1023, math.Float64frombits(order.Uint64(cell)))
		}}
	case stataLongString:
		return decode.RecordField{Width: 8, Text: func(reference []byte) []byte { return reference }}
	}
	if code > stataLongestString {
		return decode.RecordField{}
	}
	return decode.RecordField{Width: code, Text: decode.BeforeNUL}
}

func (t *stataTable) skipCharacteristics() {
	c := t.cursor
	if !t.isTagged() {
		for kind := int64(1); kind != 0; {
			kind = c.Unsigned(1)
			c.Skip(c.Unsigned(4))
		}
		return
	}
	c.Expect("<characteristics>")
	for c.Accept("<ch>") {
		c.Skip(c.Unsigned(4))
		c.Expect("</ch>")
	}
	c.Expect("</characteristics>")
}

// stataCalendar writes the dates of a display format such as %td. It is nil for other formats.
func stataCalendar(display string) decode.Calendar {
	display = strings.Replace(display, "%-", "%", 1)
	periods := func(perYear float64, layout string) decode.Calendar {
		return func(stored float64) string {
			year := math.Floor(stored / perYear)
			return fmt.Sprintf(layout, 1960+int(year), 1+int(stored-year*perYear))
		}
	}
	if strings.HasPrefix(display, "%d") {
		display = "%td"
	}
	switch display[:min(3, len(display))] {
	case "%tc":
		return decode.CalendarFrom(1960, time.January, 1, 0.001)
	case "%td":
		return decode.CalendarFrom(1960, time.January, 1, decode.SecondsInDay)
	case "%tw":
		return periods(52, "%dw%d")
	case "%tm":
		return periods(12, "%dm%d")
	case "%tq":
		return periods(4, "%dq%d")
	case "%th":
		return periods(2, "%dh%d")
	}
	return nil
}
