package compose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"povpipe/reports/internal/chart"
	"povpipe/reports/internal/document"
	"povpipe/schema"
)

// A reader takes in only a few findings of each kind. The sections have the rest.
const (
	mostIndexFindings   = 4
	mostVerdictFindings = 8
	mostOtherFindings   = 3
	mostPairsTold       = 3
)

func (r *report) findings() blocks {
	told := map[differenceRow]bool{}
	items := r.indexFindings(told)
	room := mostIndexFindings - len(items)
	if len(told) == 0 {
		room = max(room, 2)
	}
	items = append(items, r.differenceFindings(told, room)...)
	for _, s := range resultSections() {
		if s.findings != nil {
			items = append(items, first(s.findings(r), s.mostFindings)...)
		}
	}
	var all blocks
	if len(items) > 0 {
		all = append(all, document.List(items))
	}
	if len(r.Warnings) > 0 {
		all = append(
			all,
			document.Alert{
				Text:    "The run gave " + count(len(r.Warnings), "warning") + ".",
				Link:    "Read before quoting these results.",
				Section: "Data",
			},
		)
	}
	return all
}

// varied keeps some of the groups, in their order: the first on each topic, and then the first of the rest.
func varied[T any](groups [][]T, most int, topicOf func(T) topic) [][]T {
	order := make([]int, len(groups))
	seen := map[topic]bool{}
	rank := make([]int, len(groups))
	for i, group := range groups {
		order[i] = i
		if t := topicOf(group[0]); t == 0 {
			rank[i] = 2
		} else if seen[t] {
			rank[i] = 1
		}
		seen[topicOf(group[0])] = true
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(rank[i], rank[j]) })
	order = first(order, most)
	slices.Sort(order)
	return mapped(order, func(i int) []T { return groups[i] })
}

func (r *report) indexFindings(told map[differenceRow]bool) (items []document.Item) {
	type series struct {
		where, welfare string
		lineMeasure
	}
	key := func(row indexRow) series { return series{r.indexed(row.Subject).where, row.Welfare, indexMeasure(row)} }
	estimated := filter(pointers(r.Indices), func(row indexRow) bool { return row.By == "" && defined(row.Estimate) })
	for _, rows := range varied(groupBy(estimated, key), mostIndexFindings, func(row indexRow) topic {
		return measureOf(row.Measure).topic
	}) {
		now := last(rows)
		u := levelUnit(rows[0].Measure)
		shown, subject := u.round(now.Interval), r.subjectOf(now.Line, now.Measure, now.Welfare, key(now).where)
		lead := subject + " is " + shown.estimate
		if now.Wave != "" {
			lead = subject + " was " + shown.estimate + " in " + r.item("wave", now.Wave)
		}
		var sentences []string
		if shown.interval != "" {
			sentences = append(
				sentences,
				"The "+r.percentLevel()+" interval is "+strings.Replace(
					shown.interval,
					" to",
					u.suffix()+" to",
					1,
				)+u.suffix()+".",
			)
		}
		if flags(now.Interval, u, now.N) != "" {
			sentences = append(sentences, "It rests on few rows or has a large error, so use it with care.")
		}
		if changes := r.changesOf(rows); len(changes) > 0 {
			sentences = append(
				sentences,
				"It "+listed(mapped(latest(changes, mostPairsTold), r.differenceClause), mostPairsTold)+".",
			)
			for _, change := range changes {
				told[change] = true
			}
		} else if rows[0].Wave != now.Wave {
			sentences = append(
				sentences,
				"It was "+u.round(rows[0].Interval).estimate+" in "+r.item("wave", rows[0].Wave)+"; the change was not tested.",
			)
		}
		groups := filter(pointers(r.Indices), func(row indexRow) bool {
			return row.By != "" && row.Wave == now.Wave && row.Measure == now.Measure && defined(row.Estimate) &&
				key(row) == key(now)
		})
		items = append(
			items,
			document.Item{
				Lead:  lead + ".",
				Text:  joined(" ", append(sentences, r.spreadSentence(groups), noteSentence(now.Note))...),
				Color: chart.Ink,
			},
		)
	}
	return items
}

