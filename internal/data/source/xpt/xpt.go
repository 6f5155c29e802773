// Package xpt reads SAS transport files.
package xpt

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

// A SAS transport file is a series of cards of 80 bytes. Each section starts with a header card.
const (
	CardSize        = 80
	Signature       = "HEADER RECORD*******"
	transportMember = Signature + "MEMB"
)

// transportTable is one data set of an .xpt file of version 5 or 8.
type transportTable struct {
	decode.RecordTable
	version int
	member  string
	chosen  bool  // the spec names the data set
	start   int64 // of the rows
	claimed int64 // version 8 may state its rows
}

func Open(file decode.Input, options decode.Options) (decode.Table, error) {
	page, err := decode.ChooseCodePage(options.Encoding, "")
	if err != nil {
		return nil, err
	}
	c := decode.NewCursor(file, 0, binary.BigEndian)
	version := 5
	if c.IsAt(Signature + "LIBV8") {
		version = 8
	}
	readHeaderCard(c, "LIB")
	c.Skip(2 * CardSize)
	if c.Err == nil && version == 5 && file.Size()%CardSize != 0 {
		return nil, errors.New("the file was cut short, or altered in transfer: its size is not a multiple of 80 bytes")
	}
	var members []string
	for {
		t := &transportTable{
			RecordTable: decode.RecordTable{Input: file, CodePage: page},
			version:     version,
			chosen:      options.Sheet != "",
		}
		t.readMember(c)
		if c.Err != nil {
			return nil, c.Err
		} else if !t.chosen || strings.EqualFold(t.member, options.Sheet) {
			return t, nil
		}
		members = append(members, t.member)
		skipRows(context.Background(), c)
		if c.Err == nil && c.Left == 0 {
			return nil, &frame.DataError{
				Message: fmt.Sprintf("it has no data set %q", options.Sheet),
				Hint:    "set `sheet` to one of: " + strings.Join(members, ", "),
			}
		}
	}
}

func (t *transportTable) Detected() []string {
	return []string{
		fmt.Sprintf("format: xpt (SAS transport, version %d)", t.version),
		"data set: " + t.member,
		t.CodePage.Detected(),
	}
}

// readHeaderCard gives the 32 bytes of figures at the end of a section's header.
func readHeaderCard(c *decode.Cursor, section string) (figures []byte) {
	if c.Has(CardSize) && !c.IsAt(Signature+section) {
		c.Failf("the file is damaged: its %s header is not where it should be", section)
	}
	var card [CardSize]byte
	c.Fill(card[:])
	return card[48:]
}

// firstFigure is 0 if there is none.
func firstFigure(figures []byte) int64 {
	first, _, _ := strings.Cut(strings.TrimSpace(string(figures)), " ")
	n, _ := strconv.ParseInt(first, 10, 64)
	return n
}

func (t *transportTable) readMember(c *decode.Cursor) {
	size := firstFigure(readHeaderCard(c, "MEMB")[26:30])
	readHeaderCard(c, "DSC")
	var cards [2 * CardSize]byte
	c.Fill(cards[:])
	t.member = t.CodePage.Decode(string(decode.Unpadded(cards[8:16])))
	if t.version == 8 {
		t.member = t.CodePage.Decode(string(decode.Unpadded(cards[8:40])))
	}
	count := firstFigure(readHeaderCard(c, "NAM")[:10])
	if size != 140 && size != 136 {
		c.Failf("the file is damaged: it describes a variable in %d bytes, not 140", size)
	} else if c.Err == nil {
		c.Err = decode.CheckColumnCount(count)
	}
	for ; count > 0 && c.Has(size); count-- {
		t.readVariable(c, c.Bytes(size))
	}
	t.skipToCard(c)
	if c.IsAt(Signature + "LABELV") {
		t.readLongLabels(c)
	}
	if figures := readHeaderCard(c, "OBS"); t.version == 8 {
		t.claimed = firstFigure(figures[:15])
	}
	t.start = t.Size() - c.Left
}

func (t *transportTable) readVariable(c *decode.Cursor, described []byte) {
	field := decode.RecordField{
		Name:        string(decode.Unpadded(described[8:16])),
		Description: string(decode.Unpadded(described[16:56])),
		Width:       int(c.Order.Uint16(described[4:])),
	}
	if long := decode.Unpadded(described[88:120]); t.version == 8 && len(long) > 0 {
		field.Name = string(long)
	}
	switch kind := c.Order.Uint16(described); {
	case kind == 1 && field.Width >= 2 && field.Width <= 8:
		field.Number = ibmFloat
		field.IsSingle = field.Width <= 4
		field.Dates = sasCalendar(string(decode.Unpadded(described[56:64])))
	case kind == 2 && field.Width > 0:
		field.Text = decode.Unpadded
	default:
		c.Failf("the file is damaged: the variable %q has no known type and width", field.Name)
	}
	t.AddField(field)
}

