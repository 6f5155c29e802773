package survey

import (
	"math"
	"slices"
	"sort"
	"sync"

	"povpipe/internal/base/note"
)

// Sample is the weighted rows of one domain in one imputation. They are ranked by
// welfare, and may carry further variables by name.
type Sample struct {
	Design      *Design
	ErrorMethod ErrorMethod
	Traits      Traits
	Y           []float64 // welfare, ascending
	W           []float64 // analysis weights
	Row         []int32   // each row's place in the design
	Unit        []int32
	Absence     note.List // why the sample is empty, if its rows are withheld
	Total       float64   // the sum of W

	variables  map[string]Variable
	cumulative []float64 // cumulative[i] is the weight of the first i rows
	reach      []float64 // its running maximum, which differs only under negative replicate weights
	valuesOnly bool      // estimates need no influence: their variance comes from re-weighting
	isRedrawn  bool      // the weights are those of one replicate or draw, whose notes nobody reads

	ones                      func() *column
	mean                      func() Estimate
	bandwidth                 func() float64
	footprint                 func() *footprint
	information               func() information
	welfareGuide, weightGuide func() *guide
	heaps                     func() []heap
	paretoFit                 func() *paretoFit
}

// NewSample sorts the rows with positive weight. Both slices are indexed by the design's rows.
func NewSample(design *Design, method ErrorMethod, welfare, weight []float64) *Sample {
	s := &Sample{Design: design, ErrorMethod: method}
	s.sortFrom(welfare, weight)
	return s.finish()
}

// SortedSample is NewSample for rows that are already in order of welfare; all slices follow that order.
func SortedSample(design *Design, method ErrorMethod, welfare, weight []float64, rows []int32) *Sample {
	s := &Sample{Design: design, ErrorMethod: method, Y: welfare, W: weight, Row: rows, Unit: gather(design.Unit, rows)}
	return s.finish()
}

func gather[T any](values []T, at []int32) []T {
	gathered := make([]T, len(at))
	for i, index := range at {
		gathered[i] = values[index]
	}
	return gathered
}

func (s *Sample) finish() *Sample {
	s.valuesOnly = s.valuesOnly || s.Design.Replicates != nil && !s.IsRobust()
	if len(s.cumulative) != len(s.W)+1 {
		s.cumulative = make([]float64, len(s.W)+1)
	}
	// Compensated, because quantiles allow the distribution function only 1e-12 of slack.
	var sum, lost float64
	negative := false
	for i, w := range s.W {
		next := sum + w
		lost += (sum - next) + w
		sum = next
		s.cumulative[i+1] = sum + lost
		negative = negative || w < 0
	}
	s.Total = s.cumulative[len(s.W)]
	s.reach = s.cumulative
	if negative {
		s.reach = slices.Clone(s.cumulative)
		for i := 1; i < len(s.reach); i++ {
			s.reach[i] = max(s.reach[i], s.reach[i-1])
		}
	}
	return s.withFreshMemos()
}

// withFreshMemos sets up what the sample computes on first use.
func (s *Sample) withFreshMemos() *Sample {
	s.ones = sync.OnceValue(func() *column { return newColumn(s, s.Len(), func(int) float64 { return 1 }) })
	s.mean = sync.OnceValue(func() Estimate { return s.MeanOf(s.Y) })
	s.bandwidth = sync.OnceValue(s.chooseBandwidth)
	s.footprint = sync.OnceValue(s.newFootprint)
	s.information = sync.OnceValue(s.newInformation)
	s.welfareGuide = sync.OnceValue(func() *guide { return newGuide(s.Y) })
	s.weightGuide = sync.OnceValue(func() *guide { return newGuide(s.reach[1:]) })
	s.heaps = sync.OnceValue(s.findHeaps)
	s.paretoFit = sync.OnceValue(s.fitPareto)
	return s
}

// IsRobust reports whether results on the sample get robust inference.
func (s *Sample) IsRobust() bool { return s.ErrorMethod.IsRobust }

