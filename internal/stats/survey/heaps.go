package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"povpipe/internal/base/note"
)

// heap is one value of welfare that holds more weight than the distribution function's own standard error there.
// Near it, the slope that a kernel density gives is far from the truth.
type heap struct {
	welfare  float64
	from, to float64 // the distribution function just below it, and at it
}

// heapReach is how many standard errors away a heap still upsets classic inference.
const heapReach = 3

func (s *Sample) findHeaps() (heaps []heap) {
	// One heavy weight, or the members of one household, are no heap.
	const fewestRows = 10
	size := math.NaN()
	for first := 0; first+fewestRows <= s.Len(); {
		highest := s.highestBelow(s.Y[first], false)
		if s.Y[first+fewestRows-1] > highest {
			first++
			continue
		}
		if math.IsNaN(size) {
			size = s.KishSize()
		}
		end := s.Cut(s.Y[first], false)
		h := heap{s.Y[first], s.Share(first), s.Share(end)}
		if h.to-h.from > shareError((h.from+h.to)/2, size) {
			heaps = append(heaps, h)
		}
		first = end
	}
	return heaps
}

// shareError is sqrt(p (1 - p) / n).
func shareError(p, size float64) float64 { return math.Sqrt(p * (1 - p) / size) }

// KishSize is the size of an equally weighted sample that is as precise: (sum of w)^2 / sum of w^2.
func (s *Sample) KishSize() float64 { return s.Total * s.Total / floats.Dot(s.W, s.W) }

// heapCautionAtShares is for quantiles, whose ranks err as a share does.
func (s *Sample) heapCautionAtShares(shares []float64) note.List {
	return s.heapCaution(shares, func(h heap, p, size float64) bool {
		reach := heapReach * shareError(p, size)
		return h.from-reach <= p && p <= h.to+reach
	})
}

// HeapCautionNear is for estimated lines. The relative error of a mean or a median is about 1 / sqrt(n).
func (s *Sample) HeapCautionNear(lines []float64) note.List {
	return s.heapCaution(lines, func(h heap, z, size float64) bool {
		return math.Abs(h.welfare-z) <= heapReach*math.Abs(z)/math.Sqrt(size)
	})
}

func (s *Sample) heapCaution(points []float64, isNear func(h heap, point, size float64) bool) note.List {
	if s.isRedrawn || len(s.heaps()) == 0 {
		return nil
	}
	size := s.KishSize()
	for _, h := range s.heaps() {
		if slices.ContainsFunc(points, func(point float64) bool { return isNear(h, point, size) }) {
			return note.HeapedWelfare.With()
		}
	}
	return nil
}
