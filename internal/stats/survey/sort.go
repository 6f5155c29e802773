package survey

import (
	"cmp"
	"math"
	"slices"
)

// sortFrom fills the sample with the rows of positive weight, in order of welfare. Ties go by weight
// and then by stratum and cluster, so that the order of the file leaves no trace.
func (s *Sample) sortFrom(welfare, weight []float64) {
	// Each entry packs the leading half of the welfare's bits above the row number, so a radix
	// sort moves one word a row; the few rows that agree on that half are then compared in full.
	entries := make([]uint64, 0, len(welfare))
	for row, w := range weight {
		if w > 0 {
			entries = append(entries, orderedBits(welfare[row])&^math.MaxUint32|uint64(row))
		}
	}
	entries = sortByHighHalf(entries)
	s.Row = make([]int32, len(entries))
	for i, entry := range entries {
		s.Row[i] = int32(uint32(entry))
	}
	// Gathering first lets the comparisons read neighbours, not rows from all over memory.
	s.Y = gather(welfare, s.Row)
	s.W = gather(weight, s.Row)
	s.Unit = gather(s.Design.Unit, s.Row)
	var run []sortedRow
	for from := 0; from < len(s.Y); {
		to := from + 1
		for to < len(s.Y) && orderedBits(s.Y[to])>>32 == orderedBits(s.Y[from])>>32 {
			to++
		}
		if to-from > 1 {
			run = s.sortInFull(from, to, run[:0])
		}
		from = to
	}
}

type sortedRow struct {
	y, w      float64
	unit, row int32
}

// sortInFull returns its scratch space, for the next call.
func (s *Sample) sortInFull(from, to int, run []sortedRow) []sortedRow {
	run = slices.Grow(run, to-from)
	for i := from; i < to; i++ {
		run = append(run, sortedRow{s.Y[i], s.W[i], s.Unit[i], s.Row[i]})
	}
	stratum := s.Design.Stratum
	slices.SortFunc(run, func(a, b sortedRow) int {
		switch {
		case a.y < b.y || a.y == b.y && a.w < b.w:
			return -1
		case a.y > b.y || a.w > b.w:
			return 1
		}
		return cmp.Or(cmp.Compare(stratum[a.unit], stratum[b.unit]), cmp.Compare(a.unit, b.unit), cmp.Compare(a.row, b.row))
	})
	for i, r := range run {
		s.Y[from+i] = r.y
		s.W[from+i] = r.w
		s.Unit[from+i] = r.unit
		s.Row[from+i] = r.row
	}
	return run
}

// orderedBits maps floats to integers in the same order, with both zeros equal.
func orderedBits(x float64) uint64 {
	if x < 0 {
		return ^math.Float64bits(x)
	}
	return math.Float64bits(x) | 1<<63
}

func sortByHighHalf(entries []uint64) []uint64 {
	const digitBits, digits = 11, 3
	if len(entries) < 512 {
		slices.Sort(entries)
		return entries
	}
	var counts [digits][1 << digitBits]int32
	const mask = 1<<digitBits - 1
	for _, entry := range entries {
		counts[0][entry>>32&mask]++
		counts[1][entry>>(32+digitBits)&mask]++
		counts[2][entry>>(32+2*digitBits)&mask]++
	}
	spare := make([]uint64, len(entries))
	for digit := range counts {
		next := &counts[digit]
		start := int32(0)
		for value, count := range next {
			next[value] = start
			start += count
		}
		shift := uint(32 + digit*digitBits)
		for _, entry := range entries {
			slot := &next[entry>>shift&mask]
			spare[*slot] = entry
			*slot++
		}
		entries, spare = spare, entries
	}
	return entries
}
