// Package frame holds a survey's columns in memory and evaluates row expressions over them.
package frame

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
)

// Column is numbers or text. Columns are shared, so they are never changed once made.
type Column struct {
	Name        string
	Description string // the variable label of a Stata, SPSS or SAS file, if any

	Numbers []float64          // NaN is missing; nil for a text column
	Labels  map[float64]string // value labels of a number column, if any
	// IsSingle says that the numbers were stored in single precision, or computed from such numbers.
	IsSingle bool
	// Typed is the numbers as text, where the file has final zeros on some, as in 1.1 and 1.10. See AsCodes.
	Typed    *Column
	Decimals int // how many the file shows on every number that has any; 0 if they vary or are unknown

	Codes      []int32 // each row's place in Levels; -1 is missing
	Levels     []string
	TextLabels map[string]string // value labels of a text column, by level, if any

	// Parse reads a level or a missing code as a number, in the conventions of its file. nil means plain decimal notation.
	Parse func(level string) (float64, bool)
	// Refusal, if not nil, may say what a level that Parse refuses is, in place of "text", and the remedy.
	Refusal func(level string) (what, hint string)
}

// IsText reports whether the column holds text.
func (c *Column) IsText() bool { return c.Numbers == nil }

// HasLabels reports whether the column prints as words: it is text, or has value labels.
func (c *Column) HasLabels() bool { return c.IsText() || len(c.Labels) > 0 }

// Len counts the rows.
func (c *Column) Len() int { return max(len(c.Numbers), len(c.Codes)) }

// IsMissing reports whether a row has no value.
func (c *Column) IsMissing(row int) bool {
	if c.IsText() {
		return c.Codes[row] < 0
	}
	return math.IsNaN(c.Numbers[row])
}

// Renamed is the same data under another name.
func (c *Column) Renamed(name string) *Column {
	renamed := *c
	renamed.Name = name
	return &renamed
}

// Take is the column at some rows; row -1 gives a missing value.
func (c *Column) Take(rows []int32) *Column {
	taken := *c
	if c.IsText() {
		taken.Codes = take(c.Codes, rows, -1)
	} else {
		taken.Numbers = take(c.Numbers, rows, math.NaN())
	}
	if c.Typed != nil {
		taken.Typed = c.Typed.Take(rows)
	}
	return &taken
}

func take[T any](values []T, rows []int32, missing T) []T {
	taken := make([]T, len(rows))
	for i, row := range rows {
		if row < 0 {
			taken[i] = missing
		} else {
			taken[i] = values[row]
		}
	}
	return taken
}

func (c *Column) parse(level string) (float64, bool) {
	if c.Parse != nil {
		return c.Parse(level)
	}
	return ParseNumber(level)
}

// ParseNumber reads plain decimal notation. Go's other spellings, such as hexadecimal, are text.
func ParseNumber(text string) (float64, bool) {
	text = strings.TrimSpace(text)
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil && !strings.ContainsAny(text, "xX_")
}

// Without is the column with some codes turned into missing values.
func (c *Column) Without(codes []string) *Column {
	var numbers []float64
	for _, code := range codes {
		if number, ok := ParseNumber(code); ok {
			numbers = append(numbers, number)
		}
		// A code may also be typed as its file writes it: 999.999 or -9,5.
		if number, ok := c.parse(code); ok && c.Parse != nil {
			numbers = append(numbers, number)
		}
	}
	cleaned := *c
	if c.IsText() {
		replacement := make([]int32, len(c.Levels))
		for code, level := range c.Levels {
			replacement[code] = int32(code)
			number, ok := c.parse(level)
			if slices.Contains(codes, level) || c.isLabelledAs(level, codes) ||
				ok && math.Abs(number) < 1<<53 && slices.Contains(numbers, number) {
				replacement[code] = -1
			}
		}
		cleaned.Codes = take(replacement, c.Codes, -1)
		return &cleaned
	}
	for number, label := range c.Labels {
		if slices.Contains(codes, label) {
			numbers = append(numbers, number)
		}
	}
	// Single precision holds a code such as 999999999 only in rounded form.
	// One with decimals is also known after the file has been saved again with more precision.
	for _, number := range numbers {
		if c.IsSingle || number != math.Trunc(number) {
			numbers = append(numbers, float64(float32(number)))
		}
	}
	cleaned.Numbers = slices.Clone(c.Numbers)
	if c.Typed != nil {
		cleaned.Typed = &Column{Codes: slices.Clone(c.Typed.Codes), Levels: c.Typed.Levels}
	}
	for row, number := range c.Numbers {
		if !slices.Contains(numbers, number) {
			continue
		}
		cleaned.Numbers[row] = math.NaN()
		if c.Typed != nil {
			cleaned.Typed.Codes[row] = -1
		}
	}
	return &cleaned
}

func (c *Column) isLabelledAs(level string, labels []string) bool {
	label, ok := c.TextLabels[level]
	return ok && slices.Contains(labels, label)
}

// Frame is some columns of one table.
type Frame struct {
	File    string // how messages name the table
	Rows    int
	Columns []*Column
	Place   func(row int) string // where a row is in the file; nil means "row N", counting from 1
	Notes   note.List            // what the reader skipped or assumed, with counts; never the file's name
	Origin  *Origin              // nil if the frame was not read from a file

	originRows []int32  // each row's place in the file; nil if it is the same
	outranked  []string // columns that answer only to their exact name, since another has it in another case
}

