// Package note holds what povpipe has to say about a result or its data. A note is a code and
// some facts. Code looks at the code alone; the words are put in when a table or a message is written.
package note

import (
	"fmt"
	"slices"

	"povpipe/internal/base/words"
)

// Note is one thing to say. It is plain data, and so can be cached.
type Note struct {
	Code    Code
	Facts   []string // they fill the gaps in the code's wording
	Context string   // what the note is about, if the reader could not tell
	Private string   // ids or values of rows, which only the console shows
}

// List is the notes on one thing. Lists are never changed once made, and nil says nothing.
type List []Note

// With makes a note from the facts that the code's wording needs.
func (c Code) With(facts ...any) List {
	n := Note{Code: c}
	for _, fact := range facts {
		n.Facts = append(n.Facts, fmt.Sprint(fact))
	}
	return List{n}
}

// OnRows makes a note whose only fact is a number of rows. No rows need no note.
func (c Code) OnRows(rows int) List {
	if rows == 0 {
		return nil
	}
	return c.With(words.Count(rows, "row"))
}

// Join lists the notes of several lists, each once.
func Join(lists ...List) List {
	var all List
	for _, list := range lists {
		if len(all) == 0 {
			all = slices.Clip(list)
			continue
		}
		for _, n := range list {
			if !slices.ContainsFunc(all, n.equals) {
				all = append(all, n)
			}
		}
	}
	return all
}

func (n Note) equals(other Note) bool {
	return n.Code == other.Code && n.Context == other.Context && slices.Equal(n.Facts, other.Facts)
}

// Has reports whether any note has the code.
func (l List) Has(code Code) bool {
	return slices.ContainsFunc(l, func(n Note) bool { return n.Code == code })
}

// Without leaves out the notes of some kinds.
func (l List) Without(kinds ...Kind) List {
	var kept List
	for _, n := range l {
		if !slices.Contains(kinds, n.Code.Entry().Kind) {
			kept = append(kept, n)
		}
	}
	return kept
}

// In says of every note what it is about.
func (l List) In(context string) List {
	placed := slices.Clone(l)
	for i := range placed {
		placed[i].Context = context
	}
	return placed
}

// Privately gives every note a detail for the console alone, such as "the first is id 1207".
// It is no part of the note's words, and so reaches no result file.
func (l List) Privately(detail string) List {
	detailed := slices.Clone(l)
	for i := range detailed {
		detailed[i].Private = detail
	}
	return detailed
}

// ByCode parts the notes by their code, in order.
func (l List) ByCode() []List {
	var parts []List
	for _, n := range l {
		at := slices.IndexFunc(parts, func(part List) bool { return part[0].Code == n.Code })
		if at < 0 {
			parts = append(parts, List{n})
		} else {
			parts[at] = append(parts[at], n)
		}
	}
	return parts
}

// Troubling leaves out the remarks, unless they are all that there is to say of a result that needs a warning.
func (l List) Troubling() List {
	if graver := l.Without(Remark); len(graver) > 0 {
		return graver
	}
	return l
}
