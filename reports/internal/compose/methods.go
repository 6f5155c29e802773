package compose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"povpipe/internal/base/papers"
	"povpipe/reports/internal/document"
	"povpipe/schema"
)

// A paragraph names so many things of a kind, and counts the rest.
const mostDescribed = 12

func (r *report) methods() blocks {
	var cited bibliography
	var sentences []string
	for _, entry := range first(r.welfareUsed(), mostDescribed) {
		sentences = append(sentences, r.welfareSentence(entry.Key.Value, entry.Value))
	}
	for _, entry := range first(used(r.spec.Lines, r.linesUsed()), mostDescribed) {
		sentences = append(sentences, r.lineSentence(entry.Key.Value, entry.Value))
	}
	for _, entry := range first(r.spec.Sources, mostDescribed) {
		designs := mapped(designsOf(entry.Value), func(d design) string { return d.words + bracketed(d.waves) })
		sentences = append(
			sentences,
			"The source “"+cmp.Or(
				entry.Value.Label.Value,
				entry.Key.Value,
			)+"” is analysed with "+strings.Join(
				first(designs, mostDescribed),
				"; or with ",
			)+".",
		)
	}
	sentences = append(sentences, r.measuresSentence(&cited), r.varianceSentence(&cited))
	for _, s := range resultSections() {
		if s.method != nil {
			sentences = append(sentences, s.method(r, &cited))
		}
	}
	if rows := r.spec.Suppress.MinRows.Value; rows > 0 {
		sentences = append(sentences, "Results for groups of fewer than "+count(rows, "row")+" are suppressed.")
	}
	sentences = append(
		sentences,
		fmt.Sprintf("All results were computed with povpipe %s, with seed %d.", r.manifest.Povpipe, r.manifest.Seed),
	)
	all := blocks{document.Paragraph(joined(" ", sentences...))}
	if len(cited) == 0 {
		return all
	}
	return append(
		all,
		document.Heading{Level: 3, Text: "Papers to cite"},
		document.List(mapped(cited.references(), func(reference string) document.Item {
			return document.Item{Text: reference}
		})),
	)
}

func used[T any](declared schema.Map[T], keys map[string]int) schema.Map[T] {
	return filter(declared, func(entry schema.Entry[T]) bool {
		_, ok := keys[entry.Key.Value]
		return ok
	})
}

func (r *report) welfareUsed() schema.Map[schema.Welfare] {
	return used(r.spec.Welfare, places(mapped(r.Samples, func(row schema.SampleRow) string { return row.Welfare })))
}

func (r *report) linesUsed() map[string]int {
	lines := r.valuesIn("line")
	for _, entry := range r.spec.Simulations {
		lines = append(lines, schema.Values(entry.Value.Lines)...)
		for _, declared := range entry.Value.Tests {
			lines = append(lines, declared.Value.Line.Value)
		}
	}
	return places(lines)
}

func perWave(value schema.PerWave) string {
	if value.Waves == nil {
		return value.All.Value
	}
	return listed(mapped(value.Waves, func(entry schema.Entry[schema.Text]) string {
		return entry.Value.Value + " in " + entry.Key.Value
	}), mostDescribed)
}

func (r *report) welfareSentence(key string, w schema.Welfare) string {
	clauses := []string{"Welfare “" + r.welfareName(key) + "” is " + w.Value.Value}
	add := func(wanted bool, clause string) {
		if wanted {
			clauses = append(clauses, clause)
		}
	}
	add(w.Scale.IsSet(), "divided by the equivalence scale "+w.Scale.Value)
	add(w.Deflator.IsSet(), "deflated by "+perWave(w.Deflator))
	add(w.Negatives.Value == "zero", "with negative values set to zero")
	add(w.Negatives.Value == "drop", "with negative values left out")
	add(w.Floor.IsSet(), "bottom-coded at "+significant(w.Floor.Value, 10))
	add(w.Ceiling.IsSet(), "top-coded at "+significant(w.Ceiling.Value, 10))
	if w.Persons.IsSet() {
		return joined(", ", clauses...) + "; each row stands for " + w.Persons.Value + " people."
	}
	return joined(", ", clauses...) + "."
}

func (r *report) lineSentence(key string, line schema.Line) string {
	clauses := []string{"The poverty line “" + r.lineName(key) + "” is " + perWave(line.Value)}
	if line.Column.IsSet() {
		clauses[0] = "The poverty line “" + r.lineName(key) + "” is each row's own " + line.Column.Value
	}
	if line.Wave.IsSet() {
		clauses = append(clauses, "anchored in "+line.Wave.Value)
	}
	if line.Within.Value == "group" {
		clauses = append(clauses, "computed within each group")
	}
	if line.StdError.IsSet() {
		clauses = append(clauses, "with a standard error of "+significant(line.StdError.Value, 10))
	}
	if line.Strict.Value {
		return joined(", ", clauses...) + "; those below it are poor."
	}
	return joined(", ", clauses...) + "; those at or below it are poor."
}

func (r *report) measuresSentence(cited *bibliography) string {
	measures := r.valuesIn("measure")
	curves := slices.Concat(distinct(pointers(r.Curves), func(row curveRow) string {
		return row.Curve
	}), distinct(r.tests, func(t *test) string {
		return t.curve
	}))
	sources := slices.Concat(mapped(measures, func(m string) papers.Paper {
		return measureOf(m).paper
	}), mapped(curves, func(c string) papers.Paper {
		return curveOf(c).paper
	}))
	if citations := cited.cite(sources...); citations != "" {
		return "Measures and curves follow their published definitions" + citations + "."
	}
	return ""
}

