package formula

import (
	"errors"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/file"
)

// The functions of this file take an expression with the insides of its quotes blanked, which they call bare.

var (
	commentMark = regexp.MustCompile(`//|/\*`)
	loneAndOr   = regexp.MustCompile(`[^&|]([&|])[^&|]`)
	parserToken = regexp.MustCompile(`token \w+\((".*")\)`)
)

// misreadByParser finds what the parser would take for a comment or a pipe, and brackets that go too deep.
func misreadByParser(bare string) error {
	noOperator := func(from, to int, hint string) error {
		offset := utf8.RuneCountInString(bare[:from])
		return &Error{Offset: offset, Message: "there is no operator " + bare[from:to], Hint: hint}
	}
	if at := commentMark.FindStringIndex(bare); at != nil {
		return noOperator(at[0], at[1], "divide with a single /, and start a comment with #")
	}
	if at := loneAndOr.FindStringSubmatchIndex(bare); at != nil {
		return noOperator(at[2], at[3], "write && for and, and || for or")
	}
	depth := 0
	for offset, character := range []rune(bare) {
		switch character {
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth > MaxDepth {
			return tooDeep(offset)
		}
	}
	return nil
}

// syntaxRemedies has the habits of other languages and of word processors. The first that matches is the likeliest.
var syntaxRemedies = []remedy{
	when(`^\s*[“”„‘’«].*[“”‘’»]\s*$`, `type straight quotes for the curly ones`),
	when(`[“”„‘’«»]`, `type straight quotes for the curly ones, as in region == "North"`),
	when(`[−–—×÷·≥≤≠]`, "type the signs of the keyboard: - * / >= <= !="),
	when(`\p{Sc} ?\d|\d ?\p{Sc}|\d ?[A-Z]{3}\s*$`, AmountHint),
	when(`[=<>]\s*\.[a-z]?\s*($|[)&|])`, MissingHint),
	when(`(?i)\sis\s+(not\s+)?(null|missing|na)\b`, MissingHint),
	when(`(?i)\sbetween\s`, "write x >= 18 && x <= 65"),
	when(`\sis\s`, "compare with == or !="),
	when(`%in%|\bin(\s*\(|\s+\w)|\bIN\b`, "write x in [1, 2], or x >= 1 && x <= 9 for a range"),
	when(`~=|<>|\^=`, "write != for not equal"),
	when(`=>|=<`, "write >= or <="),
	when(`<-`, "give only the formula; a new column's name is its key under derive"),
	when(`\b(AND|OR|NOT)\b`, "write && for and, || for or, and ! for not"),
	when(`^\s*(keep\s+)?if\b`, "give the condition without `if`; to choose between values, write test ? yes : no"),
	when(`\sif\b`, "put the condition under `where`; to choose between values, write test ? yes : no"),
	when(`\bna\.rm\b`, "write coalesce(x, 0) to count a missing value as zero"),
	when(`\b(fgt|ge|atkinson|quantile|sgini|dominance)\(\s*\w+\s*=[^=]`, "give the number alone, as in fgt(2)"),
	when(`[^=!<>]=[^=]`, "compare with =="),
	when(`\d\s*%`, "write a percentage as a share: 0.6 * median for 60% of the median"),
	when(`^[^(\[]*\d(,\d| \d{3}\b)`, "write numbers with a decimal point and no thousands separator"),
	when(`^[^(\[]*,`, "give one expression: add amounts with +, and join conditions with &&"),
	when(`[=!]=\s*\pL[\pL\d]*\s+\pL`, `put text in quotes, as in region == "North East"`),
	when(`(^|[^\w.])[\d.]+ ?[\pL(]`, "write * to multiply, as in 0.6 * median"),
	when(`[\pL\d]\s+\pL`, `put an operator or a comma between names; write col("net income") for a name with a space`),
}

func syntaxError(bare string, err error) *Error {
	problem := &Error{
		Message: "cannot read the expression: " + err.Error(),
		Hint:    `check its brackets and operators; col("a name") names any column`,
	}
	if placed := new(file.Error); errors.As(err, &placed) {
		problem.Offset = placed.From
		problem.Message = "cannot read the expression: " + plainly(placed.Message)
	}
	isOpen := func(opening, closing string) bool { return strings.Count(bare, opening) > strings.Count(bare, closing) }
	switch hint := firstRemedy(syntaxRemedies, bare); {
	case strings.Contains(problem.Message, "nesting"):
		return tooDeep(problem.Offset)
	case isOpen("(", ")") || isOpen("[", "]"):
		problem.Hint = "close the bracket; if YAML has cut the expression at a comma, put it in quotes"
	case strings.Contains(problem.Message, "literal not terminated"):
		problem.Hint = "close the quotes, with a straight one of the same kind"
	case hint != "":
		problem.Hint = hint
	}
	return problem
}

// plainly takes the parser's own terms out of its message.
func plainly(message string) string {
	return strings.Replace(parserToken.ReplaceAllString(message, "$1"), "token EOF", "end", 1)
}
