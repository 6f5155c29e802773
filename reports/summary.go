package reports

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"povpipe/reports/internal/chart"
	"povpipe/reports/internal/compose"
	"povpipe/schema"
)

// Summary writes a screenful for a terminal: the results for everyone, and the verdicts.
// It takes the level to be 95%, and seeks what opposes a verdict only in the verdict's own comparison.
func Summary(out io.Writer, results *schema.Tables) { SummaryWithSpec(out, results, nil) }

// SummaryWithSpec is Summary at the spec's level.
// It seeks what opposes a verdict in all comparisons of the same people.
func SummaryWithSpec(out io.Writer, results *schema.Tables, spec *schema.Spec) {
	indicesListing(results.Indices).write(out)
	differences := listing{title: "Differences", table: "differences"}
	for _, row := range results.Differences {
		if row.By == "" {
			differences.add(
				row.Subject,
				pairCell(row.Pair),
				row.Measure,
				row.Line,
				withError(row.Estimate, row.StdError),
				pValue(row.PValue),
			)
		}
	}
	differences.write(out)
	decompositionsListing(results.Decompositions).write(out)
	rejectionsListing(results.Simulations).write(out)
	coverageListing(results.Coverage).write(out)

	gists, sentences := compose.Gists(results, cmp.Or(spec, new(schema.Spec)))
	verdicts := listing{title: "Verdicts", table: "verdicts"}
	for _, gist := range gists {
		verdicts.add(gist.Subject, gist.Name, gist.Pairs, gist.Words)
	}
	verdicts.write(out)
	const mostSentences = 2
	for _, sentence := range sentences[:min(len(sentences), mostSentences)] {
		fmt.Fprintf(out, "%s\n\n", wrapped(Printable(sentence)))
	}
}

// Printable replaces the control characters of a label, which a terminal would obey.
func Printable(text string) string { return chart.Clean(text) }

// indicesListing has a column for each of the latest waves.
func indicesListing(rows []schema.IndexRow) listing {
	const mostWaves = 4
	var waves []string
	rows = slices.DeleteFunc(slices.Clone(rows), func(row schema.IndexRow) bool { return row.By != "" })
	for _, row := range rows {
		if !slices.Contains(waves, row.Wave) {
			waves = append(waves, row.Wave)
		}
	}
	l := listing{title: "Indices (standard errors in brackets)", table: "indices"}
	if len(waves) > mostWaves {
		l.title = fmt.Sprintf("Indices in the last %d of %d waves (standard errors in brackets)", mostWaves, len(waves))
		waves = waves[len(waves)-mostWaves:]
	}
	if cmp.Or(waves...) != "" {
		l.header = append([]string{"", ""}, waves...)
	}
	lineOf := map[[4]string]int{}
	for _, row := range rows {
		key := [4]string{row.Analysis, row.Welfare, row.Line, row.Measure}
		column := slices.Index(waves, row.Wave)
		if column < 0 {
			continue
		}
		if _, known := lineOf[key]; !known {
			lineOf[key] = len(l.lines)
			l.add(
				schema.Subject{Analysis: row.Analysis, Welfare: row.Welfare},
				append([]string{row.Measure, row.Line}, make([]string, len(waves))...)...)
		}
		l.lines[lineOf[key]][subjectCells+2+column] = withError(row.Estimate, row.StdError)
	}
	return l
}

// decompositionsListing has each total, with its main parts beneath.
func decompositionsListing(rows []schema.DecompositionRow) listing {
	l := listing{title: "Decompositions", table: "decompositions"}
	for _, row := range rows {
		switch value := withError(row.Estimate, row.StdError); {
		case row.By != "":
		case row.Component == "total":
			l.add(row.Subject, pairCell(row.Pair), row.Measure, row.Line, "total", value)
		case row.Item == "" || row.Component == "contribution":
			l.add(schema.Subject{}, "", "", "", cmp.Or(row.Item, row.Component), value)
		}
	}
	return l
}

func rejectionsListing(rows []schema.SimulationRow) listing {
	l := listing{
		title:  "Rejection rates (standard errors in brackets)",
		table:  "simulations",
		header: []string{"test", "n", "h0", "h1", "alpha", "rate"},
	}
	// Of several levels, the customary one is enough here.
	hasCustomary := map[string]bool{}
	for _, row := range rows {
		hasCustomary[row.Analysis] = hasCustomary[row.Analysis] || row.Alpha == 0.05
	}
	for _, row := range rows {
		if row.Alpha == 0.05 || !hasCustomary[row.Analysis] {
			l.add(
				schema.Subject{Analysis: row.Analysis},
				row.Name,
				strconv.Itoa(row.N),
				row.H0,
				row.H1,
				strconv.FormatFloat(row.Alpha, 'g', 6, 64),
				rate(row.Rate, row.StdError),
			)
		}
	}
	return l
}

