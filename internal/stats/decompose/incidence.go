package decompose

import (
	"context"
	"math"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
)

// growth is the compound rate for each of some periods that takes a to b.
func growth(a, b survey.Estimate, periods float64) survey.Estimate {
	rate := survey.Combine(a, b, func(from, to float64) (float64, float64, float64) {
		if from <= 0 || to < 0 {
			return math.NaN(), 0, 0
		}
		ratio := to / from
		slope := math.Pow(ratio, 1/periods-1) / periods
		return math.Pow(ratio, 1/periods) - 1, -slope * ratio / from, slope / from
	})
	return rate.Within(-1, math.Inf(1))
}

// GrowthIncidence is the growth of each quantile from a to b, for each of some periods. The shares must ascend.
func GrowthIncidence(
	ctx context.Context,
	a, b measure.Group,
	shares []float64,
	periods float64,
) (*survey.Result, error) {
	results, err := measure.AssessTogether(ctx, []measure.Group{a, b}, func(sides []measure.Subject) []survey.Estimate {
		return []survey.Estimate{
			growth(quantiles.Estimate(sides[0], shares), quantiles.Estimate(sides[1], shares), periods),
		}
	})
	if err != nil {
		return nil, err
	}
	return results[0], nil
}

// BottomGrowth splits the growth in the mean of the poorest share into that of everyone's mean, and a premium.
func BottomGrowth(ctx context.Context, a, b measure.Group, share, periods float64) ([]Term, error) {
	return assess(ctx, []measure.Group{a, b}, func(sides []measure.Subject) []formula {
		below := func(p float64) survey.Estimate {
			rate := growth(
				generalizedLorenz.Estimate(sides[0], []float64{p}),
				generalizedLorenz.Estimate(sides[1], []float64{p}),
				periods,
			)
			if isUndefined(rate) && len(rate.Notes) == 0 {
				return rate.Noting(note.NoGrowthRate.With())
			}
			return rate
		}
		bottom, everyone := below(share), below(1)
		return []formula{
			part("total", Whole, bottom),
			part("mean_growth", Whole, everyone),
			part("premium", Whole, bottom.Sub(everyone)),
		}
	})
}
