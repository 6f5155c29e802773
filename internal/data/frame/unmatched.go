package frame

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"povpipe/internal/base/formula"
	"povpipe/internal/base/note"
)

// Sought is the quoted texts that an expression tests for equality with one column.
type Sought struct {
	Column *Column
	Texts  []string
}

// SoughtTexts lists what the expression seeks in each column but the one that is exempt.
func (e *Expression) SoughtTexts(f *Frame, exempt string) (all []Sought) {
	e.root.Walk(func(n *formula.Node) {
		for _, pair := range equated(n) {
			name, text := pair[0], pair[1]
			if name.Kind != formula.Name || text.Kind != formula.String || strings.EqualFold(name.Text, exempt) {
				continue
			}
			column, err := f.Column(name.Text)
			if err != nil {
				continue
			}
			place := slices.IndexFunc(all, func(s Sought) bool { return s.Column == column })
			if place < 0 {
				place = len(all)
				all = append(all, Sought{Column: column})
			}
			all[place].Texts = append(all[place].Texts, text.Text)
		}
	})
	return all
}

// Unmatched describes each text that a text column never holds. Such a slip of spelling fails no run:
// region != "rural" is simply true on every row.
func (s Sought) Unmatched() (warnings note.List) {
	for _, text := range s.Texts {
		if s.Column.IsText() && !s.Column.holds(text) {
			warning := note.TextNeverOccurs.With(s.Column.Name, text).Privately(s.Column.nearMiss(text))
			warnings = append(warnings, warning...)
		}
	}
	return warnings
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

// nearMiss offers a level that differs only in case or spaces.
func (c *Column) nearMiss(text string) string {
	for _, level := range c.Levels {
		if strings.EqualFold(strings.TrimSpace(level), strings.TrimSpace(text)) {
			return fmt.Sprintf("it has %q", level)
		}
	}
	return ""
}
