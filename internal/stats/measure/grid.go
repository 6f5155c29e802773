package measure

import (
	"slices"
	"strconv"
)

// Grid says where a curve is evaluated: at given points, over a range, or over all population shares.
type Grid struct {
	At     []float64
	Range  []float64 // from and to, or nil
	Points int       // 0 for the default
}

// IsOpen reports whether the grid leaves its extent to the curve.
func (g Grid) IsOpen() bool { return g.At == nil && g.Range == nil }

// Values lists the points in ascending order.
func (g Grid) Values(defaultPoints int) []float64 {
	if g.At != nil {
		return slices.Compact(slices.Sorted(slices.Values(g.At)))
	}
	points := defaultPoints
	if g.Points > 0 {
		points = g.Points
	}
	x := make([]float64, points)
	for k := range x {
		switch {
		case g.Range == nil:
			x[k] = float64(k+1) / float64(points)
		case k == points-1:
			x[k] = g.Range[1]
		default:
			x[k] = tidied(g.Range[0] + (g.Range[1]-g.Range[0])*float64(k)/float64(points-1))
		}
	}
	return slices.Compact(x)
}

// tidied removes the last bit's rounding, so that a grid point meant to be 0.3 counts the rows at 0.3.
func tidied(x float64) float64 {
	tidy, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64)
	return tidy
}
