package compose

import (
	"math"
	"strconv"
	"strings"

	"povpipe/reports/internal/chart"
	"povpipe/schema"
)

// Estimates are flagged below this many rows, or above this standard error as a share of themselves.
const (
	fewRows            = 50
	largeRelativeError = 0.3
)

const blank = "–"

// defined is false for NaN, and for numbers that would overflow as percentages.
func defined(x float64) bool { return math.Abs(x) < 1e300 }

// unit is how a quantity is shown.
type unit struct {
	percent bool
	change  bool // it has a sign, and a percentage changes by points
}

func (u unit) factor() float64 {
	if u.percent {
		return 100
	}
	return 1
}

func (u unit) suffix() string {
	switch {
	case u.percent && u.change:
		return " pp"
	case u.percent:
		return "%"
	}
	return ""
}

func (u unit) axis(label string) chart.Axis {
	switch {
	case u.percent && u.change:
		label += ", percentage points"
	case u.percent:
		label += ", %"
	}
	return chart.Axis{Label: label, Percent: u.percent, Zero: u.change}
}

// rounded is an estimate in words, to the digits that its standard error supports.
type rounded struct{ bare, estimate, stdError, interval string }

// round keeps two digits of a standard error if they are from 10 to 35, and otherwise one.
func (u unit) round(i schema.Interval) rounded {
	estimate := u.factor() * i.Estimate
	stdError := u.factor() * i.StdError
	if !defined(estimate) {
		return rounded{bare: blank, estimate: blank}
	}
	var r rounded
	low := u.factor() * i.ConfLow
	high := u.factor() * i.ConfHigh
	hasLimits := defined(low) && defined(high)
	precision := stdError
	// A share of 0 has no standard error to speak of, and yet may have an interval.
	if hasLimits && high > low && !(defined(stdError) && stdError > 1e-10*math.Abs(estimate)) {
		precision = (high - low) / 4
	}
	switch {
	case !defined(precision):
		r.bare = significant(estimate, 3)
	case precision <= 1e-10*math.Abs(estimate):
		r.bare = significant(estimate, 6)
		r.stdError = "0"
	default:
		decimals := -int(math.Floor(math.Log10(precision / 3.55)))
		r.bare = fixed(estimate, decimals)
		if defined(stdError) {
			r.stdError = fixed(stdError, decimals)
		}
		if hasLimits {
			r.interval = fixed(low, decimals) + " to " + fixed(high, decimals)
		}
	}
	r.estimate = r.bare + u.suffix()
	if u.change && estimate > 0 && strings.Trim(r.bare, "0.") != "" {
		r.estimate = "+" + r.estimate
	}
	return r
}

// limits is an interval with its units, for a sentence. It is empty if there is none.
func (u unit) limits(i schema.Interval) string {
	interval := u.round(i).interval
	switch {
	case interval == "" || !u.percent:
		return interval
	case u.change:
		return interval + " percentage points"
	}
	return strings.Replace(interval, " to", "% to", 1) + "%"
}

// fixed turns to exponents where plain digits would fill a line.
func fixed(x float64, decimals int) string {
	if x == 0 && (decimals > 10 || decimals < 0) {
		return "0"
	}
	if decimals > 10 || math.Abs(x) >= 1e15 || decimals < -15 {
		digits := min(max(int(math.Floor(math.Log10(math.Abs(x))))+decimals, 0), 12)
		return strings.ReplaceAll(strconv.FormatFloat(x, 'e', digits, 64), "-", "−")
	}
	return chart.Fixed(x, decimals)
}

// significant keeps some digits, all of the whole part, and no trailing zero.
func significant(x float64, digits int) string {
	switch {
	case !defined(x):
		return blank
	case x == 0:
		return "0"
	}
	decimals := digits - 1 - int(math.Floor(math.Log10(math.Abs(x))))
	if math.Abs(x) < 1e15 {
		decimals = max(decimals, 0)
	}
	text := fixed(x, decimals)
	if strings.Contains(text, ".") && !strings.Contains(text, "e") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// pValue adds digits where three would round a value onto a customary level.
func pValue(p float64) string {
	switch {
	case !defined(p):
		return blank
	case p < 0.001:
		return "< 0.001"
	}
	text := strconv.FormatFloat(p, 'f', 3, 64)
	longer := strconv.FormatFloat(p, 'f', 4, 64)
	if (text == "0.010" || text == "0.050" || text == "0.100") && longer != text+"0" {
		return longer
	}
	return text
}

func pClause(p float64) string {
	switch {
	case !defined(p):
		return ""
	case p < 0.001:
		return "p " + pValue(p)
	}
	return "p = " + pValue(p)
}

func percent(share float64) string { return significant(100*share, 6) + "%" }

func (r *report) percentLevel() string { return percent(r.level) }

func (r *report) percentAlpha() string { return percent(1 - r.level) }

// rejects allows for 1 - level not being exact in binary, as the tests do.
func (r *report) rejects(p float64) bool { return p <= 1-r.level+1e-12 }

func isImprecise(i schema.Interval) bool {
	return defined(i.Estimate) && defined(i.StdError) && i.StdError > largeRelativeError*math.Abs(i.Estimate)
}

// flags marks an estimate that needs care. rows is 0 where it is not known.
func flags(i schema.Interval, u unit, rows int) (marks string) {
	if defined(i.Estimate) && rows > 0 && rows < fewRows {
		marks = "†"
	}
	// A change near zero has a large relative error however well it is measured.
	if !u.change && isImprecise(i) {
		marks += "‡"
	}
	return marks
}

// flagNotes explains the marks that occur in a text.
func flagNotes(marks string) (notes []string) {
	if strings.Contains(marks, "†") {
		notes = append(notes, "† Fewer than "+whole(fewRows)+" rows.")
	}
	if strings.Contains(marks, "‡") {
		notes = append(notes, "‡ The standard error is over "+percent(largeRelativeError)+" of the estimate.")
	}
	return notes
}
