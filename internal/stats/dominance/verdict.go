package dominance

import (
	"cmp"
	"math"
	"slices"
)

// Verdict is what a test concludes about the two curves.
type Verdict string

const (
	AAbove    Verdict = "a_above"
	BAbove    Verdict = "b_above"
	Cross     Verdict = "cross"
	Undecided Verdict = "undecided"
)

// Verdict reads an outcome at the request's level.
func (r Request) Verdict(out *Outcome) Verdict {
	if out.Undefined {
		return Undecided
	}
	return r.Test.verdict(out, r.Alpha)
}

func verdictOf(aAbove, bAbove bool) Verdict {
	switch {
	case aAbove && bAbove:
		return Cross
	case aAbove:
		return AAbove
	case bAbove:
		return BAbove
	}
	return Undecided
}

// verdictOfDominanceNulls: rejecting a<=b shows that a is above somewhere.
func verdictOfDominanceNulls(out *Outcome, alpha float64) Verdict {
	return verdictOf(out.Hypotheses[0].Rejects(alpha), out.Hypotheses[1].Rejects(alpha))
}

// verdictOfAlternatives: both cannot be accepted, except at levels of a half and more.
func verdictOfAlternatives(out *Outcome, alpha float64) Verdict {
	if verdict := verdictOfDominanceNulls(out, alpha); verdict != Cross {
		return verdict
	}
	return Undecided
}

func verdictOfSigns(out *Outcome, alpha float64) Verdict {
	equal := out.Hypotheses[0]
	if !equal.Rejects(alpha) {
		return Undecided
	}
	if equal.RawP > 0 {
		alpha *= equal.RawP / equal.PValue
	}
	return verdictOf(Hypothesis{PValue: out.AAboveP}.Rejects(alpha), Hypothesis{PValue: out.BAboveP}.Rejects(alpha))
}

// Holm adjusts p-values in place so that the chance of any false rejection among them
// stays within the level. Undefined ones are not counted. It returns how many were.
func Holm(p []*float64) int {
	p = slices.DeleteFunc(slices.Clone(p), func(value *float64) bool { return math.IsNaN(*value) })
	slices.SortStableFunc(p, func(a, b *float64) int { return cmp.Compare(*a, *b) })
	var floor float64
	for i, value := range p {
		floor = max(floor, min(float64(len(p)-i)**value, 1))
		*value = floor
	}
	return len(p)
}

// Standing is one item's place in the partial order that the verdicts on all pairs give.
type Standing struct {
	Above, Below     []int // the items whose curves its own is above, and below
	Cross, Undecided int
	Tier             int // 1 if no curve is above it; else one more than the lowest tier above. 0 in or under a cycle
}

// Rank orders items from the verdicts on pairs of them.
func Rank(items int, pairs [][2]int, verdicts []Verdict) []Standing {
	standings := make([]Standing, items)
	for i, pair := range pairs {
		high, low := pair[0], pair[1]
		switch verdicts[i] {
		case Cross:
			standings[high].Cross++
			standings[low].Cross++
			continue
		case Undecided:
			standings[high].Undecided++
			standings[low].Undecided++
			continue
		case BAbove:
			high, low = low, high
		}
		standings[high].Above, standings[low].Below = append(standings[high].Above, low), append(standings[low].Below, high)
	}
	for tier := 1; tier <= items; tier++ {
		for i, s := range standings {
			if s.Tier == 0 && !slices.ContainsFunc(s.Below, func(j int) bool {
				return standings[j].Tier == 0 || standings[j].Tier == tier
			}) {
				standings[i].Tier = tier
			}
		}
	}
	return standings
}
