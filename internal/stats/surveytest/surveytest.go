// Package surveytest makes synthetic surveys for tests, and computes
// their covariances in the slow, obvious way, straight from the definition.
package surveytest

import (
	"fmt"
	"math"
	"math/rand/v2"

	"povpipe/internal/stats/survey"
)

// Shape describes the waves to make.
type Shape struct {
	Strata, Clusters, Rows int // clusters in a stratum and rows in a cluster, at most
	Panel                  bool
	Movers                 bool // some units change stratum between waves
	FPC                    bool
	Lonely                 survey.Lonely
	Ties                   bool
}

// RandomShape picks a small design with any mix of features.
func RandomShape(r *rand.Rand) Shape {
	coin := func() bool { return r.IntN(2) == 0 }
	return Shape{Strata: 1 + r.IntN(4), Clusters: 3 + r.IntN(12), Rows: []int{1, 2, 6}[r.IntN(3)],
		Panel: coin(), Movers: coin(), FPC: coin(), Lonely: survey.Lonely(r.IntN(3)), Ties: coin()}
}

// Wave is one synthetic wave.
type Wave struct {
	Design  *survey.Design
	Welfare []float64
}

// Waves makes waves whose units return with probability 0.7. The first stratum always has three units or more.
func Waves(r *rand.Rand, shape Shape, count int) []Wave {
	effects := make([]float64, shape.Strata*shape.Clusters)
	for u := range effects {
		effects[u] = 0.4 * r.NormFloat64()
	}
	waves := make([]Wave, count)
	for w := range waves {
		layout := survey.Layout{Wave: fmt.Sprint(w), Clustered: shape.Rows > 1, Lonely: shape.Lonely}
		var codes []int
		for code, effect := range effects {
			stratum := code / shape.Clusters
			isFirst := code%shape.Clusters == 0 || code < 3
			if !isFirst && (r.Float64() > 0.7 || stratum == 3) {
				continue
			}
			if shape.Movers && !isFirst && r.IntN(4) == 0 {
				stratum = r.IntN(min(shape.Strata, 3))
			}
			for range 1 + r.IntN(shape.Rows) {
				y := 10 * math.Exp(effect+0.5*r.NormFloat64())
				if shape.Ties {
					y = math.Ceil(y / 2)
				}
				waves[w].Welfare = append(waves[w].Welfare, y)
				layout.Unit = append(layout.Unit, int32(len(codes)))
				layout.Weight = append(layout.Weight, 1+4*r.Float64())
			}
			codes = append(codes, code)
			layout.Stratum = append(layout.Stratum, int32(stratum))
		}
		for h := 0; h < shape.Strata && shape.FPC; h++ {
			layout.Fraction = append(layout.Fraction, 0.5*r.Float64())
		}
		if shape.Panel {
			layout.Panel = "panel"
		}
		layout.UnitKey = func(u int32) string { return fmt.Sprint(codes[u]) }
		layout.StratumKey = func(h int32) string { return fmt.Sprint(h) }
		waves[w].Design = survey.NewDesign(layout)
	}
	return waves
}

// Sample is everyone in the wave.
func (w Wave) Sample() *survey.Sample {
	return survey.NewSample(w.Design, survey.ErrorMethod{}, w.Welfare, w.Design.Weight)
}

// Scores is a statistic's score on each unit, named so that shared units have the same name.
type Scores map[string]float64

// Add turns the contributions of a design's rows into scores, and adds them in.
func (s Scores) Add(d *survey.Design, contributions []float64) {
	totals := make([]float64, d.Units())
	for row, u := range contributions {
		totals[d.Unit[row]] += u
	}
	sums := map[int32]float64{}
	sizes := map[int32]float64{}
	for u, h := range d.Stratum {
		sums[h] += totals[u]
		sizes[h]++
	}
	var regular float64
	for _, n := range sizes {
		if n > 1 {
			regular++
		}
	}
	for u, h := range d.Stratum {
		f, n := 0.0, sizes[h]
		if d.Fraction != nil {
			f = d.Fraction[h]
		}
		var e float64
		if n > 1 {
			e = math.Sqrt((1-f)*n/(n-1)) * (totals[u] - sums[h]/n)
		} else if d.Lonely == survey.LonelyCenter {
			e = math.Sqrt(1-f) * totals[u]
		}
		if d.Lonely == survey.LonelyAverage {
			e *= math.Sqrt(float64(len(sizes)) / regular)
		}
		if d.Panel != "" {
			s[d.UnitKey(int32(u))] += e
		} else {
			s[fmt.Sprint(d.Wave, "/", u)] += e
		}
	}
}

// Covariance is the sum over shared units of the product of their scores.
func (s Scores) Covariance(other Scores) float64 {
	var sum float64
	for unit, e := range s {
		sum += e * other[unit]
	}
	return sum
}

// Perturbed finds a statistic's scores by nudging each weight in turn. The
// statistic gets one weight vector for each wave.
func Perturbed(waves []Wave, statistic func(weights [][]float64) []float64) []Scores {
	const nudge = 1e-6
	weights := make([][]float64, len(waves))
	for w, wave := range waves {
		weights[w] = append([]float64(nil), wave.Design.Weight...)
	}
	scores := make([]Scores, len(statistic(weights)))
	for k := range scores {
		scores[k] = Scores{}
	}
	for w, wave := range waves {
		contributions := make([][]float64, len(scores))
		for row, weight := range wave.Design.Weight {
			weights[w][row] = weight * (1 + nudge)
			up := statistic(weights)
			weights[w][row] = weight * (1 - nudge)
			down := statistic(weights)
			weights[w][row] = weight
			for k := range scores {
				contributions[k] = append(contributions[k], (up[k]-down[k])/(2*nudge))
			}
		}
		for k := range scores {
			scores[k].Add(wave.Design, contributions[k])
		}
	}
	return scores
}

// Close reports whether two numbers agree to a relative tolerance, measured against at least floor.
func Close(a, b, tolerance, floor float64) bool {
	return math.Abs(a-b) <= tolerance*max(math.Abs(a), math.Abs(b), floor)
}
