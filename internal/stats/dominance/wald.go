package dominance

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/base/note"
	"povpipe/internal/base/parallel"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/random"
)

// wald is Wolak's pair of tests. It works in units of standard errors, where V is a correlation matrix.
func wald(ctx context.Context, c *Comparison, key random.Key, out *Outcome) error {
	ratios, ok := c.plainRatios(out)
	if !ok {
		return nil
	}
	covariance := c.D.Covariance()
	if c.isRobust() {
		for k := range ratios {
			ratios[k] = c.D.Value[k] / math.Sqrt(covariance[k][k]) / c.D.Inflation()
		}
	}
	kept, correlation, factor := independentPoints(covariance)
	df := c.df()
	if float64(len(kept)) >= df {
		out.giveUp(note.WaldTooFewUnits.With(len(kept), words.Rounded(df, 3)))
		return nil
	}
	if len(kept) == 0 && slices.ContainsFunc(c.D.Value, func(d float64) bool { return d != 0 }) {
		out.giveUp(note.TestWithoutVariance.With())
		return nil
	}
	if dropped := len(c.X) - len(kept); dropped > 0 {
		out.note(note.WaldPointsDropped.With(words.Count(dropped, "point"), len(c.X)))
	}
	out.warn(c.waldCaution(len(kept)))
	weights, err := chiBarWeights(ctx, key, c.Draws, correlation, factor)
	if err != nil {
		return err
	}
	backwards := slices.Clone(weights)
	slices.Reverse(backwards)
	t := make([]float64, len(kept))
	for row, sign := range [2]float64{1, -1} {
		for i, k := range kept {
			t[i] = sign * ratios[k]
		}
		whitened := slices.Clone(t)
		factor.forward(whitened)
		whole := floats.Dot(whitened, whitened)
		distance, _ := newProjector(correlation).project(t)
		inside := whole - distance
		if inside <= 1e-9*whole {
			inside = 0
		}
		out.set(row, distance, chiBarP(distance, backwards, df, func(j float64) float64 { return df - j + 1 }))
		out.set(row+2, inside, chiBarP(inside, weights, df, func(float64) float64 {
			return df - float64(len(kept)) + 1
		}))
	}
	return nil
}

// independentPoints keeps, in order, each point that those before it do not all but determine.
func independentPoints(covariance [][]float64) (kept []int, correlation [][]float64, factor triangle) {
	const leastUnexplained = 1e-7
	between := func(k, l int) float64 { return covariance[k][l] / math.Sqrt(covariance[k][k]*covariance[l][l]) }
	for k := range covariance {
		row := make([]float64, len(kept)+1)
		for i, l := range append(slices.Clone(kept), k) {
			row[i] = between(k, l)
		}
		if factor.extend(row, leastUnexplained) {
			kept = append(kept, k)
		}
	}
	for _, k := range kept {
		row := make([]float64, len(kept))
		for i, l := range kept {
			row[i] = between(k, l)
		}
		correlation = append(correlation, row)
	}
	return kept, correlation, factor
}

// chiBarWeights gives, for each j, the share of N(0, V) draws whose projection has j positive elements.
func chiBarWeights(
	ctx context.Context,
	key random.Key,
	draws int,
	correlation [][]float64,
	factor triangle,
) ([]float64, error) {
	positives := make([]int, draws)
	err := parallel.ForWorkers(ctx, draws, func() func(int) {
		stream := key.Stream()
		solver := newProjector(correlation)
		normals := make([]float64, len(factor))
		values := make([]float64, len(factor))
		return func(draw int) {
			stream.Start(draw)
			for i, row := range factor {
				normals[i] = stream.NormFloat64()
				values[i] = floats.Dot(row, normals[:i+1])
			}
			_, binding := solver.project(values)
			positives[draw] = len(factor) - binding
		}
	})
	weights := make([]float64, len(factor)+1)
	for _, count := range positives {
		weights[count] += 1 / float64(draws)
	}
	return weights, err
}

// chiBarP is the tail of a mixture in which weights[j] goes with a chi-square on j degrees of freedom.
// If the covariance itself has only v of them, each part is instead Hotelling's, as in Korn and Graubard (1990):
//
//	P(F(j, d) >= statistic d / (j v)), with d = remaining(j)
func chiBarP(statistic float64, weights []float64, v float64, remaining func(j float64) float64) float64 {
	if statistic <= 0 {
		return 1
	}
	var p float64
	for i, weight := range weights[1:] {
		j := float64(i + 1)
		if math.IsInf(v, 1) {
			p += weight * distuv.ChiSquared{K: j}.Survival(statistic)
			continue
		}
		d := remaining(j)
		p += weight * distuv.F{D1: j, D2: d}.Survival(statistic*d/(j*v))
	}
	return min(p, 1)
}

// waldPoints is the default number of points under robust inference: as many as the data can give a covariance for.
func (c *Comparison) waldPoints() int {
	const fewest = 2
	rows, _ := c.rowsUnderTest()
	df := min(c.A.Domain[0].DF(), c.B.Domain[0].DF())
	bearable := min(math.Sqrt(float64(rows)/robustWaldRowsPerCell), df/robustWaldDFPerPoint)
	return max(min(int(bearable), c.Test.DefaultPoints), fewest)
}
