package grid

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

// Kind is what a cell's spelling says about its column.
type Kind uint8

const (
	cellMissing Kind = iota
	Plain            // a number that reads the same with either decimal mark
	cellPoint        // a number only if the decimal mark is a point: 12.5 or 1,234,567
	cellComma        // a number only if it is a comma
	Either           // 1,234 or 1.234, whose value depends on the mark
	cellCode         // a number that would lose something as a float: 007, or 18 digits
	Text
)

// Tally counts a column's cells by kind.
type Tally [Text + 1]int

func (t *Tally) Add(other Tally) {
	for kind, count := range other {
		t[kind] += count
	}
}

func (t Tally) NeedsText() bool {
	return t[Text] > 0 || t[cellCode] > 0 || t[cellPoint] > 0 && t[cellComma] > 0
}

// ExactDigits is the most digits of a whole number that a float always holds.
const ExactDigits = 15

// Notation is how a column writes its numbers.
type Notation struct {
	Decimal   byte   // '.' or ','; while not fixed, it only decides the value of a cellEither
	Fixed     bool   // cells that need the other mark are text
	groupings string // the characters that may separate thousands; a space stands for all kinds of space
}

func NotationOf(options decode.Options) (Notation, error) {
	n := Notation{Decimal: '.', groupings: ".,' "}
	switch options.Thousands {
	case "":
	case "none":
		n.groupings = ""
	case "space", "\u00a0", "\u202f":
		n.groupings = " "
	case " ", "'":
		n.groupings = options.Thousands
	case ",":
		n = Notation{'.', true, ","}
	case ".":
		n = Notation{',', true, "."}
	default:
		return n, &frame.DataError{
			Message: fmt.Sprintf("`thousands` cannot be %q", options.Thousands),
			Hint:    `write ",", ".", "'", " " or none`,
		}
	}
	switch options.Decimal {
	case "":
	case options.Thousands:
		return n, &frame.DataError{
			Message: fmt.Sprintf("`decimal` and `thousands` are both %q", options.Decimal),
			Hint:    "correct one of them",
		}
	case ".", ",":
		n.Decimal = options.Decimal[0]
		n.Fixed = true
	default:
		return n, &frame.DataError{
			Message: fmt.Sprintf("`decimal` cannot be %q", options.Decimal),
			Hint:    `write "." or ","`,
		}
	}
	return n, nil
}

