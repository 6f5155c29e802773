package simulate

import (
	"slices"
	"strconv"

	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
)

// Population is two distributions, a and b, and a way to draw samples of them.
type Population interface {
	draw(stream *random.Stream) [2]wave
	// whole is everyone on one side. Where that takes an
	// approximation, it reaches as far into the tails as asked.
	whole(side int, reach float64) people
	// matched reports whether a and b are two variables of the same rows.
	matched() bool
}

// people is one side of a population or of a sample, in each view. Lines come from everyone, and
// results are about the domain. The two are the same where a study names no domain.
type people struct{ everyone, domain []*survey.Sample }

// wave is one drawn sample.
type wave struct {
	stratum   []int32   // by unit
	unit      []int32   // by row
	weight    []float64 // by row
	views     []view
	clustered bool
	inDomain  []bool // by row; nil for everyone

	// A unit or stratum that is in both waves has the same number in each.
	returns      func(unit int32) bool // nil for independent waves
	sharedStrata int
}

// view is the rows' welfare in some units: as it is, or over a column of lines. persons is 0 where it has none.
type view struct {
	welfare, persons []float64
	traits           survey.Traits
}

func newView(rows int, traits survey.Traits) view {
	return view{make([]float64, rows), make([]float64, rows), traits}
}

// Ignored is the parts of a design that the analysis is not told of.
type Ignored struct{ Strata, Clusters, Weights, Panel bool }

// samples hands the wave to the estimators, as a source's design would.
func (w wave) samples(label string, ignored Ignored, method survey.ErrorMethod) []*survey.Sample {
	layout := survey.Layout{Wave: label, Weight: w.weight, Unit: w.unit, Stratum: w.stratum, Clustered: w.clustered}
	if ignored.Weights {
		layout.Weight = slices.Repeat([]float64{1}, len(w.weight))
	}
	if ignored.Clusters && w.clustered {
		layout.Unit = survey.Sequence(len(w.unit))
		layout.Stratum = gather(w.stratum, w.unit)
		layout.Clustered = false
	}
	if ignored.Strata {
		layout.Stratum = make([]int32, len(layout.Stratum))
	}
	if w.returns != nil && !ignored.Panel && layout.Clustered == w.clustered {
		key := func(number int32, shared bool) string {
			if shared {
				return strconv.Itoa(int(number))
			}
			return label + strconv.Itoa(int(number))
		}
		layout.Panel = "simulated"
		layout.UnitKey = func(u int32) string { return key(u, w.returns(u)) }
		layout.StratumKey = func(h int32) string { return key(h, int(h) < w.sharedStrata) }
	}
	design := survey.NewDesign(layout)
	samples := make([]*survey.Sample, len(w.views))
	for i, v := range w.views {
		weights := make([]float64, len(v.persons))
		for row, persons := range v.persons {
			weights[row] = persons * layout.Weight[row]
		}
		samples[i] = survey.NewSample(design, method, v.welfare, weights)
		samples[i].Traits = v.traits
	}
	return samples
}

// people is samples, with the domain's part of each.
func (w wave) people(label string, ignored Ignored, method survey.ErrorMethod) people {
	everyone := w.samples(label, ignored, method)
	if w.inDomain == nil {
		return people{everyone, everyone}
	}
	groupOf := make([]int32, len(w.inDomain))
	for row, isIn := range w.inDomain {
		if !isIn {
			groupOf[row] = -1
		}
	}
	found := people{everyone: everyone}
	for _, s := range everyone {
		found.domain = append(found.domain, s.Partition(groupOf, 1)[0])
	}
	return found
}

func gather[T any](values []T, at []int32) []T {
	gathered := make([]T, len(at))
	for i, index := range at {
		gathered[i] = values[index]
	}
	return gathered
}
