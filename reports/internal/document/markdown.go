package document

import (
	"strings"

	"povpipe/reports/internal/chart"
)

// Markdown is the table in the pipe form that GitHub and pandoc read.
func (t Table) Markdown() []byte {
	var out strings.Builder
	line := func(cells []string) { out.WriteString("| " + strings.Join(cells, " | ") + " |\n") }
	out.WriteString("**" + escapeMarkdown(t.Title) + "**\n\n")
	titles := make([]string, len(t.Columns))
	rules := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		titles[i] = escapeMarkdown(column.Title)
		rules[i] = ":--"
		if column.Kind == Number {
			rules[i] = "--:"
		}
	}
	line(titles)
	line(rules)
	for _, row := range t.Rows {
		cells := make([]string, len(t.Columns))
		if row.Cells == nil {
			cells[0] = "**" + escapeMarkdown(row.Heading) + "**"
		}
		for i, c := range row.Cells {
			cells[i] = escapeMarkdown(c.Text)
			if c.Marks != "" {
				cells[i] += "<sup>" + c.Marks + "</sup>"
			}
			if c.StdError != "" {
				cells[i] += " (" + c.StdError + ")"
			}
		}
		line(cells)
	}
	if t.Note != "" {
		out.WriteString("\n" + escapeMarkdown(t.Note) + "\n")
	}
	return []byte(out.String())
}

func escapeMarkdown(text string) string {
	var out strings.Builder
	text = strings.TrimSpace(chart.Clean(text))
	for i, r := range text {
		// The last two would start a bare link.
		if strings.ContainsRune("\\`*_{}[]<>|#!~&$^@", r) || strings.HasPrefix(text[i:], "://") ||
			r == '.' && strings.HasSuffix(text[:i], "www") {
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}
