package compose

import (
	"fmt"
	"slices"

	"povpipe/reports/internal/chart"
	"povpipe/reports/internal/document"
)

// verdictFindings says, for each topic and pair, what all its tests come to. Of
// comparisons repeated in each wave, it tells the latest.
func (r *report) verdictFindings() (items []document.Item) {
	for _, waves := range groupBy(r.questions(), func(conclusions []*conclusion) [2]string {
		return [2]string{conclusions[0].Across, r.whereOf(conclusions[0].Analysis)}
	}) {
		verdicts := filter(last(waves), func(c *conclusion) bool { return c.test != nil })
		for _, verdicts := range groupBy(verdicts, topicOf) {
			pairs := groupBy(verdicts, pairOf)
			if len(pairs) > mostPairsTold && verdicts[0].Across != "wave" {
				items = append(items, r.manyPairsFinding(groupBy(verdicts, choiceOf)[0]))
				continue
			}
			items = append(items, mapped(latest(pairs, mostPairsTold), r.pairFinding)...)
		}
	}
	searches := filter(r.tests, func(t *test) bool {
		return t.kind == "" && t.By == "" && t.hasCurves() && (t.crossings != nil || len(items) == 0)
	})
	return append(items, mapped(latest(searches, 2), r.crossingsFinding)...)
}

func (r *report) crossingsFinding(t *test) document.Item {
	context := bracketed(joined(", ", r.pairName(t.Pair), r.context(t.Subject)))
	return document.Item{
		Lead:  fmt.Sprintf("The %s cross %s in the sample%s.", curvesCalled(t.curve), times(len(t.crossings)), context),
		Text:  t.Summary,
		Color: chart.Faint,
	}
}

// manyPairsFinding counts the verdicts of one test.
func (r *report) manyPairsFinding(verdicts []*conclusion) document.Item {
	c := verdicts[0]
	t := tallyOf(verdicts)
	scope := bracketed(joined(", ", r.whichWelfare(c.Welfare), r.scopeOf(c)))
	if t.compared() == 0 {
		return document.Item{
			Lead:  fmt.Sprintf("No pair by %s could be compared on %s%s.", c.Across, c.topic, scope),
			Text:  noteSentence(c.test.Note),
			Color: chart.Faint,
		}
	}
	const leadWording = "On %s, the test favours one side in %s of %s by %s%s."
	lead := fmt.Sprintf(leadWording, c.topic, whole(t[lower]+t[higher]), count(t.compared(), "pair"), c.Across, scope)
	// A test that could not be done may not say which it was.
	done := filter(verdicts, isCompared)[0].test
	const methodWording = "This is by the %s on %s, at the %s level%s."
	method := fmt.Sprintf(methodWording, testName(done.kind), curvesCalled(done.curve), r.percentAlpha(), r.allowance(c))
	sentences := []string{r.standingsSentence(verdicts, ofOneCriterion) + ".", method}
	if t[crossing] > 0 {
		sentences = append(sentences, "The curves cross in "+count(t[crossing], "pair")+".")
	}
	if t[mixed] > 0 {
		sentences = append(sentences, "In "+count(t[mixed], "more pair")+" it favours one side and its band the other.")
	}
	sentences = append(sentences, t.uncompared(), r.contrary(nil, verdicts...))
	return document.Item{Lead: lead, Text: joined(" ", sentences...), Color: chart.Ink}
}

// allowance ends a sentence about tests on many pairs.
func (r *report) allowance(c *conclusion) string {
	if r.adjustmentNote(c.Analysis) == "" {
		return ", with no allowance for the number of pairs"
	}
	return ", allowing for the number of pairs"
}

// pairFinding counts the tests on one topic, quotes the strongest of them, and names what opposes it.
func (r *report) pairFinding(all []*conclusion) document.Item {
	joint := together(all)
	verdicts := filter(all, isCompared)
	a := r.item(joint.Across, joint.A)
	b := r.item(joint.Across, joint.B)
	var item document.Item
	switch joint.direction {
	case unknown:
		item.Lead = fmt.Sprintf("%s and %s could not be compared on %s", a, b, joint.topic)
		item.Text = noteSentence(all[0].test.Note)
	case unclear:
		item.Lead = fmt.Sprintf("No test ranks %s and %s on %s", a, b, joint.topic)
		item.Text = joined(" ", "That is not proof that they are equal.", r.narrowerResults(verdicts))
	default:
		quoted := strongest(verdicts)
		agreeing := filter(verdicts, func(c *conclusion) bool { return c.leaning == quoted.leaning })
		claims := mapped(verdicts, func(c *conclusion) *conclusion {
			claim := *c
			claim.leaning = quoted.leaning
			return &claim
		})
		contrary := r.contrary(quoted.test, claims...)
		if contrary != "" {
			joint.direction = crossing
		}
		item.Lead = fmt.Sprintf("Whether %s has %s than %s depends on how it is measured", b, gainIn(joint.topic), a)
		if joint.direction.isOrder() {
			claim := joint.claim() + r.inThan(joint.Across, joint.B, joint.A)
			item.Lead = howMany(len(agreeing), len(verdicts)) + " to " + claim
		}
		summary := joined(": ", r.whichWelfare(quoted.Welfare), quoted.test.Summary)
		item.Text = joined(" ", summary, noteSentence(quoted.test.Note), contrary)
	}
	item.Lead += bracketed(r.scopeOf(joint)) + "."
	item.Color = joint.color()
	return item
}

// strongest prefers a proof, then any order, and then a crossing.
func strongest(verdicts []*conclusion) *conclusion {
	strength := func(c *conclusion) int {
		switch {
		case c.leaning.isOrder() && c.firm:
			return 3
		case c.leaning.isOrder():
			return 2
		case c.direction == crossing:
			return 1
		}
		return 0
	}
	return slices.MaxFunc(verdicts, func(p, q *conclusion) int { return strength(p) - strength(q) })
}

// narrowerResults names the significant differences between two that no test ranks.
func (r *report) narrowerResults(verdicts []*conclusion) string {
	var signs []sign
	for _, c := range verdicts {
		signs = slices.Concat(signs, r.signsOf(c, lower), r.signsOf(c, higher))
	}
	if len(signs) == 0 {
		return ""
	}
	return "Narrower results do show a difference. " + joined(" ", r.signSentences(signs)...)
}

func howMany(agreeing, all int) string {
	switch {
	case all == 1:
		return "The test points"
	case agreeing == 1:
		return fmt.Sprintf("One of %d tests points", all)
	case agreeing < all:
		return fmt.Sprintf("%d of %d tests point", agreeing, all)
	case all == 2:
		return "Both tests point"
	}
	return fmt.Sprintf("All %d tests point", all)
}
