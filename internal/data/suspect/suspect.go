// Package suspect looks through a file's columns for what is probably not data: missing codes, rows of totals,
// repeated rows, labels typed in two ways and rounded ids. It changes nothing, and words nothing.
package suspect

import (
	"math"

	"povpipe/internal/data/frame"
)

// numbersOf gives a column's values, or nil if it holds words.
func numbersOf(c *frame.Column) []float64 {
	numbers, _ := (&frame.Frame{Rows: c.Len()}).NumbersOf(c)
	return numbers
}

// extremes finds the least value and the row of the greatest, which is -1 if every value is missing.
func extremes(values []float64) (least float64, greatestRow int) {
	least = math.Inf(1)
	greatest := math.Inf(-1)
	greatestRow = -1
	for row, x := range values {
		if x < least {
			least = x
		}
		if x > greatest {
			greatest = x
			greatestRow = row
		}
	}
	return least, greatestRow
}

func isWhole(x float64) bool { return x == math.Trunc(x) }
