package dominance

import (
	"context"
	"math"

	"povpipe/internal/stats/random"
)

// likelihoodRatio is the statistic of the 2 by 2 table with counts n F and n (1 - F).
func likelihoodRatio(shareA, shareB, rowsA, rowsB float64) float64 {
	pooled := (rowsA*shareA + rowsB*shareB) / (rowsA + rowsB)
	part := func(share, expected float64) float64 {
		if share <= 0 {
			return 0
		}
		return share * math.Log(share/expected)
	}
	divergence := func(share float64) float64 { return part(share, pooled) + part(1-share, 1-pooled) }
	return max(2*(rowsA*divergence(shareA)+rowsB*divergence(shareB)), 0)
}

func likelihoodRatioTest(ctx context.Context, c *Comparison, key random.Key, out *Outcome) error {
	ratios := make([]float64, len(c.X))
	for k, d := range c.D.Value {
		if d != 0 {
			ratios[k] = math.Copysign(
				likelihoodRatio(c.CurveA.Value[k], c.CurveB.Value[k], float64(c.A.Domain.Len()), float64(c.B.Domain.Len())),
				d,
			)
		}
	}
	out.Ranges = c.sampleRanges()
	for row, sign := range signs {
		whole := testOn(ratios, sign, 0, len(ratios)-1)
		p := 1.0
		var err error
		if whole.statistic > 0 {
			p, err = c.tiltedP(ctx, key, out, whole)
			if err != nil || out.Undefined {
				return err
			}
		}
		out.set(row, whole.statistic, p)
		widest := whole
		found := out.Hypotheses[row].Rejects(c.Alpha)
		if !found && !c.SkipRanges {
			widest, found, err = c.widestRejection(ctx, key, ratios, sign)
			if err != nil {
				return err
			}
		}
		if found {
			out.Ranges = append(out.Ranges, Range{"test", above(sign), c.X[widest.from], c.X[widest.to]})
		}
	}
	return nil
}

// testOn is the test on points from to to. Its statistic is 0 unless the sample shows dominance on all of them.
func testOn(ratios []float64, sign float64, from, to int) tiltedTest {
	test := tiltedTest{sign: sign, from: from, to: to, weakest: from}
	for k := from; k <= to; k++ {
		if sign*ratios[k] < sign*ratios[test.weakest] {
			test.weakest = k
		}
	}
	test.statistic = max(sign*ratios[test.weakest], 0)
	return test
}

// widestRejection looks among the ranges on which the ratio stays above a
// threshold, and halves its way to the lowest threshold whose widest range rejects.
func (c *Comparison) widestRejection(
	ctx context.Context,
	key random.Key,
	ratios []float64,
	sign float64,
) (best tiltedTest, found bool, err error) {
	var low, high float64 // roots of thresholds, which are on the scale of t ratios
	for _, ratio := range ratios {
		high = max(high, math.Sqrt(max(sign*ratio, 0)))
	}
	rejects := map[[2]int]bool{}
	for high-low > 0.02 {
		middle := (low + high) / 2
		from, to := c.widestRun(func(k int) bool { return sign*ratios[k] >= middle*middle })
		test := testOn(ratios, sign, from, to)
		rejected, tried := rejects[[2]int{from, to}]
		if !tried {
			test.giveUpAbove = c.Alpha
			p, err := c.tiltedP(ctx, key, &Outcome{Draws: c.Draws}, test)
			if err != nil {
				return best, false, err
			}
			rejected = Hypothesis{PValue: p}.Rejects(c.Alpha)
			rejects[[2]int{from, to}] = rejected
		}
		if rejected {
			best = test
			found = true
			high = middle
		} else {
			low = middle
		}
	}
	return best, found, nil
}

// widestRun needs at least one point that holds.
func (c *Comparison) widestRun(holds func(k int) bool) (from, to int) {
	from, start := -1, 0
	for k := range c.X {
		if !holds(k) {
			start = k + 1
		} else if from < 0 || c.X[k]-c.X[start] > c.X[to]-c.X[from] {
			from = start
			to = k
		}
	}
	return from, to
}
