package survey

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
)

// TailShare is the part of a single estimate's variance that its ten richest rows would give on their own.
// It is 0 under replicate weights, where rows have no influence, and for under 100 rows, of which ten are no tail.
func (r *Result) TailShare() float64 {
	const richest, fewestRows = 10, 100
	var samples []*Sample
	var contributions [][richest]float64
	feelsTail := false
	for _, t := range r.terms {
		c, ok := t.shape.(*column)
		if !ok || c.sample.Len() < fewestRows {
			continue
		}
		// A column that stops short of the top, as a headcount's does, is the same however rich the richest are.
		feelsTail = feelsTail || c.rows == c.sample.Len() && c != c.sample.ones() && t.load[0] != 0
		at := slices.Index(samples, c.sample)
		if at < 0 {
			at = len(samples)
			samples = append(samples, c.sample)
			contributions = append(contributions, [richest]float64{})
		}
		first := c.sample.Len() - richest
		for i := first; i < c.rows; i++ {
			contributions[at][i-first] += t.load[0] * c.contribution(i)
		}
	}
	var squares float64
	for i := range contributions {
		squares += floats.Dot(contributions[i][:], contributions[i][:])
	}
	if stdError := r.StdErrors()[0]; stdError > 0 && feelsTail {
		return min(squares/stdError/stdError, 1)
	}
	return 0
}

// With fewer clusters in a group, or degrees of freedom in a wave, simulated tests
// and intervals begin to miss their level.
const FewestUnits, FewestDF = 30, 25

// IntervalCaution says if so few rows or clusters drive an estimate of the domain that its interval tends to miss.
func (r *Result) IntervalCaution(domain Domain) note.List {
	if caution := domain.TakeAllCaution(); caution != nil {
		return caution
	}
	if !(r.linearErrors()[0] > 0) {
		return nil
	}
	// Robust intervals already allow for few clusters.
	if d := domain.Design(); !r.IsRobust() && d.Clustered && d.Replicates == nil && domain.Len() > 0 {
		if units := domain[0].UnitsUpTo(domain.Len(), FewestUnits); units < FewestUnits {
			return note.FewClusters.With(words.Count(units, "cluster"))
		} else if d.DF() < FewestDF {
			return note.FewDegreesOfFreedom.With(words.Count(d.DF(), "degree"))
		}
	}
	return r.TailCaution()
}

// TailCaution is the part of IntervalCaution that needs no domain. Its thresholds come from simulations.
func (r *Result) TailCaution() note.List {
	mostShare := 0.4
	if r.IsRobust() {
		mostShare = 0.8 // the interval allows for skewness, which is all that an ordinary tail needs
	}
	if share := r.TailShare(); share > mostShare && r.tail == nil {
		return note.RichestRowsDominate.With(fmt.Sprintf("%.0f", 100*share))
	}
	return nil
}
