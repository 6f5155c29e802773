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

// Gists sums up the verdicts for a terminal. Sentences are the full summaries of
// those that found something, proofs first.
func Gists(results *schema.Tables) (gists []Gist, sentences []string) {
	r := &report{spec: new(schema.Spec)}
	type family struct {
		schema.Subject
		name string
	}
	var proofs, others []string
	ofEveryone := filter(gatherTests(results), func(t *test) bool { return t.By == "" })
	for _, tests := range groupBy(ofEveryone, func(t *test) family { return family{t.Subject, t.Name} }) {
		verdicts := mapped(tests, conclusionOf)
		t := tests[0]
		n := tallyOf(verdicts)
		if !areFew(len(tests), t.Across) {
			words := fmt.Sprintf(
				"%d ranked, %d crossing, %d undecided",
				n[lower]+n[higher],
				n[crossing],
				n[unclear]+n[unknown],
			)
			if t.kind == "" {
				words = fmt.Sprintf("%d cross in the sample", len(filter(tests, func(t *test) bool {
					return t.crossings != nil
				})))
			}
			gists = append(gists, Gist{t.Subject, t.Name, count(len(tests), "pair"), words})
			continue
		}
		for _, c := range verdicts {
			gists = append(gists, Gist{c.Subject, c.test.Name, r.pairName(c.Pair), r.gist(c)})
			if c.direction.isOrder() && c.firm {
				proofs = append(proofs, c.test.Summary)
			} else if c.direction > unclear {
				others = append(others, c.test.Summary)
			}
		}
	}
	return gists, distinct(slices.Concat(proofs, others), func(sentence string) string { return sentence })
}

func (r *report) gist(c *conclusion) string {
	switch {
	case c.test.kind == "" && c.test.ranges != nil:
		return count(len(c.test.crossings), "crossing") + " in the sample"
	case c.direction == unclear || c.test.kind == "":
		return "undecided"
	case !c.direction.isOrder():
		return c.claim()
	case c.firm:
		return "shows " + c.claim() + preposition(c.Across) + r.item(c.Across, c.B)
	}
	return "consistent with " + c.claim() + preposition(c.Across) + r.item(c.Across, c.B)
}
