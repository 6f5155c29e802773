package suspect

import (
	"math"
	"slices"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
)

// Repeats are rows that copy an earlier row.
type Repeats struct {
	Rows []int  // the copies, in order; nil if there are none
	ID   string // the column, or columns, that would be unique without them, if any
}

// RepeatedRows finds rows that are alike in every column of a file, where that is no accident. Few and coarse
// columns repeat by chance, and a file of persons may repeat each household's row.
func RepeatedRows(f *frame.Frame) Repeats {
	const fewestRows = 10
	prints := fingerprints(f.Columns, f.Rows)
	original := firstOccurrences(prints)
	var copies []int
	var distinct []int32
	for row, first := range original {
		if int(first) == row {
			distinct = append(distinct, first)
		} else {
			copies = append(copies, row)
		}
	}
	if copies == nil || len(distinct) < fewestRows || looksLikeMembers(original, len(distinct)) {
		return Repeats{}
	}
	unique := f.Take(distinct)
	id := identifier(unique)
	isBeyondChance := id != "" || hasPastedBlock(original) ||
		areManyAndVaried(original, copies) && nearCopiesAreRare(unique, len(copies))
	if isBeyondChance {
		return Repeats{Rows: copies, ID: id}
	}
	return Repeats{}
}

// HasRepeats reports whether any two rows are alike in all the frame's columns.
func HasRepeats(f *frame.Frame) bool { return !isUnique(f.Rows, f.Columns...) }

// scatter is 2^64 over the golden ratio, whose multiples spread evenly.
const scatter = 0x9e3779b97f4a7c15

// mix scatters the bits of a number, as the last step of SplitMix64 does.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func cellPrint(c *frame.Column, place, row int) uint64 {
	salt := uint64(place+1) * scatter
	switch {
	case c.IsMissing(row):
		return mix(salt - 1)
	case c.IsText():
		return mix(salt + uint64(c.Codes[row]))
	}
	return mix(salt + math.Float64bits(c.Numbers[row]))
}

// fingerprints are sums over the columns, so that one column can be taken out again.
func fingerprints(columns []*frame.Column, rows int) []uint64 {
	prints := make([]uint64, rows)
	for place, c := range columns {
		for row := range prints {
			prints[row] += cellPrint(c, place, row)
		}
	}
	return prints
}

// firstOccurrences gives each row the first row with its fingerprint.
func firstOccurrences(prints []uint64) []int32 {
	size := 16
	for size < 2*len(prints) {
		size *= 2
	}
	table := make([]int32, size) // open addressing; a row plus one, or 0 where free
	original := make([]int32, len(prints))
	for row, print := range prints {
		slot := int(print & uint64(size-1))
		for table[slot] != 0 && prints[table[slot]-1] != print {
			slot = (slot + 1) & (size - 1)
		}
		if table[slot] == 0 {
			table[slot] = int32(row + 1)
		}
		original[row] = table[slot] - 1
	}
	return original
}

func countRepeats(prints []uint64) (repeats int) {
	for row, first := range firstOccurrences(prints) {
		if int(first) != row {
			repeats++
		}
	}
	return repeats
}

// looksLikeMembers reports whether many rows repeat, and in varying numbers, as a household's members do.
func looksLikeMembers(original []int32, distinct int) bool {
	times := map[int32]int{}
	for _, first := range original {
		times[first]++
	}
	sizes := map[int]bool{}
	repeated := 0
	for _, count := range times {
		sizes[count] = true
		if count > 1 {
			repeated++
		}
	}
	return 3*repeated > distinct && len(sizes) >= 3
}

// identifier names the columns that number or name the rows. Amounts may be unique too,
// but they are spread thinly, in no order, and of all lengths.
func identifier(f *frame.Frame) string {
	for _, c := range f.Columns {
		if isUnique(f.Rows, c) && (numbersOf(c) == nil || len(f.Columns) > 1 && isSerial(numbersOf(c))) {
			return c.Name
		}
	}
	const longestKey = 3
	for length := 1; length <= longestKey && length < len(f.Columns); length++ {
		key := f.Columns[:length]
		othersVary := slices.ContainsFunc(f.Columns[length:], func(c *frame.Column) bool { return !c.IsConstant() })
		if othersVary && isUnique(f.Rows, key...) && !slices.ContainsFunc(key, isAmount) {
			return strings.Join(f.Names()[:length], ", ")
		}
	}
	return ""
}

func isUnique(rows int, columns ...*frame.Column) bool {
	return countRepeats(fingerprints(columns, rows)) == 0
}

func hasFractions(values []float64) bool {
	return slices.ContainsFunc(values, func(x float64) bool { return !isWhole(x) })
}

// isSerial reports whether whole numbers fill much of their range.
func isSerial(values []float64) bool {
	least, top := extremes(values)
	return !hasFractions(values) && values[top]-least < 2*float64(len(values))
}

// isAmount is false for text, and for whole numbers that are serial, sorted or of one length.
func isAmount(c *frame.Column) bool {
	values := numbersOf(c)
	if values == nil {
		return false
	}
	if hasFractions(values) {
		return true
	}
	least, top := extremes(values)
	isEvenlyLong := len(words.Exact(least)) == len(words.Exact(values[top]))
	return !isSerial(values) && !slices.IsSorted(values) && !isEvenlyLong
}

// areManyAndVaried reports whether the copies are of many different rows. A few households with only a flat
// benefit, or with imputed amounts, are alike in every column of many real surveys.
func areManyAndVaried(original []int32, copies []int) bool {
	const fewest, leastShare = 5, 0.02
	copied := map[int32]bool{}
	for _, row := range copies {
		copied[original[row]] = true
	}
	return len(copied) >= fewest && float64(len(copied)) >= leastShare*float64(len(original))
}

// hasPastedBlock looks for a run of different rows that comes again in the same order.
func hasPastedBlock(original []int32) bool {
	const shortestBlock = 10
	run := 0
	for row := 1; row < len(original) && run < shortestBlock; row++ {
		if int(original[row]) != row && original[row] == original[row-1]+1 {
			run++
		} else {
			run = 0
		}
	}
	return run == shortestBlock
}

// nearCopiesAreRare reports whether the copies far outnumber the distinct rows that differ in just one column.
// Were the copies chance, such rows would be more common than they are.
func nearCopiesAreRare(unique *frame.Frame, copies int) bool {
	prints := fingerprints(unique.Columns, unique.Rows)
	without := make([]uint64, unique.Rows)
	for place, c := range unique.Columns {
		for row, print := range prints {
			without[row] = print - cellPrint(c, place, row)
		}
		if 2*countRepeats(without) >= copies {
			return false
		}
	}
	return true
}
