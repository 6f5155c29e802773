package record

import (
	"cmp"
	"fmt"
	"strings"

	"povpipe/internal/base/words"
)

// Lines describes a table's difference: a heading, and then at most so many cells and rows of each kind.
func (t TableDifference) Lines(most int) []string {
	var counts, lines []string
	list := func(n int, noun, fate string, describe func(i int) string) {
		if n > 0 {
			counts = append(counts, words.Count(n, noun)+" "+fate)
		}
		for i := range min(n, most) {
			lines = append(lines, "  "+describe(i))
		}
		if n > most {
			lines = append(lines, fmt.Sprintf("  and %d more (--all lists them)", n-most))
		}
	}
	list(len(t.Moved), "cell", "moved", func(i int) string {
		m := t.Moved[i]
		return fmt.Sprintf("%s: %s %s -> %s", m.Row, m.Column, cmp.Or(m.Old, "empty"), cmp.Or(m.New, "empty"))
	})
	list(len(t.Added), "row", "added", func(i int) string { return "+ " + t.Added[i] })
	list(len(t.Removed), "row", "removed", func(i int) string { return "- " + t.Removed[i] })
	if counts == nil {
		return nil
	}
	return append([]string{t.Name + ": " + strings.Join(counts, ", ")}, lines...)
}

// Lines says, of the data, the spec and povpipe's version in turn, whether it changed.
func (c Causes) Lines() []string {
	list := func(changes []string) string {
		const most = 10
		if len(changes) > most {
			changes = append(changes[:most:most], fmt.Sprintf("and %d more", len(changes)-most))
		}
		return cmp.Or(strings.Join(changes, "; "), "unchanged")
	}
	return []string{"data: " + list(c.Data), "spec: " + list(c.Spec), "version: " + cmp.Or(c.Version, "unchanged")}
}
