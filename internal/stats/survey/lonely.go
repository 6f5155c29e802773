package survey

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// lonelyInflation is the factor on the variance under LonelyAverage, by which the strata
// with several units stand in for those with one. It is infinite if all have one.
func lonelyInflation(strata, lonely int) float64 { return float64(strata) / float64(strata-lonely) }

// lonelyRescaling corrects the design's own factors for a result that rests on some samples only. As in R's survey,
// only the strata that those samples touch are counted. It is a factor on scores, and 1 under the other rules.
func (d *Design) lonelyRescaling(samples []*Sample) float64 {
	lonelyInDesign := d.LonelyStrata()
	if d.Lonely != LonelyAverage || lonelyInDesign == 0 || lonelyInDesign == d.Strata() {
		return 1
	}
	touched := map[int32]bool{}
	lonely := 0
	for _, s := range samples {
		if s.Design != d {
			continue
		}
		for _, h := range s.footprint().strata {
			if !touched[h] && d.Size[h] == 1 {
				lonely++
			}
			touched[h] = true
		}
	}
	return math.Sqrt(lonelyInflation(len(touched), lonely) / lonelyInflation(d.Strata(), lonelyInDesign))
}

// averageLonelyStrata applies lonelyRescaling to every term.
func (f *influence) averageLonelyStrata(samples []*Sample) {
	factors := map[*Design]float64{}
	rescale := func(d *Design, load []float64) []float64 {
		if d.Lonely != LonelyAverage {
			return load
		}
		if _, known := factors[d]; !known {
			factors[d] = d.lonelyRescaling(samples)
		}
		f.lacksStrata = f.lacksStrata || math.IsInf(factors[d], 0)
		return f.finite(floats.ScaleTo(make([]float64, f.points), factors[d], load))
	}
	for i, t := range f.columns {
		f.columns[i].load = rescale(t.shape.design(), t.load)
	}
	for i, t := range f.ramps {
		f.ramps[i].load = rescale(t.shape.design(), t.load)
	}
}