// isPerturbed reports whether quantiles and steps get a path, and not a slope from a density.
func (s *Sample) isPerturbed() bool { return s.IsRobust() && !s.valuesOnly }

// Len counts the rows.
func (s *Sample) Len() int { return len(s.Y) }

// Partition splits the sample into groups without sorting again. groupOf is indexed
// by the design's rows; a row whose group is -1 is left out.
func (s *Sample) Partition(groupOf []int32, groups int) []*Sample {
	member := gather(groupOf, s.Row)
	sizes := make([]int, groups)
	for _, g := range member {
		if g >= 0 {
			sizes[g]++
		}
	}
	parts := make([]*Sample, groups)
	for g, size := range sizes {
		parts[g] = &Sample{Design: s.Design, ErrorMethod: s.ErrorMethod,
			Traits: s.Traits, variables: s.variables, valuesOnly: s.valuesOnly,
			isRedrawn: s.isRedrawn,
			Y:         make([]float64, size), W: make([]float64, size), Row: make([]int32, size), Unit: make([]int32, size)}
	}
	clear(sizes)
	for i, g := range member {
		if g >= 0 {
			part, at := parts[g], sizes[g]
			part.Y[at] = s.Y[i]
			part.W[at] = s.W[i]
			part.Row[at] = s.Row[i]
			part.Unit[at] = s.Unit[i]
			sizes[g]++
		}
	}
	for _, part := range parts {
		part.finish()
	}
	return parts
}

// Reweighted is the same rows under other weights, given in the sample's order. Its estimates
// carry no influence. It takes over the memory of recycled, an earlier result of this method, or nil.
func (s *Sample) Reweighted(weight []float64, recycled *Sample) *Sample {
	r := &Sample{
		Design:      s.Design,
		ErrorMethod: s.ErrorMethod,
		Traits:      s.Traits,
		Y:           s.Y,
		W:           weight,
		Row:         s.Row,
		Unit:        s.Unit,
		variables:   s.variables,
		valuesOnly:  true,
		isRedrawn:   true,
	}
	if recycled != nil {
		r.cumulative = recycled.cumulative
	}
	return r.finish()
}

// Share is the population share of the first rows.
func (s *Sample) Share(rows int) float64 { return s.cumulative[rows] / s.Total }

// shareSlack allows for the rounding of weights, where they split exactly at a quantile.
const shareSlack = 1e-12

// QuantileAt is inf{y: F(y) >= p}. The sample must not be empty.
func (s *Sample) QuantileAt(p float64) float64 {
	if math.IsNaN(p) {
		return p
	}
	target := max((p-shareSlack)*s.Total, math.SmallestNonzeroFloat64)
	return s.Y[min(sort.SearchFloat64s(s.reach[1:], target), s.Len()-1)]
}

// Spread is the standard deviation of welfare, sqrt(E[(y - mean)^2]).
func (s *Sample) Spread() float64 {
	if s.Len() == 0 || s.Y[0] == s.Y[s.Len()-1] {
		return 0
	}
	mean := s.Mean().Value[0]
	sum := 0.0
	for i, y := range s.Y {
		sum += s.W[i] * (y - mean) * (y - mean)
	}
	return math.Sqrt(sum / s.Total)
}

// UnitsUpTo counts the units among the first rows, and stops counting at limit.
func (s *Sample) UnitsUpTo(rows, limit int) int {
	if !s.Design.Clustered {
		return min(rows, limit)
	}
	units := newNumbering(s.Design.Units(), rows)
	for _, u := range s.Unit[:rows] {
		units.of(u)
		if len(units.seen) >= limit {
			break
		}
	}
	return len(units.seen)
}

// RowsUpTo counts the rows that it takes to hold a share of the weight.
func (s *Sample) RowsUpTo(p float64) int {
	return min(sort.SearchFloat64s(s.reach, p*s.Total), s.Len())
}
