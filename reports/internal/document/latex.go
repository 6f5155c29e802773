package document

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"povpipe/reports/internal/chart"
)

// LaTeX is the table for \input. It needs booktabs, and longtable if it is longer than a page.
func (t Table) LaTeX(label string) []byte {
	const mostLinesOnPage = 40
	head := t.latexHead()
	body := t.latexBody()
	alignment := t.latexAlignment()
	caption := fmt.Sprintf(`\caption{%s}\label{tab:%s}`, escapeLaTeX(t.Title), label)
	size := `\small`
	if t.width() > 85 {
		size = `\footnotesize\setlength{\tabcolsep}{3pt}`
	}
	note := `\parbox{0.8\linewidth}{\centering\footnotesize ` + escapeLaTeX(t.Note) + `}`
	lines := slices.Concat(
		[]string{
			`% Needs \usepackage{booktabs}`,
			`\begin{table}[htbp]`,
			`\centering` + size,
			caption,
			`\smallskip`,
			`\begin{tabular}{` + alignment + `}`,
			`\toprule`,
			head,
			`\midrule`,
		},
		body,
		[]string{`\bottomrule`, `\end{tabular}`, `\par\smallskip`, note, `\end{table}`},
	)
	if len(body) > mostLinesOnPage {
		lines = slices.Concat(
			[]string{
				`% Needs \usepackage{booktabs,longtable}`,
				`\begingroup` + size,
				`\begin{longtable}{` + alignment + `}`,
				caption + `\\`,
				`\toprule`,
				head,
				`\midrule`,
				`\endfirsthead`,
				`\toprule`,
				head,
				`\midrule`,
				`\endhead`,
				`\bottomrule`,
				`\endfoot`,
			},
			body,
			[]string{`\end{longtable}`, `\noindent\hfil` + note + `\par`, `\endgroup`},
		)
	}
	return []byte(strings.Join(lines, "\n") + "\n")
}

// Labels longer than this wrap.
const longLabel = 36

// errorsGoBeneath holds where brackets beside the estimates would make the table too wide.
func (t Table) errorsGoBeneath() bool {
	var columns int
	for i := range t.Columns {
		if t.columnHas(i, hasStdError) {
			columns++
		}
	}
	return columns > 2
}

func (t Table) columnWidth(column int, beneath bool) (characters int) {
	for _, word := range strings.Fields(t.Columns[column].Title) {
		characters = max(characters, len([]rune(word)))
	}
	for _, row := range t.Rows {
		if row.Cells == nil {
			continue
		}
		c := row.Cells[column]
		if beneath || c.StdError == "" {
			characters = max(characters, len([]rune(c.Text)))
		} else {
			characters = max(characters, len([]rune(c.Text))+len(c.StdError)+3)
		}
	}
	return characters
}

// width is about how many characters a line of the table takes.
func (t Table) width() (characters int) {
	beneath := t.errorsGoBeneath()
	for i := range t.Columns {
		characters += min(t.columnWidth(i, beneath), longLabel) + 3
	}
	return characters
}

func (t Table) latexAlignment() string {
	var alignment string
	for i, column := range t.Columns {
		switch {
		case column.Kind == Number:
			alignment += "r"
		case t.columnWidth(i, true) > longLabel:
			alignment += `p{0.36\linewidth}`
		default:
			alignment += "l"
		}
	}
	return alignment
}

// latexHead breaks a title that is wider than its column's cells.
func (t Table) latexHead() string {
	var titles []string
	beneath := t.errorsGoBeneath()
	for i, column := range t.Columns {
		lines := latexLines(column.Title, max(t.columnWidth(i, beneath), 12))
		title := strings.Join(lines, `\\ `)
		if len(lines) > 1 {
			title = `\begin{tabular}[b]{@{}r@{}}` + title + `\end{tabular}`
		}
		titles = append(titles, title)
	}
	return strings.Join(titles, " & ") + ` \\`
}

