package expect

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// target is a number as an expectation writes it.
type target struct {
	relation string  // <, <=, >, >=, or empty for equal
	value    float64 // NaN for an empty cell
	rounding float64 // half a unit of the last digit written
}

func parseTarget(written string) (t target, ok bool) {
	if written == "" {
		return target{value: math.NaN()}, true
	}
	rest := strings.TrimLeft(written, "<>=")
	t.relation = written[:len(written)-len(rest)]
	rest = strings.TrimSpace(rest)
	value, err := strconv.ParseFloat(rest, 64)
	if err != nil || !relationAndDigits.MatchString(t.relation+rest) {
		return t, false
	}
	digits, exponent, _ := strings.Cut(strings.ToLower(rest), "e")
	_, decimals, _ := strings.Cut(digits, ".")
	power, _ := strconv.Atoi(exponent)
	// A bare 0 or 1 is no rounded figure: half a unit around it would admit nearly any rate.
	t.value = value
	if decimals != "" || exponent != "" || math.Abs(value) >= 10 {
		t.rounding = 0.5 * math.Pow10(power-len(decimals))
	}
	return t, true
}

var relationAndDigits = regexp.MustCompile(`^([<>]=?)?[-+.\deE]+$`)

// exactly is the tolerance that only allows for binary fractions.
func (t target) exactly() float64 { return 1e-12 * max(math.Abs(t.value), 1) }

func (t target) admits(value, tolerance float64) bool {
	switch t.relation {
	case "<":
		return value < t.value
	case "<=":
		return value <= t.value
	case ">":
		return value > t.value
	case ">=":
		return value >= t.value
	}
	return math.Abs(value-t.value) <= tolerance || math.IsNaN(value) && math.IsNaN(t.value)
}
