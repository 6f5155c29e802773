package survey

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// information says how well a sample's own units can estimate a variance.
type information struct {
	df        float64
	inflation float64 // the factor on a standard error that makes its square unbiased
	unsampled float64 // 1 - the sampling fraction, averaged over the weights
	kishSize  float64
}

// manyUnits is where a sample's own degrees of freedom no longer differ in effect from its design's.
const manyUnits = 2000

func (s *Sample) newInformation() information {
	d := s.Design
	in := information{df: float64(d.DF()), inflation: 1, unsampled: 1, kishSize: s.KishSize()}
	if d.Fraction != nil {
		var sampled float64
		for i, u := range s.Unit {
			sampled += s.W[i] * d.Fraction[d.Stratum[u]]
		}
		in.unsampled = max(1-sampled/s.Total, 0)
	}
	df := math.NaN()
	switch {
	case s.Len() < 2:
	case d.Replicates != nil:
		df = s.replicateDF()
	case s.UnitsUpTo(s.Len(), manyUnits) < manyUnits:
		df, in.inflation = s.satterthwaite()
	}
	if df < in.df {
		in.df = max(df, 1)
	}
	return in
}

// satterthwaite finds how the variance estimate of a mean behaves if rows are independent and alike
// (Bell and McCaffrey 2002). Unit u has the share s_u of the weight, and g_u, its sum of squared shares.
// The units' totals of residuals then have the covariance
//
//	C = diag(g) + s v' + v s', with v = s (sum of g) / 2 - g
//
// With P the centring within strata, and A the same times n / (n - 1),
//
//	df = tr(P C)^2 / tr(P C P C) and inflation^2 = (sum of g) / tr(A C)
//
// For m like units these are m - strata and 1 where the sample is whole strata,
// and m - 1 and m / (m - 1) where its units are scattered over them.
func (s *Sample) satterthwaite() (df, inflation float64) {
	d := s.Design
	f := s.footprint()
	share := make([]float64, len(f.units))
	g := make([]float64, len(f.units))
	for i, u := range f.unit {
		w := s.W[i] / s.Total
		share[u] += w
		// A stratum that is taken whole, or a lonely one that counts for nothing, adds no variance.
		if d.factor[f.strata[f.stratum[u]]] > 0 {
			g[u] += w * w
		}
	}
	whole := floats.Sum(g)
	v := func(u int) float64 { return share[u]*whole/2 - g[u] }

	type sums struct{ s, v, g, ss, sv, vv, gg float64 }
	byStratum := make([]sums, len(f.strata))
	for u, h := range f.stratum {
		in := &byStratum[h]
		in.s += share[u]
		in.v += v(u)
		in.g += g[u]
		in.ss += share[u] * share[u]
		in.sv += share[u] * v(u)
		in.vv += v(u) * v(u)
		in.gg += g[u] * g[u]
	}
	var trace, scaledTrace, traceOfSquare, sPs, sPv, vPv float64
	for own, h := range f.strata {
		if d.factor[h] == 0 {
			continue
		}
		in := byStratum[own]
		c := d.centre[h]
		ownTrace := (1-c)*in.g + 2*(in.sv-c*in.s*in.v)
		trace += ownTrace
		scaledTrace += ownTrace / (1 - c)
		traceOfSquare += (1-2*c)*in.gg + c*c*in.g*in.g
		sPs += in.ss - c*in.s*in.s
		sPv += in.sv - c*in.s*in.v
		vPv += in.vv - c*in.v*in.v
	}
	for u, own := range f.stratum {
		in := byStratum[own]
		c := d.centre[f.strata[own]]
		traceOfSquare += 4 * g[u] * (share[u] - c*in.s) * (v(u) - c*in.v)
	}
	traceOfSquare += 2 * (sPv*sPv + sPs*vPv)
	if !(scaledTrace > 0) {
		return math.NaN(), 1
	}
	return trace * trace / traceOfSquare, math.Sqrt(max(whole/scaledTrace, 1))
}

// replicateDF is Satterthwaite's degrees of freedom where only replicates tell of the units. If D holds what each
// replicate adds to each row's share of the weight, they are tr(D D')^2 / tr(D D' D D'). Rows of one cluster
// move together, so a group of m clusters gets about m - 1. Some evenly spaced rows are enough to see that.
func (s *Sample) replicateDF() float64 {
	const mostRows = 256
	replicates := s.Design.Replicates
	places := Spaced(s.Len(), mostRows)
	changes := make([][]float64, len(places)) // by row, then by replicate
	meanChange := make([]float64, len(replicates.Weights))
	var total float64
	for i, place := range places {
		row := s.Row[place]
		changes[i] = make([]float64, len(replicates.Weights))
		for r, weights := range replicates.Weights {
			changes[i][r] = math.Sqrt(replicates.Scale[r]) * s.W[place] * (weights[row]/s.Design.Weight[row] - 1)
		}
		floats.Add(meanChange, changes[i])
		total += s.W[place]
	}
	var trace, ownSquares, crossSquares float64
	for i, place := range places {
		floats.AddScaled(changes[i], -s.W[place]/total, meanChange)
		own := floats.Dot(changes[i], changes[i])
		trace += own
		ownSquares += own * own
		for _, other := range changes[:i] {
			product := floats.Dot(changes[i], other)
			crossSquares += 2 * product * product
		}
	}
	// The rows that were passed over would add to the pairs faster than to the diagonal.
	kept := float64(len(places)) / float64(s.Len())
	return trace * trace / (kept*ownSquares + crossSquares)
}

// DF gives the degrees of freedom of the sample's own units.
func (s *Sample) DF() float64 { return s.information().df }
