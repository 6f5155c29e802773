package survey

import (
	"math"
	"slices"
)

// DF gives the degrees of freedom at each point. Classic inference takes the design's, and robust
// inference those of the result's own units. Either gives way to Rubin's where those are fewer.
func (r *Result) DF() []float64 {
	if r.IsRobust() {
		return slices.Clone(r.errorShape().df)
	}
	return r.withRubin(r.designDF(), r.linearErrors)
}

// TypicalDF is DF at the median point: under imputation, some point of a fine grid is always low by chance.
func (r *Result) TypicalDF() float64 {
	df := r.DF()
	if slices.Min(df) != slices.Max(df) {
		slices.Sort(df)
	}
	return df[len(df)/2]
}

func (r *Result) designDF() float64 {
	if len(r.designs) == 0 {
		return math.Inf(1)
	}
	return float64(degreesOfFreedom(r.designs))
}

// withRubin lowers some degrees of freedom to Rubin's. With b the share of the variance that
// lies between the m imputations of a wave, his are 1 / (sum over waves of b^2 / (m - 1)).
func (r *Result) withRubin(complete float64, stdErrors func() []float64) []float64 {
	df := filled(r.Len(), complete)
	if !slices.ContainsFunc(r.free, func(units freeUnits) bool { return units.between }) {
		return df
	}
	for k, stdError := range stdErrors() {
		var inverse float64
		for _, units := range r.free {
			if !units.between {
				continue
			}
			var share float64
			for _, scores := range units.scores {
				share += scores[k] * scores[k] / (stdError * stdError)
			}
			inverse += share * share / float64(len(units.scores)-1)
		}
		if inverse > 0 {
			df[k] = min(complete, 1/inverse)
		}
	}
	return df
}

// ownFreedom joins the information of the samples behind a result by Welch's rule. If sample j gives the variance v_j,
//
//	df = (sum of v_j)^2 / sum of (v_j^2 / df_j)
//
// and inflation^2 is the mean of theirs, weighted by v_j.
func (r *Result) ownFreedom() (df, inflation float64) {
	samples, variances := r.variancesBySample()
	var total, noise, inflated float64
	for j, s := range samples {
		in := s.information()
		total += variances[j]
		noise += variances[j] * variances[j] / in.df
		inflated += variances[j] * in.inflation * in.inflation
	}
	if !(total > 0) {
		return r.designDF(), 1
	}
	df = total * total / noise
	// Groups in the same clusters bring no new ones, so the sum of their degrees of freedom would count those twice.
	most := 0.0
	for _, s := range samples {
		most = max(most, s.information().df)
	}
	df = min(df, max(most, df*distinctShareOfUnits(samples)))
	return min(df, r.designDF()), math.Sqrt(inflated / total)
}

// variancesBySample gives what each sample would add to the variance on its own. For a curve,
// a path or an estimate without variance, one over its effective size stands in for that.
func (r *Result) variancesBySample() (samples []*Sample, variances []float64) {
	first := r.firstImputation()
	if r.Len() == 1 && !r.IsPerturbed() {
		samples = samplesOf(first.terms)
	}
	if len(samples) == 1 {
		return samples, []float64{1}
	}
	for _, s := range samples {
		own := influence{points: 1, unknown: make([]bool, 1)}
		for _, t := range first.terms {
			if c, isColumn := t.shape.(*column); isColumn && c.sample == s {
				own.columns = append(own.columns, loaded[*column]{shape: c, load: own.finite(t.load)})
			}
		}
		variances = append(variances, own.variances()[0])
	}
	if len(samples) > 0 && slices.Min(variances) > 0 {
		return samples, variances
	}
	samples = slices.DeleteFunc(slices.Clone(r.samples), func(s *Sample) bool { return s.Len() == 0 })
	variances = nil
	for _, s := range samples {
		variances = append(variances, 1/s.information().kishSize)
	}
	return samples, variances
}

// distinctShareOfUnits is the number of units in any of some small samples, over the sum of their numbers of units.
func distinctShareOfUnits(samples []*Sample) float64 {
	const mostUnits = 300
	type unit struct {
		design *Design
		number int32
	}
	seen := map[unit]bool{}
	var designs []*Design
	count := 0
	for _, s := range samples {
		if len(samples) == 1 || s.UnitsUpTo(s.Len(), mostUnits) == mostUnits {
			return 1
		}
		designs = union(designs, s.Design)
		for _, u := range s.footprint().units {
			d, number := earliestTwin(designs, s.Design, u)
			seen[unit{d, number}] = true
			count++
		}
	}
	return float64(len(seen)) / float64(count)
}

// earliestTwin finds a unit in the first of some designs that has it.
func earliestTwin(designs []*Design, d *Design, u int32) (*Design, int32) {
	for _, earlier := range designs[:slices.Index(designs, d)] {
		if twins := d.Twins(earlier); twins != nil && twins[u] >= 0 {
			return earlier, twins[u]
		}
	}
	return d, u
}

// betweenError is the part of the standard error that lies between imputations.
func (r *Result) betweenError(k int) float64 {
	var variance float64
	for _, units := range r.free {
		for _, scores := range units.scores {
			if units.between {
				variance += scores[k] * scores[k]
			}
		}
	}
	return math.Sqrt(variance)
}

// Inflation is the factor by which robust inference widens the standard errors of
// a result with few units. It is 1 under classic.
func (r *Result) Inflation() float64 {
	if !r.IsRobust() {
		return 1
	}
	return r.errorShape().inflation
}