func coverageListing(rows []schema.CoverageRow) listing {
	l := listing{
		title:  "Coverage of intervals (standard errors in brackets)",
		table:  "coverage",
		header: []string{"", "", "n", "of", "covers", "excludes zero"},
	}
	for _, row := range rows {
		measure := row.Measure
		if strings.HasPrefix(measure, "band(") && row.Banded < 1 {
			measure += fmt.Sprintf(" at %.0f%% of points", 100*row.Banded)
		}
		var power string
		if row.Of == "b-a" && !math.IsNaN(row.ExcludesZero) {
			power = fmt.Sprintf("%.3f", row.ExcludesZero)
		}
		l.add(
			schema.Subject{Analysis: row.Analysis},
			measure,
			row.Line,
			strconv.Itoa(row.N),
			row.Of,
			rate(row.Rate, row.StdError),
			power,
		)
	}
	return l
}

// listing is aligned lines. Each starts with its analysis, welfare and wave.
type listing struct {
	title, table string
	header       []string
	lines        [][]string
}

const subjectCells = 3

func (l *listing) add(s schema.Subject, cells ...string) {
	l.lines = append(l.lines, append([]string{s.Analysis, s.Welfare, s.Wave}, cells...))
}

func (l listing) write(out io.Writer) {
	mostLines := 14
	if l.table == "verdicts" {
		mostLines = 24
	}
	if len(l.lines) == 0 {
		return
	}
	// What all the lines share is said once, in the title.
	var shared []string
	// A line without an analysis goes on from the one above.
	opening := slices.DeleteFunc(slices.Clone(l.lines), func(line []string) bool { return line[0] == "" })
	for i, value := range slices.Clone(l.lines[0][:subjectCells]) {
		if value != "" && !slices.ContainsFunc(opening, func(line []string) bool { return line[i] != value }) {
			shared = append(shared, value)
			for _, line := range l.lines {
				line[i] = ""
			}
		}
	}
	if shared != nil {
		l.title += ": " + strings.Join(shared, ", ")
	}
	fmt.Fprintln(out, Printable(l.title))
	shown := l.lines[:min(len(l.lines), mostLines)]
	if l.header != nil {
		shown = append([][]string{append(make([]string, subjectCells), l.header...)}, shown...)
	}
	var text strings.Builder
	aligned := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.DiscardEmptyColumns)
	for _, cells := range shown {
		for i := range cells {
			cells[i] = Printable(cells[i])
		}
		fmt.Fprintln(aligned, strings.Join(cells, "\v"))
	}
	aligned.Flush()
	for line := range strings.Lines(text.String()) {
		fmt.Fprintln(out, "  "+strings.TrimRight(line, " \n"))
	}
	if len(l.lines) > mostLines {
		fmt.Fprintf(out, "  and more in %s.csv\n", l.table)
	}
	fmt.Fprintln(out)
}

func wrapped(sentence string) string {
	const width = 100
	var lines []string
	for _, word := range strings.Fields(sentence) {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+word) < width {
			lines[last] += " " + word
		} else {
			lines = append(lines, "  "+word)
		}
	}
	return strings.Join(lines, "\n")
}

// pairCell reads in the direction of the difference.
func pairCell(p schema.Pair) string {
	switch p.Across {
	case "":
		return ""
	case "wave":
		return p.A + " to " + p.B
	}
	return p.B + " minus " + p.A
}

// withError rounds an estimate to two digits of its standard error.
func withError(estimate, stdError float64) string {
	switch {
	case math.IsNaN(estimate):
		return "undefined"
	case !(stdError > 0):
		return strconv.FormatFloat(estimate, 'g', 8, 64)
	}
	decimals := min(max(1-int(math.Floor(math.Log10(stdError))), 0), 12)
	return fmt.Sprintf("%.*f (%.*f)", decimals, estimate, decimals, stdError)
}

func rate(share, stdError float64) string {
	if math.IsNaN(share) {
		return "undefined"
	}
	return fmt.Sprintf("%.3f (%.3f)", share, stdError)
}

func pValue(p float64) string {
	switch {
	case math.IsNaN(p):
		return ""
	case p < 0.001:
		return "p < 0.001"
	}
	return fmt.Sprintf("p = %.3f", p)
}
