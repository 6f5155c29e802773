package survey

import (
	"math"
	"slices"
	"sort"
)

// Welfare within a relative margin of a line is on it. Otherwise a deflator, or a product such as 0.7 * 700,
// would break the tie by rounding. The second margin allows for two roundings to 32 bits.
const (
	doubleMargin = 1e-12
	singleMargin = 0x1p-23
)

// TieMargin is the relative distance within which two amounts of welfare are the same.
func (s *Sample) TieMargin() float64 {
	if s.Traits.IsSinglePrecision {
		return singleMargin
	}
	return doubleMargin
}

// highestBelow is the highest welfare that counts as at or below x, or as strictly below it.
func (s *Sample) highestBelow(x float64, strict bool) float64 {
	margin := s.TieMargin() * min(math.Abs(x), math.MaxFloat64)
	switch {
	case !strict:
		return x + margin
	case margin == 0:
		return math.Nextafter(x, math.Inf(-1))
	}
	return x - margin
}

// Cut counts the rows at or below x, or strictly below it.
func (s *Sample) Cut(x float64, strict bool) int {
	highest := s.highestBelow(x, strict)
	return sort.Search(s.Len(), func(i int) bool { return s.Y[i] > highest })
}

// Cuts is Cut at many points. It walks rather than searches where they ascend densely.
func (s *Sample) Cuts(x []float64, strict bool) []int32 {
	cuts := make([]int32, len(x))
	if len(x)*32 < s.Len() || !slices.IsSorted(x) {
		for k := range x {
			cuts[k] = int32(s.Cut(x[k], strict))
		}
		return cuts
	}
	i := 0
	for k := range x {
		highest := s.highestBelow(x[k], strict)
		for i < len(s.Y) && s.Y[i] <= highest {
			i++
		}
		cuts[k] = int32(i)
	}
	return cuts
}
