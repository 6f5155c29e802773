package simulate

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
)

// Design says how synthetic samples are drawn. Under any design, welfare among
// people has exactly the stated distribution.
//
// A household's rank comes from a standard normal score with three parts: one that
// lies in its stratum's slice of a normal, one that its cluster shares, and its own.
type Design struct {
	Rows           int
	Strata         int     // at least 1
	Clusters       int     // in each stratum; 0 if rows are drawn one by one
	BetweenStrata  float64 // the stratum part's share of the score's variance
	Intracluster   float64 // the cluster part's share of the rest
	OversamplePoor float64 // how many times likelier a household is to be drawn if its own part is below 0
	HouseholdSize  float64 // the mean of 1 + a Poisson count

	Kept        float64 // the share of units that are in both samples
	Correlation float64 // of a kept unit's cluster and own parts
	Matched     bool    // the samples are two variables of one wave

	// At most one of these is set. With neither, results are about everyone.
	DomainStrata   int // the domain is so many strata, from the poorest
	DomainClusters int // the domain is so many clusters of each sample, picked at random

	HasParetoTail [2]bool // the intervals of a, and of b, allow for one
}

// Synthetic draws from two distributions under a design.
func Synthetic(a, b Distribution, design Design) Population {
	return synthetic{design, [2]Distribution{a, b}}
}

type synthetic struct {
	Design
	sides [2]Distribution
}

func (s synthetic) matched() bool { return s.Matched }

// household is what a row keeps from one wave to the next. Its class picks the part of a mixture.
type household struct{ stratumPart, ownPart, class, weight, persons float64 }

func (s synthetic) units() int {
	if s.Clusters > 0 {
		return s.Strata * s.Clusters
	}
	return s.Rows
}

// isKept spreads the kept units evenly, and so over the strata.
func (s synthetic) isKept(unit int32) bool {
	const slack = 1e-9
	return math.Floor(float64(unit+1)*s.Kept+slack) > math.Floor(float64(unit)*s.Kept+slack)
}

// start is where the i-th of some nearly equal parts of a total begins.
func start(i, parts, total int) int { return i * total / parts }

func (s synthetic) draw(stream *random.Stream) [2]wave {
	units := s.units()
	stratum := make([]int32, units)
	unit := make([]int32, s.Rows)
	var waves [2]wave
	for side := range waves {
		waves[side] = wave{
			stratum:      stratum,
			unit:         unit,
			weight:       make([]float64, s.Rows),
			clustered:    s.Clusters > 0,
			sharedStrata: s.Strata,
			views:        []view{newView(s.Rows, survey.Traits{HasParetoTail: s.HasParetoTail[side]})},
		}
		if s.Kept > 0 {
			waves[side].returns = s.isKept
		}
	}
	onStratum := math.Sqrt(s.BetweenStrata)
	onCluster := math.Sqrt((1 - s.BetweenStrata) * s.Intracluster)
	onOwn := math.Sqrt((1 - s.BetweenStrata) * (1 - s.Intracluster))
	fresh := math.Sqrt(1 - s.Correlation*s.Correlation)
	later := func(part float64) float64 { return s.Correlation*part + fresh*stream.NormFloat64() }
	for h := range s.Strata {
		from := start(h, s.Strata, units)
		to := start(h+1, s.Strata, units)
		// Every stratum holds the same number of people, whatever the number of its rows.
		weight := float64(s.Rows) / float64(s.Strata*(start(to, units, s.Rows)-start(from, units, s.Rows)))
		for u := from; u < to; u++ {
			stratum[u] = int32(h)
			kept := s.isKept(int32(u))
			clusterParts := [2]float64{stream.NormFloat64(), stream.NormFloat64()}
			if kept {
				clusterParts[1] = later(clusterParts[0])
			}
			for row := start(u, units, s.Rows); row < start(u+1, units, s.Rows); row++ {
				unit[row] = int32(u)
				var home household
				for side, w := range waves {
					if side == 1 && kept {
						home.ownPart = later(home.ownPart)
					} else {
						home = s.household(stream, h)
					}
					w.weight[row] = weight * home.weight
					w.views[0].persons[row] = home.persons
					w.views[0].welfare[row] = s.sides[side].at(
						home.class,
						onStratum*home.stratumPart+onCluster*clusterParts[side]+onOwn*home.ownPart,
					)
				}
			}
		}
	}
	waves[0].inDomain = s.drawDomain(stream, waves[0])
	waves[1].inDomain = waves[0].inDomain
	if s.Kept == 0 {
		waves[1].inDomain = s.drawDomain(stream, waves[1])
	}
	return waves
}

func (s synthetic) household(stream *random.Stream, stratum int) household {
	home := household{ownPart: stream.NormFloat64(), class: stream.Float64(), weight: 1, persons: 1}
	if s.BetweenStrata > 0 {
		const edge = 1e-15
		home.stratumPart = distuv.UnitNormal.Quantile(
			min(max((float64(stratum)+stream.Float64())/float64(s.Strata), edge), 1-edge),
		)
	}
	if s.OversamplePoor != 1 {
		chance := 1 / (1 + s.OversamplePoor)
		home.ownPart = math.Abs(home.ownPart)
		if stream.Float64() >= chance {
			home.ownPart = -home.ownPart
			chance = 1 - chance
		}
		home.weight = 0.5 / chance
	}
	if s.HouseholdSize > 1 {
		home.persons += distuv.Poisson{Lambda: s.HouseholdSize - 1, Src: stream}.Rand()
	}
	return home
}

// drawDomain says which rows of a sample are in the domain. It is nil where that is everyone.
func (s synthetic) drawDomain(stream *random.Stream, w wave) []bool {
	if s.DomainStrata == 0 && s.DomainClusters == 0 {
		return nil
	}
	inDomain := make([]bool, len(w.stratum))
	wanted := s.DomainClusters
	for u, h := range w.stratum {
		if int(h) < s.DomainStrata {
			inDomain[u] = true
		} else if stream.IntN(len(w.stratum)-u) < wanted {
			inDomain[u] = true
			wanted--
		}
	}
	return gather(inDomain, w.unit)
}
