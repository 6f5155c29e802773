package suspect

import (
	"math"
	"slices"

	"povpipe/internal/data/frame"
)

// HasRoundedIDs reports whether a column of codes has been through a float too short for them, which runs
// neighbours together. It also knows them once they have been saved again with more precision.
func HasRoundedIDs(c *frame.Column) bool {
	const firstInexactSingle, firstInexactDouble = 1 << 24, 1 << 53
	const convincingBits = 30
	if !c.IsSingle && !slices.ContainsFunc(sampleOf(c.Numbers), func(x float64) bool {
		return x > firstInexactSingle
	}) {
		return false
	}
	bits := 0.0
	seen := map[float64]bool{}
	for _, x := range c.Numbers {
		if x <= firstInexactSingle || math.IsNaN(x) {
			continue
		}
		if x > firstInexactDouble {
			return true
		}
		if float64(float32(x)) != x {
			return false
		}
		if bits < convincingBits && !seen[x] {
			seen[x] = true
			bits += surprise(x)
		}
	}
	return bits >= convincingBits || c.IsSingle && bits > 0
}

// surprise is the bits of luck by which a sound code would fit single precision. Each final zero gives one for free.
func surprise(code float64) float64 {
	_, exponent := math.Frexp(code)
	bits := exponent - 24
	for ; bits > 0 && math.Mod(code, 10) == 0; code /= 10 {
		bits--
	}
	return float64(bits)
}
