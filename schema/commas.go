package schema

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"gopkg.in/yaml.v3"
)

// This file finds commas that YAML reads otherwise than their writer did.

// rejoined puts together a call that YAML has cut at its commas.
func rejoined(items []*yaml.Node) (whole string, used int) {
	var parts []string
	depth := 0
	for _, item := range items[:min(len(items), 20)] {
		if item.Kind != yaml.ScalarNode || item.Style != 0 {
			break
		}
		parts = append(parts, item.Value)
		depth += strings.Count(item.Value, "(") - strings.Count(item.Value, ")")
		if depth <= 0 {
			return strings.Join(parts, ", "), len(parts)
		}
	}
	return "", 1
}

func splitCallHint(whole string, parts []*yaml.Node) string {
	if len(parts) == 2 && isTight(parts[0], parts[1]) && strings.HasSuffix(parts[0].Value, "(0") {
		return fmt.Sprintf("write a decimal point, as in %s.%s, or put it in quotes", parts[0].Value, parts[1].Value)
	}
	return fmt.Sprintf("put it in quotes: %q", whole)
}

// isTight reports whether nothing but a comma stands between two plain values.
func isTight(before, after *yaml.Node) bool {
	return before.Kind == yaml.ScalarNode && before.Style == 0 && before.Line == after.Line &&
		after.Column == before.Column+utf8.RuneCountInString(before.Value)+len(",")
}

// commaReading is one thing that a comma within a number can be.
type commaReading struct {
	before, after *regexp.Regexp
	mark          string // what the spec language has in its place
}

var (
	thousandsComma = commaReading{
		before: regexp.MustCompile(`^-?[1-9]\d{0,2}(,\d{3})*$`),
		after:  regexp.MustCompile(`^\d{3}(\.\d+)?$`),
	}
	decimalComma = commaReading{before: regexp.MustCompile(`^-?\d+$`), after: regexp.MustCompile(`^\d+$`), mark: "."}
)

// join gives the items of a list as they were written, if its commas are read so.
func (r commaReading) join(items []*yaml.Node) (written []string) {
	for i, item := range items {
		last := len(written) - 1
		if i > 0 && isTight(items[i-1], item) && r.before.MatchString(written[last]) && r.after.MatchString(item.Value) {
			written[last] += "," + item.Value
		} else {
			written = append(written, item.Value)
		}
	}
	return written
}

// numbers gives nothing unless all that is written is numbers.
func (r commaReading) numbers(written []string) (numbers []float64) {
	for _, text := range written {
		number, ok := parseNumber(strings.ReplaceAll(text, ",", r.mark))
		if !ok {
			return nil
		}
		numbers = append(numbers, number)
	}
	return numbers
}

var paddedGroup = regexp.MustCompile(`,0\d`)

// meantNumbers gives what a list such as [1,500, 2,500] was meant to be, or nil. A list such as [100,200, 300] is
// only untidy. So a comma counts as part of a number only if the list makes more sense that way.
func meantNumbers(items []*yaml.Node) []float64 {
	const longest = 1000 // nobody types more
	if len(items) > longest {
		return nil
	}
	var texts []string
	hasSpaces := false
	for i, item := range items {
		texts = append(texts, item.Value)
		hasSpaces = hasSpaces || i > 0 && !isTight(items[i-1], item)
	}
	asRead := decimalComma.numbers(texts)
	for _, reading := range []commaReading{thousandsComma, decimalComma} {
		written := reading.join(items)
		meant := reading.numbers(written)
		if asRead == nil || len(written) == len(items) {
			continue
		}
		isPadded := slices.ContainsFunc(written, paddedGroup.MatchString)
		isOrdered := len(meant) > 1 && rises(meant)
		if reading == thousandsComma {
			isCloser := spread(meant) > 1 && spread(meant) < spread(asRead)
			if isPadded || isOrdered && isCloser && (hasSpaces || !rises(asRead)) {
				return meant
			}
		} else if isPadded || isOrdered && hasSpaces && !rises(asRead) {
			return meant
		}
	}
	return nil
}

func rises(numbers []float64) bool {
	return slices.IsSorted(numbers) && len(slices.Compact(slices.Clone(numbers))) == len(numbers)
}

// spread is the largest positive number over the smallest.
func spread(numbers []float64) float64 {
	positive := slices.DeleteFunc(slices.Clone(numbers), func(x float64) bool { return x <= 0 })
	if len(positive) == 0 {
		return 1
	}
	return slices.Max(positive) / slices.Min(positive)
}

func (d *decoder) refuseSplitNumbers(items []*yaml.Node, key string) bool {
	meant := meantNumbers(items)
	if meant == nil {
		return false
	}
	var texts []string
	for _, number := range meant {
		texts = append(texts, strconv.FormatFloat(number, 'f', -1, 64))
	}
	problem := d.at(items[0], key).Errorf("YAML ends a number at every comma, so this list has %d numbers", len(items))
	d.report(problem.WithHint(
		"write [%s], with a decimal point and no thousands separator; if all %d are meant, put a space after each comma",
		strings.Join(texts, ", "), len(items),
	))
	return true
}

var bareNumbers = regexp.MustCompile(`^-?[\d.]+(, +-?[\d.]+| +-[\d.]+)+$`)

// refuseBareCodes refuses -9, -8 without brackets, which would be one code that never occurs.
func (d *decoder) refuseBareCodes(node *yaml.Node, key string) {
	if node.Kind == yaml.ScalarNode && node.Style == 0 && bareNumbers.MatchString(node.Value) {
		problem := d.at(node, key).Errorf("without brackets, %s is one value", node.Value)
		d.report(problem.WithHint("%s", inBrackets(strings.Fields(strings.ReplaceAll(node.Value, ",", " ")))))
	}
}

// refuseStrayKey explains a key without a value inside {...}, which a comma or a missing space has made.
func (d *decoder) refuseStrayKey(stray member, earlier []member, key string) bool {
	name := stray.key
	at := d.at(name, key)
	var cut member
	if len(earlier) > 0 {
		cut = earlier[len(earlier)-1]
	}
	// YAML places an absent value at the next comma or brace, so the distance shows whether a colon came between.
	hasColon := stray.value.Column > name.Column+utf8.RuneCountInString(name.Value)+1
	hint := pairHint(name.Value)
	switch {
	case lastName(key) == "waves":
		return false // a wave needs no value
	case cut.value != nil && strings.Count(cut.value.Value, "(") > strings.Count(cut.value.Value, ")"):
		problem := d.at(cut.value, joinKey(key, cut.key.Value)).Errorf("inside {...} YAML cuts this expression at its comma")
		d.report(problem.WithHint("put the expression in quotes"))
	case hasColon:
		return false
	case hint != "":
		d.report(at.Errorf("%q is read as a key with no value", name.Value).WithHint("%s", hint))
	case cut.value == nil || cut.value.Kind != yaml.ScalarNode || cut.value.Value == "":
		return false
	default:
		hint = fmt.Sprintf("write a list in brackets, as in %s: [%s, %s], and put text with a comma in quotes",
			cut.key.Value, cut.value.Value, name.Value)
		if isTight(cut.value, name) && decimalComma.after.MatchString(name.Value) {
			hint = plainNumberHint
		}
		at.Key = joinKey(key, cut.key.Value)
		d.report(at.Errorf("inside {...} a comma ends the value, so %q is read as a key", name.Value).WithHint("%s", hint))
	}
	return true
}
