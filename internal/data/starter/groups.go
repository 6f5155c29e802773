package starter

import (
	"math"
	"slices"

	"povpipe/internal/data/profile"
)

// mostHouseholds is the share of households that makes a rule about their members, some of whom may have no row.
const mostHouseholds = 0.8

// grouping divides the rows of a sample.
type grouping struct {
	key   []*profile.Column // none for runs of rows that no column identifies
	codes []int32           // by row; -1 for a row in no group
	sizes []int             // by group
}

func newGrouping(key []*profile.Column, codes []int32, count int) *grouping {
	g := &grouping{key: key, codes: codes, sizes: make([]int, count)}
	for _, code := range codes {
		if code >= 0 {
			g.sizes[code]++
		}
	}
	return g
}

func (s *sample) groupBy(key []*profile.Column) *grouping {
	factor := s.factorOf(key[0])
	for _, c := range key[1:] {
		factor, _ = factor.Cross(s.factorOf(c))
	}
	return newGrouping(key, factor.Codes, factor.Count)
}

// runs groups adjacent rows, starting afresh at each row where isBreak says so.
func (s *sample) runs(isBreak func(row int) bool) *grouping {
	codes := make([]int32, s.rows)
	for row := 1; row < s.rows; row++ {
		codes[row] = codes[row-1]
		if isBreak(row) {
			codes[row]++
		}
	}
	return newGrouping(nil, codes, int(codes[s.rows-1])+1)
}

func (g *grouping) meanSize() float64 { return float64(len(g.codes)) / float64(max(1, len(g.sizes))) }

// areSizedLikeHouseholds tells households, some of which are very small, from clusters of much the same size.
func (g *grouping) areSizedLikeHouseholds() bool {
	const largestMean, fewestSmall = 12, 0.03
	var small tally
	for _, size := range g.sizes {
		small.add(size <= 2)
	}
	return g.meanSize() <= largestMean && small.share() >= fewestSmall
}

// areAdjacent is true if the rows of each group stand together in the file.
func (g *grouping) areAdjacent() bool {
	runs := len(slices.Compact(slices.Clone(g.codes)))
	return float64(len(g.sizes)) >= nearlyAll*float64(runs)
}

// constancy is the share of rows that repeat the value of the row before them in their group.
// Two zeros prove nothing, since so many people have no income of their own.
func (s *sample) constancy(g *grouping, c *profile.Column) float64 {
	previous := slices.Repeat([]float64{math.NaN()}, len(g.sizes))
	var same tally
	for row, x := range s.numbersOf(c) {
		code := g.codes[row]
		if code < 0 || math.IsNaN(x) {
			continue
		}
		if before := previous[code]; !math.IsNaN(before) && (x != 0 || before != 0) {
			same.add(x == before)
		}
		previous[code] = x
	}
	return same.share()
}

// determines is true if a column of any type has one value in each group.
func (s *sample) determines(g *grouping, c *profile.Column) bool {
	const tolerated = 0.99
	previous := slices.Repeat([]int32{-1}, len(g.sizes))
	var same tally
	for row, value := range s.factorOf(c).Codes {
		if code := g.codes[row]; code >= 0 {
			if previous[code] >= 0 {
				same.add(value == previous[code])
			}
			previous[code] = value
		}
	}
	return same.share() >= tolerated
}

// countsRows is the share of rows whose value is the number of rows in their group, leaving out lone ones.
func (s *sample) countsRows(g *grouping, c *profile.Column) float64 {
	if !couldBeSize(c) || !c.Whole || c.Distinct == 1 {
		return 0
	}
	var equal tally
	for row, x := range s.numbersOf(c) {
		if code := g.codes[row]; code >= 0 && (x > 1 || g.sizes[code] > 1) {
			equal.add(x == float64(g.sizes[code]))
		}
	}
	return equal.share()
}

// numbersRows is the share of groups of several rows in which a column counts 1, 2, 3 and so on, in any order.
func (s *sample) numbersRows(g *grouping, c *profile.Column) float64 {
	if !couldBeSize(c) || !c.Whole || c.Min != 1 {
		return 0
	}
	seen := make([]uint64, len(g.sizes))
	for row, x := range s.numbersOf(c) {
		if code := g.codes[row]; code >= 0 && x >= 1 {
			seen[code] |= 1 << uint(x-1)
		}
	}
	var numbered tally
	for code, size := range g.sizes {
		if size > 1 {
			numbered.add(size < 64 && seen[code] == 1<<size-1)
		}
	}
	return numbered.share()
}

// sizeVariesIn is true if the rows of a group have household sizes of their own, and so are not one household.
func (s *sample) sizeVariesIn(g *grouping, namedSizes []*profile.Column) bool {
	size := first(filter(namedSizes, func(c *profile.Column) bool { return s.numbersRows(g, c) < mostHouseholds }))
	return size != nil && s.constancy(g, size) < 0.6
}

// highest finds the column that scores most, the first among equals.
func highest(columns []*profile.Column, score func(*profile.Column) float64) (best *profile.Column, most float64) {
	for _, c := range columns {
		if value := score(c); value > most {
			best = c
			most = value
		}
	}
	return best, most
}