// Match finds a name among names: exactly, or else without regard to case if that is unambiguous.
func Match(name string, names []string) (index int, err error) {
	var exact, folded []int
	for i, candidate := range names {
		if candidate == name {
			exact = append(exact, i)
		} else if strings.EqualFold(candidate, name) {
			folded = append(folded, i)
		}
	}
	switch {
	case len(exact) == 1:
		return exact[0], nil
	case len(exact) > 1:
		return -1, fmt.Errorf("%d columns are named %q", len(exact), name)
	case len(folded) == 1:
		return folded[0], nil
	case len(folded) > 1:
		return -1, fmt.Errorf("%q could be the column %q or %q", name, names[folded[0]], names[folded[1]])
	}
	return -1, fmt.Errorf("no column %q", name)
}

// Names lists the columns.
func (f *Frame) Names() []string {
	names := make([]string, len(f.Columns))
	for i, c := range f.Columns {
		names[i] = c.Name
	}
	return names
}

// Column finds a column as Match does. A name in no column's exact case means a derived column
// before one of a file, and one of the first file before a joined one.
func (f *Frame) Column(name string) (*Column, error) {
	names := f.Names()
	for i, other := range names {
		if other != name && slices.Contains(f.outranked, other) {
			names[i] = ""
		}
	}
	index, err := Match(name, names)
	if err != nil {
		return nil, fmt.Errorf("%w in %s", err, f.File)
	}
	return f.Columns[index], nil
}

// With is the frame with a column added, or put in place of the one of exactly that name.
func (f *Frame) With(c *Column) *Frame {
	extended := *f
	extended.Columns = slices.Clone(f.Columns)
	if index := slices.Index(f.Names(), c.Name); index >= 0 {
		extended.Columns[index] = c
		return &extended
	}
	extended.Columns = append(extended.Columns, c)
	for _, name := range f.Names() {
		if strings.EqualFold(name, c.Name) {
			extended.outranked = append(slices.Clip(extended.outranked), name)
		}
	}
	return &extended
}

// Take is the frame at some rows. Messages still give the rows' places in the file.
func (f *Frame) Take(rows []int32) *Frame {
	place := f.Place
	taken := &Frame{File: f.File, Rows: len(rows), Notes: f.Notes, Place: func(row int) string {
		return placeOf(place, int(rows[row]))
	}}
	taken.outranked = f.outranked
	taken.Origin = f.Origin
	taken.originRows = rows
	if f.originRows != nil {
		taken.originRows = take(f.originRows, rows, -1)
	}
	for _, c := range f.Columns {
		taken.Columns = append(taken.Columns, c.Take(rows))
	}
	return taken
}

func placeOf(place func(int) string, row int) string {
	if place != nil {
		return place(row)
	}
	return "row " + strconv.Itoa(row+1)
}

// Offenders describes the rows that fail a check, as in "4 rows of a.csv (row 2, row 5, row 7, ...)".
// show, if not nil, adds each row's value. The description is empty if no row fails.
func (f *Frame) Offenders(fails func(row int) bool, show func(row int) string) string {
	count, places := f.describe(fails, show)
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("%s of %s (%s)", words.Count(count, "row"), f.File, places)
}

// Places counts the rows that meet a condition, and says where the first few are.
func (f *Frame) Places(meets func(row int) bool) (count int, places string) {
	return f.describe(meets, nil)
}

func (f *Frame) describe(meets func(row int) bool, show func(row int) string) (count int, places string) {
	const mostShown = 3
	var shown []string
	for row := range f.Rows {
		if !meets(row) {
			continue
		}
		count++
		if count <= mostShown && show != nil {
			shown = append(shown, placeOf(f.Place, row)+": "+show(row))
		} else if count <= mostShown {
			shown = append(shown, placeOf(f.Place, row))
		}
	}
	if count > mostShown {
		shown = append(shown, "...")
	}
	return count, strings.Join(shown, ", ")
}

// DataError is a fault in a file's contents, with its remedy.
type DataError struct{ Message, Hint string }

func (e *DataError) Error() string { return e.Message }

// NumbersOf gives a column's values as numbers. Text that is not a number is a *DataError.
func (f *Frame) NumbersOf(c *Column) ([]float64, error) {
	if !c.IsText() {
		return c.Numbers, nil
	}
	values := make([]float64, len(c.Levels))
	valid := make([]bool, len(c.Levels))
	for code, level := range c.Levels {
		values[code], valid[code] = c.parse(level)
	}
	fails := func(code int32) bool { return code >= 0 && !valid[code] }
	first := slices.IndexFunc(c.Codes, fails)
	if first < 0 {
		return take(values, c.Codes, math.NaN()), nil
	}
	what, hint := c.refusal(c.Levels[c.Codes[first]])
	rows := f.Offenders(func(row int) bool {
		return fails(c.Codes[row])
	}, func(row int) string {
		return fmt.Sprintf("%.40q", c.Levels[c.Codes[row]])
	})
	return nil, &DataError{
		Message: fmt.Sprintf("the column %q should hold numbers, but has %s on %s", c.Name, what, rows),
		Hint:    hint,
	}
}

func (c *Column) refusal(level string) (what, hint string) {
	if c.Refusal != nil {
		what, hint = c.Refusal(level)
	}
	return cmp.Or(
			what,
			"text",
		), cmp.Or(
			hint,
			"correct the file, or list the text under the source's `missing` if it means a missing value",
		)
}
