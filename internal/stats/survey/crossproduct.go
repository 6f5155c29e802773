package survey

import "povpipe/internal/stats/vector"

// crossProduct calls emit with the covariance of each point k of a with every point of b.
// Rows meet only the rows of their own cluster, a bucket at a time, so the cost is near
// rows + points^2 and no matrix of rows or clusters by points is ever built.
func crossProduct(a, b *ramp, all []groupProduct, emit func(k int, covariances []float64)) {
	points := len(b.knots)
	rows := a.degree + 1
	width := b.degree + 1
	// state[m] holds, for each bucket of b, its moments times the m-th moment of a's rows so far.
	stride := points * width
	state := make([]float64, rows*stride)
	arrive := arrivalsByPoint
	if len(a.knots)*len(state) <= min(mostCachedProducts, 4*a.rows()) {
		arrive = arrivalsByGroup
	}
	var arrivals []func(k int, state []float64)
	for _, p := range all {
		if p.rowwise && a == b {
			arrivals = append(arrivals, func(k int, state []float64) { p.addOwnProducts(a, k, state[k*width:], stride) })
		} else {
			arrivals = append(arrivals, arrive(a, b, p))
		}
	}
	covariances := make([]float64, points)
	perTotals := 1 / a.sample.Total / b.sample.Total
	for k := range a.knots {
		advanceRows(state, stride, a.step(k))
		for _, addArrivals := range arrivals {
			addArrivals(k, state)
		}
		var store momentSet
		running := store[:width]
		top := state[(rows-1)*stride:]
		for l := range covariances {
			advance(running, b.step(l))
			for n := range running {
				running[n] += top[l*width+n]
			}
			covariances[l] = running[width-1] * perTotals
		}
		emit(k, covariances)
	}
}

// mostCachedProducts is how many numbers stay in a processor's nearer caches.
const mostCachedProducts = 1 << 18

// arrivalsByPoint gives a function that adds to the state what the rows entering
// at each point in turn bring under a group product.
func arrivalsByPoint(a, b *ramp, p groupProduct) func(k int, state []float64) {
	rows, width := a.degree+1, b.degree+1
	left := bucketRows(a, p.left, p.scale, p.groups)
	next := 0
	stride := len(b.knots) * width
	right, starts := bucketRows(b, p.right, nil, p.groups).byGroup(p.groups, width)
	return func(k int, state []float64) {
		for ; next < len(left.point) && int(left.point[next]) == k; next++ {
			from := int(starts[left.group[next]])
			to := int(starts[left.group[next]+1])
			for m, moment := range left.moments[next*rows:][:rows] {
				scatter(state[m*stride:][:stride], moment, right.point[from:to], right.moments[from*width:to*width], width)
			}
		}
	}
}

// arrivalsByGroup is arrivalsByPoint for few points and many rows. It works out every point's
// share beforehand, a group at a time, and so reads the groups in order instead of at random.
func arrivalsByGroup(a, b *ramp, p groupProduct) func(k int, state []float64) {
	rows, width := a.degree+1, b.degree+1
	left, leftStarts := bucketRows(a, p.left, p.scale, p.groups).byGroup(p.groups, rows)
	right, starts := bucketRows(b, p.right, nil, p.groups).byGroup(p.groups, width)
	stride := len(b.knots) * width
	shares := make([]float64, len(a.knots)*rows*stride)
	for g := range p.groups {
		from := int(starts[g])
		to := int(starts[g+1])
		for e := int(leftStarts[g]); e < int(leftStarts[g+1]); e++ {
			for m, moment := range left.moments[e*rows:][:rows] {
				scatter(
					shares[(int(left.point[e])*rows+m)*stride:][:stride],
					moment,
					right.point[from:to],
					right.moments[from*width:to*width],
					width,
				)
			}
		}
	}
	return func(k int, state []float64) { vector.AddScaled(state, 1, shares[k*len(state):]) }
}

func scatter(into []float64, factor float64, points []int32, moments []float64, width int) {
	switch {
	case len(points)*width == len(into):
		// Points ascend without repeats, so these are all of them, as in a large stratum.
		vector.AddScaled(into, factor, moments)
	case width == 1:
		for e, point := range points {
			into[point] += factor * moments[e]
		}
	case width == 2:
		for e, point := range points {
			target := (*[2]float64)(into[2*point:])
			source := (*[2]float64)(moments[2*e:])
			target[0], target[1] = target[0]+factor*source[0], target[1]+factor*source[1]
		}
	default:
		for e, point := range points {
			target := into[int(point)*width:][:width]
			source := moments[e*width:][:width]
			for n := range target {
				target[n] += factor * source[n]
			}
		}
	}
}

// bucketed sums up the rows of one group that enter at one point, as moments about its knot.
type bucketed struct {
	point, group []int32
	moments      []float64
}

func bucketRows(r *ramp, groupOf []int32, scale []float64, groups int) bucketed {
	width := r.degree + 1
	most := min(r.rows(), groups*len(r.knots))
	b := bucketed{make([]int32, 0, most), make([]int32, 0, most), make([]float64, 0, most*width)}
	var zero momentSet
	latest := make([]int32, groups) // each group's last entry, plus one
	for k := range r.knots {
		first := int32(len(b.point))
		for i, end := r.arrivals(k); i < end; i++ {
			g := groupOf[i]
			if g < 0 {
				continue
			}
			if latest[g] <= first {
				b.point = append(b.point, int32(k))
				b.group = append(b.group, g)
				b.moments = append(b.moments, zero[:width]...)
				latest[g] = int32(len(b.point))
			}
			weight := r.sample.W[i]
			if scale != nil {
				weight *= scale[i]
			}
			r.addRow(b.moments[int(latest[g]-1)*width:][:width], k, i, weight)
		}
	}
	return b
}

// byGroup reorders the entries so that those of group g are starts[g] to starts[g+1].
func (b bucketed) byGroup(groups, width int) (ordered bucketed, starts []int32) {
	ends := make([]int32, groups+2)
	for _, g := range b.group {
		ends[g+2]++
	}
	for g := 2; g < len(ends); g++ {
		ends[g] += ends[g-1]
	}
	ordered = bucketed{point: make([]int32, len(b.point)), moments: make([]float64, len(b.moments))}
	for e, g := range b.group {
		at := int(ends[g+1])
		ends[g+1]++
		ordered.point[at] = b.point[e]
		copy(ordered.moments[at*width:][:width], b.moments[e*width:])
	}
	return ordered, ends[:groups+1]
}
