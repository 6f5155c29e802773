package survey

// groupProduct is one term of the covariance between contributions u on one sample and v on another:
//
//	sum over groups g of (sum over left rows in g of scale_i u_i) (sum over right rows in g of v_j)
//
// A group is a unit or a stratum. Each row changes one group's total, so the sum can be kept up to
// date as rows arrive, which is what makes a curve cost one pass.
type groupProduct struct {
	left, right []int32   // by row: its group, or -1
	scale       []float64 // by left row
	groups      int
	rowwise     bool // each row is a group of its own, on both sides
}

func newGroupProduct(
	leftUnits, right []int32,
	groups int,
	place func(unit int32) (group int32, scale float64),
) groupProduct {
	p := groupProduct{
		left:   make([]int32, len(leftUnits)),
		scale:  make([]float64, len(leftUnits)),
		right:  right,
		groups: groups,
	}
	for i, u := range leftUnits {
		p.left[i], p.scale[i] = place(u)
	}
	return p.compact()
}

// compact renumbers the groups where few of them are used, so that work follows the rows.
func (p groupProduct) compact() groupProduct {
	if isDense(p.groups, len(p.left)+len(p.right)) {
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

// addOwnProducts serves a rowwise group product of a ramp with itself. For the rows that enter at point k, it adds
// the product of their m-th and n-th moments to into[m*stride+n], and so needs no totals by group.
func (p groupProduct) addOwnProducts(r *ramp, k int, into []float64, stride int) {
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
