package suspect

import (
	"maps"
	"math"
	"slices"

	"povpipe/internal/data/frame"
)

// Totals are rows that add up other rows.
type Totals struct {
	Rows    []int    // in order; nil if there are none
	Columns []string // those in which they do
}

// TotalRows finds grand totals and subtotals, above or below their rows, from the numbers alone.
// One column is enough in a file of some length. In a short one, two must agree.
func TotalRows(columns []*frame.Column) Totals {
	findings := make([]sums, len(columns))
	votes := map[[2]int]int{}
	for i, c := range columns {
		findings[i] = sumsIn(numbersOf(c))
		if findings[i].rows != nil && !repeatsEarlier(columns, i) {
			votes[findings[i].claim()]++
		}
	}
	var totals Totals
	rows := map[int]bool{}
	for i, found := range findings {
		if found.rows == nil || !found.isConvincing && votes[found.claim()] < 2 {
			continue
		}
		totals.Columns = append(totals.Columns, columns[i].Name)
		for _, row := range found.rows {
			rows[row] = true
		}
	}
	totals.Rows = slices.Sorted(maps.Keys(rows))
	return totals
}

// repeatsEarlier reports whether a column is a multiple of an earlier one, and so no second witness.
func repeatsEarlier(columns []*frame.Column, i int) bool {
	values := numbersOf(columns[i])
	_, top := extremes(values)
	return slices.ContainsFunc(columns[:i], func(earlier *frame.Column) bool {
		others := numbersOf(earlier)
		for row, other := range others {
			if math.Abs(other/others[top]-values[row]/values[top]) > 1e-6 {
				return false
			}
		}
		return others != nil
	})
}

// sums are the rows that add up others in one column.
type sums struct {
	rows         []int
	isConvincing bool // chance would not give this
	span         int  // of a lone subtotal, how far its block reaches
}

// claim is what a second column must agree with.
func (s sums) claim() [2]int { return [2]int{s.rows[0], s.span} }

const (
	fewestTerms     = 3
	convincingTerms = 8
	manyTerms       = 30
)

// isClose leaves room for a sum that was taken before its terms were rounded.
func isClose(sum, total float64) bool { return math.Abs(sum-total) <= 1e-3*total }

func isExact(sum, total float64) bool { return math.Abs(sum-total) <= 1e-6*total }

// differsByRounding is stricter than isClose, which the richest row of a long tail meets by chance in one file of some
// thousands. Rounding n terms to a unit moves their sum by about 0.3 sqrt(n) units, and the total may be rounded too.
func differsByRounding(terms stretch, total float64, values []float64) bool {
	leeway := roundingUnit(values)*math.Sqrt(float64(terms.terms)) + roundingUnit([]float64{total})/2
	return isExact(terms.sum, total) || math.Abs(terms.sum-total) <= leeway
}

// roundingUnit is 1, 0.1 or 0.01 if the values have no more decimals than that, and otherwise 0.
func roundingUnit(values []float64) float64 {
	for _, unit := range []float64{1, 0.1, 0.01} {
		isFiner := func(x float64) bool { return math.Abs(math.Remainder(x, unit)) > unit/1000 }
		if !slices.ContainsFunc(values, isFiner) {
			return unit
		}
	}
	return 0
}

func sumsIn(values []float64) sums {
	_, top := extremes(values)
	if top < 0 || values[top] <= 0 {
		return sums{}
	}
	found := grandTotal(values, top)
	for _, step := range []int{-1, 1} {
		if subtotals := subtotalsOf(values, step, top); subtotals.rows != nil {
			found.rows = append(found.rows, subtotals.rows...)
			found.isConvincing = found.isConvincing || subtotals.isConvincing
		}
	}
	for _, step := range []int{-1, 1} {
		if found.rows == nil {
			found = summaryOf(values, step, top)
		}
		if found.rows == nil {
			found = loneSubtotal(values, step, top)
		}
	}
	return found
}

// edge is the row from which a step leads through the whole column.
func edge(values []float64, step int) int {
	if step < 0 {
		return len(values) - 1
	}
	return 0
}

