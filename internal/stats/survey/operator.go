package survey

import (
	"math"
	"slices"
)

// operator turns contributions to an estimate into its sampling variance. This file holds all of that algebra.
//
// Let t_u and s_u be the totals of two sets of contributions in unit u, and T_h and S_h their sums in stratum h.
// Their covariance is
//
//	V(t, s) = sum over h of a_h^2 (sum over u in h of t_u s_u  -  c_h T_h S_h)
//
// where, for a stratum of n units and sampling fraction f, the factor a is sqrt((1 - f) n / (n - 1))
// and the centre c is 1/n (Särndal, Swensson and Wretman 1992, section 4.5).
//
// V comes in three forms that give the same number, and differ in what they cost:
// score needs a vector over all units, onFootprint only the units that a small group touches,
// and groupProducts can be updated row by row along a curve.
//
// An operator is one stage of sampling. A later stage adds one more V of the same form, whose strata are the
// units of the stage above, and whose factors are times the square root of their sampling fraction.
type operator struct {
	stratumOf []int32   // by unit
	factor    []float64 // a, by stratum
	centre    []float64 // c, by stratum; 0 for a lonely unit, which is measured from zero
}

// newOperator takes the number of units in each stratum.
func newOperator(layout Layout, sizes []int32) operator {
	o := operator{stratumOf: layout.Stratum, factor: make([]float64, len(sizes)), centre: make([]float64, len(sizes))}
	inflation := 1.0
	if lonely := countLonely(sizes); layout.Lonely == LonelyAverage && lonely < len(sizes) {
		inflation = lonelyInflation(len(sizes), lonely)
	}
	for h, size := range sizes {
		n := float64(size)
		unsampled := 1.0
		if layout.Fraction != nil {
			unsampled -= layout.Fraction[h]
		}
		switch {
		case size > 1:
			o.factor[h] = math.Sqrt(inflation * unsampled * n / (n - 1))
			o.centre[h] = 1 / n
		case layout.Lonely == LonelyCenter:
			o.factor[h] = math.Sqrt(unsampled)
		}
	}
	return o
}

// score turns unit totals into unit scores in place, so that V(t, s) is the dot product of their scores:
//
//	e_u = a_h (t_u - c_h T_h)
//
// The map is symmetric, so it is its own transpose.
func (o *operator) score(totals []float64) {
	means := make([]float64, len(o.factor))
	// Units mostly come stratum by stratum, and a sum kept in a register is much the quicker.
	for u := 0; u < len(totals); {
		h := o.stratumOf[u]
		sum := means[h]
		for ; u < len(totals) && o.stratumOf[u] == h; u++ {
			sum += totals[u]
		}
		means[h] = sum
	}
	for h := range means {
		means[h] *= o.centre[h]
	}
	for u, h := range o.stratumOf {
		totals[u] = o.factor[h] * (totals[u] - means[h])
	}
}

// onFootprint is V(t, s) for totals that are given on a footprint's units, and are zero on all others.
func (o *operator) onFootprint(f *footprint, t, s []float64) (covariance float64) {
	type sums struct{ t, s, products float64 }
	byStratum := make([]sums, len(f.strata))
	for u, h := range f.stratum {
		byStratum[h].t += t[u]
		byStratum[h].s += s[u]
		byStratum[h].products += t[u] * s[u]
	}
	for own, h := range f.strata {
		sum := byStratum[own]
		covariance += o.factor[h] * o.factor[h] * (sum.products - o.centre[h]*sum.t*sum.s)
	}
	return covariance
}

// groupProducts writes the covariance between contributions on the first rows of two samples as a sum of
// group products. The first is that of the unit totals, and the others centre those totals in their strata.
// It is nil for samples that are independent.
func groupProducts(a *Sample, rowsA int, b *Sample, rowsB int) []groupProduct {
	switch {
	case a.Design == b.Design:
		return productsInOneWave(a, rowsA, b, rowsB)
	case a.Design.covariesWith(b.Design):
		return productsAcrossWaves(a.Design, a.Unit[:rowsA], b.Design, b.Unit[:rowsB])
	}
	return nil
}

