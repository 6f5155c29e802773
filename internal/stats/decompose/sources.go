package decompose

import (
	"cmp"
	"context"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
)

// ranking is the values of a sample's rows, and the order in which they ascend.
type ranking struct {
	values []float64
	order  []int32
}

// rankingsBy ranks the rows of each imputation by a named variable.
func rankingsBy(name string, domain survey.Domain) []ranking {
	var all []ranking
	for _, s := range domain {
		r := ranking{s.Numbers(name), survey.Sequence(s.Len())}
		slices.SortFunc(r.order, func(i, j int32) int {
			return cmp.Or(cmp.Compare(r.values[i], r.values[j]), cmp.Compare(i, j))
		})
		all = append(all, r)
	}
	return all
}

// concentration is 2 cov(x, F), where F is the mid-rank in a ranking. That is half the mean over all pairs
// of rows of the difference in x, signed by which ranks higher, so a row's influence is its own mean over the pairs.
func concentration(s *survey.Sample, x []float64, by ranking) survey.Estimate {
	// Measured from a typical row, so that a constant source has no concentration at all.
	origin := x[len(x)/2]
	var whole float64
	for i, w := range s.W {
		whole += w * (x[i] - origin)
	}
	pairs := make([]float64, len(x))
	var weightBelow, sumBelow float64
	for rest := by.order; len(rest) > 0; {
		var weight, sum float64
		tied := 0
		for ; tied < len(rest) && by.values[rest[tied]] == by.values[rest[0]]; tied++ {
			i := rest[tied]
			weight += s.W[i]
			sum += s.W[i] * (x[i] - origin)
		}
		for _, i := range rest[:tied] {
			pairs[i] = ((x[i]-origin)*(2*weightBelow+weight-s.Total) - (2*sumBelow + sum - whole)) / s.Total
		}
		weightBelow += weight
		sumBelow += sum
		rest = rest[tied:]
	}
	twice := s.Expect(func(i int) float64 { return pairs[i] })
	return twice.WithValue([]float64{twice.Value[0] / 2})
}

func ratio(a, b survey.Estimate) survey.Estimate {
	if b.Value[0] == 0 {
		return survey.Undefined(1, note.SourceConstant.With())
	}
	return a.Div(b)
}

// LermanYitzhaki splits the Gini index among sources: variables of the domain that sum to welfare.
func LermanYitzhaki(ctx context.Context, g measure.Group, sources []string) ([]Term, error) {
	rankings := make([][]ranking, len(sources))
	for k, source := range sources {
		rankings[k] = rankingsBy(source, g.Domain)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	// A fitted tail has no sources.
	var caution note.List
	if g.Domain[0].Traits.HasParetoTail {
		g.Domain = g.Domain.WithoutParetoTail()
		caution = note.TailNotBySource.With()
	}
	return assess(ctx, []measure.Group{g}, func(whole []measure.Subject) []formula {
		s := whole[0]
		total := gini.Estimate(s)
		overall := mean.Estimate(s)
		formulas := []formula{part("total", Whole, total.Noting(caution))}
		byWelfare := ranking{s.Y, survey.Sequence(s.Len())}
		for k := range sources {
			own := inImputation(rankings[k], s.Sample)
			average := total
			withWelfare := total
			withItself := total
			if !isUndefined(total) {
				average = s.MeanOf(own.values)
				withWelfare = concentration(s.Sample, own.values, byWelfare)
				withItself = concentration(s.Sample, own.values, own)
			}
			contribution := withWelfare.Div(overall).Noting(caution)
			share := average.Div(overall)
			formulas = append(
				formulas,
				part("contribution", k, contribution),
				detail("welfare_share", k, share),
				detail("gini", k, ratio(withItself, average)),
				detail("gini_correlation", k, ratio(withWelfare, withItself)),
				detail(
					"concentration",
					k,
					ratio(withWelfare, average),
				),
				detail("elasticity", k, contribution.Div(total).Sub(share)),
			)
		}
		return formulas
	})
}
