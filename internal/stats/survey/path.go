package survey

import (
	"math"
	"slices"
	"sync"
)

// path is the part of an estimate's error that has no slope to speak of, since it passes through a step of the
// distribution function. A quantile's is Q(p - e) - Q(p), where e is the error of F at Q(p) (Woodruff 1952).
// Arithmetic carries it on exactly: the path of f(a, b) is f(a + path of a, b + path of b) - f(a, b).
//
// So under robust inference the error of any formula is
//
//	(its linear terms, with every quantile and line held fixed) + (its path)
//
// A path is a graph. Its leaves are linear errors such as e, which are close to normal however heaped welfare is.
// Drawing them jointly with the linear terms gives the distribution of the whole error, with no density.
// A nil path is no error.
type path struct {
	at []int32 // by point, the number under which apply and same know it

	// A leaf has a linear error.
	leaf      Estimate
	influence func() (*influence, []float64)

	// Any other node has a function of the errors of one or two arguments.
	args  [2]*path
	apply func(k int32, first, second float64) float64
	same  func(k, l int32) bool // whether apply is the same function at two points
}

func (p *path) isLeaf() bool { return p.apply == nil }

func newLeaf(linear Estimate) *path {
	return &path{at: Sequence(linear.Len()), leaf: linear, influence: sync.OnceValues(func() (*influence, []float64) {
		f := newInfluence(linear, nil)
		return f, f.variances()
	})}
}

// wholeError is an estimate's linear terms and its path, as one path.
func (a Estimate) wholeError() *path {
	whole := a.path
	hasRamp := slices.ContainsFunc(a.terms, func(t term) bool {
		_, isRamp := t.shape.(*ramp)
		return isRamp
	})
	switch {
	case len(a.terms) == 0:
	case a.Len() == 1 || hasRamp:
		whole = whole.plus(newLeaf(Estimate{Value: a.Value, terms: a.terms}), filled(a.Len(), 1))
	default:
		// The multiples of one line have a few columns between them, which are cheaper to draw than their points.
		for _, t := range a.terms {
			whole = whole.plus(newLeaf(Estimate{Value: []float64{0}, terms: []term{{t.shape, []float64{1}}}}), t.load)
		}
	}
	return whole
}

// plus is p + slope * extra, at as many points as slope has.
func (p *path) plus(extra *path, slope []float64) *path {
	if extra == nil {
		return p
	}
	return &path{
		at:    Sequence(len(slope)),
		args:  [2]*path{p, extra},
		apply: func(k int32, first, second float64) float64 { return first + slope[k]*second },
		same:  func(k, l int32) bool { return slope[k] == slope[l] },
	}
}

// through is the path of step(x), given the path of x.
func (p *path) through(step func(x float64) float64, x []float64) *path {
	if p == nil {
		return nil
	}
	values := make([]float64, len(x))
	for k := range x {
		values[k] = step(x[k])
	}
	return &path{
		at:   Sequence(len(x)),
		args: [2]*path{p},
		apply: func(k int32, shift, _ float64) float64 {
			if math.IsNaN(shift) {
				return shift
			}
			return step(x[k]+shift) - values[k]
		},
		same: func(k, l int32) bool { return x[k] == x[l] },
	}
}

// combinedPath is the path of f(a, b), whose values are given.
func combinedPath(a, b Estimate, values []float64, f binary) *path {
	if a.path == nil && b.path == nil {
		return nil
	}
	x, y := a.Value, b.Value
	return &path{
		at:   Sequence(len(values)),
		args: [2]*path{a.path, b.path},
		apply: func(k int32, first, second float64) float64 {
			if first == 0 && second == 0 {
				return 0
			}
			value, _, _ := f(pointOf(x, int(k))+first, pointOf(y, int(k))+second)
			return value - values[k]
		},
		same: func(k, l int32) bool {
			return pointOf(x, int(k)) == pointOf(x, int(l)) && pointOf(y, int(k)) == pointOf(y, int(l))
		},
	}
}

// pick keeps some points. A path of one point stands for every point, and so stays as it is.
func (p *path) pick(points []int32) *path {
	if p == nil {
		return nil
	}
	picked := map[*path]*path{}
	var visit func(p *path) *path
	visit = func(p *path) *path {
		switch {
		case p == nil || len(p.at) == 1:
			return p
		case picked[p] != nil:
		case p.isLeaf():
			picked[p] = newLeaf(p.leaf.Pick(points))
		default:
			args := [2]*path{visit(p.args[0]), visit(p.args[1])}
			picked[p] = &path{at: gather(p.at, points), args: args, apply: p.apply, same: p.same}
		}
		return picked[p]
	}
	return visit(p)
}

// isSameAt reports whether two points have the same error in every draw.
func (p *path) isSameAt(k, l int) bool {
	switch {
	case p == nil || len(p.at) == 1:
		return true
	case p.isLeaf():
		return p.leaf.hasSameErrorAt(k, l)
	}
	return p.same(p.at[k], p.at[l]) && p.args[0].isSameAt(k, l) && p.args[1].isSameAt(k, l)
}

// nodes lists the graph, each node after its arguments.
func (p *path) nodes() []*path {
	var all []*path
	seen := map[*path]bool{nil: true}
	var visit func(p *path)
	visit = func(p *path) {
		if seen[p] {
			return
		}
		seen[p] = true
		visit(p.args[0])
		visit(p.args[1])
		all = append(all, p)
	}
	visit(p)
	return all
}
