package schema

import (
	"regexp"
	"sort"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"
)

var yamlMessage = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)$`)

const quoteHint = `put an expression in quotes if it has ": ", starts with "!", or has a comma inside {...} or [...]`

// firstLineGiving finds a misaligned line, for which the YAML parser names only the start of the block around it.
func firstLineGiving(fault error, lines []string) int {
	return sort.Search(len(lines), func(count int) bool {
		err := yaml.Unmarshal([]byte(strings.Join(lines[:count], "\n")), new(yaml.Node))
		return err != nil && err.Error() == fault.Error()
	})
}

func syntaxProblem(at Pos, err error) Problem {
	message := err.Error()
	if parts := yamlMessage.FindStringSubmatch(message); parts != nil {
		at.Line, _ = strconv.Atoi(parts[1])
		message = parts[2]
	}
	switch {
	case message == "did not find expected key" || message == "did not find expected '-' indicator":
		at.Line = firstLineGiving(err, at.document.lines)
	case at.Line == 0, strings.HasPrefix(message, "did not find expected ','"),
		message == "did not find expected node content":
		at.Line++ // the YAML parser counts these from 0
	}
	at.Column = indentation(at.text()) + 1
	problem := at.Errorf("not valid YAML: %s", message)
	// YAML reads key:value as a text that goes on, and so may complain only of the next line.
	for _, slip := range []Pos{lineAbove(at), at} {
		line := strings.TrimLeft(slip.text(), " -")
		hint := pairHint(line)
		if strings.Contains(line, ":\u00a0") {
			hint = noBreakHint
		}
		if hint != "" {
			slip.Column = len(slip.text()) - len(line) + 1
			return slip.Errorf("not valid YAML: this line has no key").WithHint("%s", hint)
		}
	}
	for _, remedy := range syntaxRemedies {
		if remedy.line.MatchString(at.text()) {
			return problem.WithHint("%s", remedy.hint)
		}
	}
	if indentation(at.text()) > indentation(lineAbove(at).text()) && strings.HasPrefix(message, "mapping values") {
		return problem.WithHint("line the key up with the one above, which already has its value")
	}
	return problem.WithHint("check the indentation and brackets; %s", quoteHint)
}

func indentation(line string) int { return len(line) - len(strings.TrimLeft(line, " ")) }

// lineAbove passes over blank lines and comments.
func lineAbove(at Pos) Pos {
	for at.Line--; at.Line > 0; at.Line-- {
		if line := strings.TrimSpace(at.text()); line != "" && line[0] != '#' {
			break
		}
	}
	return at
}

const noBreakHint = "the line has a no-break space, as text from a web page may: type an ordinary space in its place"

// syntaxRemedies has the remedies for a line that YAML cannot read. The first that matches is the likeliest.
var syntaxRemedies = []struct {
	line *regexp.Regexp
	hint string
}{
	{regexp.MustCompile(`\t`), "indent with spaces, not tabs"},
	{regexp.MustCompile("\u00a0"), noBreakHint},
	{regexp.MustCompile("^```"), "remove the ``` lines around the spec"},
	{
		regexp.MustCompile(`(decimal|thousands|delimiter): *[,'|]\s*($|[,}#])`),
		`put the character in quotes, as in decimal: ","`,
	},
	{regexp.MustCompile(`[“”‘’]`), "type straight quotes in place of the curly ones"},
	{regexp.MustCompile(`path: *"[^"]*\\`), "folders are separated by a forward slash, not a backslash"},
	{
		regexp.MustCompile(`path: *(\*|[^"' ,]*\{(year|years|yyyy|round|period|date)\})`),
		`only {wave} stands for the part of a name that varies, in quotes: path: "hh_{wave}.csv"`,
	},
	{regexp.MustCompile(`\{wave\}|\$\{`), "inside {...} or [...], put a path with {wave} or ${NAME} in quotes"},
	{regexp.MustCompile(`^\s*(\* |\*\*|//|/\*)`), "start a comment with #"},
	{regexp.MustCompile("`.*`"), `write col("the name") in place of backticks`},
	{regexp.MustCompile(`,\s*,`), "remove the extra comma"},
	{regexp.MustCompile(`^\s*(title|label): `), `put a text in quotes if it has ": " or starts with a sign`},
	{
		regexp.MustCompile(`^\s*\w+: +"[^"]*" *[^ #,}]`),
		`put the whole expression in single quotes; a column's name takes none, as in region == "North"`,
	},
	{regexp.MustCompile(`\?.* : `), `put the whole expression in quotes, since it has ": "`},
}