// subjectOf opens a sentence about a measure.
func (r *report) subjectOf(line, measure, welfare, where string) string {
	if where != "" {
		where = "where " + where
	}
	return "The " + inSentence(
		measureOf(measure).name,
	) + bracketed(
		joined("; ", r.lineName(line), r.whichWelfare(welfare), where),
	)
}

func (r *report) spreadSentence(rows []indexRow) string {
	if len(rows) == 0 {
		return ""
	}
	rows = filter(rows, func(row indexRow) bool { return row.By == rows[0].By })
	byEstimate := func(p, q indexRow) int { return cmp.Compare(p.Estimate, q.Estimate) }
	lowest, highest := slices.MinFunc(rows, byEstimate), slices.MaxFunc(rows, byEstimate)
	if lowest.Estimate == highest.Estimate {
		return ""
	}
	end := func(row indexRow) string {
		u := levelUnit(row.Measure)
		words := u.round(row.Interval).estimate + " in " + r.item(row.By, row.Group)
		if flags(row.Interval, u, row.N) != "" {
			words += " (imprecise)"
		}
		return words
	}
	return "By " + lowest.By + " it runs from " + end(lowest) + " to " + end(highest) + "."
}

func amount(i schema.Interval, u unit) string {
	size := strings.TrimPrefix(u.round(i).bare, "−")
	if u.percent {
		return size + " percentage points"
	}
	return size
}

// preposition goes before an item: in a wave or a group, with a welfare variable.
func preposition(across string) string {
	if across == "welfare" {
		return " with "
	}
	return " in "
}

func (r *report) inThan(across, first, second string) string {
	return preposition(across) + r.item(across, first) + " than" + preposition(across) + r.item(across, second)
}

// differenceClause follows the name of a measure.
func (r *report) differenceClause(row differenceRow) string {
	u := changeUnit(row.Measure)
	d := r.directionOf(row)
	a := r.item(row.Across, row.A)
	b := r.item(row.Across, row.B)
	p := pClause(row.PValue)
	switch {
	case d == unknown:
		return "could not be tested between " + a + " and " + b
	case d == unclear && row.Across == "wave":
		return "showed no significant change from " + a + " to " + b + bracketed(p)
	case d == unclear:
		return "shows no significant difference between " + a + " and " + b + bracketed(p)
	case row.Across == "wave":
		return [...]string{"fell", "rose"}[d-lower] + " by " + amount(
			row.Interval,
			u,
		) + " from " + a + " to " + b + bracketed(
			p,
		)
	}
	return "is " + amount(
		row.Interval,
		u,
	) + [...]string{" lower", " higher"}[d-lower] + r.inThan(
		row.Across,
		row.B,
		row.A,
	) + bracketed(
		p,
	)
}

func (r *report) differenceFindings(told map[differenceRow]bool, most int) (items []document.Item) {
	type series struct {
		analysis, welfare string
		lineMeasure
	}
	untold := filter(pointers(r.Differences), func(row differenceRow) bool { return row.By == "" && !told[row] })
	groups := groupBy(untold, func(row differenceRow) series {
		return series{row.Analysis, row.Welfare, differenceMeasure(row)}
	})
	for _, rows := range varied(groups, most, func(row differenceRow) topic { return measureOf(row.Measure).topic }) {
		now := last(rows)
		rows = filter(rows, func(row differenceRow) bool { return row.Wave == now.Wave })
		subject := r.subjectOf(now.Line, now.Measure, now.Welfare, r.whereOf(now.Analysis))
		conclusions := mapped(rows, r.conclusionOfDifference)
		if len(rows) > mostPairsTold && now.Across != "wave" {
			t := tallyOf(conclusions)
			lead := fmt.Sprintf(
				"%s differs significantly in %s of %s pairs by %s%s.",
				subject,
				whole(t[lower]+t[higher]),
				whole(len(rows)),
				now.Across,
				r.during(now.Wave),
			)
			items = append(items, document.Item{Lead: lead, Text: r.standingsSentence(conclusions) + ".", Color: chart.Ink})
			continue
		}
		item := document.Item{
			Lead:  subject + " " + r.differenceClause(now) + r.during(now.Wave) + ".",
			Color: last(conclusions).color(),
		}
		if earlier := latest(rows[:len(rows)-1], mostPairsTold-1); len(earlier) > 0 {
			item.Text = "It " + listed(mapped(earlier, r.differenceClause), mostPairsTold) + "."
		}
		items = append(items, item)
	}
	return items
}

