// Package vector holds the innermost loops. Each has a portable form and an AVX2 twin that give the same bits:
// both add in the same order, and the conversions to float64 keep a compiler from fusing a product into a sum.
package vector

// Block is how many rows SumBlocks takes at a time.
const Block = 32

// SumBlocks writes the running sums of w m and of w m y after each whole block of y, from people[1] and income[1] on.
func SumBlocks(y, w []float64, m []float32, people, income []float64) {
	blocks := len(y) / Block
	y = y[:blocks*Block]
	w = w[:blocks*Block]
	m = m[:blocks*Block]
	people = people[:blocks+1]
	income = income[:blocks+1]
	if hasAVX2 && blocks > 0 {
		sumBlocksAVX2(&y[0], &w[0], &m[0], &people[0], &income[0], blocks)
	} else {
		sumBlocks(y, w, m, people, income)
	}
}

func sumBlocks(y, w []float64, m []float32, people, income []float64) {
	for block := range len(y) / Block {
		from := block * Block
		ys := (*[Block]float64)(y[from:])
		ws := (*[Block]float64)(w[from:])
		ms := (*[Block]float32)(m[from:])
		var p0, p1, p2, p3, i0, i1, i2, i3 float64
		for i := 0; i < Block-3; i += 4 {
			w0 := float64(ws[i] * float64(ms[i]))
			w1 := float64(ws[i+1] * float64(ms[i+1]))
			w2 := float64(ws[i+2] * float64(ms[i+2]))
			w3 := float64(ws[i+3] * float64(ms[i+3]))
			p0 += w0
			p1 += w1
			p2 += w2
			p3 += w3
			i0 += float64(w0 * ys[i])
			i1 += float64(w1 * ys[i+1])
			i2 += float64(w2 * ys[i+2])
			i3 += float64(w3 * ys[i+3])
		}
		people[block+1] = people[block] + ((p0 + p2) + (p1 + p3))
		income[block+1] = income[block] + ((i0 + i2) + (i1 + i3))
	}
}

// AddScaled adds factor times x to into. x is at least as long as into.
func AddScaled(into []float64, factor float64, x []float64) {
	done := 0
	x = x[:len(into)]
	if hasAVX2 && len(into) >= 8 {
		done = len(into) &^ 7
		addScaledAVX2(&into[0], &x[0], factor, done)
	}
	addScaled(into[done:], factor, x[done:])
}

func addScaled(into []float64, factor float64, x []float64) {
	for i, value := range x {
		into[i] += float64(factor * value)
	}
}
