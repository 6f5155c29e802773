package survey

// pointwiseProduct adds to out, at each point, one group product's part of the covariance of
// two ramps at that same point. Each row changes one group's total, so it costs one pass.
func pointwiseProduct(a, b *ramp, p groupProduct, out []float64) {
	if a.degree == 0 && b.degree == 0 {
		stepProduct(a, b, p, out)
		return
	}
	withItself := p.rowwise && a == b
	if withItself {
		p.groups = 0
	}
	left := newGroupMoments(a, p.groups)
	right := newGroupMoments(b, p.groups)
	rows, width := a.degree+1, b.degree+1
	product := make([]float64, rows*width) // the sum over groups of left moments times right moments
	var arriving momentSet
	for k := range out {
		advanceRows(product, width, a.step(k))
		for m := range rows {
			advance(product[m*width:][:width], b.step(k))
		}
		if withItself {
			p.addOwnProducts(a, k, product, width)
		}
		for i, end := a.arrivals(k); i < end && !withItself; i++ {
			if g := p.left[i]; g >= 0 {
				addOuter(product, left.add(g, k, i, p.scale[i]*a.sample.W[i], &arriving), right.at(g, k))
			}
		}
		for i, end := b.arrivals(k); i < end && !withItself; i++ {
			if g := p.right[i]; g >= 0 {
				addOuter(product, left.at(g, k), right.add(g, k, i, b.sample.W[i], &arriving))
			}
		}
		out[k] += product[len(product)-1] / a.sample.Total / b.sample.Total
	}
}

// stepProduct is pointwiseProduct for distribution functions, whose totals do not move between rows.
func stepProduct(a, b *ramp, p groupProduct, out []float64) {
	totals := make([][2]float64, p.groups)
	perTotals := 1 / a.sample.Total / b.sample.Total
	var product float64
	i, j := 0, 0
	for k := range out {
		for ; i < int(a.cuts[k]); i++ {
			if g := p.left[i]; g >= 0 {
				weight := p.scale[i] * a.sample.W[i]
				totals[g][0] += weight
				product += weight * totals[g][1]
			}
		}
		for ; j < int(b.cuts[k]); j++ {
			if g := p.right[j]; g >= 0 {
				totals[g][1] += b.sample.W[j]
				product += b.sample.W[j] * totals[g][0]
			}
		}
		out[k] += product * perTotals
	}
}

func addOuter(product, left, right []float64) {
	for m, x := range left {
		row := product[m*len(right):][:len(right)]
		for n, y := range right {
			row[n] += x * y
		}
	}
}

// advanceRows is advance on every column of a matrix whose rows are moments.
func advanceRows(matrix []float64, width int, distance float64) {
	rows := len(matrix) / width
	for pass := 1; pass < rows && distance != 0; pass++ {
		for m := rows - 1; m >= pass; m-- {
			row := matrix[m*width:][:width]
			lower := matrix[(m-1)*width:][:width]
			for n := range row {
				row[n] += distance * lower[n]
			}
		}
	}
}

// groupMoments holds each group's moments about the knot where the group was last needed.
type groupMoments struct {
	ramp    *ramp
	moments []float64
	point   []int32
}

func newGroupMoments(r *ramp, groups int) groupMoments {
	return groupMoments{r, make([]float64, groups*(r.degree+1)), make([]int32, groups)}
}

func (m groupMoments) at(g int32, k int) []float64 {
	width := m.ramp.degree + 1
	moments := m.moments[int(g)*width:][:width]
	if last := m.point[g]; int(last) != k {
		advance(moments, m.ramp.knots[k]-m.ramp.knots[last])
		m.point[g] = int32(k)
	}
	return moments
}

// add puts a row into its group, and returns the row's own moments.
func (m groupMoments) add(g int32, k, i int, weight float64, scratch *momentSet) []float64 {
	own := scratch[:m.ramp.degree+1]
	clear(own)
	m.ramp.addRow(own, k, i, weight)
	moments := m.at(g, k)
	for n := range moments {
		moments[n] += own[n]
	}
	return own
}
