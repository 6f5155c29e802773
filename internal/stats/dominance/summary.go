package dominance

import (
	"fmt"
	"slices"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/internal/stats/measure"
)

// Names are how a summary refers to things.
type Names struct {
	A, B, Line string
	Adjusted   bool // the p-values allow for the other pairs
}

// Summary says what follows from an outcome, and no more. It then names any evidence that the verdict leaves out.
func (r Request) Summary(out *Outcome, evidence Evidence, names Names) string {
	if out.Undefined {
		return fmt.Sprintf("%s and %s could not be compared.", names.A, names.B)
	}
	m := r.meaning(out, names.Line)
	if len(r.Test.Hypotheses) == 0 {
		return r.describeCrossings(out, names, m)
	}
	return r.claim(out, names, m) + r.describeEvidence(r.Verdict(out), evidence, names, m)
}

func (r Request) claim(out *Outcome, names Names, m meaning) string {
	level := words.Rounded(100*r.Alpha, 6) + "% level"
	if names.Adjusted {
		level += ", allowing for all the pairs compared"
	}
	verdict := r.Verdict(out)
	better, worse := m.sides(verdict == AAbove, names)
	both := names.A + " and " + names.B
	rejectsEquality := slices.ContainsFunc(out.Hypotheses, func(h Hypothesis) bool {
		return h.H0 == "a=b" && h.Rejects(r.Alpha)
	})
	switch {
	case verdict == Cross:
		return fmt.Sprintf("The curves of %s cross, so which has %s depends on %s (%s).", both, m.gain, m.choice, level)
	case verdict == Undecided && r.Test.proves:
		const wording = "The test does not show that either %s or %s has %s %s (%s)."
		return fmt.Sprintf(wording, names.A, names.B, m.gain, m.extent, level)
	case verdict == Undecided && rejectsEquality:
		return fmt.Sprintf("The curves of %s differ, but the test does not show which has %s (%s).", both, m.gain, level)
	case verdict == Undecided:
		const wording = "The test does not show which of %s has %s, which is not proof that they are equal (%s)."
		return fmt.Sprintf(wording, both, m.gain, level)
	case r.Test.proves || out.Points == 1:
		return fmt.Sprintf("%s has %s than %s %s%s (%s).", better, m.gain, worse, m.extent, m.class, level)
	}
	const wording = "%s has %s than %s on at least part of the curve (%s). The test cannot show that this holds %s."
	return fmt.Sprintf(wording, better, m.gain, worse, level, m.extent)
}

// describeEvidence names the gaps that oppose an order, or all of them if the verdict is no order.
func (r Request) describeEvidence(verdict Verdict, evidence Evidence, names Names, m meaning) string {
	subject, other := names.B, names.A
	gains := evidence.AAbove
	losses := evidence.BAbove
	if m.higherIsBetter {
		gains, losses = losses, gains
	}
	if verdict == AAbove || verdict == BAbove {
		if (verdict == AAbove) == m.higherIsBetter {
			subject, other = other, subject
			losses = gains
		}
		gains = nil
	}
	var text string
	gained := r.Where(gains, names.Line)
	lost := r.Where(losses, names.Line)
	switch {
	case gained != "" && lost != "":
		text = fmt.Sprintf("%s than %s %s. It is significantly %s %s.", m.better, other, gained, m.worse, lost)
	case gained != "":
		text = fmt.Sprintf("%s than %s %s.", m.better, other, gained)
	case lost != "":
		text = fmt.Sprintf("%s than %s %s.", m.worse, other, lost)
	default:
		return ""
	}
	text = subject + " is significantly " + text
	if verdict != Cross {
		text = "But " + text
	}
	if names.Adjusted {
		text += " That does not allow for the other pairs."
	}
	return " " + text
}

// meaning is what it says for one curve to be on the better side of another over the grid.
type meaning struct {
	higherIsBetter bool
	gain           string // "less poverty"
	extent         string // "at every line from 1 to 2"
	class          string // ", for every index that ...", or empty if the grid supports no such claim
	choice         string // what the answer depends on if the curves cross
	better, worse  string // what a curve on each side is called
}

// sides names the side that is better off where a's curve is above, or where it is below, and then the other.
func (m meaning) sides(aAbove bool, names Names) (better, worse string) {
	if aAbove == m.higherIsBetter {
		return names.A, names.B
	}
	return names.B, names.A
}

func number(x float64) string { return words.Rounded(x, 3) }

// axisUnit follows a number on an axis of lines.
func (r Request) axisUnit(line string) string {
	switch r.Curve.Axis {
	case measure.MultipleAxis:
		return " times the line " + line
	case measure.DistanceAxis:
		return " below the line " + line
	}
	return ""
}

func (r Request) meaning(out *Outcome, line string) meaning {
	if r.Curve.Axis == measure.ShareAxis {
		return r.meaningOverShares(out, line)
	}
	m := meaning{gain: "less poverty", choice: "the line", better: "better", worse: "worse"}
	// Arithmetic over measures, or a count of the poor, need not rise with poverty.
	if inner := r.Curve.Measure; inner != nil && measure.Find(inner.Name).Topic != measure.Poverty {
		m.gain = "a lower value"
		m.better = "lower"
		m.worse = "higher"
	}
	from := number(out.From)
	to := number(out.To)
	unit := r.axisUnit(line)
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
	m := meaning{higherIsBetter: true, gain: "higher welfare", extent: "at every rank", better: "better", worse: "worse"}
	switch r.Curve.Name {
	case "lorenz":
		m.gain = "less inequality"
		m.class = ", for every relative index that falls with a transfer from richer to poorer"
		m.choice = "the index"
	case "generalized_lorenz":
		m.class = ", for every judgement that prefers more income and more equality"
		m.choice = "the weight given to equality"
	case "quantile":
		m.choice = "the rank"
	default:
		m.higherIsBetter = false
		m.gain = "less poverty"
		m.extent = "at the line " + line + " and every line lower by the same amount"
		m.class = ", for every index that rises with each person's gap"
		m.choice = "the line and the index"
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
	const caveat = " (this describes the sample and is not a test)."
	from := number(out.From)
	to := number(out.To)
	if len(out.Ranges) == 0 {
		return fmt.Sprintf("The curves of %s and %s are equal from %s to %s", names.A, names.B, from, to) + caveat
	}
	better, worse := m.sides(out.Ranges[0].Above == "a", names)
	order := fmt.Sprintf("%s has %s than %s", better, m.gain, worse)
	if len(out.Crossings) == 0 {
		return fmt.Sprintf("The curves do not cross from %s to %s, and wherever they differ %s", from, to, order) + caveat
	}
	const wording = "From %s, %s until the curves cross at %s, with %s in all up to %s"
	crossings := words.Count(len(out.Crossings), "crossing")
	return fmt.Sprintf(wording, from, order, number(out.Crossings[0].X), crossings, to) + caveat
}
