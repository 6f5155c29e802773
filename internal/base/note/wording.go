package note

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/base/words"
)

// String puts the note into words.
func (n Note) String() string {
	facts := make([]any, len(n.Facts))
	for i, fact := range n.Facts {
		facts[i] = fact
	}
	text := fmt.Sprintf(n.Code.Entry().Wording, facts...)
	if n.Context != "" {
		return n.Context + ": " + text
	}
	return text
}

// Strings puts each note into words.
func (l List) Strings() []string {
	var texts []string
	for _, n := range l {
		texts = append(texts, n.String())
	}
	return texts
}

// String puts the notes into the words of one cell of a table.
func (l List) String() string { return words.Notes(l.Strings()...) }

// gap is a place for a fact in a wording.
var gap = regexp.MustCompile(`%[sq]`)

// StrikeFrom takes the notes with this code out of a table's cell, which holds only their words.
func (c Code) StrikeFrom(cell string) string {
	opening := gap.Split(c.Entry().Wording, 2)[0]
	parts := slices.DeleteFunc(strings.Split(cell, "; "), func(part string) bool {
		return strings.HasPrefix(part, opening)
	})
	return strings.Join(parts, "; ")
}

// Outline is the code's wording with dots in place of its facts.
func (e Entry) Outline() string {
	return strings.ReplaceAll(adjoiningGaps.ReplaceAllString(e.Wording, "..."), "%%", "%")
}

var adjoiningGaps = regexp.MustCompile(`(%[sq])+`)
