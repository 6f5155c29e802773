package suspect

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
)

var (
	firstGroup = regexp.MustCompile(`^-?[1-9]\d{0,2}$`)
	laterGroup = regexp.MustCompile(`^\d{3}(\.\d+)?$`)
)

// SplitCode finds a code whose thousands commas made a list of it, as in [9,999,999], and puts it together.
// A true list such as [998, 999] is passed over.
func SplitCode(c *frame.Column, declared []string) (meant string, isSplit bool) {
	for start, first := range declared {
		end := start + 1
		for end < len(declared) && laterGroup.MatchString(declared[end]) {
			end++
		}
		for ; end > start+1 && firstGroup.MatchString(first); end-- {
			groups := declared[start:end]
			meant = strings.Join(groups, "")
			if !slices.Contains(declared, meant) && isOneCode(c, groups) {
				return meant, true
			}
		}
	}
	return "", false
}

func isOneCode(c *frame.Column, groups []string) bool {
	meant := strings.Join(groups, "")
	number, _ := frame.ParseNumber(meant)
	if _, isCode := shapeOf(number, false); isCode && occurs(c, meant) {
		return true
	}
	// Nobody lists a code twice, or writes 000 for zero.
	return slices.Contains(groups, "000") && !c.IsText() || len(slices.Compact(slices.Clone(groups))) < len(groups)
}

func occurs(c *frame.Column, code string) bool {
	cleaned := c.Without([]string{code})
	for row := range c.Len() {
		if cleaned.IsMissing(row) && !c.IsMissing(row) {
			return true
		}
	}
	return false
}

// MistypedCode finds a declared code that never occurs, while one like it does and is not declared:
// 99999 for 999999, 99 for -99, or "refused" for "Refused".
func MistypedCode(c *frame.Column, declared []string) (typed, meant string, isMistyped bool) {
	absent := slices.DeleteFunc(slices.Clone(declared), func(code string) bool { return occurs(c, code) })
	if len(absent) == 0 {
		return "", "", false
	}
	cleaned := c.Without(declared)
	remaining := MissingCodes(cleaned)
	texts := slices.Concat(c.Levels, slices.Sorted(maps.Values(c.Labels)), slices.Sorted(maps.Values(c.TextLabels)))
	for _, code := range absent {
		if number, isNumber := frame.ParseNumber(code); isNumber {
			i := slices.IndexFunc(remaining, func(r Code) bool { return areAlike(number, r.Typed) })
			if i >= 0 {
				return code, words.Exact(remaining[i].Typed), true
			}
			continue
		}
		folded := Fold(code)
		for _, text := range texts {
			if Fold(text) == folded && occurs(cleaned, text) {
				return code, text, true
			}
		}
	}
	return "", "", false
}

// areAlike allows a slip of the sign, or of up to three digits in a run.
func areAlike(a, b float64) bool {
	first := words.Exact(math.Abs(a))
	second := words.Exact(math.Abs(b))
	if len(first) > len(second) {
		first, second = second, first
	}
	isPart := strings.HasPrefix(second, first) || strings.HasSuffix(second, first)
	return isPart && len(second)-len(first) <= 3
}
