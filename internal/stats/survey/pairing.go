package survey

// pairing is one piece of the covariance between contributions u on one sample and v on another:
// the sum over groups of (the group's sum of scale u) times (the group's sum of v). Sums of this
// form can be kept up to date as rows arrive, which is what makes a curve cost one pass.
type pairing struct {
	left, right []int32   // by row: its group, or -1
	scale       []float64 // by left row
	groups      int
	rowwise     bool // each row is a group of its own, on both sides
}

// pairings writes the covariance between the first rows of two samples as a sum of pairings.
// The first is the product of unit totals; the others centre those totals in their strata.
func pairings(a *Sample, rowsA int, b *Sample, rowsB int) []pairing {
	if a.Design == b.Design {
		d := a.Design
		centring := pairing{left: d.strataOf(a.Unit[:rowsA]), scale: make([]float64, rowsA), groups: d.Strata()}
		if centring.right = centring.left; a != b || rowsA != rowsB {
			centring.right = d.strataOf(b.Unit[:rowsB])
		}
		within := pairing{left: a.Unit[:rowsA], right: b.Unit[:rowsB], scale: make([]float64, rowsA), groups: d.Units()}
		for i, h := range centring.left {
			within.scale[i], centring.scale[i] = d.Factor[h]*d.Factor[h], -d.Factor[h]*d.Factor[h]*d.centre[h]
		}
		if a == b && !d.Clustered {
			// Each row meets only itself, and numbering rows in order keeps memory access sequential.
			places := Sequence(max(rowsA, rowsB))
			within.left, within.right, within.groups, within.rowwise = places[:rowsA], places[:rowsB], len(places), true
		}
		return []pairing{within.compact(), centring.compact()}
	}
	if !a.Design.covariesWith(b.Design) {
		return nil
	}
	return acrossWaves(a.Design, a.Unit[:rowsA], b.Design, b.Unit[:rowsB])
}

func (d *Design) strataOf(units []int32) []int32 {
	if d.Strata() == 1 {
		return make([]int32, len(units))
	}
	return gather(d.Stratum, units)
}

// acrossWaves expands the sum over shared units of factor factor' (t - m)(t' - m'),
// where m and m' are the means of each wave's own stratum.
func acrossWaves(a *Design, unitsA []int32, b *Design, unitsB []int32) []pairing {
	forward, backward := a.linkTo(b), b.linkTo(a)
	factors := func(h, other int32) float64 { return a.Factor[h] * b.Factor[other] }
	strataB := gather(b.Stratum, unitsB)
	all := []pairing{
		newPairing(unitsA, unitsB, b.Units(), func(u int32) (int32, float64) {
			if twin := forward.twin[u]; twin >= 0 {
				return twin, factors(a.Stratum[u], b.Stratum[twin])
			}
			return -1, 0
		}),
		newPairing(unitsA, strataB, b.Strata(), func(u int32) (int32, float64) {
			if twin := forward.twin[u]; twin >= 0 {
				other := b.Stratum[twin]
				return other, -factors(a.Stratum[u], other) * b.centre[other]
			}
			return -1, 0
		}),
	}
	// A stratum whose units lie in several strata of the other wave needs a layer for each.
	layers := 0
	for _, cells := range forward.cells {
		layers = max(layers, len(cells))
	}
	for layer := range layers {
		sharedB := make([]int32, len(unitsB))
		for i, u := range unitsB {
			sharedB[i] = -1
			if twin := backward.twin[u]; twin >= 0 {
				if h := a.Stratum[twin]; layer < len(forward.cells[h]) && forward.cells[h][layer].stratum == strataB[i] {
					sharedB[i] = h
				}
			}
		}
		all = append(all,
			newPairing(unitsA, sharedB, a.Strata(), func(u int32) (int32, float64) {
				if h := a.Stratum[u]; layer < len(forward.cells[h]) {
					return h, -factors(h, forward.cells[h][layer].stratum) * a.centre[h]
				}
				return -1, 0
			}),
			newPairing(unitsA, strataB, b.Strata(), func(u int32) (int32, float64) {
				if h := a.Stratum[u]; layer < len(forward.cells[h]) {
					c := forward.cells[h][layer]
					return c.stratum, float64(c.units) * factors(h, c.stratum) * a.centre[h] * b.centre[c.stratum]
				}
				return -1, 0
			}))
	}
	return all
}

func newPairing(leftUnits, right []int32, groups int, place func(unit int32) (group int32, scale float64)) pairing {
	p := pairing{left: make([]int32, len(leftUnits)), scale: make([]float64, len(leftUnits)), right: right, groups: groups}
	for i, u := range leftUnits {
		p.left[i], p.scale[i] = place(u)
	}
	return p.compact()
}

// compact renumbers the groups where few of them are used, so that work follows the rows.
func (p pairing) compact() pairing {
	if p.groups <= 8*(len(p.left)+len(p.right))+256 {
		return p
	}
	numbers := make(map[int32]int32, len(p.left))
	renumber := func(groups []int32) []int32 {
		renumbered := make([]int32, len(groups))
		for i, g := range groups {
			number, ok := numbers[g]
			if g < 0 {
				number = -1
			} else if !ok {
				number = int32(len(numbers))
				numbers[g] = number
			}
			renumbered[i] = number
		}
		return renumbered
	}
	p.left, p.right = renumber(p.left), renumber(p.right)
	p.groups = len(numbers)
	return p
}

// addOwnProducts serves a rowwise pairing of a ramp with itself. For the rows that enter at point k, it adds
// the product of their m-th and n-th moments to into[m*stride+n], and so needs no totals by group.
func (p pairing) addOwnProducts(r *ramp, k int, into []float64, stride int) {
	var store [2*MaxDegree + 1]float64
	sums := store[:2*r.degree+1]
	for i, end := r.arrivals(k); i < end; i++ {
		r.addRow(sums, k, i, p.scale[i]*r.sample.W[i]*r.sample.W[i])
	}
	for m := range r.degree + 1 {
		for n := range r.degree + 1 {
			into[m*stride+n] += sums[m+n]
		}
	}
}
