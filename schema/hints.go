package schema

import (
	"reflect"
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

// This file has the remedies for a value of the wrong shape.

const plainNumberHint = "write the number with a decimal point and no thousands separator"

func lastName(key string) string { return key[strings.LastIndex(key, ".")+1:] }

func inBrackets(items []string) string {
	return "write a list in brackets, with commas: [" + strings.Join(items, ", ") + "]"
}

var rVector = regexp.MustCompile(`^c\((.*)\)$`)

// splitOutsideBrackets parts a text at some characters, but not within the brackets of a call.
func splitOutsideBrackets(text, separators string) (parts []string) {
	depth, from := 0, 0
	for i, character := range text {
		switch {
		case character == '(':
			depth++
		case character == ')':
			depth--
		case depth == 0 && strings.ContainsRune(separators, character):
			parts = append(parts, strings.TrimSpace(text[from:i]))
			from = i + 1
		}
	}
	parts = append(parts, strings.TrimSpace(text[from:]))
	return slices.DeleteFunc(parts, func(part string) bool { return part == "" })
}

var (
	nameOrCall   = regexp.MustCompile(`^[\pL_][\w.]*(\(.*\))?$`)
	commaInDigit = regexp.MustCompile(`\d,\d`)
)

// listHint gives the remedy for several values that were typed as one, or nothing. choices is nil if any may be right.
func listHint(at Pos, word string, choices []string) string {
	word = rVector.ReplaceAllString(word, "$1")
	areChoices := func(items []string) bool {
		return len(items) > 1 && !slices.ContainsFunc(items, func(item string) bool {
			return !slices.Contains(choices, item) && (choices != nil || !nameOrCall.MatchString(item))
		})
	}
	byCommas := splitOutsideBrackets(word, ",;")
	bySpaces := splitOutsideBrackets(word, ",; ")
	_, isMistyped := nearest(word, choices)
	switch {
	case at.takesList && areChoices(bySpaces):
		return inBrackets(bySpaces)
	case at.takesList && len(byCommas) > 1 && !isMistyped && !commaInDigit.MatchString(word):
		return inBrackets(byCommas)
	case choices != nil && areChoices(bySpaces):
		return "this key takes only one of them"
	}
	return ""
}

var (
	hasCurrency = regexp.MustCompile(`\p{Sc}|\d ?[A-Z]{3}$`)
	sequence    = regexp.MustCompile(`^seq\(|^[\d.]+ ?(-|:|/|\.\.|to) ?[\d.]+$|^[\d.]+\([\d.]+\)[\d.]+$`)
)

func numberHint(at Pos, text string) string {
	items := splitOutsideBrackets(rVector.ReplaceAllString(text, "$1"), ",; ")
	switch {
	case strings.HasSuffix(text, "%"):
		return "write a percentage as a share, such as 0.95 for 95%"
	case hasCurrency.MatchString(text):
		return "write the amount alone, with no currency sign or unit"
	case sequence.MatchString(text) && slices.Contains([]string{"at", "range"}, lastName(at.Key)):
		return "write range: [from, to], and with `points` how many to spread over it"
	case at.takesList && len(items) > 1 && !commaInDigit.MatchString(text):
		return inBrackets(items)
	}
	return plainNumberHint
}

func countHint(at Pos, text string) string {
	if hint := numberHint(at, text); at.takesList && strings.Contains(hint, "brackets") {
		return hint
	}
	return "write digits alone, with no thousands separator"
}

// oneValueHint gives the remedy for a list or a mapping where one value belongs.
func oneValueHint(node *yaml.Node, key string) string {
	name := lastName(key)
	isPlaceholder := node.Kind == yaml.MappingNode && len(node.Content) == 2 && node.Content[1].Tag == "!!null"
	switch {
	case isPlaceholder || node.Style == yaml.FlowStyle && slices.Contains([]string{"title", "label", "columns"}, name):
		return "put a value that starts with { or [ in quotes"
	case node.Kind == yaml.MappingNode:
		return "write the value itself after the colon; if it is text with \": \", put it in quotes"
	case name == "weight":
		return "give one column's name alone, as in weight: hh_weight; multiply weights under `derive`"
	case len(node.Content) == 1:
		return "give the value without brackets or a dash"
	case name == "deflator":
		return "give each wave its number, as in deflator: {2022: 1, 2023: 1.03}"
	case name == "where":
		return "join the conditions with && or ||"
	case name == "path":
		return "give one path, with {wave} in place of what differs, or give each wave its path under `waves`"
	case name == "value" && strings.HasPrefix(key, "welfare."):
		return "add the columns with +, or declare a welfare variable for each"
	}
	return "give one value; for several, repeat the whole entry under another name"
}

// examples shows each mapping of the spec, by its key. A star stands for an entry's name.
var examples = map[string]string{
	"sources":       "{survey: {path: data.csv}}",
	"sources.*":     "{path: data.csv}",
	"waves":         "{2022: {path: a.csv}, 2023: {path: b.csv}}",
	"waves.*":       "{path: a.csv}",
	"design":        "{weight: hh_weight, strata: region, cluster: psu}",
	"replicates":    `{columns: "^rw", method: bootstrap}`,
	"join":          "{path: prices.csv, key: region}",
	"missing":       "{income: [-9, -8]}",
	"derive":        "{adults: size - children}",
	"aggregate":     "{earnings: sum(wage)}",
	"welfare":       "{income: {value: wages + transfers}}",
	"welfare.*":     "{value: wages + transfers}",
	"lines":         "{low: 1500, relative: 0.6 * median}",
	"lines.*":       "{value: {2022: 1500, 2023: 1600}}",
	"indices":       "{headline: {measures: [mean, gini]}}",
	"indices.*":     "{measures: [mean, gini]}",
	"curves":        "{shares: {curve: lorenz}}",
	"curves.*":      "{curve: lorenz}",
	"comparisons":   "{change: {across: wave, measures: gini}}",
	"comparisons.*": "{across: wave, measures: gini}",
	"tests":         "{inequality: {test: ks, curve: lorenz}}",
	"tests.*":       "{test: ks, curve: lorenz}",
	"density":       "{kernel: gaussian}",
	"suppress":      "{min_rows: 30}",
	"output":        "{figures: [svg], tables: [xlsx]}",
	"warnings":      "{error: all, allow: [few_clusters]}",
}

// exampleHint shows the mapping at a key, if there is an example of it.
func exampleHint(key string) string {
	name := lastName(key)
	parent := lastName(strings.TrimSuffix(key, "."+name))
	example, isEntry := examples[parent+".*"]
	if !isEntry || key == name {
		example = examples[name]
	}
	if example == "" || name == "design" && strings.HasPrefix(key, "simulations.") {
		return "write `key: value` lines, indented under their parent"
	}
	return "write it as in " + name + ": " + example
}

var (
	tightColon = regexp.MustCompile(`^([\pL\d_]+):(\S.*)`)
	assignment = regexp.MustCompile(`^([\pL\d_]+) *(?:=|<-) *([^= ].*)`)
)

// pairHint gives the remedy for a key and a value that YAML has read as one text, or nothing.
func pairHint(text string) string {
	if parts := tightColon.FindStringSubmatch(text); parts != nil {
		return "put a space after the colon, as in " + parts[1] + ": " + strings.Fields(parts[2] + " ...")[0]
	}
	if parts := assignment.FindStringSubmatch(text); parts != nil {
		return "write a colon and a space after a key, as in " + parts[1] + ": " + parts[2]
	}
	return ""
}

// mappingHint gives the remedy for a value or a list where keys and values belong.
func mappingHint(node *yaml.Node, key string) string {
	if hint := pairHint(node.Value); hint != "" {
		return hint
	}
	if node.Kind == yaml.SequenceNode && strings.HasPrefix(key, "lines.") {
		return "give each line a name of its own, or each wave its amount: " + exampleHint(key)
	}
	if node.Kind == yaml.SequenceNode && node.Style != yaml.FlowStyle {
		return "this takes names, not a list with dashes: " + exampleHint(key)
	}
	return exampleHint(key)
}

// refuseUnnamedEntry refuses an entry's own keys where its name belongs, as in tests: {test: ks, curve: lorenz}.
func (d *decoder) refuseUnnamedEntry(members []member, entry reflect.Type, key string) bool {
	if entry.Kind() != reflect.Struct || entry == reflect.TypeFor[Line]() {
		return false // a line may be a bare value, under any name
	}
	names := namesOfKeys(entry)
	for _, m := range members {
		if slices.Contains(names, m.key.Value) && m.value.Kind == yaml.ScalarNode && m.value.Tag != "!!null" {
			problem := d.at(m.key, key).Errorf("%q belongs inside an entry, which needs a name", m.key.Value)
			d.report(problem.WithHint("%s", exampleHint(key)))
			return true
		}
	}
	return false
}

var inCurlyQuotes = regexp.MustCompile(`^[“„‘][^“”‘’]*[”“’]$`)

// refuseCurlyQuotes refuses “NA”, whose quotes YAML would keep as part of the value. A heading may have them.
func (d *decoder) refuseCurlyQuotes(node *yaml.Node, at Pos) {
	isHeading := slices.Contains([]string{"title", "label"}, lastName(at.Key))
	if node.Style == 0 && !isHeading && inCurlyQuotes.MatchString(node.Value) {
		problem := at.Errorf("curly quotes are read as part of the value")
		d.report(problem.WithHint(`type straight quotes, "like these", in their place`))
	}
}
