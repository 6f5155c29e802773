package profile

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"povpipe/internal/base/words"
)

// Printable makes text from a file safe for one line of a terminal or of a spec, and cuts it to some characters.
func Printable(text string, most int) string {
	characters := []rune(strings.Join(strings.FieldsFunc(text, func(r rune) bool {
		return !unicode.IsPrint(r) || r == ' '
	}), " "))
	if len(characters) > most {
		return string(characters[:most-3]) + "..."
	}
	return string(characters)
}

// Text describes the file for people, with up to so many value labels for each column.
func (f *File) Text(mostLabels int) string {
	var out bytes.Buffer
	fmt.Fprintf(&out, "%s: %s, %s\n", f.Path, words.Count(f.Rows, "row"), words.Count(len(f.Columns), "column"))
	for _, line := range slices.Concat(f.Detected, f.Notes) {
		fmt.Fprintf(&out, "  %s\n", Printable(line, 300))
	}
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "\ncolumn\ttype\tmissing\tdistinct\tvalues")
	if slices.ContainsFunc(f.Columns, func(c *Column) bool { return c.Description != "" }) {
		fmt.Fprint(table, "\tlabel")
	}
	var labels []string
	remarks := f.Findings()
	for _, c := range f.Columns {
		name := Printable(c.Name, 200)
		fmt.Fprintf(table, "\n%s\t%s\t%s", name, c.summary(), Printable(c.Description, 256))
		if len(c.Labels) > 0 && !c.isDates() {
			labels = append(labels, name+"\t"+c.labelList(mostLabels))
		}
		remarks = slices.Concat(remarks, c.missingValues(), c.Findings())
	}
	for i, remark := range remarks {
		remarks[i] = Printable(remark, 600)
	}
	if len(labels) > 0 {
		fmt.Fprint(table, "\n\nValue labels, with their rows:\n  ", strings.Join(labels, "\n  "))
	}
	if len(remarks) > 0 {
		fmt.Fprint(table, "\n\nTo look at:\n  ", strings.Join(remarks, "\n  "))
	}
	table.Flush()
	lines := strings.Split(out.String(), "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	return strings.Join(lines, "\n") + "\n"
}

// summary gives the cells from type to values.
func (c *Column) summary() string {
	kind := "number"
	values := ""
	distinct := strconv.Itoa(c.Distinct)
	if c.Distinct > MostDistinct {
		distinct = ">" + strconv.Itoa(MostDistinct)
	}
	if c.HasNumbers {
		values = words.Rounded(c.Min, 6) + " to " + words.Rounded(c.Max, 6)
	}
	switch {
	case c.IsNested:
		return "nested\t\t\tcannot be used"
	case c.Distinct == 0:
		kind = "empty"
	case c.IsText:
		kind = "text"
		values = quoted(c.Examples)
		if c.Distinct > len(c.Examples) {
			values += ", ..."
		}
	case c.isDates():
		kind = "date"
		values = c.Labels[0].Text + " to " + c.Labels[len(c.Labels)-1].Text
	case len(c.Labels) > 0:
		kind = "labelled"
	case c.Distinct == 1:
		values = words.Rounded(c.Min, 6)
	default:
		values += ", mean " + words.Rounded(c.Mean, 4)
	}
	if kind == "number" && c.Whole {
		kind = "integer"
	}
	return fmt.Sprintf("%s\t%d\t%s\t%s", kind, c.Missing, distinct, Printable(values, 56))
}

var date = regexp.MustCompile(`^\d{4}(-\d\d-\d\d( [\d:.]+)?|[wmqh]\d+)$`)

// isDates is true of the numbers that a reader has labelled with the dates that they stand for.
func (c *Column) isDates() bool {
	return !c.IsText && len(c.Labels) > 0 && !slices.ContainsFunc(c.Labels, func(l Label) bool {
		return l.Rows == 0 || !date.MatchString(l.Text)
	})
}

func quoted(texts []string) string {
	shown := make([]string, len(texts))
	for i, text := range texts {
		shown[i] = `"` + Printable(text, 24) + `"`
	}
	return strings.Join(shown, ", ")
}

func (c *Column) labelList(most int) string {
	var shown []string
	for _, label := range c.Labels[:min(most, len(c.Labels))] {
		shown = append(
			shown,
			fmt.Sprintf("%s = %s (%d)", Printable(label.Code, 40), Printable(label.Text, 120), label.Rows),
		)
	}
	if more := len(c.Labels) - len(shown); more > 0 {
		shown = append(shown, fmt.Sprintf("and %d more (--all-labels)", more))
	}
	return strings.Join(shown, ", ")
}
