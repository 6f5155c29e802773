package survey

import (
	"gonum.org/v1/gonum/floats"
)

// covariances gives the whole matrix, row by row. Points with no or unknown variance get zeros.
func (f *influence) covariances(variances []float64) [][]float64 {
	// Each product is added in one orientation; adding the transpose at the end supplies the other.
	half := make([][]float64, f.points)
	for k := range half {
		half[k] = make([]float64, f.points)
	}
	addOuter := func(left, right []float64, times float64) {
		for k, x := range left {
			if x != 0 {
				floats.AddScaled(half[k], times*x, right)
			}
		}
	}
	for i, c := range f.columns {
		partners := make([]float64, f.points)
		for j, other := range f.columns[:i+1] {
			floats.AddScaled(partners, c.shape.covariance(other.shape)*timesCounted(i, j)/2, other.load)
		}
		for _, r := range f.ramps {
			if r.shape.design().covariesWith(c.shape.design()) {
				for k, covariance := range r.shape.covarianceWith(c.shape) {
					partners[r.first+k] += covariance * r.load[k]
				}
			}
		}
		addOuter(c.load, partners, 1)
	}
	for i, a := range f.ramps {
		for j, b := range f.ramps[:i+1] {
			all := groupProducts(a.shape.sample, a.shape.rows(), b.shape.sample, b.shape.rows())
			if all != nil {
				crossProduct(a.shape, b.shape, all, func(k int, covariances []float64) {
					floats.Mul(covariances, b.load)
					floats.AddScaled(half[a.first+k][b.first:][:len(covariances)], a.load[k]*timesCounted(i, j)/2, covariances)
				})
			}
		}
	}
	for _, one := range f.free {
		addOuter(one.scores, one.scores, 0.5)
	}
	for k := range half {
		for l := range k + 1 {
			sum := half[k][l] + half[l][k]
			if !(variances[k] > 0 && variances[l] > 0) {
				sum = 0
			}
			half[k][l], half[l][k] = sum, sum
		}
	}
	return half
}

// joined lays several influences end to end, so that their covariances include those between them.
func joined(parts []*influence) *influence {
	all := &influence{}
	for _, part := range parts {
		all.points += part.points
	}
	first := 0
	padded := func(load []float64) []float64 {
		long := make([]float64, all.points)
		copy(long[first:], load)
		return long
	}
	placeOf := map[*column]int{}
	for _, part := range parts {
		for _, t := range part.columns {
			if at, known := placeOf[t.shape]; known {
				floats.Add(all.columns[at].load[first:][:part.points], t.load)
				continue
			}
			placeOf[t.shape] = len(all.columns)
			all.columns = append(all.columns, loaded[*column]{shape: t.shape, load: padded(t.load)})
		}
		for _, t := range part.ramps {
			all.ramps = append(all.ramps, loaded[*ramp]{shape: t.shape, load: t.load, first: first})
		}
		for _, one := range part.free {
			all.addFree(one.unit, padded(one.scores))
		}
		first += part.points
	}
	return all
}
