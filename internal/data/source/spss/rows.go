package spss

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/klauspost/compress/zlib"

	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

func (t *spssTable) Read(ctx context.Context, columns []int) (*frame.Frame, error) {
	next, err := t.records()
	if err != nil {
		return nil, err
	}
	collectors, rows, err := t.Collect(ctx, columns, max(t.rows, 0), next)
	if err != nil {
		return nil, err
	} else if t.rows >= 0 && int64(rows) != t.rows {
		return nil, fmt.Errorf("the file was cut short or is damaged: it should have %d rows, and has %d", t.rows, rows)
	}
	f := &frame.Frame{Rows: rows}
	for i, column := range columns {
		v := t.variables[column]
		finished := t.Finish(column, collectors[i], v.labels, t.CodePage.Decode)
		finished.TextLabels = t.decodeTextLabels(v.textLabels)
		f.Columns = append(f.Columns, finished)
	}
	return f, nil
}

func (t *spssTable) decodeTextLabels(stored map[string]string) map[string]string {
	labels := make(map[string]string, len(stored))
	for _, value := range slices.Sorted(maps.Keys(stored)) {
		if label := strings.TrimSpace(t.CodePage.Decode(stored[value])); label != "" {
			labels[strings.TrimSpace(t.CodePage.Decode(value))] = label
		}
	}
	return labels
}

func (t *spssTable) Detected() []string {
	detected := []string{
		"format: sav (SPSS, " + []string{"not compressed", "compressed", "compressed with zlib"}[t.compression] + ")",
		t.CodePage.Detected(),
	}
	if t.weight != nil {
		detected = append(detected, decode.DetectedWeight+t.CodePage.Decode(t.weight.name))
	}
	for _, v := range t.variables {
		if v.declaredMissing > 0 {
			detected = append(
				detected,
				fmt.Sprintf(
					"declared missing: %s of %s (%s)",
					words.Count(v.declaredMissing, "value"),
					t.CodePage.Decode(v.name),
					t.CodePage.Decode(v.declarations()),
				),
			)
		}
	}
	return detected
}

func (v *spssVariable) declarations() string {
	bound := func(x float64) string {
		if math.Abs(x) < 1e308 {
			return words.Exact(x)
		} else if x < 0 {
			return "lowest"
		}
		return "highest"
	}
	declared := slices.Clone(v.missingTexts)
	for _, r := range v.missingRanges {
		declared = append(declared, strings.Join(slices.Compact([]string{bound(r[0]), bound(r[1])}), " to "))
	}
	return strings.Join(declared, ", ")
}

func (t *spssTable) number(v *spssVariable) func(cell []byte) float64 {
	order := t.cursor.Order
	return func(cell []byte) float64 {
		x := math.Float64frombits(order.Uint64(cell))
		if x == t.systemMissing {
			return math.NaN()
		}
		for _, r := range v.missingRanges {
			if r[0] <= x && x <= r[1] {
				v.declaredMissing++
				return math.NaN()
			}
		}
		return x
	}
}

// text closes, in place, the gap of one byte after each segment of a very long string.
func (v *spssVariable) text(cell []byte) []byte {
	end := min(len(cell), spssSegment)
	for start := spssSegment + 1; start < len(cell); start += spssSegment + 1 {
		end += copy(cell[end:], cell[start:min(start+spssSegment, len(cell))])
	}
	text := decode.Unpadded(cell[:min(end, v.length)])
	for _, missing := range v.missingTexts {
		if missing == string(text) {
			v.declaredMissing++
			return nil
		}
	}
	return text
}

// records reads to the end of the data, whatever number of rows the header states.
func (t *spssTable) records() (decode.RecordSource, error) {
	c := t.cursor
	stream := c.Reader
	switch t.compression {
	case Plain:
		if c.Left%int64(t.Width) != 0 && c.Left/int64(t.Width) != t.rows {
			return nil, decode.ErrCutShort
		}
		return t.StoredRecords(c, c.Left/int64(t.Width)), nil
	case Zlib:
		c.Skip(8)
		trailer := c.Unsigned(8)
		trailerSize := c.Unsigned(8)
		size := trailer - (t.Size() - c.Left)
		if !c.Has(size) || !c.Has(trailerSize) || !c.Has(size+trailerSize) {
			return nil, c.Err
		}
		blocks := &zlibBlocks{packed: bufio.NewReaderSize(io.LimitReader(c.Reader, size), 1<<16)}
		stream = bufio.NewReaderSize(decode.LimitExpansion(blocks, size), 1<<16)
	}
	return t.expander(stream).next, nil
}

// zlibBlocks reads zlib streams that follow one another.
type zlibBlocks struct {
	packed *bufio.Reader
	block  io.Reader
}

func (z *zlibBlocks) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil {
		if z.block == nil {
			if _, err := z.packed.Peek(1); err != nil {
				return 0, err
			} else if z.block, err = zlib.NewReader(z.packed); err != nil {
				return 0, err
			}
		}
		n, err = z.block.Read(p)
		if err == io.EOF {
			z.block = nil
			err = nil
		}
	}
	return n, err
}

// Codes of the bytecode compression. Those from 1 to 251 are numbers, raised by the bias.
const (
	spssPadding       = 0
	spssEnd           = 252
	spssLiteral       = 253
	spssSpaces        = 254
	spssSystemMissing = 255
)

// spssExpander undoes the bytecode compression: eight codes, one for each slot,
// and then the slots that no code stands for.
type spssExpander struct {
	stream *bufio.Reader
	width  int
	slots  [256]uint64 // by code: the bytes that it stands for, read as little-endian
	block  [8]byte
	codes  []byte // the rest of block
	ended  bool
}

func (t *spssTable) expander(stream *bufio.Reader) *spssExpander {
	e := &spssExpander{stream: stream, width: t.Width}
	asStored := func(x float64) uint64 {
		var slot [spssSlot]byte
		t.cursor.Order.PutUint64(slot[:], math.Float64bits(x))
		return binary.LittleEndian.Uint64(slot[:])
	}
	for code := range e.slots {
		e.slots[code] = asStored(float64(code) - t.bias)
	}
	e.slots[spssSpaces], e.slots[spssSystemMissing] = binary.LittleEndian.Uint64(
		[]byte("        "),
	), asStored(
		t.systemMissing,
	)
	return e
}

func (e *spssExpander) next(buffer []byte) (rows int, err error) {
	at := 0
	for at < len(buffer) && !e.ended {
		if len(e.codes) == 0 {
			if _, err := io.ReadFull(e.stream, e.block[:]); errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				return 0, decode.CutShort(err)
			}
			e.codes = e.block[:]
		}
		code := e.codes[0]
		e.codes = e.codes[1:]
		switch code {
		case spssPadding:
			continue
		case spssEnd:
			e.ended = true
			continue
		case spssLiteral:
			if _, err := io.ReadFull(e.stream, buffer[at:at+spssSlot]); err != nil {
				return 0, decode.CutShort(err)
			}
		default:
			binary.LittleEndian.PutUint64(buffer[at:], e.slots[code])
		}
		at += spssSlot
	}
	if at%e.width != 0 {
		return 0, decode.ErrCutShort
	}
	return at / e.width, nil
}
