package compose

import (
	"fmt"
	"slices"

	"povpipe/schema"
)

// matter is what results have in common when they bear on one claim: a topic, and two distributions in either order.
type matter struct {
	schema.Pair
	where string
	topic topic
}

func (r *report) matterOf(c *conclusion) matter {
	m := matter{Pair: c.Pair, where: r.whereOf(c.Analysis), topic: c.topic}
	m.A, m.B = min(c.A, c.B), max(c.A, c.B)
	// Without the spec, two comparisons cannot be known to be of the same people.
	if _, isKnown := r.spec.Comparisons.Get(c.Analysis); isKnown {
		m.Analysis = ""
	}
	return m
}

// witnesses gives all the results that bear on the same matter as a conclusion.
func (r *report) witnesses(c *conclusion) []*conclusion {
	if r.byMatter == nil {
		r.byMatter = indexBy(mapped(r.conclusions, asWitness), r.matterOf)
	}
	if c.topic == 0 {
		return nil
	}
	return r.byMatter[r.matterOf(c)]
}

// asWitness reads a fall in the poorest's share as a rise in inequality. It has no topic of its own, being upside down.
func asWitness(c *conclusion) *conclusion {
	row := c.difference
	// Arithmetic over measures keeps its text as its name.
	if row == nil || !isLorenz(row.Measure) || measureOf(row.Measure).name == row.Measure {
		return c
	}
	witness := *c
	witness.topic = inequality
	witness.leaning = c.leaning.reversed()
	return &witness
}

// sign is a result that shows one direction, in the order of its own pair.
type sign struct {
	*conclusion
	shown direction
}

// signsOf finds the results on a conclusion's matter that show b to have the direction d.
func (r *report) signsOf(c *conclusion, d direction) (signs []sign) {
	for _, witness := range r.witnesses(c) {
		s := sign{witness, d}
		if witness.A != c.A {
			s.shown = d.reversed()
		}
		if witness.shows(s.shown) {
			signs = append(signs, s)
		}
	}
	return signs
}

// opposing finds the significant results that point against any of some claims.
// quoted is a test whose summary the reader has already, or nil.
func (r *report) opposing(quoted *test, claims ...*conclusion) (signs []sign) {
	for _, claim := range claims {
		if claim.leaning.isOrder() {
			signs = append(signs, r.signsOf(claim, claim.leaning.reversed())...)
		}
	}
	if quoted == nil {
		return signs
	}
	hasSaidSo := conclusionOf(quoted).direction == mixed
	return filter(signs, func(s sign) bool {
		isSameCurve := s.test != nil && s.test.line == quoted.line && s.test.curve == quoted.curve
		return !(hasSaidSo && isSameCurve && s.Welfare == quoted.Welfare)
	})
}

// contrary names what opposes some claims, or says nothing. That is no sign that nothing does.
func (r *report) contrary(quoted *test, claims ...*conclusion) string {
	sentences := r.signSentences(r.opposing(quoted, claims...))
	switch len(sentences) {
	case 0:
		return ""
	case 1:
		return "Another result points the other way. " + sentences[0]
	}
	return "Other results point the other way. " + joined(" ", sentences...)
}

// contraryOnce is for the Findings on measures, several of which may be opposed by the very same results.
func (r *report) contraryOnce(claims []*conclusion) string {
	text := r.contrary(nil, claims...)
	if text != "" && slices.Contains(r.contraries, text) {
		return "The contrary evidence above bears on this too."
	}
	r.contraries = append(r.contraries, text)
	return text
}

// signSentences tells a few measures and a few curves, each once, and counts the rest.
func (r *report) signSentences(signs []sign) []string {
	const mostOfAKind = 2
	type subject struct {
		matter
		favoured, line, name string
	}
	signs = mapped(groupBy(signs, func(s sign) subject {
		key := subject{matter: r.matterOf(s.conclusion), favoured: s.A}
		if s.shown == higher {
			key.favoured = s.B
		}
		if s.test != nil {
			key.line, key.name = s.test.line, s.test.curve
		} else {
			key.line, key.name = s.difference.Line, s.difference.Measure
		}
		return key
	}), func(alike []sign) sign {
		return alike[max(slices.IndexFunc(alike, func(s sign) bool { return s.where(s.shown) != "" }), 0)]
	})
	measures := filter(signs, func(s sign) bool { return s.test == nil })
	curves := filter(signs, func(s sign) bool { return s.test != nil })
	sentences := mapped(slices.Concat(first(measures, mostOfAKind), first(curves, mostOfAKind)), r.signSentence)
	if rest := len(signs) - len(sentences); rest > 0 {
		sentences = append(sentences, "The tables have "+count(rest, "more such result")+".")
	}
	return sentences
}

func (r *report) signSentence(s sign) string {
	if row := s.difference; row != nil {
		return r.subjectOf(row.Line, row.Measure, row.Welfare, "") + " " + r.differenceClause(row) + "."
	}
	curves := curvesCalled(s.test.curve) + bracketed(joined("; ", r.lineName(s.test.line), r.whichWelfare(s.Welfare)))
	a := r.item(s.Across, s.A)
	b := r.item(s.Across, s.B)
	shown := conclusion{topic: s.topic, direction: s.shown}
	where := s.where(s.shown)
	if where == "" {
		extent := "on at least part of"
		if s.firm {
			extent = "over its whole range of"
		}
		const wording = "The %s finds %s%s, %s the %s."
		return fmt.Sprintf(wording, testName(s.test.kind), shown.claim(), r.inThan(s.Across, s.B, s.A), extent, curves)
	}
	standing := "worse"
	if shown.favoursB() {
		standing = "better"
	}
	if r.adjustmentNote(s.Analysis) != "" {
		where += " (not allowing for the other pairs)"
	}
	return fmt.Sprintf("On the %s, %s is significantly %s than %s %s.", curves, b, standing, a, where)
}
