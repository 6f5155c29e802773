package dominance

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/base/words"
	"povpipe/internal/stats/measure"
)

// Limits is the difference between two curves at one point, with its band or its interval.
type Limits struct{ X, D, Low, High float64 }

// Gap is a run of points at which one curve is above the other beyond chance.
type Gap struct {
	From, To float64
	Largest  float64 // the size of the difference
}

// Evidence is where two curves are apart. A test can miss such places: ks and cvm
// weigh the size of a difference, and so see little in the bottom tail.
type Evidence struct{ AAbove, BAbove []Gap }

// borne is the part of the axis on which a point rests on enough rows. Beyond it a band misses too often.
func (c *Comparison) borne() (from, to float64) {
	nowhere := math.Inf(1)
	if c.Curve.Axis == measure.ShareAxis {
		if c.Curve.NeedsLine && max(c.rowsBelow(c.A, 1, false), c.rowsBelow(c.B, 1, false)) < fewestRows {
			return nowhere, -nowhere
		}
		edge := fewestRows / float64(min(c.A.Domain[0].Len(), c.B.Domain[0].Len()))
		if c.Curve.Name == "lorenz" || c.Curve.Name == "quantile" {
			return edge, 1 - edge
		}
		return edge, 1
	}
	// One group's rows are enough: that the other has nobody so poor is itself evidence.
	from = nowhere
	to = -nowhere
	for _, g := range c.groups() {
		s := g.Subject()
		if s.Len() < fewestRows {
			return nowhere, -nowhere
		}
		low := s.Y[fewestRows-1]
		high := math.Inf(1)
		if c.Curve.Order == 1 {
			high = s.Y[s.Len()-fewestRows]
		}
		switch c.Curve.Axis {
		case measure.MultipleAxis:
			low /= s.Line.Value[0]
			high /= s.Line.Value[0]
		case measure.DistanceAxis:
			low, high = s.Line.Value[0]-high, s.Line.Value[0]-low
		}
		from = min(from, low)
		to = max(to, high)
	}
	return from, to
}

// Evidence reads the band of a difference. Where that is absent or too coarse, it reads the pointwise
// intervals, widened by Bonferroni's rule, since among many points some exclude zero by chance.
func (r Request) Evidence(out *Outcome, band, pointwise []Limits) Evidence {
	if out.Undefined {
		return Evidence{}
	}
	points := float64(max(len(pointwise), 1))
	widening := distuv.UnitNormal.Quantile(r.Alpha/2/points) / distuv.UnitNormal.Quantile(r.Alpha/2)
	gaps := func(sign float64) []Gap {
		found := out.gaps(band, sign, 1)
		for _, gap := range out.gaps(pointwise, sign, widening) {
			overlaps := func(known Gap) bool { return known.From <= gap.To && gap.From <= known.To }
			if !slices.ContainsFunc(found, overlaps) {
				found = append(found, gap)
			}
		}
		slices.SortFunc(found, func(p, q Gap) int { return cmp.Compare(p.From, q.From) })
		return found
	}
	return Evidence{AAbove: gaps(-1), BAbove: gaps(1)}
}

// gaps finds the runs on which the limits, moved away from d by a factor, have one sign.
func (o *Outcome) gaps(points []Limits, sign, widening float64) (found []Gap) {
	points = slices.SortedStableFunc(slices.Values(points), func(p, q Limits) int { return cmp.Compare(p.X, q.X) })
	isOpen := false
	for _, p := range points {
		size := sign * p.D
		nearest := min(sign*p.Low, sign*p.High)
		isBorne := o.BorneFrom <= p.X && p.X <= o.BorneTo
		// Limits of no width say that the error is unknown to the design, not that the difference is certain.
		isClear := isBorne && p.Low < p.High && size > 0 && size+widening*(nearest-size) > 0
		if isClear && !isOpen {
			found = append(found, Gap{From: p.X})
		}
		if isClear {
			gap := &found[len(found)-1]
			gap.To = p.X
			gap.Largest = max(gap.Largest, size)
		}
		isOpen = isClear
	}
	return found
}

// Where says where some gaps lie and how large they are, or nothing if there are none.
func (r Request) Where(gaps []Gap, line string) string {
	if len(gaps) == 0 {
		return ""
	}
	const mostNamed = 2
	largest := slices.MaxFunc(gaps, func(p, q Gap) int { return cmp.Compare(p.Largest, q.Largest) }).Largest
	opening := "at lines of "
	figure := number
	closing := r.axisUnit(line)
	if r.Curve.Axis == measure.ShareAxis {
		opening = "for the poorest "
		closing = " of people"
		figure = func(share float64) string { return number(100*share) + "%" }
	}
	if strings.Contains(r.Curve.Name, "quantile") {
		opening = "at the ranks "
		closing = " from the bottom"
	}
	if len(gaps) > mostNamed {
		opening = fmt.Sprintf("in %d places %s", len(gaps), opening)
		gaps = []Gap{{From: gaps[0].From, To: gaps[len(gaps)-1].To}}
	}
	var places []string
	for _, gap := range gaps {
		ends := slices.Compact([]string{figure(gap.From), figure(gap.To)})
		places = append(places, strings.Join(ends, " to "))
	}
	by := ", by up to "
	if len(gaps) == 1 && gaps[0].From == gaps[0].To {
		by = ", by "
	}
	return opening + strings.Join(places, " and ") + closing + by + r.height(largest)
}

// height gives a difference between two curves in their own units.
func (r Request) height(size float64) string {
	isShare := r.Curve.IsShare || r.Curve.Order == 1
	if r.Curve.Measure != nil {
		isShare = measure.Find(r.Curve.Measure.Name).IsShare
	}
	if !isShare {
		return words.Rounded(size, 2)
	}
	points := words.Rounded(100*size, 2)
	if points == "1" {
		return "1 percentage point"
	}
	return points + " percentage points"
}
