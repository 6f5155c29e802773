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
		all = append(all, document.Alert{
			Text:    "The run gave " + count(len(r.Warnings), "warning") + ".",
			Link:    "Read before quoting these results.",
			Section: "Data",
		})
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
		u := levelUnit(now.Measure)
		subject := r.subjectOf(now.Line, now.Measure, now.Welfare, key(now).where)
		estimate := u.round(now.Interval).estimate
		lead := subject + " is " + estimate
		if now.Wave != "" {
			lead = subject + " was " + estimate + " in " + r.item("wave", now.Wave)
		}
		sentences := []string{r.intervalSentence(now.Interval, u)}
		if flags(now.Interval, u, now.N) != "" {
			sentences = append(sentences, "It rests on few rows or has a large error, so use it with care.")
		}
		changes := r.changesOf(rows)
		for _, change := range changes {
			told[change] = true
		}
		changes = latest(changes, mostPairsTold)
		if len(changes) > 0 {
			sentences = append(sentences, "It "+listed(mapped(changes, r.differenceClause), mostPairsTold)+".")
		} else if start := rows[0]; start.Wave != now.Wave {
			before := u.round(start.Interval).estimate + " in " + r.item("wave", start.Wave)
			sentences = append(sentences, "It was "+before+"; the change was not tested.")
		}
		groups := filter(pointers(r.Indices), func(row indexRow) bool {
			return row.By != "" && row.Wave == now.Wave && row.Measure == now.Measure && key(row) == key(now)
		})
		contrary := r.contraryOnce(mapped(changes, r.conclusionOfDifference))
		sentences = append(sentences, r.spreadSentence(groups), noteSentence(now.Note), contrary)
		items = append(items, document.Item{Lead: lead + ".", Text: joined(" ", sentences...), Color: chart.Ink})
	}
	return items
}

// intervalSentence is empty if there is no interval.
func (r *report) intervalSentence(i schema.Interval, u unit) string {
	if limits := u.limits(i); limits != "" {
		return "The " + r.percentLevel() + " interval is " + limits + "."
	}
	return ""
}

// subjectOf opens a sentence about a measure.
func (r *report) subjectOf(line, measure, welfare, where string) string {
	if where != "" {
		where = "where " + where
	}
	details := joined("; ", r.lineName(line), r.whichWelfare(welfare), where)
	return "The " + inSentence(measureOf(measure).name) + bracketed(details)
}

func (r *report) spreadSentence(all []indexRow) string {
	all = filter(all, func(row indexRow) bool { return row.By == all[0].By })
	rows := filter(all, func(row indexRow) bool { return defined(row.Estimate) })
	if len(rows) == 0 {
		return ""
	}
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
	sentence := "By " + lowest.By + " the estimates run from " + end(lowest) + " to " + end(highest)
	if absent := len(all) - len(rows); absent > 0 {
		sentence += ", leaving out " + count(absent, "group") + " with none"
	}
	return sentence + "."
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

// differenceClause follows the name of a measure. Where nothing was shown, the interval says how much may be hidden.
func (r *report) differenceClause(row differenceRow) string {
	u := changeUnit(row.Measure)
	d := r.directionOf(row)
	a := r.item(row.Across, row.A)
	b := r.item(row.Across, row.B)
	evidence := pClause(row.PValue)
	if limits := u.limits(row.Interval); d == unclear && limits != "" {
		name := r.percentLevel() + " interval"
		if r.adjustmentNote(row.Analysis) != "" {
			name = "unadjusted " + name
		}
		if row.Across != "wave" {
			name += " for " + b + " minus " + a
		}
		evidence += "; " + name + ": " + limits
	}
	size := amount(row.Interval, u)
	var clause string
	switch {
	case d == unknown:
		clause = "could not be tested between " + a + " and " + b
	case d == unclear && row.Across == "wave":
		clause = "showed no significant change from " + a + " to " + b
	case d == unclear:
		clause = "shows no significant difference between " + a + " and " + b
	case row.Across == "wave":
		clause = [...]string{"fell", "rose"}[d-lower] + " by " + size + " from " + a + " to " + b
	default:
		clause = "is " + size + [...]string{" lower", " higher"}[d-lower] + r.inThan(row.Across, row.B, row.A)
	}
	return clause + bracketed(evidence)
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
		if t := tallyOf(conclusions); len(rows) > mostPairsTold && now.Across != "wave" && t.compared() > 0 {
			const wording = "%s differs significantly in %s of %s by %s%s."
			pairs := count(t.compared(), "pair")
			lead := fmt.Sprintf(wording, subject, whole(t[lower]+t[higher]), pairs, now.Across, r.during(now.Wave))
			level := "This is at the " + r.percentAlpha() + " level" + r.allowance(conclusions[0]) + "."
			standings := r.standingsSentence(conclusions, ofOneCriterion) + "."
			text := joined(" ", standings, level, t.uncompared(), r.contrary(nil, conclusions...))
			items = append(items, document.Item{Lead: lead, Text: text, Color: chart.Ink})
			continue
		}
		item := document.Item{
			Lead:  subject + " " + r.differenceClause(now) + r.during(now.Wave) + ".",
			Color: last(conclusions).color(),
		}
		if earlier := latest(rows[:len(rows)-1], mostPairsTold-1); len(earlier) > 0 {
			item.Text = "It " + listed(mapped(earlier, r.differenceClause), mostPairsTold) + "."
		}
		item.Text = joined(" ", item.Text, r.contraryOnce(latest(conclusions, mostPairsTold)))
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
