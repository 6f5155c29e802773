package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// skewness gives that of the linear error at each point: its third cumulant over the cube of its standard error.
// Each costs a pass over the rows, so on a curve it is found at a few points and joined by straight lines.
func (r *Result) skewness(stdErrors []float64) []float64 {
	const mostPoints = 7
	varying := slices.DeleteFunc(Sequence(r.Len()), func(k int32) bool {
		return !(stdErrors[k] > 0) || k > 0 && r.distinct[k] == r.distinct[k-1]
	})
	first := r.firstImputation()
	skewness := make([]float64, r.Len())
	previous := -1
	for _, point := range gather(varying, Spaced(len(varying), mostPoints)) {
		k := int(point)
		at := first
		if r.Len() > 1 {
			at = first.Pick([]int32{point})
		}
		own := max(min(thirdCumulant(at)/math.Pow(stdErrors[k], 3), 1), -1)
		for l := k; l < len(skewness); l++ {
			skewness[l] = own
		}
		for l := previous + 1; l < k && previous >= 0; l++ {
			skewness[l] += (own - skewness[previous]) * float64(l-previous) / float64(k-previous)
		}
		previous = k
	}
	return skewness
}

// thirdCumulant is that of an estimate of one point, from its totals by unit. Replicates hide the units,
// and then those of the layout stand in. A unit that waves share has one total, in the first of them.
func thirdCumulant(e Estimate) float64 {
	f := &influence{points: 1, unknown: make([]bool, 1)}
	var designs []*Design
	for _, t := range e.terms {
		if c, isColumn := t.shape.(*column); isColumn && t.load[0] != 0 {
			f.columns = append(f.columns, loaded[*column]{shape: c, load: f.finite(t.load)})
			designs = union(designs, c.design())
		}
	}
	f.calibrate()
	byDesign := map[*Design]*unitTotals{}
	for _, d := range designs {
		byDesign[d] = totalsByUnit(d, f.columns)
	}
	for i, d := range designs {
		if !slices.ContainsFunc(designs[:i], func(earlier *Design) bool { return d.Twins(earlier) != nil }) {
			continue
		}
		own := byDesign[d]
		for i, total := range own.totals {
			if earlier, twin := earliestTwin(designs, d, own.unit(i)); earlier != d {
				byDesign[earlier].add(twin, total)
				own.totals[i] = 0
			}
		}
	}
	var cumulant float64
	for _, d := range designs {
		cumulant += byDesign[d].thirdCumulant(d)
	}
	return cumulant
}

// unitTotals holds a total for every unit of a design, or for the few that have one.
type unitTotals struct {
	totals []float64
	few    *numbering // nil if all units are here, in order
}

func totalsByUnit(d *Design, columns []loaded[*column]) *unitTotals {
	t := &unitTotals{few: newNumbering(d.Units(), 0)}
	if slices.ContainsFunc(columns, func(c loaded[*column]) bool {
		return c.shape.design() == d && c.shape.isWide()
	}) {
		t = &unitTotals{totals: make([]float64, d.Units())}
	}
	for _, c := range columns {
		switch {
		case c.shape.design() != d:
		case c.shape.isWide():
			floats.AddScaled(t.totals, c.load[0], c.shape.totals())
		default:
			for i, u := range c.shape.sample.Unit[:c.shape.rows] {
				t.add(u, c.load[0]*c.shape.contribution(i))
			}
		}
	}
	return t
}

func (t *unitTotals) add(u int32, amount float64) {
	if t.few != nil {
		u = t.few.of(u)
	}
	if int(u) == len(t.totals) {
		t.totals = append(t.totals, 0)
	}
	t.totals[u] += amount
}

func (t *unitTotals) unit(i int) int32 {
	if t.few != nil {
		return t.few.seen[i]
	}
	return int32(i)
}

// thirdCumulant sums an unbiased estimate over the strata. With n units whose totals t have the mean m, it is
//
//	n^2 / ((n - 1) (n - 2)) * sum of (t - m)^3
//
// Two units show no skewness about their own mean. They are measured from 0, the mean
// of all totals, and give (t_1 - t_2)^2 (t_1 + t_2). A lonely unit gives t^3.
func (t *unitTotals) thirdCumulant(d *Design) (cumulant float64) {
	type powers struct{ first, second, third float64 }
	var byStratum []powers
	strata := newNumbering(d.Strata(), len(t.totals))
	// The units of a stratum mostly stand together, and such a run is summed without a lookup for each.
	for i := 0; i < len(t.totals); {
		h := d.Stratum[t.unit(i)]
		own := int(strata.of(h))
		if own == len(byStratum) {
			byStratum = append(byStratum, powers{})
		}
		sum := byStratum[own]
		for ; i < len(t.totals) && d.Stratum[t.unit(i)] == h; i++ {
			total := t.totals[i]
			sum.first += total
			sum.second += total * total
			sum.third += total * total * total
		}
		byStratum[own] = sum
	}
	for own, h := range strata.seen {
		sum := byStratum[own]
		n := float64(d.Size[h])
		// What is left of the stratum's factor once n / (n - 1) is taken out.
		scale := math.Pow(d.factor[h]*math.Sqrt(1-d.centre[h]), 3)
		switch n {
		case 1:
			cumulant += scale * sum.third
		case 2:
			cumulant += scale * (2*sum.second - sum.first*sum.first) * sum.first
		default:
			mean := sum.first / n
			centred := sum.third - 3*mean*sum.second + 2*n*mean*mean*mean
			cumulant += scale * n * n / ((n - 1) * (n - 2)) * centred
		}
	}
	return cumulant
}