func (r *report) during(wave string) string {
	if wave == "" {
		return ""
	}
	return ", in " + r.item("wave", wave)
}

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
	for _, t := range latest(filter(r.tests, func(t *test) bool {
		return t.kind == "" && t.By == "" && (t.crossings != nil || len(items) == 0)
	}), 2) {
		items = append(
			items,
			document.Item{
				Lead: "The " + curvesCalled(
					t.curve,
				) + " cross " + times(
					len(t.crossings),
				) + " in the sample" + bracketed(
					joined(", ", r.pairName(t.Pair), r.context(t.Subject)),
				) + ".",
				Text:  t.Summary,
				Color: chart.Faint,
			},
		)
	}
	return items
}

func (r *report) manyPairsFinding(verdicts []*conclusion) document.Item {
	c := verdicts[0]
	t := tallyOf(verdicts)
	lead := fmt.Sprintf(
		"On %s, %s of %s pairs by %s can be ranked%s.",
		c.topic,
		whole(t[lower]+t[higher]),
		whole(len(verdicts)),
		c.Across,
		bracketed(joined(", ", r.whichWelfare(c.Welfare), r.scopeOf(c))),
	)
	method := fmt.Sprintf(
		"This is by the %s on %s, at the %s level",
		testName(c.test.kind),
		curvesCalled(c.test.curve),
		r.percentAlpha(),
	)
	if !c.firm {
		method += ", which can support a ranking but not prove it"
	}
	if t[crossing] > 0 {
		method += "; the curves cross in " + count(t[crossing], "pair")
	}
	return document.Item{Lead: lead, Text: r.standingsSentence(verdicts) + ". " + method + ".", Color: chart.Ink}
}

// pairFinding counts the tests on one topic, and quotes the strongest of them.
func (r *report) pairFinding(verdicts []*conclusion) document.Item {
	joint := together(verdicts)
	t := tallyOf(verdicts)
	a := r.item(joint.Across, joint.A)
	b := r.item(joint.Across, joint.B)
	agreeing := filter(verdicts, func(c *conclusion) bool { return c.direction == joint.direction })
	item := document.Item{Color: joint.color()}
	switch {
	case joint.direction == unknown:
		item.Lead = fmt.Sprintf("%s and %s could not be compared on %s", a, b, joint.topic)
		item.Text = noteSentence(verdicts[0].test.Note)
	case joint.direction == unclear:
		item.Lead = fmt.Sprintf("No test ranks %s and %s on %s", a, b, joint.topic)
		item.Text = "That is not proof that they are equal."
	case joint.direction == crossing:
		better := gainIn(joint.topic)
		item.Lead = fmt.Sprintf("Whether %s has %s than %s depends on how it is measured", b, better, a)
		favouring := len(filter(verdicts, func(c *conclusion) bool { return c.direction.isOrder() && c.favoursB() }))
		item.Text = fmt.Sprintf(
			"Tests that favour %s: %d. That favour %s: %d. That find the curves crossing: %d. Undecided: %d.",
			b,
			favouring,
			a,
			t[lower]+t[higher]-favouring,
			t[crossing],
			t[unclear]+t[unknown],
		)
		if len(verdicts) == 1 {
			item.Text = verdicts[0].test.Summary
		}
	default:
		item.Lead = howMany(
			len(agreeing),
			len(verdicts),
		) + " to " + joint.claim() + r.inThan(
			joint.Across,
			joint.B,
			joint.A,
		)
		strongest := agreeing[max(slices.IndexFunc(agreeing, func(c *conclusion) bool { return c.firm }), 0)]
		item.Text = joined(
			" ",
			joined(": ", r.whichWelfare(strongest.Welfare), strongest.test.Summary),
			noteSentence(strongest.test.Note),
		)
	}
	item.Lead += bracketed(r.scopeOf(joint)) + "."
	return item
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
