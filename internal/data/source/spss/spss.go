// Package spss reads SPSS's .sav and .zsav files.
package spss

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

// spssTable is a .sav or .zsav file. A row is a series of slots of 8 bytes.
type spssTable struct {
	decode.RecordTable
	cursor        *decode.Cursor
	compression   int64
	rows          int64 // negative if the file does not say
	bias          float64
	systemMissing float64
	variables     []*spssVariable // by field
	weight        *spssVariable
}

const (
	spssSlot = 8
	// A string of over 255 bytes is stored as a series of variables, one for each 252 bytes of its width.
	spssSegment, spssSegmentShare = 255, 252
)

// Values of compression.
const (
	Plain = iota
	Bytecode
	Zlib
)

type spssVariable struct {
	name, description string
	length            int // of a string; 0 for a number
	slots             int
	display           int64
	labels            map[float64]string
	textLabels        map[string]string
	missingRanges     [][2]float64
	missingTexts      []string
	declaredMissing   int // how many values that were read the declarations removed
}

// spssDictionary is the records before the rows, as they are stored.
type spssDictionary struct {
	slots      []*spssVariable // nil where a string goes on
	extensions map[int64][]byte
}

// Kinds of extension record.
const (
	spssMachine           = 3
	spssSpecialFloats     = 4
	spssLongNames         = 13
	spssVeryLongStrings   = 14
	spssEncoding          = 20
	spssLongStringLabels  = 21
	spssLongStringMissing = 22
)

func Open(file decode.Input, options decode.Options) (_ decode.Table, err error) {
	c := decode.NewCursor(file, 0, binary.LittleEndian)
	t := &spssTable{RecordTable: decode.RecordTable{Input: file}, cursor: c, systemMissing: -math.MaxFloat64}
	if !c.Accept("$FL3") {
		c.Expect("$FL2")
	}
	c.Skip(60) // the program
	if layout := c.Int32(); layout != 2 && layout != 3 {
		c.Order = binary.BigEndian
	}
	c.Skip(4) // the slots in a row, which some programs get wrong
	t.compression = c.Int32()
	weightSlot := c.Int32()
	t.rows = c.Int32()
	t.bias = c.Float64()
	c.Skip(9 + 8 + 64 + 3) // the date, time and label
	if t.compression < Plain || t.compression > Zlib {
		c.Failf("the file is damaged: its compression is of no known kind")
	}
	d := t.readDictionary()
	if c.Err != nil {
		return nil, c.Err
	}
	if weightSlot > 0 && weightSlot <= int64(len(d.slots)) {
		t.weight = d.slots[weightSlot-1]
	}
	if floats := d.extensions[spssSpecialFloats]; len(floats) >= 8 {
		t.systemMissing = math.Float64frombits(c.Order.Uint64(floats))
	}
	if err := t.layOut(d); err != nil {
		return nil, err
	}
	t.CodePage, err = decode.ChooseCodePage(options.Encoding, d.encoding(c.Order))
	return t, err
}

func (t *spssTable) readDictionary() spssDictionary {
	c := t.cursor
	d := spssDictionary{extensions: map[int64][]byte{}}
	for c.Err == nil {
		switch kind := c.Int32(); kind {
		case 2:
			d.slots = append(d.slots, t.readVariable())
		case 3:
			t.readValueLabels(d.slots)
		case 6: // documents
			c.Skip(80 * c.Int32())
		case 7:
			subtype := c.Int32()
			size := c.Int32() * c.Int32()
			d.extensions[subtype] = append(d.extensions[subtype], c.Bytes(size)...)
		case 999:
			c.Skip(4)
			return d
		default:
			c.Failf("the file is damaged: its dictionary has a record of the unknown type %d", kind)
		}
	}
	return d
}

// readVariable gives nil for a slot in which a string goes on.
func (t *spssTable) readVariable() *spssVariable {
	c := t.cursor
	length := c.Int32()
	hasLabel := c.Int32()
	missing := c.Int32()
	display := c.Int32()
	c.Skip(4)
	v := &spssVariable{
		name:    string(decode.Unpadded(c.Bytes(8))),
		length:  int(length),
		slots:   max(1, int(length+spssSlot-1)/spssSlot),
		display: display >> 16 & 0xff,
	}
	if length < -1 || length > spssSegment || missing < -3 || missing == -1 || missing > 3 {
		c.Failf("the file is damaged at the variable %q", v.name)
		return nil
	}
	if hasLabel != 0 {
		size := c.Int32()
		v.description = string(decode.Unpadded(c.Bytes(size)))
		c.Skip(-size & 3)
	}
	if missing < 0 {
		v.missingRanges = [][2]float64{{c.Float64(), c.Float64()}}
		missing = -missing - 2
	}
	for range missing {
		if length == 0 {
			code := c.Float64()
			v.missingRanges = append(v.missingRanges, [2]float64{code, code})
		} else {
			v.missingTexts = append(v.missingTexts, string(decode.Unpadded(c.Bytes(spssSlot))))
		}
	}
	if length < 0 {
		return nil
	}
	return v
}

