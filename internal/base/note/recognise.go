package note

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// pattern matches the words of a code's notes, whatever their facts and context.
type pattern struct {
	code  Code
	words *regexp.Regexp
	fixed int // the length of the words that are no facts
}

// patterns has the most specific first, since "skipped %s" also matches longer wordings.
var patterns = sync.OnceValue(func() []pattern {
	var all []pattern
	for _, code := range Codes() {
		// A cell is read clause by clause, so the first clause stands for its note.
		clause, _, _ := strings.Cut(code.Entry().Wording, "; ")
		clause = strings.ReplaceAll(clause, "%%", "%")
		all = append(all, pattern{
			code:  code,
			words: regexp.MustCompile(`(?s)(^|: )` + gap.ReplaceAllString(regexp.QuoteMeta(clause), ".*") + `$`),
			fixed: len(gap.ReplaceAllString(clause, "")),
		})
	}
	slices.SortStableFunc(all, func(a, b pattern) int { return cmp.Compare(b.fixed, a.fixed) })
	return all
})

// Recognise gives the code of one note of a table's cell, which holds only the notes' words, parted by "; ".
// It is empty if no code is worded so.
func Recognise(words string) Code {
	for _, p := range patterns() {
		if p.words.MatchString(words) {
			return p.code
		}
	}
	return ""
}
