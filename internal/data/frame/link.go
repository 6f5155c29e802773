package frame

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"povpipe/internal/base/words"
)

// Link numbers the keys of two tables together, so that equal keys have equal codes.
type Link struct {
	First, Second []int32 // by row; -1 where the key can match nothing
	Count         int
}

// LinkKeys compares two tables' key columns, pair by pair. Text matches text exactly and numbers match by value.
// Text matches a number that it spells ("007" and 7), or else the one code that has it as a label.
func LinkKeys(first, second []*Column) Link {
	var all Factor
	for i := range first {
		a, b := comparableKeys(first[i], second[i])
		if both := (&Column{Numbers: slices.Concat(a, b)}).Factor(); i == 0 {
			all = both
		} else {
			all, _ = all.Cross(both)
		}
	}
	rows := first[0].Len()
	return Link{First: all.Codes[:rows:rows], Second: all.Codes[rows:], Count: all.Count}
}

func comparableKeys(a, b *Column) (first, second []float64) {
	if needsSpelling(a, b) || needsSpelling(b, a) {
		a = a.spelled()
		b = b.spelled()
	}
	a = a.unrounded()
	b = b.unrounded()
	switch {
	case a.IsText() && b.IsText():
		ids := make(map[string]float64, len(a.Levels))
		number := func(level string) float64 {
			level = strings.TrimSpace(level)
			if level == "" {
				return math.NaN()
			}
			id, known := ids[level]
			if !known {
				id = float64(len(ids))
				ids[level] = id
			}
			return id
		}
		return a.mapLevels(number), b.mapLevels(number)
	case a.IsText():
		return a.codesOf(b), b.Numbers
	case b.IsText():
		return a.Numbers, b.codesOf(a)
	}
	return a.Numbers, b.Numbers
}

func (c *Column) mapLevels(value func(level string) float64) []float64 {
	values := make([]float64, len(c.Levels))
	for code, level := range c.Levels {
		values[code] = value(level)
	}
	return take(values, c.Codes, math.NaN())
}

// codesOf reads text as the values of a number column.
func (c *Column) codesOf(numbers *Column) []float64 {
	byLabel := map[string]float64{}
	for code, label := range numbers.Labels {
		if _, ambiguous := byLabel[label]; ambiguous {
			code = math.NaN()
		}
		byLabel[label] = code
	}
	return c.mapLevels(func(level string) float64 {
		level = strings.TrimSpace(level)
		// Long codes that differ can round to one float, so they must agree in every digit.
		number, ok := c.parse(level)
		if ok && (math.Abs(number) < 1<<53 || strings.TrimLeft(level, "0") == strconv.FormatFloat(number, 'f', 0, 64)) {
			return number
		} else if code, ok := byLabel[level]; ok {
			return code
		}
		return math.NaN()
	})
}

var roundedCode = regexp.MustCompile(`^[1-9]([.,]\d{1,5})?E\+(1[1-9]|2\d)$`)

// IsRoundedCode knows what a spreadsheet writes into CSV for a number of 12 digits or more: 1.10101E+12.
func IsRoundedCode(text string) bool {
	return len(text) > 4 && text[len(text)-4] == 'E' && roundedCode.MatchString(text)
}

// CheckCodes fails if a column that identifies rows or units has lost digits, and so runs distinct ones together.
func (f *Frame) CheckCodes(c *Column) error {
	if !slices.ContainsFunc(c.Levels, IsRoundedCode) {
		return nil
	}
	level := func(row int) string { return c.Levels[c.Codes[row]] }
	rows := f.Offenders(func(row int) bool { return !c.IsMissing(row) && IsRoundedCode(level(row)) }, level)
	if rows == "" {
		return nil
	}
	return &DataError{
		Message: fmt.Sprintf("the column %q has codes that a spreadsheet has rounded on %s", c.Name, rows),
		Hint:    "the lost digits cannot be recovered: use the original file, or import the column as text before saving",
	}
}

// Uses counts each key's rows in the two tables.
func (l Link) Uses() (first, second []int32) {
	count := func(codes []int32) []int32 {
		uses := make([]int32, l.Count)
		for _, code := range codes {
			if code >= 0 {
				uses[code]++
			}
		}
		return uses
	}
	return count(l.First), count(l.Second)
}

// Partners gives each row of the first table its row in the second, or -1. The second's keys must be unique.
func (l Link) Partners() []int32 {
	rowOf := slices.Repeat([]int32{-1}, l.Count)
	for row, code := range l.Second {
		if code >= 0 {
			rowOf[code] = int32(row)
		}
	}
	return take(rowOf, l.First, -1)
}

// KeyAt writes a row's key for a message.
func KeyAt(columns []*Column, row int) string {
	parts := make([]string, len(columns))
	for i, c := range columns {
		switch {
		case c.Typed != nil && !c.IsMissing(row):
			parts[i] = c.Typed.Levels[c.Typed.Codes[row]]
		case c.IsMissing(row):
			parts[i] = "missing"
		case c.IsText():
			parts[i] = fmt.Sprintf("%.40q", c.Levels[c.Codes[row]])
		default:
			parts[i] = words.Exact(c.Numbers[row])
		}
	}
	return strings.Join(parts, "/")
}

// IsConstant reports whether every row has the same value, which is not missing.
func (c *Column) IsConstant() bool {
	if c.Typed != nil {
		return c.Typed.IsConstant()
	}
	if c.IsText() {
		return c.Codes[0] >= 0 && !slices.ContainsFunc(c.Codes, func(code int32) bool { return code != c.Codes[0] })
	}
	return !slices.ContainsFunc(c.Numbers, func(x float64) bool { return x != c.Numbers[0] })
}

// Extended is the frame with the columns of a joined file.
func (f *Frame) Extended(columns []*Column) *Frame {
	extended := *f
	extended.Columns = slices.Concat(f.Columns, columns)
	for _, c := range columns {
		if slices.ContainsFunc(f.Columns, func(own *Column) bool { return strings.EqualFold(own.Name, c.Name) }) {
			extended.outranked = append(slices.Clip(extended.outranked), c.Name)
		}
	}
	return &extended
}

// PlacedBeside is the frame with messages that also give each row's partner in another file, where a bad value may lie.
func (f *Frame) PlacedBeside(other *Frame, partners []int32) *Frame {
	placed := *f
	own := f.Place
	theirs := other.Place
	file := other.File
	placed.Place = func(row int) string {
		if partners[row] < 0 {
			return placeOf(own, row) + " with no match in " + file
		}
		return placeOf(own, row) + " joined to " + placeOf(theirs, int(partners[row])) + " of " + file
	}
	return &placed
}
