package dominance

import (
	"context"
	"math"
	"slices"
	"sort"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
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
	if c.isRobust() {
		c.addInvertedCrossings(out, after, newSigns)
		return nil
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
		crossing := Crossing{
			X:           after[i],
			StdError:    stdError,
			AboveBefore: above(-newSigns[i]),
			Notes:       c.heapNotes(after[i]),
		}
		if math.IsNaN(stdError) {
			crossing.Notes = note.ParallelCrossing.With()
		}
		out.Crossings = append(out.Crossings, crossing)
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

// heapNotes is for the slope of a step curve, which comes from a density.
func (c *Comparison) heapNotes(x float64) note.List {
	if c.isHeadcountCurve() {
		return note.Join(c.A.Domain[0].HeapCautionNear([]float64{x}), c.B.Domain[0].HeapCautionNear([]float64{x}))
	}
	if c.D.Notes.Has(note.HeapedWelfare) {
		return note.HeapedWelfare.With()
	}
	return nil
}

// addInvertedCrossings needs no slope. The curves may cross wherever the interval of d holds 0 (Fieller 1954),
// and a crossing's standard error is the width of that stretch over 2t.
func (c *Comparison) addInvertedCrossings(out *Outcome, crossings, newSigns []float64) {
	t, ok := c.ratios(out)
	if !ok {
		return
	}
	critical := survey.CriticalT(1-c.Alpha, c.df())
	for i, x := range crossings {
		next := sort.SearchFloat64s(c.X, x)
		from := c.whereSignificant(t, x, next-1, -1, -newSigns[i]*critical)
		to := c.whereSignificant(t, x, next, 1, newSigns[i]*critical)
		crossing := Crossing{X: x, StdError: (to - from) / (2 * critical), AboveBefore: above(-newSigns[i])}
		if math.IsNaN(crossing.StdError) {
			crossing.Notes = note.CrossingUnbounded.With()
		}
		out.Crossings = append(out.Crossings, crossing)
	}
}

// whereSignificant walks the grid from a crossing at x until t passes a signed critical value, and interpolates
// that place. It is NaN if the grid ends first, or if t first passes the critical value of the other sign.
func (c *Comparison) whereSignificant(t []float64, x float64, k, step int, critical float64) float64 {
	reached := 0.0 // t at x, as a share of the critical value
	for ; k >= 0 && k < len(t); k += step {
		switch next := t[k] / critical; {
		case next >= 1:
			return x + (c.X[k]-x)*(1-reached)/(next-reached)
		case next <= -1:
			return math.NaN()
		case !math.IsNaN(next):
			x = c.X[k]
			reached = next
		}
	}
	return math.NaN()
}
