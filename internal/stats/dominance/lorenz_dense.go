package dominance

import (
	"math"

	"povpipe/internal/stats/survey"
)

// lorenzCurve gives one sample's curve under a draw's multipliers. The slice is valid until the next call.
type lorenzCurve func(multipliers []float32, relative bool) []float64

func (c *Comparison) newLorenzCurve(s *survey.Sample, slots []int32) lorenzCurve {
	const mostRowsPerPoint = 16
	if c.Grid.At != nil || len(c.X) < 2 || s.Len() > mostRowsPerPoint*len(c.X) {
		return newLorenzDraw(s, slots, c.X).curve
	}
	return denseLorenzCurve(s, slots, c.X)
}

// denseLorenzCurve is for evenly spaced shares with few rows between them. Walking from share to share would
// mispredict a branch at nearly every one, so each row marks the first share beyond its start instead.
func denseLorenzCurve(s *survey.Sample, slots []int32, shares []float64) lorenzCurve {
	y := s.Y[:len(slots)]
	w := s.W[:len(slots)]
	before := make([]struct{ people, income float64 }, len(slots))
	marks := make([]int32, len(shares)+1)
	values := make([]float64, len(shares))
	perShare := float64(len(shares)-1) / (shares[len(shares)-1] - shares[0])
	return func(multipliers []float32, relative bool) []float64 {
		var people, income float64
		for i, slot := range slots {
			before[i].people, before[i].income = people, income
			weight := w[i] * float64(multipliers[slot])
			people += weight
			income += weight * y[i]
		}
		scale := 1 / people
		if relative {
			scale = 1 / income
		}
		if !(people > 0 && scale > 0) || math.IsInf(scale, 0) {
			scale = math.NaN()
		}
		clear(marks)
		slope := perShare / people
		offset := 1 - shares[0]*perShare
		for i := range before {
			marks[min(max(int(before[i].people*slope+offset), 0), len(shares))] = int32(i)
		}
		// A loop of its own, since the compiler makes a branch of a max that leads to a load.
		var latest int32
		for k, row := range marks {
			latest = max(latest, row)
			marks[k] = latest
		}
		for k, p := range shares {
			row := marks[k]
			values[k] = (before[row].income + (p*people-before[row].people)*y[row]) * scale
		}
		return values
	}
}
