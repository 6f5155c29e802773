package survey

import (
	"sync"

	"gonum.org/v1/gonum/floats"
)

// column is one function psi of the rows, shared by every point of an estimate.
// Row i contributes u = w psi / W; rows past the first few contribute nothing.
type column struct {
	sample  *Sample
	rows    int
	psi     func(i int) float64
	crowded bool // one of so many that keeping their scores would take a matrix of units by points

	isRegressor bool // of a calibration, so that every curve asks for its covariances with the others

	id         uint64
	scores     func() unitScores
	duals      memo[uint64, []float64] // by design
	products   memo[uint64, float64]   // by column
	moments    func() []float64        // against the calibration variables
	replicated func() [][]float64      // its scores by replicate
	totals     func() []float64        // by unit of the design
}

type unitScores struct {
	score []float64
	gross float64 // the sum of squares before centring, against which rounding is judged
}

func newColumn(s *Sample, rows int, psi func(int) float64) *column {
	c := &column{sample: s, rows: rows, psi: psi, id: nextID()}
	c.scores = sync.OnceValue(func() unitScores {
		totals := c.unitTotals()
		gross := floats.Dot(totals, totals)
		s.Design.score(totals)
		return unitScores{totals, gross}
	})
	c.moments = sync.OnceValue(func() []float64 { return s.Design.calibration().momentsOf(c) })
	c.replicated = sync.OnceValue(c.replicateScores)
	c.totals = sync.OnceValue(c.unitTotals)
	return c
}

func (c *column) design() *Design { return c.sample.Design }

func (c *column) contribution(i int) float64 { return c.sample.W[i] * c.psi(i) / c.sample.Total }

// isWide reports whether a vector over all units costs no more than a few passes over the
// column's own sample. Narrow columns avoid such vectors, so that many small groups stay cheap.
func (c *column) isWide() bool { return !c.crowded && isDense(c.design().Units(), c.sample.Len()) }

// scoresIn lays the column's scores over the units of its own design or of a linked one.
func (c *column) scoresIn(d *Design) []float64 {
	own := c.scores().score
	if d == c.design() {
		return own
	}
	moved := make([]float64, d.Units())
	for u, twin := range d.Twins(c.design()) {
		if twin >= 0 {
			moved[u] = own[twin]
		}
	}
	return moved
}

// dualOn returns lambda for the first rows of s, such that the covariance of the
// column with any contributions u on those rows is the sum of u lambda.
func (c *column) dualOn(s *Sample, rows int) []float64 {
	if c.isWide() {
		return gather(c.duals.get(s.Design.id, func() []float64 {
			dual := append([]float64(nil), c.scoresIn(s.Design)...)
			s.Design.score(dual)
			return dual
		}), s.Unit[:rows])
	}
	dual := make([]float64, rows)
	for _, p := range groupProducts(s, rows, c.sample, c.rows) {
		totals := c.groupTotals(p)
		for i, g := range p.left {
			if g >= 0 {
				dual[i] += p.scale[i] * totals[g]
			}
		}
	}
	return dual
}

func (c *column) groupTotals(p groupProduct) []float64 {
	totals := make([]float64, p.groups)
	for i, g := range p.right {
		if g >= 0 {
			totals[g] += c.contribution(i)
		}
	}
	return totals
}

// covariance is the design covariance of two columns.
func (c *column) covariance(other *column) float64 {
	switch {
	case !c.design().covariesWith(other.design()):
		return 0
	case c.isWide() && other.isWide():
		return c.products.get(other.id, func() float64 {
			return floats.Dot(c.scores().score, other.scoresIn(c.design()))
		})
	case c.isWide():
		c, other = other, c
	}
	if c.isRegressor && other.isRegressor {
		return c.products.get(other.id, func() float64 { return c.covarianceOnOwnRows(other) })
	}
	return c.covarianceOnOwnRows(other)
}

func (c *column) covarianceOnOwnRows(other *column) float64 {
	if c.sample == other.sample && !other.isWide() {
		return c.design().onFootprint(c.sample.footprint(), c.footprintTotals(), other.footprintTotals())
	}
	var sum float64
	for i, lambda := range other.dualOn(c.sample, c.rows) {
		sum += c.contribution(i) * lambda
	}
	return sum
}

func (c *column) gross() float64 {
	if c.isWide() {
		return c.scores().gross
	}
	totals := c.footprintTotals()
	return floats.Dot(totals, totals)
}

// unitTotals sums the contributions in each of the design's units.
func (c *column) unitTotals() []float64 {
	s := c.sample
	rows := c.rows
	psi := c.psi
	totals := make([]float64, s.Design.Units())
	// The scattered additions get a loop of their own, so that many can wait for memory at once.
	var block [256]float64
	for from := 0; from < rows; from += len(block) {
		units := s.Unit[from:min(from+len(block), rows)]
		for i := range units {
			block[i] = s.W[from+i] * psi(from+i)
		}
		for i, u := range units {
			totals[u] += block[i]
		}
	}
	floats.Scale(1/s.Total, totals)
	return totals
}