func (n Notation) WithDecimal(mark byte) Notation {
	if !n.Fixed {
		n.Decimal = mark
	}
	return n
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

func kindNeeding(mark byte) Kind {
	if mark == '.' {
		return cellPoint
	}
	return cellComma
}

// IsMissing knows what R, Stata, SAS, pandas, databases and spreadsheets write for a missing value.
func IsMissing(cell []byte) bool {
	switch string(cell) {
	case "", "NA", ".", "N/A", "n/a", "#N/A", "NaN", "nan", "<NA>", "NULL", "null", "#NULL!", `\N`:
		return true
	}
	return len(cell) == 2 && cell[0] == '.' && 'a' <= cell[1] && cell[1] <= 'z'
}

func IsStraySpace(r rune) bool {
	return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\x1a'
}

// Clean gives a cell as composed UTF-8, without stray spaces or the ="007" that protects a code from Excel.
// A cell that is not UTF-8 is taken to be Windows-1252.
func Clean(cell []byte) []byte {
	if IsClean(cell) {
		return cell
	} else if !utf8.Valid(cell) {
		cell = decode.FromWindows1252(cell)
	}
	cell = norm.NFC.Bytes(bytes.TrimFunc(cell, IsStraySpace))
	if len(cell) > 2 && cell[0] == '=' && cell[1] == '"' && cell[len(cell)-1] == '"' {
		return cell[2 : len(cell)-1]
	}
	return cell
}

// IsClean is a quick test that most cells pass.
func IsClean(cell []byte) bool {
	for _, c := range cell {
		if c >= utf8.RuneSelf {
			return false
		}
	}
	return len(cell) == 0 || cell[0] > ' ' && cell[0] != '=' && cell[len(cell)-1] > ' '
}

// Read gives the value of a clean cell, which is NaN for a missing cell and for text.
func (n Notation) Read(cell []byte) (float64, Kind) {
	if IsMissing(cell) {
		return math.NaN(), cellMissing
	}
	value, kind := n.readWith(cell, n.Decimal)
	if n.Fixed || bytes.IndexByte(cell, '.') < 0 && bytes.IndexByte(cell, ',') < 0 {
		return value, kind
	}
	switch otherValue, otherKind := n.readWith(cell, otherMark(n.Decimal)); {
	case kind == Text && otherKind == Text:
		return value, Text
	case otherKind == Text:
		return value, max(kind, kindNeeding(n.Decimal))
	case kind == Text:
		return otherValue, max(otherKind, kindNeeding(otherMark(n.Decimal)))
	}
	return value, Either
}

func (n Notation) Parse(text string) (float64, bool) {
	value, _ := n.readWith([]byte(text), n.Decimal)
	return value, !math.IsNaN(value)
}

// readWith reads a number with one decimal mark. Its kind is cellPlain, cellCode or cellText.
func (n Notation) readWith(cell []byte, decimal byte) (float64, Kind) {
	var space [40]byte
	plain, rest := space[:0], cell
	switch {
	case bytes.HasPrefix(rest, []byte("\u2212")):
		plain = append(plain, '-')
		rest = rest[len("\u2212"):]
	case len(rest) > 0 && (rest[0] == '-' || rest[0] == '+'):
		plain = append(plain, rest[0])
		rest = rest[1:]
	}
	sign := len(plain)
	plain, rest, ok := n.appendWholePart(plain, rest, decimal)
	if !ok {
		return math.NaN(), Text
	}
	whole, kind := plain[sign:], Plain
	switch {
	case len(rest) == 0:
		if len(whole) > ExactDigits || len(whole) > 1 && whole[0] == '0' && sign == 0 {
			kind = cellCode
		}
	case rest[0] == decimal:
		plain = append(plain, '.')
		rest = rest[1:]
	case len(whole) == 0:
		if !bytes.EqualFold(rest, []byte("inf")) && !bytes.EqualFold(rest, []byte("infinity")) {
			return math.NaN(), Text
		}
		value, _ := strconv.ParseFloat(string(append(plain, rest...)), 64)
		return value, Plain
	case len(rest) > 1 && IsDigit(rest[1]):
		kind = cellCode // 10E1 and 1E2 may be two codes; programs sign their exponents
	}
	for _, c := range rest {
		if !IsDigit(c) && c != 'e' && c != 'E' && c != '+' && c != '-' {
			return math.NaN(), Text
		}
	}
	value, err := strconv.ParseFloat(string(append(plain, rest...)), 64)
	if err != nil {
		return math.NaN(), Text
	} else if len(rest) > 3 && rest[len(rest)-4] == 'E' && frame.IsRoundedCode(string(cell)) {
		kind = cellCode // kept as text, so that it is refused as an identifier
	}
	return value, kind
}

func IsDigit(c byte) bool { return c-'0' <= 9 }

// appendWholePart copies the leading digits of a cell without their separators, which must
// be of one kind and set off groups of three, or of two before the last three as in India.
func (n Notation) appendWholePart(plain, cell []byte, decimal byte) (extended, rest []byte, ok bool) {
	var grouping byte
	for group, middle, rest := 0, 0, cell; ; group++ {
		digits := 0
		for digits < len(rest) && IsDigit(rest[digits]) {
			digits++
		}
		plain = append(plain, rest[:digits]...)
		rest = rest[digits:]
		separator, size := groupingAt(rest)
		if size == 0 || separator == decimal {
			return plain, rest, group == 0 || digits == 3
		}
		switch {
		case group == 0:
			grouping = separator
			ok = 1 <= digits && digits <= 3 && cell[0] != '0' && strings.IndexByte(n.groupings, separator) >= 0
		case group == 1:
			middle = digits
			ok = digits == 3 || digits == 2 && grouping == ',' && cell[2] == ',' || digits == 2 && cell[1] == ','
		default:
			ok = digits == middle
		}
		if !ok || separator != grouping {
			return plain, rest, false
		}
		rest = rest[size:]
	}
}

func groupingAt(text []byte) (separator byte, size int) {
	switch r, size := utf8.DecodeRune(text); r {
	case '.', ',', '\'', ' ':
		return byte(r), size
	case '\u2019':
		return '\'', size
	case '\u00a0', '\u2009', '\u202f':
		return ' ', size
	}
	return 0, 0
}

// MarkVotes counts the number columns of a file that need each decimal mark.
type MarkVotes struct{ point, comma int }

func VotesOf(columns []Tally) (votes MarkVotes) {
	for _, t := range columns {
		switch marked := t[cellPoint] + t[cellComma]; {
		case marked == 0 || t[Text] > marked:
		case t[cellComma] == 0:
			votes.point++
		case t[cellPoint] == 0:
			votes.comma++
		}
	}
	return votes
}

// Mark is the decimal mark on which all the votes agree, or 0.
func (v MarkVotes) Mark() byte {
	switch {
	case v.point > 0 && v.comma == 0:
		return '.'
	case v.comma > 0 && v.point == 0:
		return ','
	}
	return 0
}

// MarkEvidence is what a file says about decimal marks, beyond the column in question.
type MarkEvidence interface {
	Votes() MarkVotes
	// PointByDefault reports whether a column's 1.234 is a decimal when nothing in the file says otherwise.
	PointByDefault(column int) bool
}

// Settle finds a column's decimal mark. It is not sure if some cells' values depend on a guess.
func (n Notation) Settle(t Tally, column int, file MarkEvidence) (settled Notation, sure bool) {
	const strayShare = 20 // one deciding cell among so many may be a typing error
	mark := byte('.')
	if t[cellComma] > t[cellPoint] {
		mark = ','
	}
	switch deciding := t[cellPoint] + t[cellComma]; {
	case n.Fixed || t[Either] == 0 || deciding*strayShare > t[Either]:
		return n.WithDecimal(mark), true
	case deciding > 0:
		votes := file.Votes()
		return n.WithDecimal(mark), mark == '.' && votes.point > votes.comma || mark == ',' && votes.comma > votes.point
	}
	votes := file.Votes()
	if file.PointByDefault(column) {
		return n.WithDecimal('.'), votes.comma == 0 || votes.point > votes.comma
	} else if mark := votes.Mark(); mark != 0 {
		return n.WithDecimal(mark), true
	}
	return n, false
}

// Attach lets a text column be read as numbers in the notation that its cells show.
func (n Notation) Attach(text *frame.Column, column int, file MarkEvidence) (tally Tally) {
	kinds := make([]Kind, len(text.Levels))
	currency := currencyOf(text.Levels)
	for code, level := range text.Levels {
		_, kinds[code] = n.Read(withoutCurrency(level, currency))
	}
	for _, code := range text.Codes {
		if code >= 0 {
			tally[kinds[code]]++
		}
	}
	n, sure := n.Settle(tally, column, file)
	foreign := kindNeeding(otherMark(n.Decimal))
	text.Parse = func(level string) (float64, bool) {
		switch value, kind := n.Read(withoutCurrency(level, currency)); {
		case strings.EqualFold(level, "true"):
			return 1, true
		case strings.EqualFold(level, "false"):
			return 0, true
		default:
			return value, !math.IsNaN(value) && kind != foreign && (sure || kind != Either)
		}
	}
	text.Refusal = func(level string) (what, hint string) { return n.refusal(withoutCurrency(level, currency)) }
	return tally
}

// currencyOf finds the first currency sign. Only that one is passed over, so amounts in two currencies are not mixed.
func currencyOf(levels []string) string {
	for _, level := range levels {
		for _, r := range level {
			if r == '$' || r >= utf8.RuneSelf && unicode.Is(unicode.Sc, r) {
				return string(r)
			}
		}
	}
	return ""
}

// withoutCurrency reads $5, -$5, $ -5 and 5 €.
func withoutCurrency(level, currency string) []byte {
	before, after, found := strings.Cut(level, currency)
	if currency == "" || !found || after != "" && before != "" && before != "-" {
		return []byte(level)
	}
	return []byte(strings.TrimSpace(before) + strings.TrimSpace(after))
}

// refusal explains why a cell that looks like a number is not read as one.
func (n Notation) refusal(cell []byte) (what, hint string) {
	free, _ := NotationOf(decode.Options{})
	_, kind := free.Read(cell)
	switch {
	case kind == Text || kind == cellMissing:
		return "", ""
	case n.Fixed || kind == Plain:
		return "numbers in another notation", "correct the file, or the source's `decimal` and `thousands`"
	case kind == Either:
		mark := cell[bytes.IndexAny(cell, ".,")]
		return "ambiguous numbers", fmt.Sprintf(
			"beside the file's path, set `decimal: \"%c\"` if 1%c234 is a little over one, "+
				"or `thousands: \"%c\"` if it is over a thousand",
			mark,
			mark,
			mark,
		)
	}
	return "another decimal mark than its other numbers", "correct the file so that the column has one `decimal` mark"
}