// readValueLabels reads a set of labels, and the record after it that lists their variables.
func (t *spssTable) readValueLabels(slots []*spssVariable) {
	c := t.cursor
	labels := map[float64]string{}
	textLabels := map[string]string{}
	for count := c.Int32(); count > 0 && c.Has(spssSlot); count-- {
		var value [spssSlot]byte
		c.Fill(value[:])
		size := c.Unsigned(1)
		label := string(decode.Unpadded(c.Bytes(size)))
		c.Skip(-(size + 1) & 7)
		labels[math.Float64frombits(c.Order.Uint64(value[:]))] = label
		textLabels[string(decode.Unpadded(value[:]))] = label
	}
	if c.Int32() != 4 {
		c.Failf("the file is damaged: value labels are not followed by their variables")
	}
	for count := c.Int32(); count > 0 && c.Err == nil; count-- {
		switch slot := c.Int32() - 1; {
		case slot < 0 || slot >= int64(len(slots)) || slots[slot] == nil:
			c.Failf("the file is damaged: value labels belong to a variable that it does not have")
		case slots[slot].length == 0:
			slots[slot].labels = labels
		default:
			slots[slot].textLabels = textLabels
		}
	}
}

// pairs reads an extension record of the form A=x<tab>B=y.
func (d spssDictionary) pairs(subtype int64) map[string]string {
	pairs := map[string]string{}
	for pair := range bytes.SplitSeq(d.extensions[subtype], []byte("\t")) {
		if key, value, ok := bytes.Cut(bytes.Trim(pair, "\x00"), []byte("=")); ok {
			pairs[string(decode.Unpadded(key))] = string(value)
		}
	}
	return pairs
}

func (d spssDictionary) encoding(order binary.ByteOrder) string {
	machine := d.extensions[spssMachine]
	if name := d.extensions[spssEncoding]; len(name) > 0 || len(machine) < 32 {
		return string(decode.Unpadded(name))
	}
	page := order.Uint32(machine[28:])
	if page > 28590 && page <= 28606 {
		return fmt.Sprintf("iso-8859-%d", page-28590)
	} else if name := map[uint32]string{932: "shift_jis", 936: "gbk", 949: "euc-kr", 950: "big5", 20866: "koi8-r"}[page]; name != "" {
		return name
	}
	return fmt.Sprintf("windows-%d", page)
}

// layOut makes a field of each variable, with its long name, and with the segments of a very long string as one.
func (t *spssTable) layOut(d spssDictionary) error {
	names := d.pairs(spssLongNames)
	lengths := d.pairs(spssVeryLongStrings)
	for slots := d.slots; len(slots) > 0; {
		v := slots[0]
		segments := 1
		used := 0
		if v != nil && v.length > 0 {
			length, _ := strconv.Atoi(strings.TrimSpace(lengths[v.name]))
			if length > spssSegment && length <= math.MaxInt16 {
				v.length = length
				segments = (length + spssSegmentShare - 1) / spssSegmentShare
			}
		}
		for range segments {
			if used >= len(slots) || slots[used] == nil || used+slots[used].slots > len(slots) ||
				slices.ContainsFunc(slots[used+1:used+slots[used].slots], func(next *spssVariable) bool {
					return next != nil
				}) {
				return fmt.Errorf("the file is damaged: the width of variable %d does not fit its dictionary", len(t.Fields)+1)
			}
			used += slots[used].slots
		}
		if long := names[v.name]; long != "" {
			v.name = long
		}
		field := decode.RecordField{Name: v.name, Description: v.description, Width: used * spssSlot}
		if v.length > 0 {
			field.Text = v.text
		} else {
			field.Number = t.number(v)
			field.Dates = spssCalendar(v.display)
		}
		t.AddField(field)
		t.variables = append(t.variables, v)
		slots = slots[used:]
	}
	if err := decode.CheckColumnCount(int64(len(t.Fields))); err != nil {
		return err
	}
	return t.readLongStringRecords(d)
}

// readLongStringRecords reads the labels and missing values of strings of over 8 bytes.
func (t *spssTable) readLongStringRecords(d spssDictionary) error {
	byName := map[string]*spssVariable{}
	for _, v := range t.variables {
		byName[strings.ToLower(v.name)] = v
	}
	for _, subtype := range []int64{spssLongStringLabels, spssLongStringMissing} {
		c := decode.NewCursor(decode.InputInMemory(d.extensions[subtype]), 0, t.cursor.Order)
		text := func() string { return string(decode.Unpadded(c.Bytes(c.Int32()))) }
		for c.Left > 0 && c.Err == nil {
			v := byName[strings.ToLower(text())]
			if v == nil {
				v = &spssVariable{}
			}
			if subtype == spssLongStringMissing {
				v.missingTexts = readMissingTexts(c)
				continue
			}
			c.Skip(4) // the width
			v.textLabels = map[string]string{}
			for count := c.Int32(); count > 0 && c.Err == nil; count-- {
				value := text()
				v.textLabels[value] = text()
			}
		}
		if c.Err != nil {
			return &frame.DataError{
				Message: "the file is damaged in the labels or missing values of its long strings",
				Hint:    "save it again in SPSS or PSPP",
			}
		}
	}
	return nil
}

func readMissingTexts(c *decode.Cursor) (texts []string) {
	count := c.Unsigned(1)
	size := c.Int32()
	sizeAsStored := make([]byte, 4)
	c.Order.PutUint32(sizeAsStored, uint32(size))
	for range count {
		c.Accept(string(sizeAsStored)) // PSPP before version 2 repeats the size
		texts = append(texts, string(decode.Unpadded(c.Bytes(size))))
	}
	return texts
}

// spssCalendar writes the dates of a display format. It is nil for other formats.
func spssCalendar(display int64) decode.Calendar {
	const date, dateTime, american, julian, monthYear, quarterYear, weekYear, european, sortable, ymdhms = 20, 22, 23, 24, 28, 29, 30, 38, 39, 41
	switch display {
	case date, dateTime, american, julian, monthYear, quarterYear, weekYear, european, sortable, ymdhms:
		return decode.CalendarFrom(1582, time.October, 14, 1)
	}
	return nil
}
