package survey

import (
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
	Calibration []Variable
}

// Design is a Layout with its variance operator.
type Design struct {
	Layout
	operator
	Size []int32 // units in each stratum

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
	d.operator = newOperator(layout, d.Size)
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
func (d *Design) LonelyStrata() int { return countLonely(d.Size) }

func countLonely(sizes []int32) int {
	count := 0
	for _, size := range sizes {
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
