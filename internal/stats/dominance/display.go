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
	return points, c.at(points)
}

// Drawn picks about 100 points for a figure, and gives the half-width of the difference's
// uniform band at each. The flat end of a curve gets only its first and last point.
func (c *Comparison) Drawn(ctx context.Context, key random.Key) (points []int32, halfWidths []float64, err error) {
	const mostPoints = 100
	last := len(c.X) - 1
	flatFrom := last
	for flatFrom > 0 && c.CurveA.Value[flatFrom-1] == c.CurveA.Value[last] && c.CurveB.Value[flatFrom-1] == c.CurveB.Value[last] {
		flatFrom--
	}
	points = survey.Spaced(flatFrom+1, mostPoints)
	if flatFrom < last {
		points = append(points, int32(last))
	}
	d := c.at(points)
	factor, err := d.BandFactor(ctx, key, 1-c.Alpha)
	halfWidths = d.StdErrors()
	for i := range halfWidths {
		halfWidths[i] *= math.Max(factor, survey.CriticalT(1-c.Alpha, math.Inf(1)))
	}
	return points, halfWidths, err
}

// at is the difference at some of the grid's points. Each set of standard errors costs a pass over
// the rows, so those of the whole grid are used again, unless the test has no need of them.
func (c *Comparison) at(points []int32) *survey.Result {
	if c.observed && c.Test.Name != "min_t" {
		return c.D.Pick(points)
	}
	return c.D.Thin(points)
}