// summaryOf looks for subtotals gathered at one end: large values that together equal all the others.
func summaryOf(values []float64, step, top int) sums {
	const mostRows, timesTheMean = 1000, 5
	start := edge(values, step)
	reach := min(len(values)/timesTheMean, mostRows)
	if (top-start)*step >= reach {
		return sums{}
	}
	var all, summary stretch
	for _, x := range values {
		all.add(x)
	}
	var rows []int
	for row := start; len(rows) < reach; row += step {
		rows = append(rows, row)
		summary.add(values[row])
		others := all.terms - summary.terms
		if others >= manyTerms && others >= timesTheMean*summary.terms && isExact(2*summary.sum, all.sum) {
			slices.Sort(rows)
			return sums{rows: rows, isConvincing: math.Mod(summary.sum, 10) != 0 && others >= 20*summary.terms}
		}
	}
	return sums{}
}

// loneSubtotal tests whether the greatest value adds up the rows beside it. In one column that may be chance.
func loneSubtotal(values []float64, step, top int) sums {
	next, block := blockOf(values, top, step)
	if block.terms < convincingTerms || !isExact(block.sum, values[top]) {
		return sums{}
	}
	return sums{rows: []int{top}, span: next - top}
}

// stretch sums up some rows.
type stretch struct {
	sum, greatest float64
	terms         int // those that are not zero
}

func (s *stretch) add(x float64) {
	if x != 0 && !math.IsNaN(x) {
		s.sum += x
		s.greatest = max(s.greatest, x)
		s.terms++
	}
}

// grandTotal tests the greatest value, wherever sorting has put it. Each level of subtotals adds it once more.
func grandTotal(values []float64, top int) sums {
	const mostLevels = 3
	total := values[top]
	var above, others stretch
	for row, x := range values {
		if row == top {
			above = others
		} else {
			others.add(x)
		}
		if others.sum > 2*mostLevels*total {
			break
		}
	}
	if others.terms >= fewestTerms && isClose(others.sum, total) {
		standsOut := others.terms >= convincingTerms && total > 2.5*others.greatest
		isLikelyPlace := top == 0 || top == len(values)-1
		isMatch := isLikelyPlace || differsByRounding(others, total, values)
		return sums{rows: []int{top}, isConvincing: isMatch && (others.terms >= manyTerms || standsOut)}
	}
	if above.terms >= convincingTerms && isClose(above.sum, total) {
		standsOut := above.terms >= manyTerms && total > 5*above.greatest
		return sums{rows: []int{top}, isConvincing: standsOut && differsByRounding(above, total, values[:top])}
	}
	for levels := 2.0; levels <= mostLevels; levels++ {
		if others.terms >= convincingTerms && isClose(others.sum/levels, total) {
			isSharp := isExact(others.sum/levels, total) && math.Mod(total, 10) != 0
			return sums{rows: []int{top}, isConvincing: others.terms >= manyTerms && isSharp}
		}
	}
	return sums{}
}

// subtotalsOf tries to divide the whole column into blocks, each with its sum at one end. A step of -1 goes up from
// the last row, for sums below their rows. A grand total, which is the greatest value, may come first.
func subtotalsOf(values []float64, step, top int) sums {
	start := edge(values, step)
	found := blocksFrom(values, start, step)
	if len(found.rows) < 2 && start == top {
		found = blocksFrom(values, start+step, step)
	}
	if len(found.rows) < 2 {
		return sums{}
	}
	slices.Sort(found.rows)
	return found
}

func blocksFrom(values []float64, row, step int) sums {
	const trialBlocks = 10
	var rows []int
	terms := 0
	var blocks []stretch
	for row >= 0 && row < len(values) {
		next, block := blockOf(values, row, step)
		terms += block.terms
		rows = append(rows, row)
		blocks = append(blocks, block)
		if block.terms == 0 || len(rows) >= trialBlocks && terms < 2*len(rows) {
			return sums{}
		}
		row = next
	}
	if terms < 2*len(rows) {
		return sums{}
	}
	isConvincing := terms >= 2*convincingTerms && terms >= fewestTerms*len(rows)
	// The top of a sorted long tail can nearly add up a few blocks by chance.
	const chanceBlocks = 3
	if len(rows) <= chanceBlocks {
		for i, block := range blocks {
			isConvincing = isConvincing && differsByRounding(block, values[rows[i]], values)
		}
	}
	return sums{rows: rows, isConvincing: isConvincing}
}

// blockOf finds the rows beside a row that best add up to it, and the row after them. It has no terms if none do.
func blockOf(values []float64, row, step int) (next int, best stretch) {
	total := values[row]
	var block stretch
	for at := row + step; at >= 0 && at < len(values) && total > 0 && block.sum < 2*total; at += step {
		block.add(values[at])
		if isClose(block.sum, total) && math.Abs(block.sum-total) <= math.Abs(best.sum-total) {
			best = block
			next = at + step
		}
	}
	return next, best
}
