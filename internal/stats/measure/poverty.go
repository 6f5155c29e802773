package measure

import (
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/survey"
)

const (
	fgtPaper      = "Foster, Greer and Thorbecke (1984)"
	davidsonPaper = "Davidson and Duclos (1998)"
)

// poorRows counts the rows that are poor at the lowest line.
func (s Subject) poorRows() int { return s.Cut(s.Line.Value[0], s.Strict) }

// wherePoor leaves a value undefined at the lines where nobody is poor.
func wherePoor(value, headcount survey.Estimate) survey.Estimate {
	if !slices.Contains(headcount.Value, 0) {
		return value
	}
	return survey.Combine(value, survey.Constant(headcount.Value...), func(x, poor float64) (float64, float64, float64) {
		if poor == 0 {
			return math.NaN(), 0, 0
		}
		return x, 1, 0
	}).Noting(note.UndefinedWithoutPoor.With())
}

// atEachLine serves the measures whose influence changes shape with the line.
func (s Subject) atEachLine(compute func(one Subject) survey.Estimate) survey.Estimate {
	if s.Line.Len() == 1 {
		return compute(s)
	}
	points := make([]survey.Estimate, s.Line.Len())
	for k := range points {
		one := s
		one.Line = s.Line.Pick([]int32{int32(k)})
		points[k] = compute(one)
	}
	return survey.Stack(points)
}

// isLowWhole reports whether a power can be expanded, and so swept over many lines in one pass.
func isLowWhole(power float64) bool { return power == math.Trunc(power) && power <= 6 }

func (s Subject) fgt(a float64) survey.Estimate {
	if a == 0 {
		return s.Shortfall(s.Line, 0, s.Strict)
	} else if isLowWhole(a) {
		return s.Shortfall(s.Line, int(a), s.Strict).Div(s.Line.Pow(survey.Constant(a)))
	}
	return s.atEachLine(func(s Subject) survey.Estimate {
		z := s.Line.Value[0]
		poor := s.Cut(z, true)
		return s.ExpectFirst(poor, func(i int) float64 {
			return math.Pow(1-s.Y[i]/z, a)
		}).Through(s.Line, func() []float64 {
			return s.ExpectFirst(poor, func(i int) float64 {
				return a * math.Pow(1-s.Y[i]/z, a-1) * s.Y[i] / (z * z)
			}).Value
		})
	})
}

// outOfDomain says why a log (power 0) or a power of welfare cannot be taken, if it cannot.
func outOfDomain(s *survey.Sample, power float64) note.List {
	rows := s.Cut(0, false)
	problem := "zero or negative"
	if power > 0 {
		rows = s.Cut(0, true)
		problem = "negative"
	}
	if rows == 0 || power > 0 && power == math.Trunc(power) {
		return nil
	}
	return note.WelfareOutOfDomain.With(problem, words.Count(rows, "row"))
}

// clark is E[1 - (y/z)^b] / b over the poor, and the Watts index at b = 0.
func (s Subject) clark(b float64) survey.Estimate {
	if why := outOfDomain(s.Sample, b); why != nil {
		return survey.Undefined(s.Line.Len(), why)
	}
	unit := s.Line.Value[s.Line.Len()-1]
	utility := func(y float64) float64 {
		if b == 0 {
			return math.Log(y / unit)
		}
		return math.Pow(y/unit, b) / b
	}
	cuts := s.Cuts(s.Line.Value, true)
	shortfall := s.Ramp(mapped(s.Y[:cuts[len(cuts)-1]], utility), mapped(s.Line.Value, utility), cuts, 1).
		Through(s.Line, func() []float64 {
			slope := make([]float64, len(cuts))
			for k, z := range s.Line.Value {
				slope[k] = s.Share(s.Cut(z, s.Strict)) * math.Pow(z/unit, b) / z
			}
			return slope
		})
	return shortfall.Div(s.Line.Times(1 / unit).Pow(survey.Constant(b)))
}

func mapped(values []float64, f func(float64) float64) []float64 {
	result := make([]float64, len(values))
	for i, x := range values {
		result[i] = f(x)
	}
	return result
}

func (s Subject) hagenaars() survey.Estimate {
	if s.Line.Value[0] <= 1 {
		return survey.Undefined(s.Line.Len(), note.HagenaarsLine.With())
	}
	return s.clark(0).Div(s.Line.Log())
}

// rankedGap is the sum of each poor row's gap z - y times its step of A(F), for A(0) = 0. That is the
// integral of A(F(t)) up to z, whose influence at y is the integral of A'(F(t)) from y to z.
func (s Subject) rankedGap(a func(share float64) (value, slope float64)) survey.Estimate {
	cuts := s.Cuts(s.Line.Value, true)
	position := make([]float64, cuts[len(cuts)-1])
	knots := make([]float64, len(cuts))
	values := make([]float64, len(cuts))
	slopes := make([]float64, len(cuts))
	var integral, travelled, height, speed, previous float64
	i := 0
	for k, z := range s.Line.Value {
		for ; i < int(cuts[k]); i++ {
			integral += height * (s.Y[i] - previous)
			travelled += speed * (s.Y[i] - previous)
			position[i] = travelled
			previous = s.Y[i]
			height, speed = a(s.Share(i + 1))
		}
		knots[k] = travelled + speed*(z-previous)
		values[k] = integral + height*(z-previous)
		slopes[k], _ = a(s.Share(s.Cut(z, s.Strict)))
	}
	return s.Ramp(position, knots, cuts, 1).WithValue(values).Through(s.Line, func() []float64 { return slopes })
}

func (s Subject) sst() survey.Estimate {
	return s.rankedGap(func(f float64) (float64, float64) { return f * (2 - f), 2 * (1 - f) }).Div(s.Line)
}

// kakwani weighs ranks by A(F) = (H^(k+1) - (H - F)^(k+1)) / H^k.
func (s Subject) kakwani(k float64) survey.Estimate {
	headcount := s.fgt(0)
	if !isLowWhole(k) {
		return wherePoor(s.atEachLine(func(s Subject) survey.Estimate { return s.kakwaniAtOneLine(k) }), headcount)
	}
	sum := survey.Constant(0)
	binomial := -1.0
	for j := 1.0; j <= k+1; j++ {
		binomial *= -(k + 2 - j) / j
		power := s.rankedGap(func(f float64) (float64, float64) { return math.Pow(f, j), j * math.Pow(f, j-1) })
		sum = sum.Add(power.Mul(headcount.Pow(survey.Constant(1 - j))).Times(binomial))
	}
	return wherePoor(sum.Div(s.Line), headcount)
}

func (s Subject) kakwaniAtOneLine(k float64) survey.Estimate {
	headcount := s.fgt(0)
	h := headcount.Value[0]
	rest := func(f float64) float64 { return max(1-f/h, 0) }
	weighted := s.rankedGap(func(f float64) (float64, float64) {
		return h * (1 - math.Pow(rest(f), k+1)), (k + 1) * math.Pow(rest(f), k)
	})
	return weighted.Through(headcount, func() []float64 {
		return s.rankedGap(func(f float64) (float64, float64) {
			return 1 - math.Pow(rest(f), k+1) - (k+1)*math.Pow(rest(f), k)*f/h, 0
		}).Value
	}).Div(s.Line)
}