// readLongLabels reads the labels of over 40 bytes, which version 9 follows with long names of formats.
func (t *transportTable) readLongLabels(c *decode.Cursor) {
	withFormats := c.IsAt(Signature + "LABELV9")
	readHeaderCard(c, "LABELV")
	for c.Err == nil && !c.IsAt(" ") && !c.IsAt(Signature) {
		number := c.Unsigned(2)
		name := c.Unsigned(2)
		label := c.Unsigned(2)
		formats := int64(0)
		if withFormats {
			formats = c.Unsigned(2) + c.Unsigned(2)
		}
		if number < 1 || number > int64(len(t.Fields)) {
			break
		}
		c.Skip(name)
		t.Fields[number-1].Description = string(decode.Unpadded(c.Bytes(label)))
		c.Skip(formats)
	}
	t.skipToCard(c)
}

func (t *transportTable) skipToCard(c *decode.Cursor) {
	c.Skip((CardSize - (t.Size()-c.Left)%CardSize) % CardSize)
}

// skipRows goes to the next data set or the end of the file, and gives the last card before it.
func skipRows(ctx context.Context, c *decode.Cursor) (last [CardSize]byte) {
	for c.Err == nil && c.Left > 0 && !c.IsAt(transportMember) {
		c.Fill(last[:min(CardSize, c.Left)])
		if c.Left%(CardSize<<12) < CardSize && ctx.Err() != nil {
			c.Err = ctx.Err()
		}
	}
	return last
}

// Read passes over the rows twice, since nothing says where they end.
func (t *transportTable) Read(ctx context.Context, columns []int) (*frame.Frame, error) {
	c := decode.NewCursor(t.Input, t.start, binary.BigEndian)
	last := skipRows(ctx, c)
	if c.Err != nil {
		return nil, c.Err
	} else if c.Left > 0 && !t.chosen {
		return nil, &frame.DataError{
			Message: "it holds more than one data set",
			Hint:    fmt.Sprintf("name one with `sheet`; the first is %q", t.member),
		}
	}
	size := t.Size() - c.Left - t.start
	rows := t.countRows(size, last[:])
	if rows > size/int64(t.Width) {
		return nil, decode.ErrCutShort
	} else if rows == 0 {
		return &frame.Frame{}, nil
	}
	collectors, _, err := t.Collect(
		ctx,
		columns,
		rows,
		t.StoredRecords(decode.NewCursor(t.Input, t.start, binary.BigEndian), rows),
	)
	if err != nil {
		return nil, err
	}
	f := &frame.Frame{Rows: int(rows)}
	if size%CardSize != 0 && t.claimed == 0 {
		f.Notes = note.TransportEndsEarly.With(words.Count(f.Rows, "row"))
	}
	for i, column := range columns {
		f.Columns = append(f.Columns, t.Finish(column, collectors[i], nil, t.CodePage.Decode))
	}
	return f, nil
}

// countRows counts a row that was begun, but not the spaces that fill the last card, which could pass for short rows.
func (t *transportTable) countRows(size int64, lastCard []byte) int64 {
	width := int64(t.Width)
	padding := 0
	if size%CardSize == 0 {
		padding = min(CardSize-len(bytes.TrimRight(lastCard, " ")), CardSize-1)
	}
	return max(t.claimed, (size-int64(padding)+width-1)/width)
}

// ibmFloat reads a number of the IBM 360: a sign, a power of 16 and a fraction, of
// which the last bytes may be left off.
func ibmFloat(cell []byte) float64 {
	var whole [8]byte
	copy(whole[:], cell)
	first := cell[0]
	fraction := binary.BigEndian.Uint64(whole[:]) & (1<<56 - 1)
	switch {
	case fraction == 0 && (first == '.' || first == '_' || first >= 'A' && first <= 'Z'):
		return math.NaN()
	case fraction == 1<<56-1 && first&0x7f == 0x7f: // how ReadStat writes NaN
		return math.NaN()
	case first >= 0x80:
		return -math.Ldexp(float64(fraction), 4*(int(first&0x7f)-64)-56)
	}
	return math.Ldexp(float64(fraction), 4*(int(first)-64)-56)
}

// sasCalendar writes the dates of a display format. It is nil for other formats.
func sasCalendar(display string) decode.Calendar {
	is := func(prefixes ...string) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool {
			return strings.HasPrefix(strings.ToUpper(display), prefix)
		})
	}
	switch {
	case is("DATETIME", "DATEAMPM", "E8601DT", "B8601DT", "IS8601DT"):
		return decode.CalendarFrom(1960, time.January, 1, 1)
	case is("DATE", "DDMMYY", "MMDDYY", "YYMM", "YYQ", "MONYY", "E8601DA", "B8601DA", "IS8601DA", "WORDDAT", "WEEKDAT"):
		return decode.CalendarFrom(1960, time.January, 1, decode.SecondsInDay)
	}
	return nil
}
