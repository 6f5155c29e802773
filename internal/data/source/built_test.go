package source

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/spss"
	"povpipe/internal/data/source/xpt"
)

// These files are built byte by byte from the formats' descriptions, for what no program at hand writes.

// packed writes strings as they are, an int in 4 bytes, and other values in their own size.
func packed(order binary.ByteOrder, values ...any) []byte {
	var out []byte
	for _, value := range values {
		switch v := value.(type) {
		case string:
			value = []byte(v)
		case int:
			value = int32(v)
		}
		var err error
		if out, err = binary.Append(out, order, value); err != nil {
			panic(err)
		}
	}
	return out
}

func filled(text string, width int, fill string) string {
	return text + strings.Repeat(fill, width-len(text))
}

var bothOrders = []binary.ByteOrder{binary.LittleEndian, binary.BigEndian}

// builtStata113 has one variable of each type, and rows of the largest value, . and .z.
func builtStata113(order binary.ByteOrder, rows int) []byte {
	zeros := func(text string, width int) string { return filled(text, width, "\x00") }
	mark := map[binary.ByteOrder]string{binary.BigEndian: "\x01", binary.LittleEndian: "\x02"}[order]
	return packed(order, "\x71", mark, "\x01\x00", int16(6), rows, zeros("", 81+18), "\xfb\xfc\xfd\xfe\xff\x04",
		zeros("b", 33), zeros("i", 33), zeros("l", 33), zeros("f", 33), zeros("d", 33), zeros("s\x00left over", 33),
		zeros("", 2*7+6*12), zeros("yes", 6*33), zeros("", 6*81), "\x01", 3, "abc", "\x00", 0,
		int8(100), int16(32740), 2147483620, uint32(0x7e800000), uint64(0x7fd0000000000000), "full",
		int8(101), int16(32741), 2147483621, uint32(0x7f000000), uint64(0x7fe0000000000000), "a\x00zz",
		int8(127), int16(32767), 2147483647, uint32(0x7f00d000), uint64(0x7fe01a0000000000), "\x00old",
		19, zeros("yes", 36), 1, 3, 0, 100, "s\xed\x00")
}

func TestStataMissingValuesOfEachType(t *testing.T) {
	for _, order := range bothOrders {
		wantCells(t, cells(readBytes(builtStata113(order, 3), decode.Options{})), "b: 100=sí . .", "i: 32740 . .", "l: 2147483620 . .",
			"f: 8.507059173023462e+37 . .", "d: 4.49423283715579e+307 . .", "s: 'full' 'a' .")
		wantRefusal(t, cells(readBytes(builtStata113(order, 2_000_000_000), decode.Options{})), "it should have 2000000000 rows, and has room for 5")
		wantRefusal(t, cells(readBytes(builtStata113(order, 1), decode.Options{})), "cut short")
	}
}

// builtLongStrings is a big-endian file of one strL variable, whose rows have the given references.
func builtLongStrings(format int, references string) []byte {
	sized := func(n uint64, sizes ...int) []byte {
		return binary.BigEndian.AppendUint64(nil, n)[8-sizes[format-117]:]
	}
	section := func(name string, sizes ...int) string {
		return "<" + name + ">" + filled("", sizes[format-117], "\x00") + "</" + name + ">"
	}
	return packed(binary.BigEndian, "<stata_dta><header><release>", strconv.Itoa(format), "</release><byteorder>MSF</byteorder><K>", sized(1, 2, 2, 4),
		"</K><N>", sized(uint64(len(references)/8), 4, 8, 8), "</N>", section("label", 1, 2, 2), section("timestamp", 1, 1, 1), "</header>", section("map", 112, 112, 112),
		"<variable_types>\x80\x00</variable_types>", strings.Replace(section("varnames", 33, 129, 129), "\x00", "s", 1), section("sortlist", 4, 4, 8),
		section("formats", 49, 57, 57), section("value_label_names", 33, 129, 129), section("variable_labels", 81, 321, 321),
		"<characteristics><ch>", 2, "ab</ch></characteristics><data>", references, "</data><strls>",
		"GSO", 1, sized(2, 4, 8, 8), "\x82", 4, "two\x00", "GSO", 1, sized(3, 4, 8, 8), "\x81", 5, "three", "</strls><value_labels></value_labels></stata_dta>")
}

