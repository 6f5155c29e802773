package survey

import "slices"

// ramp is the part of a curve's influence that differs from point to point: at point k,
// row i contributes w (knots[k] - x[i])^degree / W if i < cuts[k].
//
// Sums over a ramp are carried from knot to knot as moments about the current knot. Moving them
// on adds only positive terms, so high degrees keep their digits however large the incomes are.
type ramp struct {
	sample *Sample
	x      []float64
	knots  []float64
	cuts   []int32
	degree int
}

// MaxDegree is the highest power that a ramp can have.
const MaxDegree = 15

type momentSet [MaxDegree + 1]float64

func (r *ramp) design() *Design { return r.sample.Design }

func (r *ramp) descends() bool { return r.knots[0] > r.knots[len(r.knots)-1] }

// rows counts the rows that reach any point of an ascending ramp.
func (r *ramp) rows() int { return int(r.cuts[len(r.cuts)-1]) }

func (r *ramp) pick(points []int32) shape {
	if len(points) == 1 {
		return r.column(int(points[0]))
	}
	return &ramp{sample: r.sample, x: r.x, knots: gather(r.knots, points), cuts: gather(r.cuts, points), degree: r.degree}
}

func (r *ramp) column(k int) *column {
	knot := r.knots[k]
	x := r.x
	degree := r.degree
	return newColumn(r.sample, int(r.cuts[k]), func(i int) float64 {
		power := 1.0
		for range degree {
			power *= knot - x[i]
		}
		return power
	})
}

// step is the distance from the previous knot.
func (r *ramp) step(k int) float64 {
	if k == 0 || r.degree == 0 {
		return 0
	}
	return r.knots[k] - r.knots[k-1]
}

// arrivals gives the rows that enter at point k.
func (r *ramp) arrivals(k int) (from, to int) {
	if k > 0 {
		from = int(r.cuts[k-1])
	}
	return from, int(r.cuts[k])
}

// addRow adds weight (knot - x)^n to each moment n.
func (r *ramp) addRow(moments []float64, k, i int, weight float64) {
	distance := r.knots[k] - r.x[i]
	for n := range moments {
		moments[n] += weight
		weight *= distance
	}
}

// advance turns moments about a knot into moments about a knot a distance d further on, by the binomial theorem:
//
//	M'_n = sum over j <= n of C(n, j) d^(n-j) M_j
func advance(moments []float64, distance float64) {
	for pass := 1; pass < len(moments); pass++ {
		for n := len(moments) - 1; n >= pass; n-- {
			moments[n] += distance * moments[n-1]
		}
	}
}

func (r *ramp) values() []float64 {
	if r.degree == 0 {
		shares := make([]float64, len(r.cuts))
		for k, cut := range r.cuts {
			shares[k] = r.sample.Share(int(cut))
		}
		return shares
	}
	if r.descends() {
		backwards := Sequence(len(r.knots))
		slices.Reverse(backwards)
		return gather(r.pick(backwards).(*ramp).sums(nil), backwards)
	}
	return r.sums(nil)
}

// sums totals the contributions at each point, each times its row's factor (1 if factor is nil).
func (r *ramp) sums(factor []float64) []float64 {
	var store momentSet
	moments := store[:r.degree+1]
	sums := make([]float64, len(r.knots))
	for k := range sums {
		advance(moments, r.step(k))
		for i, end := r.arrivals(k); i < end; i++ {
			weight := r.sample.W[i]
			if factor != nil {
				weight *= factor[i]
			}
			r.addRow(moments, k, i, weight)
		}
		sums[k] = moments[r.degree] / r.sample.Total
	}
	return sums
}

// covarianceWith is the covariance of each point with a column.
func (r *ramp) covarianceWith(c *column) []float64 {
	return r.sums(c.dualOn(r.sample, r.rows()))
}
