package simulate

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/stats/survey"
)

// census is a distribution laid out as weighted rows.
type census struct {
	welfare, everyone, domain []float64
}

// whole cuts the scores up to reach into slices, none with more than 1 person in 50,000.
// A slice is cut again where welfare steps, so that a heap is one row with its exact share.
func (s synthetic) whole(side int, reach float64) people {
	edges := sliceEdges(reach)
	inDomain := s.shareInDomain()
	var c census
	heaps := map[float64]int{} // the row of each heap
	add := func(p part, inner, outer, sign float64) {
		z := sign * (inner + outer) / 2
		y := p.scale * p.quantile(z)
		if !isUsable(y) {
			return
		}
		persons := p.weight * (normalBelow(-inner) - normalBelow(-outer)) * float64(s.Rows) * s.HouseholdSize
		row, isKnown := heaps[y]
		if !isKnown {
			row = c.addRow(y)
		}
		if p.hasSteps {
			heaps[y] = row
		}
		c.everyone[row] += persons
		c.domain[row] += persons * inDomain(z)
	}
	for i, outer := range edges[1:] {
		inner := edges[i]
		for _, sign := range [2]float64{-1, 1} {
			for _, p := range s.sides[side] {
				if !p.hasSteps {
					add(p, inner, outer, sign)
					continue
				}
				step := math.Abs(p.stepBetween(sign*inner, sign*outer))
				add(p, inner, step, sign)
				add(p, step, outer, sign)
			}
		}
	}
	design := survey.SimpleDesign("", len(c.welfare))
	everyone := []*survey.Sample{survey.NewSample(design, survey.ErrorMethod{}, c.welfare, c.everyone)}
	if s.DomainStrata == 0 && s.DomainClusters == 0 {
		return people{everyone, everyone}
	}
	return people{everyone, []*survey.Sample{survey.NewSample(design, survey.ErrorMethod{}, c.welfare, c.domain)}}
}

func (c *census) addRow(welfare float64) (row int) {
	c.welfare = append(c.welfare, welfare)
	c.everyone = append(c.everyone, 0)
	c.domain = append(c.domain, 0)
	return len(c.welfare) - 1
}

// sliceEdges runs from the score 0 up to reach.
func sliceEdges(reach float64) []float64 {
	const fine, coarse, core = 5e-5, 5e-3, 3.5
	edges := []float64{0}
	for z := 0.0; z < reach; edges = append(edges, z) {
		if z < core {
			z += fine
		} else {
			z += coarse
		}
	}
	return edges
}

// shareInDomain gives the share of the people with some score who are in the domain.
func (s synthetic) shareInDomain() func(z float64) float64 {
	if s.DomainStrata == 0 {
		return func(float64) float64 { return float64(s.DomainClusters) / float64(s.units()) }
	}
	// Given the score z, its stratum part is normal, with mean z sqrt(BetweenStrata) and the rest of the variance.
	top := distuv.UnitNormal.Quantile(float64(s.DomainStrata) / float64(s.Strata))
	slope := math.Sqrt(s.BetweenStrata)
	spread := math.Sqrt(1 - s.BetweenStrata)
	return func(z float64) float64 { return normalBelow((top - slope*z) / spread) }
}
