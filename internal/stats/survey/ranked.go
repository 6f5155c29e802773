package survey

import (
	"math"
	"slices"
)

// ranked is the finite draws of one point, dealt into bins of equal width. Few
// ranks are ever asked for, and sorting their bins is far quicker than sorting all.
type ranked struct {
	values []float64             // bin by bin
	ends   [rankedBins + 1]int16 // where each bin ends
}

const rankedBins = 512

func newRanked(draws []float64) *ranked {
	low := math.Inf(1)
	high := math.Inf(-1)
	for _, x := range draws {
		if x < low && isFinite(x) {
			low = x
		}
		if x > high && isFinite(x) {
			high = x
		}
	}
	perWidth := (rankedBins - 1) / (high - low)
	if !isFinite(perWidth) {
		perWidth = 0
	}
	// Each end starts as its bin's beginning, and moves on as the bin is filled.
	r := new(ranked)
	for _, x := range draws {
		if isFinite(x) {
			r.ends[int((x-low)*perWidth)+1]++
		}
	}
	for bin := range rankedBins {
		r.ends[bin+1] += r.ends[bin]
	}
	r.values = make([]float64, r.ends[rankedBins])
	for _, x := range draws {
		if isFinite(x) {
			bin := int((x - low) * perWidth)
			r.values[r.ends[bin]] = x
			r.ends[bin]++
		}
	}
	return r
}

// at gives the value with a rank, from 0.
func (r *ranked) at(rank int) float64 {
	bin, _ := slices.BinarySearch(r.ends[:], int16(rank+1))
	from := 0
	if bin > 0 {
		from = int(r.ends[bin-1])
	}
	var store [32]float64
	own := append(store[:0], r.values[from:r.ends[bin]]...)
	slices.Sort(own)
	return own[rank-from]
}
