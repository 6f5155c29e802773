package decode

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apache/arrow/go/v17/arrow/float16"

	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
)

// Collector gathers a column of a typed file. It holds numbers until it is given
// text, or a whole number that a float would round; from then on all of it is text.
type Collector struct {
	numbers  []float64
	labels   map[float64]string
	Text     textBuilder
	isText   bool
	isSingle bool
	room     int // the rows to allocate for, once it is known whether they are text
}

// NewCollectors makes room for the rows that a file of some size claims. A claim far
// beyond the size is not taken on trust: the columns then grow as the rows arrive.
func NewCollectors(columns int, rows, fileSize int64) []*Collector {
	collectors := make([]*Collector, columns)
	for i := range collectors {
		collectors[i] = &Collector{room: int(max(0, min(rows, (1<<16+8*fileSize)/int64(columns))))}
	}
	return collectors
}

func (c *Collector) Len() int { return max(len(c.numbers), len(c.Text.codes)) }

func (c *Collector) AddMissing() { c.AddNumber(math.NaN()) }

func (c *Collector) AddNumber(x float64) {
	if c.isText {
		c.addNumberAsText(x)
		return
	} else if c.numbers == nil {
		c.numbers = make([]float64, 0, c.room)
	}
	c.numbers = append(c.numbers, x)
}

// AddSingle adds a number that is stored in single precision, or less.
func (c *Collector) AddSingle(x float64) {
	c.isSingle = true
	c.AddNumber(x)
}

func (c *Collector) addNumberAsText(x float64) {
	if math.IsNaN(x) {
		c.Text.addMissing()
	} else {
		c.Text.add(words.Exact(x))
	}
}

func (c *Collector) AddBoolean(value bool) {
	if c.labels == nil {
		c.labels = map[float64]string{0: "false", 1: "true"}
	}
	if value {
		c.AddNumber(1)
	} else {
		c.AddNumber(0)
	}
}

const LargestExactInteger = 1 << 53

func (c *Collector) AddInteger(n int64) {
	if -LargestExactInteger <= n && n <= LargestExactInteger {
		c.AddNumber(float64(n))
	} else {
		c.AddString(strconv.FormatInt(n, 10))
	}
}

func (c *Collector) AddUnsigned(n uint64) {
	if n <= LargestExactInteger {
		c.AddNumber(float64(n))
	} else {
		c.AddString(strconv.FormatUint(n, 10))
	}
}

// AddDecimal adds digits / 10^scale, rounded as the same figure would be when read from text.
func (c *Collector) AddDecimal(digits int64, scale int32) {
	if 0 <= scale && scale <= 22 && -LargestExactInteger <= digits && digits <= LargestExactInteger {
		c.AddNumber(float64(digits) / math.Pow10(int(scale)))
	} else {
		c.AddLongDecimal(big.NewInt(digits), scale)
	}
}

func (c *Collector) AddLongDecimal(digits *big.Int, scale int32) {
	switch {
	case scale == 0 && digits.IsInt64():
		c.AddInteger(digits.Int64())
	case scale == 0:
		c.AddString(digits.String())
	default:
		x, _ := strconv.ParseFloat(digits.String()+"e"+strconv.Itoa(-int(scale)), 64)
		c.AddNumber(x)
	}
}

func (c *Collector) AddInstant(t time.Time) { c.AddString(CalendarText(t)) }

func (c *Collector) AddString(text string) {
	c.becomeText()
	c.Text.add(text)
}

func (c *Collector) AddBytes(text []byte) {
	if code, known := c.Text.index[string(text)]; known {
		c.Text.codes = append(c.Text.codes, code)
	} else {
		c.AddString(string(text))
	}
}

func (c *Collector) becomeText() {
	if c.isText {
		return
	}
	numbers := c.numbers
	c.isText = true
	c.numbers = nil
	c.Text.codes = make([]int32, 0, c.room)
	for _, x := range numbers {
		c.addNumberAsText(x)
	}
}

// Dictionary is a collected set of values that the rows of one column refer to by number.
type Dictionary struct {
	Values *Collector
	codes  []int32 // by value: 1 + its code in the column, once a row has used it
}

// AddEntry adds the dictionary's value number i, and panics if there is none.
func (c *Collector) AddEntry(d *Dictionary, i int) {
	if !d.Values.isText {
		c.labels = d.Values.labels
		c.isSingle = c.isSingle || d.Values.isSingle
		c.AddNumber(d.Values.numbers[i])
		return
	}
	if d.codes == nil {
		d.codes = make([]int32, d.Values.Len())
	}
	if code := d.Values.Text.codes[i]; code < 0 {
		c.AddMissing()
	} else if d.codes[i] > 0 {
		c.Text.codes = append(c.Text.codes, d.codes[i]-1)
	} else {
		c.AddString(d.Values.Text.Levels[code])
		d.codes[i] = c.Text.codes[len(c.Text.codes)-1] + 1
	}
}

// column finishes the column. decode turns the stored bytes of each distinct text into UTF-8.
// As in a CSV file, spaces around text do not count, and blank text is missing.
func (c *Collector) column(name string, decode func(stored string) string) *frame.Column {
	if !c.isText {
		if cap(c.numbers) > len(c.numbers)+len(c.numbers)/8 {
			c.numbers = slices.Clone(c.numbers)
		}
		return &frame.Column{Name: name, Numbers: c.numbers, Labels: c.labels, IsSingle: c.isSingle}
	}
	changed := false
	for code, stored := range c.Text.Levels {
		text := strings.TrimSpace(decode(stored))
		c.Text.Levels[code] = text
		changed = changed || text != stored || text == ""
	}
	if !changed {
		return c.Text.column(name)
	}
	var merged textBuilder
	for _, text := range c.Text.Levels {
		if text == "" {
			merged.addMissing()
		} else {
			merged.add(text)
		}
	}
	for row, code := range c.Text.codes {
		if code >= 0 {
			c.Text.codes[row] = merged.codes[code]
		}
	}
	return &frame.Column{Name: name, Codes: c.Text.codes, Levels: merged.Levels}
}

// FrameOf finishes the collectors of some of the named columns.
func FrameOf(collectors []*Collector, names []string, columns []int, rows int64, page *CodePage) *frame.Frame {
	f := &frame.Frame{Rows: int(rows)}
	for i, column := range columns {
		f.Columns = append(f.Columns, collectors[i].column(names[column], page.Decode))
	}
	return f
}

// BeforeNUL is the text in a field that a zero byte ends.
func BeforeNUL(field []byte) []byte {
	if end := bytes.IndexByte(field, 0); end >= 0 {
		return field[:end]
	}
	return field
}

// Unpadded is the text in a field that spaces or zero bytes fill.
func Unpadded(field []byte) []byte { return bytes.TrimRight(BeforeNUL(field), " ") }

func ErrNotScalar(column, holds string) error {
	return &frame.DataError{
		Message: fmt.Sprintf("the column %q holds %.80s, not one number or label for each row", column, holds),
		Hint:    "save the file with what you need from it in a plain column",
	}
}

// HalfFloat also gets subnormal numbers right, which the library does not.
func HalfFloat(x float16.Num) float64 {
	if stored := x.Uint16(); stored&0x7c00 == 0 {
		return math.Copysign(float64(stored&0x3ff)*0x1p-24, float64(int16(stored)))
	}
	return float64(x.Float32())
}
