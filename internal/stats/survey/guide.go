package survey

import "sort"

// guide finds places in ascending numbers with a look-up and a short search. Draws of a path ask for millions.
type guide struct {
	values      []float64
	low, perBin float64
	starts      []int32 // by bin of equal width: how many values lie in earlier bins
}

func newGuide(values []float64) *guide {
	const mostBins = 1 << 14
	bins := min(2*len(values), mostBins)
	g := &guide{values: values, low: values[0], starts: make([]int32, bins+2)}
	// A long tail would leave all the other values in a few bins.
	if perBin := float64(bins) / (values[len(values)*19/20] - g.low); isFinite(perBin) {
		g.perBin = perBin
	}
	for bin := 1; bin < len(g.starts); bin++ {
		from := int(g.starts[bin-1])
		g.starts[bin] = int32(from + sort.Search(len(values)-from, func(i int) bool {
			return g.binOf(values[from+i]) >= bin
		}))
	}
	return g
}

func (g *guide) binOf(x float64) int {
	position := (x - g.low) * g.perBin
	if last := len(g.starts) - 2; position >= float64(last) {
		return last
	} else if position > 0 {
		return int(position)
	}
	return 0
}

// countUpTo counts the values at or below x.
func (g *guide) countUpTo(x float64) int {
	bin := g.binOf(x)
	from := int(g.starts[bin])
	to := int(g.starts[bin+1])
	for from < to {
		if middle := (from + to) >> 1; g.values[middle] <= x {
			from = middle + 1
		} else {
			to = middle
		}
	}
	return from
}

// quickShare is the distribution function, for many calls.
func (s *Sample) quickShare(strict bool) func(x float64) float64 {
	g := s.welfareGuide()
	return func(x float64) float64 { return s.Share(g.countUpTo(s.highestBelow(x, strict))) }
}

// quickQuantile is QuantileAt, for many calls.
func (s *Sample) quickQuantile() func(p float64) float64 {
	g := s.weightGuide()
	return func(p float64) float64 { return s.Y[min(g.countUpTo((p-shareSlack)*s.Total), s.Len()-1)] }
}
