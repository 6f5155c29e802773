package dominance

import (
	"context"
	"math"

	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
)

// Listed is the difference at some evenly spaced points of the grid, and which they are.
func (c *Comparison) Listed(mostPoints int) (points []int32, d *survey.Result) {
	points = survey.Spaced(len(c.X), mostPoints)
	if len(points) == len(c.X) {
		return points, c.D
	}
	if c.listed == nil || c.listed.Len() != len(points) {
		c.listed = c.at(points)
	}
	return points, c.listed
}

// Drawn picks about 100 points for a figure, and gives the difference's uniform band
// at each. The flat end of a curve gets only its first and last point.
func (c *Comparison) Drawn(ctx context.Context, key random.Key) (points []int32, band survey.Band, err error) {
	const mostPoints = 100
	last := len(c.X) - 1
	flatFrom := last
	isFlat := func(k int) bool {
		return c.CurveA.Value[k] == c.CurveA.Value[last] && c.CurveB.Value[k] == c.CurveB.Value[last]
	}
	for flatFrom > 0 && isFlat(flatFrom-1) {
		flatFrom--
	}
	points = survey.Spaced(flatFrom+1, mostPoints)
	if flatFrom < last {
		points = append(points, int32(last))
	}
	d, within := c.D, points
	// Only on a grid of every observed value may the whole grid's standard errors be unknown, or its shapes too many.
	if c.observed {
		d = c.at(points)
		within = survey.Sequence(len(points))
	}
	band, err = d.Band(ctx, key, within, 1-c.Alpha, math.Inf(1))
	return points, band, err
}

// at is the difference at some of the grid's points. Each set of standard errors costs a pass over
// the rows, so those of the whole grid are used again, unless the test has no need of them.
func (c *Comparison) at(points []int32) *survey.Result {
	if c.observed && c.Test.Name != "min_t" && !c.isRobust() {
		return c.D.Pick(points)
	}
	return c.D.Thin(points)
}
