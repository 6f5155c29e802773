package dominance

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/base/note"
	"povpipe/internal/base/parallel"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
)

// tiltedTest is a claim of first-order dominance on some grid points, to be judged by Chen and Duclos's bootstrap.
type tiltedTest struct {
	sign        float64
	from, to    int
	weakest     int // where the statistic takes its minimum
	statistic   float64
	studentised bool    // the statistic is min t, not the likelihood ratio
	giveUpAbove float64 // if positive, the draws stop once the p-value is sure to be larger
}

// tilted is the two samples, reweighted so that their headcounts meet at the weakest point.
// That is the distribution nearest to the data under which dominance just fails.
type tilted struct {
	tiltedTest
	samples [2]*survey.Sample
	x       []float64 // the points from from to to
	cuts    [2][]int32
	strict  bool
}

// verdictOfDraw says whether a draw's statistic reaches the observed one.
type verdictOfDraw func(stream *random.Stream) (reaches, defined bool)

func (c *Comparison) tiltedP(ctx context.Context, key random.Key, out *Outcome, test tiltedTest) (float64, error) {
	t, ok := c.tilt(test)
	if !ok {
		out.warn(note.CannotTilt.With())
		if stdError := c.D.Pick([]int32{int32(test.weakest)}).StdErrors()[0]; stdError > 0 {
			return distuv.UnitNormal.CDF(-test.sign * c.D.Value[test.weakest] / stdError), nil
		}
		return 1, nil
	}
	var newDraw func() verdictOfDraw
	if c.Method == TwoStage {
		a, b := t.samples[0], t.samples[1]
		if a.Design == b.Design && shareUnits(a, b) || slices.ContainsFunc(a.Design.Twins(b.Design), func(twin int32) bool {
			return twin >= 0
		}) {
			return 0, &Refusal{
				Reason: "the two-stage draw needs independent samples, and these share units",
				Remedy: "use `method: bootstrap`",
			}
		}
		newDraw = t.twoStage()
	} else {
		newDraw = t.raoWu(out)
	}
	var reached, failed atomic.Int64
	err := parallel.ForWorkers(ctx, c.Draws, func() func(int) {
		stream, judge := key.Stream(), newDraw()
		return func(draw int) {
			if test.giveUpAbove > 0 && float64(reached.Load()) > test.giveUpAbove*float64(c.Draws+1) {
				return
			}
			stream.Start(draw)
			if reaches, defined := judge(stream); !defined {
				failed.Add(1)
			} else if reaches {
				reached.Add(1)
			}
		}
	})
	out.noteFailures(int(failed.Load()))
	return float64(1+reached.Load()) / float64(int64(c.Draws)-failed.Load()+1), err
}

func shareUnits(a, b *survey.Sample) bool {
	inA := make([]bool, a.Design.Units())
	for _, u := range a.Unit {
		inA[u] = true
	}
	return slices.ContainsFunc(b.Unit, func(u int32) bool { return inA[u] })
}

// tilt is equations (11) and (12) of Chen and Duclos.
func (c *Comparison) tilt(test tiltedTest) (t *tilted, ok bool) {
	t = &tilted{tiltedTest: test, x: c.X[test.from : test.to+1], strict: c.A.Subject().Strict}
	t.weakest -= test.from
	shares := [2]float64{c.CurveA.Value[test.weakest], c.CurveB.Value[test.weakest]}
	rowsA := float64(c.A.Domain.Len())
	rowsB := float64(c.B.Domain.Len())
	pooled := (rowsA*shares[0] + rowsB*shares[1]) / (rowsA + rowsB)
	for side, g := range c.groups() {
		s := g.Domain[0]
		t.cuts[side] = s.Cuts(t.x, t.strict)
		cut := int(t.cuts[side][t.weakest])
		if cut == 0 || cut == s.Len() {
			return nil, false
		}
		weights := make([]float64, s.Len())
		for i, w := range s.W {
			if i < cut {
				weights[i] = w * pooled / shares[side]
			} else {
				weights[i] = w * (1 - pooled) / (1 - shares[side])
			}
		}
		t.samples[side] = survey.SortedSample(s.Design, s.ErrorMethod, s.Y, weights, s.Row)
	}
	return t, true
}

// reachesAt compares a draw's statistic at one point with the observed minimum.
func (t *tilted) reachesAt(shareA, shareB, stdError float64) bool {
	gap := t.sign * (shareB - shareA)
	if t.studentised {
		return gap > 0 && gap >= t.statistic*stdError
	}
	return gap > 0 &&
		likelihoodRatio(shareA, shareB, float64(t.samples[0].Len()), float64(t.samples[1].Len())) >= t.statistic
}

// difference is b's distribution function less a's at the points.
func (t *tilted) difference(a, b *survey.Sample, x []float64) *survey.Result {
	at := survey.Constant(x...)
	return survey.Linearised(b.Shortfall(at, 0, t.strict).Sub(a.Shortfall(at, 0, t.strict)), a.Design, b.Design)
}

// raoWu resamples units under the design. A stratum of two clusters keeps only one in a draw,
// which leaves no variance to estimate, so t uses the standard errors of the tilted samples.
func (t *tilted) raoWu(out *Outcome) func() verdictOfDraw {
	resampler := survey.NewResampler(t.samples[:])
	out.noteOrphans(resampler)
	stdErrors := make([]float64, len(t.x))
	if t.studentised {
		stdErrors = t.difference(t.samples[0], t.samples[1], t.x).StdErrors()
	}
	var totals [2]unitTotals
	for side, s := range t.samples {
		totals[side] = newUnitTotals(s, resampler.Slots[side], int(t.cuts[side][t.weakest]))
	}
	return func() verdictOfDraw {
		multipliers := make([]float32, resampler.Units)
		return func(stream *random.Stream) (reaches, defined bool) {
			resampler.Draw(stream, multipliers)
			belowA, allA := totals[0].under(multipliers)
			belowB, allB := totals[1].under(multipliers)
			if !(allA > 0 && allB > 0) {
				return false, false
			}
			// Most draws fall short at the weakest point, which is known without visiting the rows.
			if !t.reachesAt(belowA/allA, belowB/allB, stdErrors[t.weakest]) {
				return false, true
			}
			var below [2]float64
			var row [2]int32
			for k := range t.x {
				for side, s := range t.samples {
					for ; row[side] < t.cuts[side][k]; row[side]++ {
						below[side] += s.W[row[side]] * float64(multipliers[resampler.Slots[side][row[side]]])
					}
				}
				if !t.reachesAt(math.Min(below[0]/allA, 1), math.Min(below[1]/allB, 1), stdErrors[k]) {
					return false, true
				}
			}
			return true, true
		}
	}
}

// unitTotals is each unit's weight in a sample, in all and up to a cut.
type unitTotals struct {
	first      int32
	below, all []float64
}

func newUnitTotals(s *survey.Sample, slots []int32, cut int) unitTotals {
	first := slices.Min(slots)
	size := slices.Max(slots) - first + 1
	totals := unitTotals{first, make([]float64, size), make([]float64, size)}
	for i, slot := range slots {
		totals.all[slot-first] += s.W[i]
		if i < cut {
			totals.below[slot-first] += s.W[i]
		}
	}
	return totals
}

func (u unitTotals) under(multipliers []float32) (below, all float64) {
	for i, m := range multipliers[u.first:][:len(u.all)] {
		below += u.below[i] * float64(m)
		all += u.all[i] * float64(m)
	}
	return below, all
}
