package frame

import (
	"cmp"
	"math"
	"slices"

	"povpipe/internal/base/formula"
)

// largestExactSingle is the last of the whole numbers that single precision holds without a gap.
const largestExactSingle = 1 << 24

// HasSingleRounding reports whether single precision may have moved a value. Counts and whole amounts
// are exact in it, so a household size stored as a float blurs nothing that is computed from it.
func (c *Column) HasSingleRounding() bool {
	return c.IsSingle && slices.ContainsFunc(c.Numbers, func(x float64) bool {
		return x > largestExactSingle || x < -largestExactSingle || x > math.Floor(x)
	})
}

// inheritPrecision marks what an operation has computed from rounded numbers. A condition is exactly 0 or 1.
func inheritPrecision(result *Column, n *formula.Node, args []*Column) *Column {
	if result == nil || result.IsText() || isCondition(n) || !slices.ContainsFunc(args, (*Column).HasSingleRounding) {
		return result
	}
	marked := *result
	marked.IsSingle = true
	return &marked
}

// orderOf gives the way to compare two columns' numbers: at the coarser of their precisions.
func orderOf(a, b *Column) func(x, y float64) int {
	switch {
	case a.IsSingle:
		return compareSingle
	case b.IsSingle:
		return func(x, y float64) int { return -compareSingle(y, x) }
	}
	return cmp.Compare[float64]
}

// compareSingle takes a stored number to equal whatever rounds to it.
// A computed one lies between the stored ones, and is allowed the error of its operands.
func compareSingle(single, other float64) int {
	const margin = 0x1p-23
	isStored := float64(float32(single)) == single
	if isStored && float64(float32(other)) == single || !isStored && math.Abs(single-other) <= margin*math.Abs(single) {
		return 0
	}
	return cmp.Compare(single, other)
}
