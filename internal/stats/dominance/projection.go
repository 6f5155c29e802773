package dominance

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// triangle is a lower Cholesky factor that grows a row at a time.
type triangle [][]float64

// extend takes the matrix's next row, up to its diagonal, and keeps it if its pivot is above least.
func (l *triangle) extend(row []float64, least float64) bool {
	n := len(*l)
	l.forward(row[:n])
	pivot := row[n] - floats.Dot(row[:n], row[:n])
	if !(pivot > least) {
		return false
	}
	row[n] = math.Sqrt(pivot)
	*l = append(*l, row)
	return true
}

// forward solves L x = b in place.
func (l triangle) forward(b []float64) {
	for i, row := range l {
		b[i] = (b[i] - floats.Dot(row[:i], b[:i])) / row[i]
	}
}

// backward solves L' x = b in place.
func (l triangle) backward(b []float64) {
	for i := len(l) - 1; i >= 0; i-- {
		b[i] /= l[i][i]
		floats.AddScaled(b[:i], -b[i], l[i][:i])
	}
}

// projector minimises (d - m)' V^-1 (d - m) over m >= 0, for a correlation matrix V. It works on
// the dual, min of u'Vu/2 + u'd over u >= 0 with m = d + V u, by Lawson and Hanson's active sets.
// That never inverts V, and so survives a V that is singular or nearly so.
type projector struct {
	v       [][]float64
	dual    []float64
	binding []int
	factor  triangle // of V on the binding points
	rows    [][]float64
	trial   []float64
}

func newProjector(v [][]float64) *projector {
	p := &projector{v: v, dual: make([]float64, len(v)), trial: make([]float64, len(v))}
	for i := range v {
		p.rows = append(p.rows, make([]float64, i+1))
	}
	return p
}

// project returns the minimum, and how many elements of the minimiser are held at zero.
func (p *projector) project(d []float64) (minimum float64, binding int) {
	clear(p.dual)
	p.binding = p.binding[:0]
	p.factor = p.factor[:0]
	var dependent []int
	for range 10*len(d) + 10 {
		worst, lowest := -1, -1e-10
		for k := range d {
			m := d[k] + floats.Dot(p.v[k], p.dual)
			if m < lowest && p.dual[k] == 0 && !slices.Contains(dependent, k) {
				worst = k
				lowest = m
			}
		}
		if worst < 0 {
			break
		}
		if !p.bind(worst) {
			dependent = append(dependent, worst)
			continue
		}
		p.settle(d)
	}
	return max(-floats.Dot(p.dual, d), 0), len(p.binding)
}

func (p *projector) bind(k int) bool {
	row := p.rows[len(p.binding)]
	for i, l := range p.binding {
		row[i] = p.v[k][l]
	}
	row[len(p.binding)] = p.v[k][k]
	if !p.factor.extend(row, 1e-13) {
		return false
	}
	p.binding = append(p.binding, k)
	return true
}

// settle moves the dual to its best value on the binding points, releasing those that would turn negative.
func (p *projector) settle(d []float64) {
	for {
		trial := p.trial[:len(p.binding)]
		for i, k := range p.binding {
			trial[i] = -d[k]
		}
		p.factor.forward(trial)
		p.factor.backward(trial)
		step, released := 1.0, -1
		for i, k := range p.binding {
			if trial[i] <= 0 {
				if reach := p.dual[k] / (p.dual[k] - trial[i] + math.SmallestNonzeroFloat64); reach <= step {
					step = reach
					released = i
				}
			}
		}
		for i, k := range p.binding {
			p.dual[k] += step * (trial[i] - p.dual[k])
		}
		if released < 0 {
			return
		}
		p.dual[p.binding[released]] = 0
		later := slices.Clone(p.binding[released+1:])
		p.binding = p.binding[:released]
		p.factor = p.factor[:released]
		for _, k := range later {
			if !p.bind(k) {
				p.dual[k] = 0
			}
		}
	}
}
