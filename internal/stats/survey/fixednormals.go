package survey

import (
	"strconv"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/stats/random"
)

// fixedDraws is how many draws stand behind an interval. At the usual levels no tail is a whole number of them.
const fixedDraws = 2048

// latticeSteps generate a rank-one lattice (Cools, Kuo and Nuyens 2006), whose
// points fill a cube more evenly than chance would.
var latticeSteps = [...]int{1, 182667, 469891, 498753, 110447, 446247, 250185, 118627}

var fixedNormalsByDimension memo[int, []float64]

// fixedNormals gives one dimension of the draws behind every interval. Each dimension holds the same evenly spaced
// normal quantiles in another order, so an interval needs no seed, and that of a single quantile is Woodruff's own.
func fixedNormals(dimension int) []float64 {
	return fixedNormalsByDimension.get(dimension, func() []float64 {
		stream := random.NewKey(0, "fixed normals", strconv.Itoa(dimension)).Stream()
		order := stream.Perm(fixedDraws)
		if dimension < len(latticeSteps) {
			start := order[0]
			for i := range order {
				order[i] = (start + i*latticeSteps[dimension]) % fixedDraws
			}
		}
		normals := make([]float64, fixedDraws)
		for i, rank := range order {
			normals[i] = normalQuantiles()[rank]
		}
		return normals
	})
}

var normalQuantiles = sync.OnceValue(func() []float64 {
	quantiles := make([]float64, fixedDraws)
	for rank := range quantiles {
		quantiles[rank] = distuv.UnitNormal.Quantile((float64(rank) + 0.5) / fixedDraws)
	}
	return quantiles
})