func productsInOneWave(a *Sample, rowsA int, b *Sample, rowsB int) []groupProduct {
	d := a.Design
	byUnit := groupProduct{left: a.Unit[:rowsA], right: b.Unit[:rowsB], scale: make([]float64, rowsA), groups: d.Units()}
	byStratum := groupProduct{left: d.strataOf(byUnit.left), scale: make([]float64, rowsA), groups: d.Strata()}
	byStratum.right = byStratum.left
	if a != b || rowsA != rowsB {
		byStratum.right = d.strataOf(byUnit.right)
	}
	for i, h := range byStratum.left {
		byUnit.scale[i] = d.factor[h] * d.factor[h]
		byStratum.scale[i] = -d.factor[h] * d.factor[h] * d.centre[h]
	}
	if a == b && !d.Clustered {
		// Each row meets only itself, and numbering rows in order keeps memory access sequential.
		places := Sequence(max(rowsA, rowsB))
		byUnit.left = places[:rowsA]
		byUnit.right = places[:rowsB]
		byUnit.groups = len(places)
		byUnit.rowwise = true
	}
	return []groupProduct{byUnit.compact(), byStratum.compact()}
}

func (o *operator) strataOf(units []int32) []int32 {
	if len(o.factor) == 1 {
		return make([]int32, len(units))
	}
	return gather(o.stratumOf, units)
}

// productsAcrossWaves is for two waves of a panel. Their covariance is the dot product of their scores over the
// units that they share. With h the stratum of unit u in the first wave, and k that in the second, it is
//
//	sum over shared u of a_h a_k (t_u - c_h T_h) (s_u - c_k S_k)
//
// which multiplies out into four terms: unit by unit, unit by mean, mean by unit, and mean by mean.
func productsAcrossWaves(a *Design, unitsA []int32, b *Design, unitsB []int32) []groupProduct {
	forward := a.linkTo(b)
	backward := b.linkTo(a)
	factors := func(h, k int32) float64 { return a.factor[h] * b.factor[k] }
	strataB := gather(b.Stratum, unitsB)

	unitByUnit := newGroupProduct(unitsA, unitsB, b.Units(), func(u int32) (int32, float64) {
		if twin := forward.twin[u]; twin >= 0 {
			return twin, factors(a.Stratum[u], b.Stratum[twin])
		}
		return -1, 0
	})
	unitByMean := newGroupProduct(unitsA, strataB, b.Strata(), func(u int32) (int32, float64) {
		if twin := forward.twin[u]; twin >= 0 {
			k := b.Stratum[twin]
			return k, -factors(a.Stratum[u], k) * b.centre[k]
		}
		return -1, 0
	})
	all := []groupProduct{unitByUnit, unitByMean}

	// The units of one stratum may lie in several strata of the other wave. Round n takes the n-th such overlap of each.
	rounds := 0
	for _, overlaps := range forward.overlaps {
		rounds = max(rounds, len(overlaps))
	}
	for n := range rounds {
		// sharedB gives a row of b the stratum that its unit has in a, if the unit is in this round's overlap.
		sharedB := slices.Repeat([]int32{-1}, len(unitsB))
		for i, u := range unitsB {
			twin := backward.twin[u]
			if twin < 0 {
				continue
			}
			h := a.Stratum[twin]
			if n < len(forward.overlaps[h]) && forward.overlaps[h][n].stratum == strataB[i] {
				sharedB[i] = h
			}
		}
		meanByUnit := newGroupProduct(unitsA, sharedB, a.Strata(), func(u int32) (int32, float64) {
			if h := a.Stratum[u]; n < len(forward.overlaps[h]) {
				return h, -factors(h, forward.overlaps[h][n].stratum) * a.centre[h]
			}
			return -1, 0
		})
		meanByMean := newGroupProduct(unitsA, strataB, b.Strata(), func(u int32) (int32, float64) {
			if h := a.Stratum[u]; n < len(forward.overlaps[h]) {
				shared := forward.overlaps[h][n]
				k := shared.stratum
				return k, float64(shared.units) * factors(h, k) * a.centre[h] * b.centre[k]
			}
			return -1, 0
		})
		all = append(all, meanByUnit, meanByMean)
	}
	return all
}
