package dominance

import (
	"fmt"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/internal/stats/measure"
)

// Names are how a summary refers to things.
type Names struct {
	A, B, Line string
	Adjusted   bool // the p-values allow for the other pairs
}

// Summary says in one sentence what follows from an outcome, and no more.
func (r Request) Summary(out *Outcome, names Names) string {
	level := words.Rounded(100*r.Alpha, 6) + "% level"
	if names.Adjusted {
		level += ", allowing for all the pairs compared"
	}
	meaning := r.meaning(out, names.Line)
	verdict := r.Verdict(out)
	better, worse := names.A, names.B
	if (verdict == AAbove) != meaning.higherIsBetter {
		better, worse = worse, better
	}
	switch {
	case out.Undefined:
		return fmt.Sprintf("%s and %s could not be compared.", names.A, names.B)
	case len(r.Test.Hypotheses) == 0:
		return r.describeCrossings(out, names, meaning)
	case verdict == Cross:
		return fmt.Sprintf(
			"The curves of %s and %s cross, so which has %s depends on %s (%s).",
			names.A,
			names.B,
			meaning.gain,
			meaning.choice,
			level,
		)
	case verdict == Undecided && r.Test.proves:
		return fmt.Sprintf(
			"The data do not show that either %s or %s has %s %s (%s).",
			names.A,
			names.B,
			meaning.gain,
			meaning.extent,
			level,
		)
	case verdict == Undecided:
		return fmt.Sprintf(
			"The data do not show which of %s and %s has %s, which is not proof that they are equal (%s).",
			names.A,
			names.B,
			meaning.gain,
			level,
		)
	case r.Test.proves:
		return fmt.Sprintf(
			"%s has %s than %s %s%s (%s).",
			better,
			meaning.gain,
			worse,
			meaning.extent,
			meaning.class,
			level,
		)
	}
	return fmt.Sprintf(
		"%s has %s than %s on at least part of the curve and is nowhere significantly worse, "+
			"which is consistent with, but does not prove, %s %s%s (%s).",
		better,
		meaning.gain,
		worse,
		meaning.gain,
		meaning.extent,
		meaning.class,
		level,
	)
}

// meaning is what it says for one curve to be on the better side of another over the grid.
type meaning struct {
	higherIsBetter bool
	gain           string // "less poverty"
	extent         string // "at every line from 1 to 2"
	class          string // ", for every index that ...", or empty if the grid supports no such claim
	choice         string // what the answer depends on if the curves cross
}

func number(x float64) string { return words.Rounded(x, 3) }

func (r Request) meaning(out *Outcome, line string) meaning {
	if r.Curve.Axis == measure.ShareAxis {
		return r.meaningOverShares(out, line)
	}
	m := meaning{gain: "less poverty", choice: "the line"}
	from := number(out.From)
	to := number(out.To)
	unit := ""
	switch r.Curve.Axis {
	case measure.MultipleAxis:
		unit = " times the line " + line
	case measure.DistanceAxis:
		unit = " below the line " + line
	}
	switch {
	case out.Points == 1:
		m.extent = "at " + from + unit
	case out.Continuous:
		m.extent = fmt.Sprintf("at every line from %s to %s%s", from, to, unit)
	default:
		m.extent = fmt.Sprintf("at each of %d lines from %s to %s%s", out.Points, from, to, unit)
	}
	const monotone = ", for every index that falls when a poor person's income rises"
	switch order := r.Curve.Order; {
	case r.Curve.Measure != nil:
		_, inner, _ := strings.Cut(strings.TrimSpace(r.Curve.Text), "(")
		m.class = ", as measured by " + strings.TrimSuffix(inner, ")")
	case order == 1 && !out.Continuous:
		m.class = ", as measured by the headcount"
	case order > 1 && !(out.Continuous && out.FromBottom) && r.Curve.Axis == measure.DistanceAxis:
		// The two lines may differ, and then so do the divisors of fgt.
		m.class = ", as measured by the mean gap in money"
		if order > 2 {
			m.class = fmt.Sprintf(", as measured by the mean of the gaps in money to the power %d", order-1)
		}
		return m
	case order > 1 && !(out.Continuous && out.FromBottom):
		m.class = fmt.Sprintf(", as measured by fgt(%d)", order-1)
	case order == 1 && out.FromBottom:
		m.class = monotone
	case order == 1:
		// Nothing is known below the range, so the claim holds for indices that do not look there.
		m.class = monotone + " within that range"
	case order == 2:
		m.class = ", for every index that falls smoothly as a poor person's income rises, and falls most for the poorest"
	default:
		m.class = fmt.Sprintf(", for every additive index of order %d", order)
	}
	if r.Curve.Axis == measure.DistanceAxis && out.Continuous {
		m.class += ", with gaps counted in money"
	}
	return m
}

func (r Request) meaningOverShares(out *Outcome, line string) meaning {
	var m meaning
	switch r.Curve.Name {
	case "lorenz":
		m = meaning{
			true,
			"less inequality",
			"at every rank",
			", for every relative index that falls with a transfer from richer to poorer",
			"the index",
		}
	case "generalized_lorenz":
		m = meaning{
			true,
			"higher welfare",
			"at every rank",
			", for every judgement that prefers more income and more equality",
			"the weight given to equality",
		}
	case "quantile":
		m = meaning{true, "higher welfare", "at every rank", "", "the rank"}
	default:
		m = meaning{
			false,
			"less poverty",
			"at the line " + line + " and every line lower by the same amount",
			", for every index that rises with each person's gap",
			"the line and the index",
		}
		if r.Curve.IsNormalized() {
			m.extent = "at the line " + line + " and every fraction of it"
		}
		if r.Curve.IsTIP() {
			m.class = ", for every index that rises smoothly with each person's gap, and fastest for the deepest"
		}
	}
	if out.Continuous && r.Grid.IsOpen() {
		return m
	}
	m.extent = fmt.Sprintf("at each of %d population shares from %s to %s", out.Points, number(out.From), number(out.To))
	if out.Points == 1 {
		m.extent = "at the population share " + number(out.From)
	}
	m.class = ", on the curve " + r.Curve.Name
	if r.Curve.NeedsLine {
		m.class += " with the line " + line
	}
	return m
}

func (r Request) describeCrossings(out *Outcome, names Names, m meaning) string {
	const caveat = "this describes the sample and is not a test"
	if len(out.Ranges) == 0 {
		return fmt.Sprintf(
			"The curves of %s and %s are equal from %s to %s (%s).",
			names.A,
			names.B,
			number(out.From),
			number(out.To),
			caveat,
		)
	}
	better, worse := names.A, names.B
	if (out.Ranges[0].Above == "a") != m.higherIsBetter {
		better, worse = worse, better
	}
	if len(out.Crossings) == 0 {
		return fmt.Sprintf(
			"The curves do not cross from %s to %s, and wherever they differ %s has %s than %s (%s).",
			number(out.From),
			number(out.To),
			better,
			m.gain,
			worse,
			caveat,
		)
	}
	return fmt.Sprintf(
		"From %s, %s has %s than %s until the curves cross at %s, with %s in all up to %s (%s).",
		number(
			out.From,
		),
		better,
		m.gain,
		worse,
		number(out.Crossings[0].X),
		words.Count(len(out.Crossings), "crossing"),
		number(out.To),
		caveat,
	)
}
