package compose

import (
	"fmt"
	"slices"

	"povpipe/schema"
)

// Gist is a verdict about everyone in a few words, or the count of the verdicts on many pairs.
type Gist struct {
	schema.Subject
	Name, Pairs, Words string
}

// Gists sums up the verdicts for a terminal. Sentences are the full summaries of those that
// found something, each with the results that oppose it. The opposed come first, and then proofs.
func Gists(results *schema.Tables, spec *schema.Spec) (gists []Gist, sentences []string) {
	r := &report{Tables: results, spec: spec, level: spec.Level.Or(0.95), tests: gatherTests(results)}
	r.conclusions = r.conclude()
	type family struct {
		schema.Subject
		name string
	}
	var opposed, proofs, others []string
	ofEveryone := filter(r.tests, func(t *test) bool { return t.By == "" })
	for _, tests := range groupBy(ofEveryone, func(t *test) family { return family{t.Subject, t.Name} }) {
		verdicts := mapped(tests, conclusionOf)
		if t := tests[0]; !areFew(len(tests), t.Across) {
			gists = append(gists, Gist{t.Subject, t.Name, count(len(tests), "pair"), r.countedGist(verdicts)})
			continue
		}
		for _, c := range verdicts {
			gists = append(gists, Gist{c.Subject, c.test.Name, r.pairName(c.Pair), r.gist(c)})
			contrary := r.contrary(c.test, c)
			switch {
			case contrary != "" || c.direction == mixed:
				opposed = append(opposed, joined(" ", c.test.Summary, contrary))
			case c.direction.isOrder() && c.firm:
				proofs = append(proofs, c.test.Summary)
			case c.direction > unclear || c.direction == unclear && c.shows(lower) && c.shows(higher):
				others = append(others, c.test.Summary)
			}
		}
	}
	return gists, distinct(slices.Concat(opposed, proofs, others), func(sentence string) string { return sentence })
}

func (r *report) gist(c *conclusion) string {
	switch {
	case c.test.kind == "" && c.test.hasCurves():
		return count(len(c.test.crossings), "crossing") + " in the sample"
	case c.direction == unclear && c.shows(lower) && c.shows(higher):
		return "undecided; its band points both ways"
	case c.direction == unclear:
		return "undecided"
	case !c.leaning.isOrder():
		return c.claim()
	}
	leaning := conclusion{topic: c.topic, direction: c.leaning}
	words := leaning.claim() + preposition(c.Across) + r.item(c.Across, c.B)
	if c.firm {
		words = "shows " + words
	} else {
		words += " on at least part of the curve"
	}
	switch {
	case c.direction == mixed:
		return words + ", but the reverse on another"
	case len(r.opposing(c.test, c)) > 0:
		return words + ", but other results disagree"
	}
	return words
}

// countedGist is for one test on many pairs.
func (r *report) countedGist(verdicts []*conclusion) string {
	if verdicts[0].test.kind == "" {
		crossed := filter(verdicts, func(c *conclusion) bool { return c.test.crossings != nil })
		return fmt.Sprintf("%d cross in the sample", len(crossed))
	}
	n := tallyOf(verdicts)
	words := fmt.Sprintf("%d favour one side", n[lower]+n[higher]+n[mixed])
	opposed := filter(verdicts, func(c *conclusion) bool { return len(r.opposing(nil, c)) > 0 })
	if len(opposed) > 0 {
		words += fmt.Sprintf(" (%d with contrary evidence)", len(opposed))
	}
	words += fmt.Sprintf(", %d crossing, %d undecided", n[crossing], n[unclear])
	if n[unknown] > 0 {
		words += fmt.Sprintf(", %d not compared", n[unknown])
	}
	return words
}
