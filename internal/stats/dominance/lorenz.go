package dominance

import (
	"math"

	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/vector"
)

// lorenzCurves is reweightedCurves for the two Lorenz curves, whose default test is the bootstrap.
func (c *Comparison) lorenzCurves(samples []*survey.Sample, resampler *survey.Resampler) drawnCurves {
	a := c.newLorenzCurve(samples[0], resampler.Slots[0])
	b := c.newLorenzCurve(samples[1], resampler.Slots[1])
	relative := c.Curve.Name == "lorenz"
	return func(multipliers []float32, _ *random.Stream) ([]float64, []float64) {
		return a(multipliers, relative), b(multipliers, relative)
	}
}

// lorenzDraw sums the sorted rows a block at a time, and then looks inside only the blocks that hold a grid point.
type lorenzDraw struct {
	sample *survey.Sample
	shares []float64
	slots  []int32
	inRow  bool // each row has its own multiplier, and they follow one another

	gathered       []float32
	people, income []float64 // before each block
	values         []float64
}

const lorenzBlock = vector.Block

func newLorenzDraw(s *survey.Sample, slots []int32, shares []float64) *lorenzDraw {
	blocks := s.Len()/lorenzBlock + 1
	l := &lorenzDraw{sample: s, shares: shares, slots: slots, inRow: true,
		people: make([]float64, blocks), income: make([]float64, blocks), values: make([]float64, len(shares))}
	for i, slot := range slots {
		l.inRow = l.inRow && slot == slots[0]+int32(i)
	}
	if !l.inRow {
		l.gathered = make([]float32, s.Len())
	}
	return l
}

func (l *lorenzDraw) curve(multipliers []float32, relative bool) []float64 {
	y := l.sample.Y
	w := l.sample.W
	m := l.gathered
	if l.inRow {
		m = multipliers[l.slots[0]:][:len(y)]
	} else {
		for i, slot := range l.slots {
			m[i] = multipliers[slot]
		}
	}
	whole := len(l.people) - 1
	vector.SumBlocks(y[:whole*lorenzBlock], w, m, l.people, l.income)
	population := l.people[whole]
	total := l.income[whole]
	for i := whole * lorenzBlock; i < len(y); i++ {
		weight := w[i] * float64(m[i])
		population += weight
		total += weight * y[i]
	}
	scale := 1 / population
	if relative {
		scale = 1 / total
	}
	if !(population > 0 && scale > 0) || math.IsInf(scale, 0) {
		scale = math.NaN()
	}
	var people, income float64 // before row i
	i, block := 0, 0
	for k, p := range l.shares {
		target := p * population
		for block < whole && l.people[block+1] < target {
			block++
		}
		if i < block*lorenzBlock {
			i = block * lorenzBlock
			people = l.people[block]
			income = l.income[block]
		}
		for ; i < len(y)-1; i++ {
			weight := w[i] * float64(m[i])
			if people+weight >= target {
				break
			}
			people += weight
			income += weight * y[i]
		}
		l.values[k] = (income + (target-people)*y[i]) * scale
	}
	return l.values
}
