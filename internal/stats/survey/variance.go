package survey

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"povpipe/internal/stats/vector"
)

// influence is an estimate's terms sorted by shape. Every variance and covariance comes from here.
type influence struct {
	points  int
	columns []loaded[*column]
	ramps   []loaded[*ramp]
	free    []freeScores
	unknown []bool // points whose influence is not finite

	placeOfFree map[freeUnit]int
	lacksStrata bool // every stratum that it touches is lonely, and is to take the average of the others
}

type loaded[S shape] struct {
	shape S
	load  []float64
	first int // the point at which the load starts, in influences that were joined
}

// freeScores are those of one unit outside any design: a replicate, an imputation or an outside error.
type freeScores struct {
	unit   freeUnit
	scores []float64 // by point
}

// freeUnit names such a unit. The zero value is one that nothing else shares.
type freeUnit struct {
	family string
	number int
}

// newInfluence needs ramps that ascend.
func newInfluence(e Estimate, free []freeScores) *influence {
	f := &influence{points: e.Len(), unknown: make([]bool, e.Len())}
	for k, value := range e.Value {
		f.unknown[k] = math.IsNaN(value)
	}
	for _, t := range e.terms {
		load := f.finite(t.load)
		if !slices.ContainsFunc(load, func(x float64) bool { return x != 0 }) {
			continue
		}
		if d := t.shape.design(); d != nil && d.Replicates != nil {
			f.addReplicateScores(term{t.shape, load})
			continue
		}
		switch shape := t.shape.(type) {
		case *column:
			f.columns = append(f.columns, loaded[*column]{shape: shape, load: load})
		case *ramp:
			f.ramps = append(f.ramps, loaded[*ramp]{shape: shape, load: load})
		case outside:
			f.addFree(freeUnit{family: "outside " + string(shape)}, load)
		}
	}
	for _, one := range free {
		f.addFree(one.unit, f.finite(one.scores))
	}
	f.calibrate()
	samples := samplesOf(e.terms)
	for _, t := range f.columns {
		samples = union(samples, t.shape.sample)
	}
	f.averageLonelyStrata(samples)
	return f
}

// addFree adds to the scores of a unit.
func (f *influence) addFree(unit freeUnit, scores []float64) {
	if at, known := f.placeOfFree[unit]; known {
		f.free[at].scores = floats.AddTo(make([]float64, f.points), f.free[at].scores, scores)
		return
	}
	if f.placeOfFree == nil {
		f.placeOfFree = map[freeUnit]int{}
	}
	if unit != (freeUnit{}) {
		f.placeOfFree[unit] = len(f.free)
	}
	f.free = append(f.free, freeScores{unit, scores})
}

// finite sets aside the points at which a load is not finite.
func (f *influence) finite(load []float64) []float64 {
	copied := false
	for k, x := range load {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			if !copied {
				load = slices.Clone(load)
				copied = true
			}
			load[k] = 0
			f.unknown[k] = true
		}
	}
	return load
}

// roundingShare is the part of a sum of squares that may be rounding: a variance below it is zero.
const roundingShare = 1e-12

// variances gives the variance at each point k, or NaN where it is unknown. With V the design's operator,
//
//	variance[k] = sum over terms i and j of load_i[k] load_j[k] V(shape_i, shape_j) + sum of the free scores squared
func (f *influence) variances() []float64 {
	variance := make([]float64, f.points)
	gross := make([]float64, f.points)
	if f.points == 1 && !slices.ContainsFunc(f.columns, func(c loaded[*column]) bool { return !c.shape.isWide() }) {
		variance[0] = f.sumOfSquaredScores()
	} else {
		f.addColumnVariances(variance, gross)
		f.addRampVariances(variance, gross)
	}
	for k := range variance {
		if variance[k] <= roundingShare*gross[k] {
			variance[k] = 0
		}
		for _, one := range f.free {
			variance[k] += one.scores[k] * one.scores[k]
		}
		if f.unknown[k] || math.IsInf(variance[k], 0) {
			variance[k] = math.NaN()
		}
	}
	return variance
}