// latexLines breaks text into escaped lines of about some characters.
func latexLines(text string, width int) (lines []string) {
	for _, word := range strings.Fields(text) {
		if last := len(lines) - 1; last >= 0 && len([]rune(lines[last]+word)) < width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i := range lines {
		lines[i] = escapeLaTeX(lines[i])
	}
	return lines
}

func (t Table) latexBody() (lines []string) {
	beneath := t.errorsGoBeneath()
	headingWidth := max(t.width(), 60)
	for _, row := range t.Rows {
		if row.Cells == nil {
			if len(lines) > 0 {
				lines = append(lines, `\addlinespace`)
			}
			for _, line := range latexLines(row.Heading, headingWidth) {
				lines = append(lines, fmt.Sprintf(`\multicolumn{%d}{l}{\emph{%s}} \\*`, len(t.Columns), line))
			}
			continue
		}
		values := make([]string, len(row.Cells))
		errors := make([]string, len(row.Cells))
		for i, c := range row.Cells {
			values[i] = escapeLaTeX(c.Text)
			if c.Marks != "" {
				values[i] += `\textsuperscript{` + escapeLaTeX(c.Marks) + `}`
			}
			if c.StdError != "" && beneath {
				errors[i] = "(" + escapeLaTeX(c.StdError) + ")"
			} else if c.StdError != "" {
				values[i] += " (" + escapeLaTeX(c.StdError) + ")"
			}
		}
		if beneath && slices.ContainsFunc(row.Cells, hasStdError) {
			lines = append(lines, strings.Join(values, " & ")+` \\*`, strings.Join(errors, " & ")+` \\[2pt]`)
		} else {
			lines = append(lines, strings.Join(values, " & ")+` \\`)
		}
	}
	return lines
}

// escapeLaTeX also braces what would be read as a ligature, or as an argument of the \\ before it.
func escapeLaTeX(text string) string {
	var out strings.Builder
	var previous rune
	for _, r := range chart.Clean(text) {
		switch {
		case strings.ContainsRune("#$%&_{}", r):
			out.WriteString(`\` + string(r))
		case strings.ContainsRune("[]*`", r) || r == previous && strings.ContainsRune("-',", r):
			out.WriteString("{}" + string(r))
		case latexCommand(r) != "":
			out.WriteString(latexCommand(r))
		default:
			out.WriteRune(r)
		}
		previous = r
	}
	return out.String()
}

func latexCommand(r rune) string {
	switch r {
	case '\\':
		return `\textbackslash{}`
	case '^':
		return `\textasciicircum{}`
	case '~':
		return `\textasciitilde{}`
	case '<':
		return `\textless{}`
	case '>':
		return `\textgreater{}`
	case '|':
		return `\textbar{}`
	case '"':
		return `\texttt{\char34}`
	case '−':
		return `$-$`
	case '±':
		return `$\pm$`
	case '–':
		return `--`
	case '†':
		return `\dag{}`
	case '‡':
		return `\ddag{}`
	}
	return ""
}

// LaTeXDocument is a whole document that inputs the tables at some paths, one to a page.
func LaTeXDocument(paths []string, tables [][]byte) []byte {
	var out strings.Builder
	out.WriteString(
		`% Compile in this folder, twice, so that long tables line up. For labels in a script other than Latin, use xelatex or lualatex.
\documentclass[a4paper]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{booktabs,longtable,iftex}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
  % pdflatex shows a question mark for a character that it cannot set, and says so at the end.
  \newcommand{\lacking}{}
  \newcommand{\fallback}[2]{\ifcsname u8:\detokenize{#1}\endcsname\else\DeclareUnicodeCharacter{#2}{?}%
    \renewcommand{\lacking}{Question marks stand for characters that need xelatex or lualatex.}\fi}
`,
	)
	foreign := map[rune]bool{}
	for _, table := range tables {
		for _, r := range string(table) {
			if r > 0x7f {
				foreign[r] = true
			}
		}
	}
	for _, r := range slices.Sorted(maps.Keys(foreign)) {
		fmt.Fprintf(&out, "  \\fallback{%c}{%04X}\n", r, r)
	}
	out.WriteString(`\else
  \usepackage{fontspec}
  % Name a font that has your script.
  \IfFontExistsTF{DejaVu Serif}{\setmainfont{DejaVu Serif}[Scale=0.85]}{}
\fi
\begin{document}
`)
	for _, path := range paths {
		fmt.Fprintf(&out, "\\clearpage\\input{%s}\n", path)
	}
	out.WriteString("\\ifPDFTeX\\lacking\\fi\\null\n\\end{document}\n")
	return []byte(out.String())
}