func (r *report) varianceSentence(cited *bibliography) string {
	method := "by linearisation under the survey design"
	replicates := 0
	for _, entry := range r.spec.Sources {
		if slices.ContainsFunc(append(entry.Value.Waves.Keys(), ""), func(wave string) bool {
			return entry.Value.InWave(wave).Design.Replicates.Method.IsSet()
		}) {
			replicates++
		}
	}
	if replicates > 0 && replicates == len(r.spec.Sources) {
		method = "from the replicate weights"
	} else if replicates > 0 {
		method = "from replicate weights where a source has them, and otherwise " + method
	}
	opening := "Standard errors are found " + method + ", and include the sampling error of any estimated poverty line" +
		cited.cite(papers.Davidson, papers.Thuysbaert) + "."
	if r.spec.IsRobust() {
		return joined(" ", opening, r.robustSentences(cited))
	}
	kernels := map[string]string{"gaussian": "a Gaussian", "epanechnikov": "an Epanechnikov"}
	bandwidths := map[string]string{"silverman": "Silverman's", "normal": "the normal-reference", "deville": "Deville's"}
	kernel := kernels[r.spec.Density.Kernel.Or("gaussian")]
	bandwidth := bandwidths[r.spec.Density.Bandwidth.Or("silverman")]
	const wording = "%s Any densities that they need use %s kernel and %s bandwidth. " +
		"Intervals are at %s, from the t distribution; bands cover a whole curve at that level."
	return fmt.Sprintf(wording, opening, kernel, bandwidth, r.percentLevel())
}

func (r *report) robustSentences(cited *bibliography) string {
	sentences := []string{
		"Inference is robust, so an interval need not be centred on its estimate.",
		"Intervals are at " + r.percentLevel() + ", from Student's t on the degrees of freedom of the group's own " +
			"clusters, widened for skewness.",
		"Shares have Wilson's interval" + cited.cite(papers.Wilson) + ".",
		"Results that rest on quantiles or estimated lines get theirs by perturbing the distribution function, " +
			"with no density" + cited.cite(papers.Woodruff) + ".",
	}
	var tailed []string
	for _, entry := range r.welfareUsed() {
		if entry.Value.Tail.Value == "pareto" {
			tailed = append(tailed, "“"+r.welfareName(entry.Key.Value)+"”")
		}
	}
	if len(tailed) > 0 {
		const tail = ", a fitted Pareto tail allows for rich households that the sample missed."
		sentences = append(sentences, "For welfare "+listed(tailed, mostDescribed)+tail)
	}
	const bands = "A band covers all its points at once at that level, and is given only where enough rows bear it."
	return joined(" ", append(sentences, bands)...)
}

func (r *report) testsSentence(cited *bibliography) string {
	type procedure struct{ kind, curve, method, recenter, draws string }
	procedures := distinct(r.tests, func(t *test) procedure {
		comparison, _ := r.spec.Comparisons.Get(t.Analysis)
		declared, _ := comparison.Tests.Get(t.Name)
		p := procedure{kind: t.kind, curve: t.curve, method: declared.Method.Value, recenter: declared.Recenter.Value}
		if len(t.hypotheses) > 0 && defined(t.hypotheses[0].Draws) {
			p.draws = significant(t.hypotheses[0].Draws, 1)
		}
		return p
	})
	for _, entry := range r.spec.Simulations {
		for _, declared := range entry.Value.Tests {
			procedures = append(procedures, procedure{kind: declared.Value.Test.Value, curve: declared.Value.Curve.Value})
		}
	}
	// A test that could not be done has no draws, and is described by those that could.
	procedures = filter(procedures, func(p procedure) bool {
		return p.curve != "" && (p.draws != "" || !slices.ContainsFunc(procedures, func(q procedure) bool {
			return q.draws != "" && q.kind == p.kind && q.curve == p.curve
		}))
	})
	if len(procedures) == 0 {
		return ""
	}
	described := distinct(procedures, func(p procedure) string {
		var details []string
		if p.draws != "" {
			details = append(details, joined(" ", p.draws, spaced(p.method), "draws"))
		}
		if p.recenter != "" {
			details = append(details, strings.Replace(p.recenter, "none", "no", 1)+" recentring")
		}
		return joined(
			" with ",
			"the "+testName(p.kind)+" on "+curvesCalled(p.curve),
			listed(details, 2),
		) + cited.cite(
			testPapers(p.kind, p.curve)...)
	})
	sentence := "Dominance is examined, at the " + r.percentAlpha() + " level, by " + listed(
		described,
		len(described),
	) + "."
	adjusted := filter(r.spec.Comparisons.Keys(), func(key string) bool { return r.adjustmentNote(key) != "" })
	if len(adjusted) > 0 {
		sentence += " In " + listed(adjusted, mostDescribed) + ", p-values are adjusted for all the pairs by Holm's method."
	}
	return sentence
}

func (r *report) decompositionsSentence(cited *bibliography) string {
	methods := distinct(pointers(r.Decompositions), func(row partRow) string { return row.Method })
	if len(methods) == 0 {
		return ""
	}
	return "The decompositions show " + listed(mapped(methods, func(method string) string {
		name, sources := methodTerm(method)
		name, _, _ = strings.Cut(name, " (")
		return strings.ToLower(name) + cited.cite(sources...)
	}), mostDescribed) + "."
}