func TestStataBigEndianLongStrings(t *testing.T) {
	for format, variable := range map[int]string{117: "\x00\x00\x00\x01", 118: "\x00\x01", 119: "\x00\x00\x01"} {
		row := func(observation string) string { return filled(variable, 7, "\x00") + observation }
		rows := filled("", 8, "\x00") + row("\x02") + row("\x03") + row("\x02")
		wantCells(t, cells(readBytes(builtLongStrings(format, rows), decode.Options{})), "s: . 'two' 'three' 'two'")
		wantRefusal(t, cells(readBytes(builtLongStrings(format, row("\x09")), decode.Options{})), "long strings that it does not hold")
	}
}

// builtSPSS has three rows of a number and a string in Windows-1251. Its zlib blocks end in the middle of a slot.
func builtSPSS(order binary.ByteOrder, compression, rows int) []byte {
	content := packed(order, "$FL2", filled("", 60, " "), 2, 3, compression, 0, rows, 100.0, filled("", 84, " "),
		2, 0, 0, 1, 0x050802, 0x050802, "X       ", 9.0,
		2, 9, 0, 0, 0x010900, 0x010900, "S       ", 2, -1, 0, 0, 0, 0, "        ",
		3, 1, -3.0, "\x02\xe4\xe0     ", 4, 1, 1,
		7, 3, 4, 8, 1, 0, 0, 0, 1, 1, 1, 1251,
		7, 22, 1, 26, 1, "S", "\x02", 8, "none    ", "n/a     ",
		999, 0)
	if compression == spss.Plain {
		return append(content, packed(order, -3.0, "\xec\xe8\xf0 is 9b       ", 0.5, filled("n/a", 16, " "), 9.0, filled("", 16, " "))...)
	}
	codes := packed(order, []byte{97, 253, 253, 0, 253, 253, 254, 109}, "\xec\xe8\xf0 is 9b       ", 0.5, "n/a     ", []byte{254, 254, 252, 0, 0, 0, 0, 0})
	if compression == spss.Bytecode {
		return append(content, codes...)
	}
	var blocks bytes.Buffer
	for block := range slices.Chunk(codes, 13) {
		writer := zlib.NewWriter(&blocks)
		writer.Write(block)
		writer.Close()
	}
	return append(content, packed(order, int64(len(content)), int64(len(content)+24+blocks.Len()), int64(24), blocks.String(), filled("", 24, "\x00"))...)
}

func TestSPSSInEachOrderAndCompression(t *testing.T) {
	for _, order := range bothOrders {
		for compression := range 3 {
			for _, rows := range []int{3, -1} {
				wantCells(t, cells(readBytes(builtSPSS(order, compression, rows), decode.Options{})), "X: -3=да 0.5 .", "S: 'мир is 9b' . .")
			}
			wantRefusal(t, cells(readBytes(builtSPSS(order, compression, 2), decode.Options{})), "it should have 2 rows, and has 3")
			wantRefusal(t, cells(readBytes(builtSPSS(order, compression, math.MaxInt32), decode.Options{})), "it should have 2147483647 rows, and has 3")
		}
	}
}

func TestTransportWithSeveralDataSets(t *testing.T) {
	second := bytes.Replace(writtenFile(t, "haven_narrow.xpt")[3*xpt.CardSize:], []byte("HH      "), []byte("SIZES   "), 1)
	library := append(writtenFile(t, "haven_5.xpt"), second...)
	wantRefusal(t, cells(readBytes(library, decode.Options{})), "more than one data set | name one with `sheet`; the first is \"HH\"")
	wantCells(t, cells(readBytes(library, decode.Options{Sheet: "sizes"})), "size: 3 1 2")
	wantCells(t, cells(readBytes(library, decode.Options{Sheet: "HH"}, "reason")), "reason: 1 . . . 100")
	wantRefusal(t, cells(readBytes(library, decode.Options{Sheet: "other"})), "one of: HH, SIZES")
}

func TestTransportThatDoesNotEndOnACard(t *testing.T) {
	content := writtenFile(t, "readstat.xpt")
	if f, err := readBytes(content, decode.Options{}); err != nil || len(f.Notes) != 1 || !strings.Contains(f.Notes[0].String(), "cut short after 5 rows") {
		t.Errorf("%v, %v", f, err)
	}
	wantRefusal(t, cells(readBytes(content[:len(content)-1], decode.Options{})), "cut short")
}
