package compose

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"povpipe/internal/base/papers"
	"povpipe/internal/stats/measure"
	"povpipe/reports/internal/chart"
	"povpipe/schema"
)

// topic is what a measure or a curve is evidence about.
type topic = measure.Topic

const (
	poverty    = measure.Poverty
	inequality = measure.Inequality
	welfare    = measure.Welfare
)

type measureTerm struct {
	name    string
	topic   topic
	percent bool
	paper   papers.Paper
}

func measureTermOf(function string) measureTerm {
	// Growth incidence names its rows as if they were a measure's.
	if function == "bottom" {
		return measureTerm{name: "Growth of the bottom", percent: true}
	}
	entry := measure.Find(function)
	return measureTerm{entry.Title, entry.Topic, entry.IsShare, entry.Paper}
}

// call splits "fgt(2)" into "fgt" and "2".
func call(text string) (function, arguments string) {
	function, arguments, _ = strings.Cut(strings.TrimSpace(text), "(")
	return strings.TrimSpace(function), strings.TrimSuffix(arguments, ")")
}

// measureOf leaves arithmetic over measures as typed, and takes it as evidence about nothing.
func measureOf(text string) measureTerm {
	function, arguments := call(text)
	term := measureTermOf(function)
	share, err := strconv.ParseFloat(arguments, 64)
	switch {
	case term.name == "" || strings.ContainsAny(arguments, "()") || arguments != "" && !strings.HasSuffix(strings.TrimSpace(text), ")"):
		return measureTerm{name: text}
	case function == "bottom" && err == nil:
		term.name += " " + percent(share)
	case arguments != "" && (term.topic == poverty || term.topic == inequality):
		term.name += "(" + arguments + ") index"
	case arguments != "":
		term.name += "(" + arguments + ")"
	}
	return term
}

func levelUnit(measure string) unit  { return unit{percent: measureOf(measure).percent} }
func changeUnit(measure string) unit { return unit{percent: measureOf(measure).percent, change: true} }

type curveTerm struct {
	name, x, y string
	topic      topic
	paper      papers.Paper
	shareX     bool
	shareY     bool
}

func curveOf(text string) curveTerm {
	function, argument := call(text)
	curves := measure.Curves()
	at := slices.IndexFunc(curves, func(c measure.CurveEntry) bool { return c.Name == function })
	if at < 0 {
		return curveTerm{name: text, x: "x", y: text}
	}
	entry := curves[at]
	term := curveTerm{
		name:   entry.Title,
		x:      axisLabels[entry.Axis],
		y:      entry.Vertical,
		topic:  entry.Topic,
		paper:  entry.Paper,
		shareX: entry.Axis == measure.ShareAxis,
		shareY: entry.IsShare,
	}
	switch {
	case entry.Title != "":
	case entry.Axis == measure.LineAxis:
		inner := measureOf(argument)
		term.name = inner.name + " curve"
		term.y = inner.name
		term.paper = inner.paper
		term.shareY = inner.percent
		if argument != "" {
			term.topic = inner.topic
		}
	case argument == "1":
		term.name = "Poverty incidence curve"
		term.y = "Poverty rate"
		term.shareY = true
	default:
		term.name = "Order-" + argument + " dominance curve"
		term.y = "Dominance curve"
	}
	return term
}

var axisLabels = map[measure.Axis]string{
	measure.WelfareAxis:  "Poverty line",
	measure.LineAxis:     "Poverty line",
	measure.DistanceAxis: "Distance below the line",
	measure.MultipleAxis: "Multiple of the line",
	measure.ShareAxis:    "Poorest share of people",
}

func (c curveTerm) axes() (x, y chart.Axis) {
	return unit{percent: c.shareX}.axis(c.x), unit{percent: c.shareY}.axis(c.y)
}

func isTIP(curve string) bool { return strings.HasPrefix(strings.TrimSpace(curve), "tip") }

func isLorenz(curve string) bool { return strings.HasPrefix(strings.TrimSpace(curve), "lorenz") }

func testName(test string) string {
	switch test {
	case "ks":
		return "Kolmogorov–Smirnov test"
	case "cvm":
		return "Cramér–von Mises test"
	case "min_t":
		return "minimum-t test"
	case "elr":
		return "empirical likelihood ratio test"
	case "bft":
		return "Bishop–Formby–Thistle test"
	case "wald":
		return "Wald test"
	case "":
		return "search for crossings"
	}
	return test + " test"
}

func (r *report) welfareName(key string) string {
	entry, _ := r.spec.Welfare.Get(key)
	return cmp.Or(entry.Label.Value, key)
}

func (r *report) lineName(key string) string {
	entry, _ := r.spec.Lines.Get(key)
	return cmp.Or(entry.Label.Value, key)
}

func (r *report) withLine(name, line string) string {
	if line == "" {
		return name
	}
	return name + " (" + r.lineName(line) + ")"
}

func (r *report) measureName(line, measure string) string {
	return r.withLine(measureOf(measure).name, line)
}

// whichWelfare is empty where the spec has only one.
func (r *report) whichWelfare(key string) string {
	if len(r.spec.Welfare) < 2 {
		return ""
	}
	return r.welfareName(key)
}

// item names a wave, a welfare variable or a group. A bare code says little, so it gets its column's name.
func (r *report) item(column, label string) string {
	if column == "welfare" {
		return r.welfareName(label)
	}
	if _, err := strconv.ParseFloat(label, 64); err == nil && (column != "wave" || len(label) < 4) {
		return column + " " + label
	}
	return label
}

// context says whom a row is about, leaving out what is the same in the whole report.
func (r *report) context(s schema.Subject) string {
	return joined(", ", r.whichWelfare(s.Welfare), r.item("wave", s.Wave), r.item(s.By, s.Group))
}

// pairName reads in the direction of the difference, which is b minus a.
func (r *report) pairName(p schema.Pair) string {
	a := r.item(p.Across, p.A)
	b := r.item(p.Across, p.B)
	switch p.Across {
	case "":
		return ""
	case "wave":
		return a + " to " + b
	}
	return b + " against " + a
}

func spaced(key string) string { return strings.ReplaceAll(key, "_", " ") }

// inSentence drops the capital of a measure's or a curve's name, unless it starts with a person's.
func inSentence(name string) string {
	for _, common := range []string{"Poverty", "Squared", "Median", "Mean", "Number", "Population", "Standard", "Growth", "Order", "Quantile", "Normalised", "Generalised"} {
		if strings.HasPrefix(name, common) {
			return strings.ToLower(common) + name[len(common):]
		}
	}
	return name
}

func curvesCalled(curve string) string { return inSentence(curveOf(curve).name) + "s" }

func capitalised(text string) string {
	_, size := utf8.DecodeRuneInString(text)
	return strings.ToUpper(text[:size]) + text[size:]
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return whole(n) + " " + noun
}

func times(n int) string {
	if n < 3 {
		return [...]string{"nowhere", "once", "twice"}[n]
	}
	return count(n, "time")
}

// listed writes "a, b and c", and counts what is past the most that it names.
func listed(items []string, most int) string {
	switch {
	case len(items) > most:
		return strings.Join(items[:most-1], ", ") + " and " + count(len(items)-most+1, "other")
	case len(items) < 2:
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + last(items)
}

func bracketed(text string) string {
	if text == "" {
		return ""
	}
	return " (" + text + ")"
}
