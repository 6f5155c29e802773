package suspect

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"povpipe/internal/data/frame"
)

// Fold writes a label without case, accents or repeated spaces.
func Fold(label string) string {
	bare := strings.Map(func(r rune) rune {
		// Only these marks are accents. Those of other scripts are vowels, and make another word.
		if r >= '\u0300' && r <= '\u036f' {
			return -1
		}
		return unicode.ToLower(unicode.ToUpper(r))
	}, norm.NFD.String(label))
	return strings.Join(strings.Fields(bare), " ")
}

// LabelVariants finds the groups whose labels differ only in case, accents or spaces, such as Coast and COAST.
// A factor with thousands of levels holds ids, in which case may count, and is passed over.
func LabelVariants(groups frame.Factor) (variants [][]string) {
	const mostLevels = 5000
	if groups.Count > mostLevels {
		return nil
	}
	var order []string
	spellings := map[string][]string{}
	seen := map[string]bool{}
	for code := range int32(groups.Count) {
		label := groups.Label(code)
		if seen[label] {
			continue
		}
		seen[label] = true
		folded := Fold(label)
		spellings[folded] = append(spellings[folded], label)
		if len(spellings[folded]) == 2 {
			order = append(order, folded)
		}
	}
	for _, folded := range order {
		variants = append(variants, spellings[folded])
	}
	return variants
}
