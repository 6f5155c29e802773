// Package survey holds the statistics that every result shares. A Design says how
// rows were drawn; a Sample is a domain's welfare, sorted once; an Estimate is a
// vector of values that carries its influence through arithmetic by the chain
// rule; and a Result turns that influence into design-based covariances.
package survey

import (
	"math"
	"sync"
)

// Lonely is the rule for a stratum with one unit.
type Lonely int

const (
	LonelyCenter    Lonely = iota // its score is measured from zero
	LonelyCertainty               // it adds no variance
	LonelyAverage                 // it adds the average of the other strata
)

// Layout describes how the rows of one wave were drawn.
type Layout struct {
	Wave      string    // names the wave among all those of a run
	Panel     string    // layouts with the same non-empty Panel share units whose keys are equal
	Weight    []float64 // by row
	Unit      []int32   // by row, numbered from 0 without gaps; -1 for a weightless row that belongs to none
	Stratum   []int32   // by unit, numbered from 0 without gaps
	Clustered bool      // false if every unit is one row
	Fraction  []float64 // by stratum, the sampling fraction; nil for none
	Lonely    Lonely

	// UnitKey and StratumKey give the codes that match across waves. Only a panel needs them.
	UnitKey, StratumKey func(int32) string

	Imputation  int // from 1 where the wave is multiply imputed, else 0
	Replicates  *Replicates
	Calibration []Auxiliary
}

// Design is a Layout ready to turn unit totals t into scores,
// e = Factor (t - centre * the stratum's sum of t).
type Design struct {
	Layout
	Size   []int32   // units in each stratum
	Factor []float64 // by stratum: sqrt((1 - f) n / (n - 1)), or what the lonely rule says

	centre      []float64 // by stratum: 1/n, or 0 for a lonely unit
	id          uint64
	links       memo[uint64, *link]
	calibration func() *calibration
}

// NewDesign prepares a layout.
func NewDesign(layout Layout) *Design {
	d := &Design{Layout: layout, id: nextID()}
	for _, h := range layout.Stratum {
		for int(h) >= len(d.Size) {
			d.Size = append(d.Size, 0)
		}
		d.Size[h]++
	}
	inflation := 1.0
	if lonely := d.LonelyStrata(); layout.Lonely == LonelyAverage && lonely < len(d.Size) {
		inflation = float64(len(d.Size)) / float64(len(d.Size)-lonely)
	}
	d.Factor, d.centre = make([]float64, len(d.Size)), make([]float64, len(d.Size))
	for h, size := range d.Size {
		unsampled, n := 1.0, float64(size)
		if layout.Fraction != nil {
			unsampled -= layout.Fraction[h]
		}
		switch {
		case size > 1:
			d.Factor[h], d.centre[h] = math.Sqrt(inflation*unsampled*n/(n-1)), 1/n
		case layout.Lonely == LonelyCenter:
			d.Factor[h] = math.Sqrt(unsampled)
		}
	}
	d.calibration = sync.OnceValue(d.newCalibration)
	return d
}

// SimpleDesign is a simple random sample of equally weighted rows.
func SimpleDesign(wave string, rows int) *Design {
	weight := make([]float64, rows)
	for i := range weight {
		weight[i] = 1
	}
	return NewDesign(Layout{Wave: wave, Weight: weight, Unit: Sequence(rows), Stratum: make([]int32, rows)})
}

// Sequence returns 0, 1, ..., n-1.
func Sequence(n int) []int32 {
	sequence := make([]int32, n)
	for i := range sequence {
		sequence[i] = int32(i)
	}
	return sequence
}

// Units counts the clusters, or the rows where there are none.
func (d *Design) Units() int { return len(d.Stratum) }

// Strata counts the strata.
func (d *Design) Strata() int { return len(d.Size) }

// LonelyStrata counts the strata with one unit.
func (d *Design) LonelyStrata() int {
	count := 0
	for _, size := range d.Size {
		if size == 1 {
			count++
		}
	}
	return count
}

// DF is the design's degrees of freedom.
func (d *Design) DF() int {
	if d.Replicates != nil {
		return len(d.Replicates.Weights) - 1
	}
	return d.Units() - d.Strata()
}

// family names the waves whose replicates and imputations vary together.
func (d *Design) family() string {
	if d.Panel != "" {
		return "panel " + d.Panel
	}
	return "wave " + d.Wave
}

// score turns unit totals into unit scores in place. The map is symmetric, so it is its own transpose.
func (d *Design) score(totals []float64) {
	means := make([]float64, d.Strata())
	// Units mostly come stratum by stratum, and a sum kept in a register is much the quicker.
	for u := 0; u < len(totals); {
		h := d.Stratum[u]
		sum := means[h]
		for ; u < len(totals) && d.Stratum[u] == h; u++ {
			sum += totals[u]
		}
		means[h] = sum
	}
	for h := range means {
		means[h] *= d.centre[h]
	}
	for u, h := range d.Stratum {
		totals[u] = d.Factor[h] * (totals[u] - means[h])
	}
}
