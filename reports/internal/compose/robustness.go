package compose

import (
	"cmp"
	"slices"

	"povpipe/reports/internal/chart"
	"povpipe/reports/internal/document"
)

// question is what conclusions have in common when they differ only in scale, line, index or test.
type question struct{ across, where, wave string }

// questions gathers the conclusions about everyone, from all comparisons, poverty first.
func (r *report) questions() [][]*conclusion {
	conclusions := filter(r.conclusions, func(c *conclusion) bool { return c.By == "" })
	slices.SortStableFunc(conclusions, func(p, q *conclusion) int {
		return cmp.Compare(cmp.Or(p.topic, welfare+1), cmp.Or(q.topic, welfare+1))
	})
	return mapped(groupBy(conclusions, func(c *conclusion) question {
		return question{c.Across, r.whereOf(c.Analysis), c.Wave}
	}), r.withoutRepeats)
}

// withoutRepeats keeps one of the measures that two comparisons both ask for, and tells apart their tests of one name.
func (r *report) withoutRepeats(conclusions []*conclusion) (kept []*conclusion) {
	analyses := map[string]map[string]bool{}
	for _, c := range conclusions {
		if analyses[c.criterion] == nil {
			analyses[c.criterion] = map[string]bool{}
		}
		analyses[c.criterion][c.Analysis] = true
	}
	seen := map[[4]string]bool{}
	for _, c := range conclusions {
		if c.test != nil && len(analyses[c.criterion]) > 1 {
			comparison, _ := r.spec.Comparisons.Get(c.Analysis)
			renamed := *c
			renamed.criterion += bracketed(cmp.Or(comparison.Label.Value, c.Analysis))
			c = &renamed
		}
		if key := [4]string{c.criterion, c.Welfare, c.A, c.B}; !seen[key] {
			seen[key] = true
			kept = append(kept, c)
		}
	}
	return kept
}

func pairOf(c *conclusion) [2]string   { return [2]string{c.A, c.B} }
func topicOf(c *conclusion) topic      { return c.topic }
func choiceOf(c *conclusion) [2]string { return [2]string{c.criterion, c.Welfare} }

func (r *report) scopeOf(c *conclusion) string {
	if where := r.whereOf(c.Analysis); where != "" {
		return joined(", ", r.item("wave", c.Wave), "where "+where)
	}
	return r.item("wave", c.Wave)
}

func (r *report) robustness() (all blocks) {
	questions := filter(r.questions(), func(conclusions []*conclusion) bool {
		return len(distinct(conclusions, choiceOf)) > 1
	})
	for _, conclusions := range latest(questions, r.exhibits) {
		c := conclusions[0]
		figure := document.Figure{
			Name:    fileName("robustness", c.Across, c.Wave),
			Title:   joined(", ", "Under which choices each conclusion holds, by "+c.Across, r.scopeOf(c)),
			Caption: "Tests are at the " + r.percentAlpha() + " level, with no allowance for the number of choices.",
		}
		if pairs := groupBy(conclusions, pairOf); areFew(len(pairs), c.Across) {
			figure.Panels = r.choiceGrids(conclusions)
		} else {
			figure.Panels = r.agreement(conclusions)
		}
		all = append(all, r.figures(figure)...)
	}
	return all
}

// choiceGrids has a row for each index, line and test. Its columns are the welfare variables, or else the pairs.
func (r *report) choiceGrids(conclusions []*conclusion) []chart.Panel {
	byTopic := func(c *conclusion) string { return capitalised(c.topic.String()) }
	pairName := func(c *conclusion) string { return r.pairName(c.Pair) }
	if len(distinct(conclusions, func(c *conclusion) string { return c.Welfare })) == 1 {
		return []chart.Panel{grid(whoHas(conclusions[0].Across), conclusions, byTopic, criterionOf, pairName)}
	}
	return mapped(groupBy(conclusions, pairOf), func(conclusions []*conclusion) chart.Panel {
		return grid(pairName(conclusions[0]), conclusions, byTopic, criterionOf, func(c *conclusion) string {
			return r.welfareName(c.Welfare)
		})
	})
}

// agreement is for many pairs: one tile for each, from all the choices on a topic.
func (r *report) agreement(conclusions []*conclusion) (panels []chart.Panel) {
	for _, conclusions := range groupBy(conclusions, topicOf) {
		choices := len(distinct(conclusions, choiceOf))
		if choices < 2 || conclusions[0].topic == 0 {
			continue
		}
		title := capitalised(conclusions[0].topic.String()) + ", under " + count(choices, "choice")
		if joint := mapped(groupBy(conclusions, pairOf), together); isComplete(joint) {
			panels = append(panels, r.matrix(title, joint, ofAllChoices))
			continue
		}
		panels = append(
			panels,
			grid(capitalised(conclusions[0].topic.String()), conclusions, noHeading, func(c *conclusion) string {
				return r.pairName(c.Pair)
			},
				func(c *conclusion) string { return joined(", ", c.criterion, r.whichWelfare(c.Welfare)) }),
		)
	}
	return panels
}
