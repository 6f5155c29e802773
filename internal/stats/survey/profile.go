package survey

import (
	"math"
	"sync"
)

// profile gives the limits of a single estimate whose path has a single leaf and jumps, as at
// a line near a heap. It needs no draws. Let the leaf be z standard errors off. The linear
// terms then err by their regression on it, and by an independent rest. A limit is the
// furthest that the estimate goes while the two together stay within t standard errors:
//
//	largest over |z| <= t of  path(z) + explained z + rest sqrt(t^2 - z^2)
//
// Percentiles would spend their whole tail on whether the heap is in or out, and leave none for the rest. On a path
// without a jump they are the better choice, since the largest value also picks up the sample's own roughness.
type profile struct {
	joint           *jointError
	leafError       float64 // the leaf's standard error
	explained, rest float64
}

// newProfile is nil unless the result has that form.
func (r *Result) newProfile() *profile {
	if r.Len() > 1 || r.imputed != nil {
		return nil
	}
	joint := r.Sampler().versions[0]
	if len(joint.place) != 2 {
		return nil
	}
	covariance := joint.covariance
	p := &profile{joint: joint, leafError: math.Sqrt(covariance[1][1])}
	if p.leafError > 0 {
		p.explained = covariance[0][1] / p.leafError
	}
	p.rest = math.Sqrt(max(covariance[0][0]-p.explained*p.explained, 0))
	if !p.jumps(math.Sqrt(covariance[0][0])) {
		return nil
	}
	return p
}

// jumps tells whether the path moves by more than the given height in one short step of its leaf.
func (p *profile) jumps(height float64) bool {
	const furthest, steps = 3.0, 60
	evaluate := p.joint.newEvaluator(1)
	values := make([]float64, 2)
	previous := math.NaN()
	for step := range steps + 1 {
		z := furthest * (2*float64(step)/steps - 1)
		values[p.joint.place[1]] = p.leafError * z
		moved := evaluate(values)[0]
		if math.Abs(moved-previous) > height {
			return true
		}
		previous = moved
	}
	return false
}

func (p *profile) reach(s side, t float64) float64 {
	evaluate := p.joint.newEvaluator(1)
	values := make([]float64, 2)
	var furthest float64
	for _, direction := range halfCircle() {
		z := t * direction[0]
		values[p.joint.place[0]] = p.explained*z + s.sign()*p.rest*t*direction[1]
		values[p.joint.place[1]] = p.leafError * z
		// A value that is undefined or infinite leaves the limit unknown.
		moved := evaluate(values)[0]
		if !isFinite(moved) {
			return math.NaN()
		}
		furthest = max(furthest, s.sign()*moved)
	}
	return furthest
}

// halfCircle lists evenly spaced directions, from (-1, 0) over (0, 1) to (1, 0).
// Between them a straight path loses under 0.04%.
var halfCircle = sync.OnceValue(func() (directions [][2]float64) {
	const steps = 64
	for step := range steps + 1 {
		sin, cos := math.Sincos(math.Pi * float64(step) / steps)
		directions = append(directions, [2]float64{-cos, sin})
	}
	return directions
})
