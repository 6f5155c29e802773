package compose

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// footnotes are the distinct notes of a table. Those that differ only in one percentage or count of rows become one.
type footnotes []footnote

type footnote struct {
	before, after string
	least, most   int // of the amount between them; negative if there is none
}

var amountPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:^| )(\d{1,9})(?:%| rows| poor rows)`)
})

func parseFootnote(note string) footnote {
	at := amountPattern().FindStringSubmatchIndex(note)
	if at == nil {
		return footnote{before: note, least: -1, most: -1}
	}
	amount, _ := strconv.Atoi(note[at[2]:at[3]])
	return footnote{note[:at[2]], note[at[3]:], amount, amount}
}

const footnoteLetters = "abcdefghijkl"

// mark gives a note its letter. Notes past the last letter share it, and point to the source.
func (all *footnotes) mark(note, source string) string {
	if note == "" {
		return ""
	}
	f := parseFootnote(note)
	isAlike := func(known footnote) bool { return known.before == f.before && known.after == f.after }
	if !slices.ContainsFunc(*all, isAlike) && len(*all) >= len(footnoteLetters)-1 {
		f = parseFootnote("see the note in " + source)
	}
	at := slices.IndexFunc(*all, isAlike)
	if at < 0 {
		at = len(*all)
		*all = append(*all, f)
	}
	known := &(*all)[at]
	known.least = min(known.least, f.least)
	known.most = max(known.most, f.most)
	return footnoteLetters[at : at+1]
}

func (all footnotes) sentences() (sentences []string) {
	for i, f := range all {
		var amount string
		if f.least >= 0 {
			amount = strconv.Itoa(f.least)
		}
		if f.most > f.least && strings.HasPrefix(f.after, "%") {
			amount += "%"
		}
		if f.most > f.least {
			amount += " to " + strconv.Itoa(f.most)
		}
		sentences = append(sentences, "("+footnoteLetters[i:i+1]+") "+capitalised(f.before+amount+f.after)+".")
	}
	return sentences
}