// sumOfSquaredScores adds scores unit by unit before squaring, so nearly equal things can be compared.
func (f *influence) sumOfSquaredScores() float64 {
	var gross float64
	oneDesign := true
	for _, c := range f.columns {
		gross += c.load[0] * c.load[0] * c.shape.gross()
		oneDesign = oneDesign && c.shape.design() == f.columns[0].shape.design()
	}
	sum := f.squaresAcrossDesigns
	if oneDesign && len(f.columns) > 0 {
		sum = f.squaresInOneDesign
	}
	if total := sum(); !(total <= roundingShare*roundingShare*gross) {
		return total
	}
	return 0
}

// squaresInOneDesign goes a block of units at a time, and so needs no vector over all of them.
func (f *influence) squaresInOneDesign() (sum float64) {
	var store [1024]float64
	for from, units := 0, f.columns[0].shape.design().Units(); from < units; from += len(store) {
		block := store[:min(len(store), units-from)]
		clear(block)
		for _, c := range f.columns {
			vector.AddScaled(block, c.load[0], c.shape.scores().score[from:][:len(block)])
		}
		for _, score := range block {
			sum += score * score
		}
	}
	return sum
}

func (f *influence) squaresAcrossDesigns() (sum float64) {
	var designs []*Design
	var scores [][]float64
	for _, c := range f.columns {
		at := slices.Index(designs, c.shape.design())
		if at < 0 {
			at = len(designs)
			designs = append(designs, c.shape.design())
			scores = append(scores, make([]float64, c.shape.design().Units()))
		}
		floats.AddScaled(scores[at], c.load[0], c.shape.scores().score)
	}
	for i := len(designs) - 1; i >= 0; i-- {
		for j, earlier := range designs[:i] {
			for u, twin := range designs[i].Twins(earlier) {
				if twin >= 0 {
					scores[j][twin] += scores[i][u]
					scores[i][u] = 0
				}
			}
		}
		sum += floats.Dot(scores[i], scores[i])
	}
	return sum
}

func (f *influence) addColumnVariances(variance, gross []float64) {
	spans := make([][2]int, len(f.columns))
	for i, a := range f.columns {
		spans[i] = nonZeroSpan(a.load)
		size := a.shape.gross()
		for k := spans[i][0]; k < spans[i][1]; k++ {
			gross[k] += size * a.load[k] * a.load[k]
		}
		for j, b := range f.columns[:i+1] {
			from := max(spans[i][0], spans[j][0])
			to := min(spans[i][1], spans[j][1])
			if from < to && a.shape.design().covariesWith(b.shape.design()) {
				covariance := a.shape.covariance(b.shape) * timesCounted(i, j)
				for k := from; k < to; k++ {
					variance[k] += covariance * a.load[k] * b.load[k]
				}
			}
		}
	}
}

func nonZeroSpan(load []float64) [2]int {
	from, to := 0, len(load)
	for from < to && load[from] == 0 {
		from++
	}
	for from < to && load[to-1] == 0 {
		to--
	}
	return [2]int{from, to}
}

// timesCounted is how often a pair appears in the square of a sum.
func timesCounted(i, j int) float64 {
	if i == j {
		return 1
	}
	return 2
}

func (f *influence) addRampVariances(variance, gross []float64) {
	add := func(into, product, loadA, loadB []float64, times float64) {
		for k := range into {
			into[k] += times * product[k] * loadA[k] * loadB[k]
		}
	}
	for i, a := range f.ramps {
		for _, c := range f.columns {
			if a.shape.design().covariesWith(c.shape.design()) {
				add(variance, a.shape.covarianceWith(c.shape), a.load, c.load, 2)
			}
		}
		for j, b := range f.ramps[:i+1] {
			if !a.shape.design().covariesWith(b.shape.design()) {
				continue
			}
			product := make([]float64, f.points)
			for n, p := range groupProducts(a.shape.sample, a.shape.rows(), b.shape.sample, b.shape.rows()) {
				pointwiseProduct(a.shape, b.shape, p, product)
				if n == 0 && i == j {
					add(gross, product, a.load, a.load, 1)
				}
			}
			add(variance, product, a.load, b.load, timesCounted(i, j))
		}
	}
}
