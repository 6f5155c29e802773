package dominance

import (
	"context"
	"math"
	"slices"

	"povpipe/internal/stats/random"
)

// findCrossings is Davidson and Duclos's Theorem 3.
func findCrossings(ctx context.Context, c *Comparison, _ random.Key, out *Outcome) error {
	out.Ranges = c.sampleRanges()
	var before, after, newSigns []float64
	var sign float64
	for k, d := range c.D.Value {
		if d*sign < 0 {
			before = append(before, c.X[k-1])
			after = append(after, c.X[k])
			newSigns = append(newSigns, -sign)
		}
		if d != 0 {
			sign = math.Copysign(1, d)
		}
	}
	if len(after) == 0 {
		return nil
	}
	// A step curve on the grid of observed values changes sign at those values and nowhere between.
	if !c.observed || c.Curve.Order > 1 {
		if err := c.narrow(ctx, before, after, newSigns); err != nil {
			return err
		}
	}
	_, _, d, err := c.curvesAt(ctx, after)
	if err != nil {
		return err
	}
	slopesA := c.A.Slopes(c.Curve, after)
	slopesB := c.B.Slopes(c.Curve, after)
	for i, stdError := range d.StdErrors() {
		stdError /= math.Abs(slopesB[i] - slopesA[i])
		if math.IsInf(stdError, 0) {
			stdError = math.NaN()
		}
		out.Crossings = append(out.Crossings, Crossing{X: after[i], StdError: stdError, AboveBefore: above(-newSigns[i])})
	}
	return nil
}

// narrow shrinks every bracket together, until after holds the first number at which d has its new sign.
func (c *Comparison) narrow(ctx context.Context, before, after, newSigns []float64) error {
	const sections, rounds = 8, 18 // 8^18 passes the precision of a float
	for range rounds {
		var x []float64
		for i := range before {
			for s := 1.0; s < sections; s++ {
				x = append(x, before[i]+(after[i]-before[i])*s/sections)
			}
		}
		a, b, _, err := c.curvesAt(ctx, x)
		if err != nil {
			return err
		}
		for i := range before {
			for k := i * (sections - 1); k < (i+1)*(sections-1); k++ {
				if newSigns[i]*(b.Value[k]-a.Value[k]) > 1e-14*math.Abs(a.Value[k]) {
					after[i] = x[k]
					break
				}
				before[i] = x[k]
			}
		}
		if slices.EqualFunc(before, after, func(low, high float64) bool { return math.Nextafter(low, high) == high }) {
			break
		}
	}
	return nil
}
