package starter

import (
	"context"
	"slices"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/profile"
)

// linker reads whole columns, each once, to find how the rows of files belong together.
// It keeps its first error and gives empty columns from then on, so that only the end of a search checks.
type linker struct {
	ctx  context.Context
	read map[*profile.Column]*frame.Column
	err  error
}

func newLinker(ctx context.Context) *linker {
	return &linker{ctx: ctx, read: map[*profile.Column]*frame.Column{}}
}

func (l *linker) load(file *profile.File, columns ...*profile.Column) []*frame.Column {
	unread := filter(file.Columns, func(c *profile.Column) bool {
		return l.read[c] == nil && slices.Contains(columns, c)
	})
	var read *frame.Frame
	if len(unread) > 0 && l.err == nil {
		read, l.err = file.Load(l.ctx, unread...)
	}
	for i, c := range unread {
		if l.err == nil {
			l.read[c] = read.Columns[i]
		} else {
			l.read[c] = &frame.Column{Numbers: make([]float64, file.Rows)}
		}
	}
	values := make([]*frame.Column, len(columns))
	for i, c := range columns {
		values[i] = l.read[c]
	}
	return values
}

func (l *linker) loadNamed(file *profile.File, names []string) []*frame.Column {
	columns := make([]*profile.Column, len(names))
	for i, name := range names {
		columns[i] = file.Column(name)
	}
	return l.load(file, columns...)
}

// keyPair names a key in the first table and in the second.
type keyPair struct{ key, matches []string }

// match is how a key links two files.
type match struct {
	frame.Link
	firstRepeats, secondRepeats bool
	firstShare, secondShare     float64 // of each file's rows, those with a partner
	rowsPerKey                  float64 // in the second file
}

func (l *linker) match(a, b *profile.File, pair keyPair) match {
	m := match{Link: frame.LinkKeys(l.loadNamed(a, pair.key), l.loadNamed(b, pair.matches))}
	here, there := m.Uses()
	var keys, firstRows, secondRows float64
	for code := range here {
		m.firstRepeats = m.firstRepeats || here[code] > 1
		m.secondRepeats = m.secondRepeats || there[code] > 1
		if here[code] > 0 && there[code] > 0 {
			keys++
			firstRows += float64(here[code])
			secondRows += float64(there[code])
		}
	}
	m.firstShare = firstRows / float64(a.Rows)
	m.secondShare = secondRows / float64(b.Rows)
	m.rowsPerKey = secondRows / max(1, keys)
	return m
}

// fits is true of a key that is unique in one file, and matches most rows of the first.
func (m match) fits() bool { return m.firstShare >= 0.5 && !(m.firstRepeats && m.secondRepeats) }

// nests is true if each row of one file has several in the other, as a household has persons.
// Two such files are not waves, however alike their columns are.
func (l *linker) nests(a, b *profile.File) bool {
	const several = 1.3
	if a.Rows > b.Rows {
		a, b = b, a
	}
	if float64(b.Rows) < several*float64(a.Rows) {
		return false
	}
	j := l.findJoin(&series{files: []*profile.File{a}}, &series{files: []*profile.File{b}})
	return j != nil && j.match.rowsPerKey >= several && j.match.firstShare >= 0.75 && j.match.secondShare >= nearlyAll
}
