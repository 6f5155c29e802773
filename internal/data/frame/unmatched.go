package frame

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"povpipe/internal/base/formula"
	"povpipe/internal/base/note"
)

// Unmatched describes each quoted text that the expression tests for equality with
// a text column which never holds it. Such a slip of spelling fails no run: region
// != "rural" is simply true on every row. The column exempt is passed over.
func (e *Expression) Unmatched(f *Frame, exempt string) (remarks note.List) {
	e.root.Walk(func(n *formula.Node) {
		for _, pair := range equated(n) {
			name, text := pair[0], pair[1]
			if name.Kind != formula.Name || text.Kind != formula.String || strings.EqualFold(name.Text, exempt) {
				continue
			}
			if column, err := f.Column(name.Text); err == nil && column.IsText() && !column.holds(text.Text) {
				remarks = append(remarks, note.TextNeverOccurs.With(column.Name, text.Text, column.nearMiss(text.Text))...)
			}
		}
	})
	return remarks
}

// Unmatched is that of the aggregate's operands.
func (a *Aggregate) Unmatched(f *Frame, exempt string) (remarks note.List) {
	for _, part := range a.parts {
		remarks = append(remarks, part.operand.Unmatched(f, exempt)...)
	}
	return remarks
}

func equated(n *formula.Node) (pairs [][2]*formula.Node) {
	switch {
	case n.Kind != formula.Operator:
	case n.Text == "==" || n.Text == "!=":
		pairs = append(pairs, [2]*formula.Node{n.Args[0], n.Args[1]}, [2]*formula.Node{n.Args[1], n.Args[0]})
	case n.Text == "in":
		for _, option := range n.Args[1].Args {
			pairs = append(pairs, [2]*formula.Node{n.Args[0], option})
		}
	}
	return pairs
}

// holds goes by the levels and labels, which may be those of rows that are no longer in the frame.
func (c *Column) holds(text string) bool {
	return slices.Contains(c.Levels, text) || slices.Contains(slices.Collect(maps.Values(c.TextLabels)), text)
}

// nearMiss offers only what differs in case or spaces, since other values may be
// confidential and warnings are published.
func (c *Column) nearMiss(text string) string {
	for _, level := range c.Levels {
		if strings.EqualFold(strings.TrimSpace(level), strings.TrimSpace(text)) {
			return fmt.Sprintf(" (it has %q)", level)
		}
	}
	return ""
}
