package schema

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// Pos is a place in a spec.
type Pos struct {
	Line, Column int    // from 1; Line is 0 for a value that the spec leaves out
	Key          string // the dotted path, such as welfare.income.scale
	document     *document
	takesList    bool // the value stands where a list may
}

type document struct {
	name  string
	lines []string
}

// At moves the position to a character of the scalar that starts there. It
// stays put if the scalar is not written out on that line as it reads.
func (p Pos) At(scalar string, offset int) Pos {
	line := []rune(p.text())
	if p.Column < 1 || p.Column > len(line) {
		return p
	}
	if before, _, found := strings.Cut(string(line[p.Column-1:]), scalar); found {
		p.Column += utf8.RuneCountInString(before) + offset
	}
	return p
}

func (p Pos) text() string {
	if p.document == nil || p.Line < 1 || p.Line > len(p.document.lines) {
		return ""
	}
	return p.document.lines[p.Line-1]
}

// Errorf describes a mistake at this place.
func (p Pos) Errorf(format string, args ...any) Problem {
	return Problem{Pos: p, Message: fmt.Sprintf(format, args...)}
}

// Problem is a mistake in a spec or in the data that it names.
type Problem struct {
	Pos     Pos
	Message string
	Hint    string // the remedy
}

// WithHint adds a remedy.
func (p Problem) WithHint(format string, args ...any) Problem {
	p.Hint = fmt.Sprintf(format, args...)
	return p
}

// Suggesting adds the choice nearest to a mistyped word, or else lists the choices.
func (p Problem) Suggesting(word string, choices []string) Problem {
	const mostListed = 20
	if hint := listHint(p.Pos, word, choices); hint != "" {
		return p.WithHint("%s", hint)
	}
	if nearest, ok := nearest(word, choices); ok {
		return p.WithHint("did you mean %q?", nearest)
	}
	switch {
	case len(choices) == 0:
		return p
	case len(choices) > mostListed:
		return p.WithHint("choose from: %s and %d more", strings.Join(choices[:mostListed], ", "), len(choices)-mostListed)
	}
	return p.WithHint("choose from: %s", strings.Join(choices, ", "))
}

// Error shows the place, the message, the spec's line with a caret, and the remedy.
func (p Problem) Error() string {
	var out strings.Builder
	if p.Pos.document != nil {
		out.WriteString(p.Pos.document.name)
		if p.Pos.Line > 0 {
			fmt.Fprintf(&out, ":%d:%d", p.Pos.Line, max(p.Pos.Column, 1))
		}
		out.WriteString(": ")
	}
	if p.Pos.Key != "" {
		out.WriteString(p.Pos.Key + ": ")
	}
	out.WriteString(p.Message)
	if text := p.Pos.text(); text != "" {
		excerpt, caret := excerptAround([]rune(strings.ReplaceAll(text, "\t", " ")), max(p.Pos.Column-1, 0))
		fmt.Fprintf(&out, "\n%5d | %s\n      | %s^", p.Pos.Line, excerpt, strings.Repeat(" ", caret))
	}
	if p.Hint != "" {
		out.WriteString("\n   " + p.Hint)
	}
	return out.String()
}

func excerptAround(line []rune, column int) (excerpt string, caret int) {
	const reach = 100
	column = min(column, len(line))
	from := max(column-reach, 0)
	return string(line[from:min(column+reach, len(line))]), column - from
}

// Problems is several mistakes, reported together.
type Problems []Problem

// Add records a mistake, unless the same one at the same place is there already.
func (ps *Problems) Add(p Problem) {
	if !slices.ContainsFunc(*ps, func(q Problem) bool {
		return q.Pos.Line == p.Pos.Line && q.Pos.Column == p.Pos.Column && q.Message == p.Message
	}) {
		*ps = append(*ps, p)
	}
}

// Err returns the mistakes in the order of the spec, or nil if there are none.
func (ps Problems) Err() error {
	if len(ps) == 0 {
		return nil
	}
	sorted := slices.Clone(ps)
	slices.SortStableFunc(sorted, func(a, b Problem) int {
		return cmp.Or(cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Pos.Column, b.Pos.Column))
	})
	return sorted
}

func (ps Problems) Error() string {
	const mostShown = 50
	var messages []string
	for _, p := range ps[:min(len(ps), mostShown)] {
		messages = append(messages, p.Error())
	}
	if len(ps) > mostShown {
		messages = append(messages, fmt.Sprintf("and %d more", len(ps)-mostShown))
	}
	return strings.Join(messages, "\n")
}

// nearest finds the choice that a slip of the fingers would turn into word.
func nearest(word string, choices []string) (best string, ok bool) {
	typed := []rune(strings.ToLower(word))
	if len(typed) > 100 {
		return "", false
	}
	least := min(len(typed)/3+1, 3) + 1
	for _, choice := range choices {
		distance := editDistance(typed, []rune(strings.ToLower(choice)))
		if distance < least && distance < len(typed) {
			best = choice
			least = distance
			ok = true
		}
	}
	return best, ok
}

// editDistance counts insertions, deletions, substitutions and swaps of neighbours.
func editDistance(a, b []rune) int {
	older := make([]int, len(b)+1)
	previous := make([]int, len(b)+1)
	current := make([]int, len(b)+1)
	for j := range previous {
		previous[j] = j
	}
	for i := range a {
		current[0] = i + 1
		for j := range b {
			substitution := previous[j]
			if a[i] != b[j] {
				substitution++
			}
			current[j+1] = min(substitution, previous[j+1]+1, current[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				current[j+1] = min(current[j+1], older[j-1]+1)
			}
		}
		older, previous, current = previous, current, older
	}
	return previous[len(b)]
}
