package frame

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"povpipe/internal/base/words"
)

// AsCodes is the column as it names units or links files. There 1.10 is not 1.1, and single precision's 1.1 is.
func (c *Column) AsCodes() *Column {
	if c.Typed != nil {
		return c.Typed.Renamed(c.Name)
	}
	return c.unrounded()
}

// unrounded gives numbers of single precision the shortest decimals that round to them.
func (c *Column) unrounded() *Column {
	if !c.HasSingleRounding() {
		return c
	}
	codes := *c
	codes.Numbers = slices.Clone(c.Numbers)
	for row, x := range c.Numbers {
		if row > 0 && x == c.Numbers[row-1] {
			codes.Numbers[row] = codes.Numbers[row-1]
		} else if x > math.Floor(x) && float64(float32(x)) == x {
			codes.Numbers[row], _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', -1, 32), 64)
		}
	}
	return &codes
}

// against is the column as it is tested for equality with another: as typed, if that is a text in quotes.
func (c *Column) against(other *Column) *Column {
	if c.Typed != nil && other.IsText() && other.Len() == 1 {
		return c.Typed
	}
	return c
}

// TypedCode writes a number that was typed with so many decimals. It keeps the final zeros of 1.10, but not of 1.0,
// which programs write for 1.
func TypedCode(number float64, decimals int) string {
	if decimals < 2 {
		return words.Exact(number)
	}
	return strconv.FormatFloat(number, 'f', decimals, 64)
}

// spelled is the column as text, with the decimals that its file shows.
func (c *Column) spelled() *Column {
	codes := c.AsCodes()
	if codes.IsText() {
		return codes
	}
	ranks, numbers := rankNumbers(codes.Numbers)
	text := &Column{Name: c.Name, Codes: ranks}
	for _, number := range numbers {
		text.Levels = append(text.Levels, TypedCode(number, c.Decimals))
	}
	return text
}

// needsSpelling reports whether keys must agree in their final zeros. They need not if the other file stores
// numbers, and so has lost its zeros, unless that would run two codes together.
func needsSpelling(c, other *Column) bool {
	switch {
	case c.Typed != nil && (other.IsText() || other.Parse != nil):
		return true
	case c.Typed != nil:
		return c.Typed.hasPaddedTwins()
	}
	return c.IsText() && !other.IsText() && c.hasPaddedTwins()
}

// hasPaddedTwins reports whether two levels differ only in the zeros that end their decimals.
func (c *Column) hasPaddedTwins() bool {
	spellings := map[string]string{}
	for _, level := range c.Levels {
		if !strings.Contains(level, ".") {
			continue
		}
		bare := strings.TrimRight(level, "0")
		if other, seen := spellings[bare]; seen && other != level {
			return true
		}
		spellings[bare] = level
	}
	return false
}
