// Package words phrases counts, numbers and lists for messages, and orders labels as people do.
package words

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Count writes "1 row" or "2 rows". An irregular plural follows a bar: "stratum|strata".
func Count(n int, noun string) string {
	singular, plural, irregular := strings.Cut(noun, "|")
	switch {
	case n == 1:
		return "1 " + singular
	case irregular:
		return strconv.Itoa(n) + " " + plural
	}
	return strconv.Itoa(n) + " " + singular + "s"
}

// Exact writes the shortest digits that give the number back, with an exponent only at extremes.
func Exact(x float64) string {
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x+0, 'f', -1, 64)
}

// Rounded writes a number to some significant digits, keeping all of its whole part.
func Rounded(x float64, digits int) string {
	if math.Abs(x) >= math.Pow10(digits) {
		return Exact(math.Round(x))
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return Exact(rounded)
}

// Notes joins the distinct remarks that are not empty.
func Notes(remarks ...string) string {
	var kept []string
	for _, remark := range remarks {
		for part := range strings.SplitSeq(remark, "; ") {
			if part != "" && !slices.Contains(kept, part) {
				kept = append(kept, part)
			}
		}
	}
	return strings.Join(kept, "; ")
}

// CompareLabels orders numbers by value, before all text, and text naturally: q2 before q10. Dates go in order of time.
func CompareLabels(a, b string) int { return sortKeyOf(a).compare(sortKeyOf(b)) }

// SortByLabel sorts as CompareLabels does, but reads each label only once.
func SortByLabel[T any](items []T, label func(T) string) {
	type keyed struct {
		sortKey
		item T
	}
	all := make([]keyed, len(items))
	for i, item := range items {
		all[i] = keyed{sortKeyOf(label(item)), item}
	}
	slices.SortFunc(all, func(a, b keyed) int { return a.compare(b.sortKey) })
	for i := range all {
		items[i] = all[i].item
	}
}

type sortKey struct {
	value         float64 // infinite for text
	folded, label string
}

func sortKeyOf(label string) sortKey {
	if x, ok := number(label); ok {
		return sortKey{x, label, label}
	}
	return sortKey{math.Inf(1), strings.ToLower(yearFirst(label)), label}
}

func (a sortKey) compare(b sortKey) int {
	if a.value != b.value {
		return cmp.Compare(a.value, b.value)
	} else if order := compareNaturally(a.folded, b.folded); order != 0 {
		return order
	}
	return strings.Compare(a.label, b.label)
}

var yearLast = regexp.MustCompile(`^(\d\d?)([./-])(\d\d?)[./-]((?:19|20)\d\d)$`)

// yearFirst rewrites a date as spreadsheets save it, so that waves fall in order. Where either part
// could be the month, it is the first in the American 3/1/2024, and the second in 01/03/2024 and 1.3.2024.
func yearFirst(label string) string {
	if len(label) < len("1/1/2024") || len(label) > len("01/01/2024") ||
		!strings.Contains("./-", label[len(label)-5:len(label)-4]) {
		return label
	}
	parts := yearLast.FindStringSubmatch(label)
	if parts == nil {
		return label
	}
	day, month := parts[1], parts[3]
	american := parts[2] == "/" && len(label) < len("01/01/2024") && compareNaturally(day, "12") <= 0
	if american || compareNaturally(month, "12") > 0 {
		day, month = month, day
	}
	return parts[4] + "-" + month + "-" + day
}

func number(text string) (float64, bool) {
	if text == "" || !strings.ContainsRune("0123456789+-.", rune(text[0])) {
		return 0, false
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && !math.IsInf(x, 0)
}

func compareNaturally(a, b string) int {
	// Identifiers share long prefixes, which are passed over up to the number in which they first differ.
	shared := 0
	for i := 0; i < len(a) && i < len(b) && a[i] == b[i]; i++ {
		if a[i] < '0' || a[i] > '9' {
			shared = i + 1
		}
	}
	a = a[shared:]
	b = b[shared:]
	for a != "" && b != "" {
		digitsA := leadingDigits(a)
		digitsB := leadingDigits(b)
		if digitsA == "" || digitsB == "" {
			if a[0] != b[0] {
				return cmp.Compare(a[0], b[0])
			}
			a = a[1:]
			b = b[1:]
			continue
		}
		x := strings.TrimLeft(digitsA, "0")
		y := strings.TrimLeft(digitsB, "0")
		if order := cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(x, y)); order != 0 {
			return order
		}
		a = a[len(digitsA):]
		b = b[len(digitsB):]
	}
	return cmp.Compare(len(a), len(b))
}

func leadingDigits(text string) string {
	end := 0
	for end < len(text) && text[end] >= '0' && text[end] <= '9' {
		end++
	}
	return text[:end]
}
