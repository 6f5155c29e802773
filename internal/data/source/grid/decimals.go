package grid

import (
	"bytes"
	"math/bits"

	"povpipe/internal/data/frame"
)

// Decimals is what a column shows of its decimal places. Programs write either a fixed number of them or
// no final zeros. A column with both 1.1 and 1.20 was typed, and may hold codes in which the zeros count.
type Decimals struct {
	counts uint64 // a bit for each number of decimals that occurs
	padded uint64 // likewise, where the last of them is zero
}

// Note records a number with decimals, and its last digit.
func (d *Decimals) Note(count int, last byte) {
	bit := uint64(1) << (count & 63)
	d.counts |= bit
	if last == '0' {
		d.padded |= bit
	}
}

// NoteCell is Note for a clean cell that holds a number.
func (d *Decimals) NoteCell(cell []byte, mark byte) {
	if count := decimalsOf(cell, mark); count > 0 {
		d.Note(count, cell[len(cell)-1])
	}
}

func decimalsOf(cell []byte, mark byte) int {
	whole := bytes.TrimRight(cell, "0123456789")
	if len(whole) == 0 || whole[len(whole)-1] != mark {
		return 0
	}
	return len(cell) - len(whole)
}

func (d *Decimals) Add(other Decimals) {
	d.counts |= other.counts
	d.padded |= other.padded
}

// AreTyped reports whether the numbers alone would not give back the cells.
func (d Decimals) AreTyped() bool { return d.padded>>2 != 0 && bits.OnesCount64(d.counts>>1) > 1 }

// Fixed is the number of decimals that all have, or 0.
func (d Decimals) Fixed() int {
	if bits.OnesCount64(d.counts) != 1 {
		return 0
	}
	return bits.TrailingZeros64(d.counts)
}

// TypedColumn gives the frame.Column.Typed of some numbers, from the cells that they were read from.
// A row without a cell was stored as a number.
func TypedColumn(numbers []float64, cells *frame.Column, mark byte) *frame.Column {
	type spelling struct {
		number   float64
		decimals int
	}
	var levels LevelSet
	known := map[spelling]int32{}
	codes := make([]int32, len(numbers))
	stored := &frame.Column{Numbers: numbers}
	for row, number := range numbers {
		if stored.IsMissing(row) {
			codes[row] = -1
			continue
		}
		s := spelling{number: number}
		if !cells.IsMissing(row) {
			s.decimals = decimalsOf([]byte(cells.Levels[cells.Codes[row]]), mark)
		}
		if _, seen := known[s]; !seen {
			known[s] = levels.Code([]byte(frame.TypedCode(number, s.decimals)))
		}
		codes[row] = known[s]
	}
	return &frame.Column{Codes: codes, Levels: levels.Levels}
}
