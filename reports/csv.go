package reports

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

func (t table) csv() []byte {
	var out []byte
	for _, c := range t.columns {
		out = append(append(out, c.name...), ',')
	}
	out[len(out)-1] = '\n'
	// Most labels repeat the one above, so each is encoded once.
	above := make([]string, len(t.columns))
	encoded := make([]string, len(t.columns))
	for row := range t.rows.Len() {
		began := len(out)
		for i, c := range t.columns {
			if c.kind == textKind || c.kind == flagKind {
				if text := t.text(row, c); text != above[i] {
					above[i] = text
					encoded[i] = c.csvField(text)
				}
				out = append(out, encoded[i]...)
			} else if value, ok := t.number(row, c); ok {
				out = appendExact(out, value)
			}
			out = append(out, ',')
		}
		out[len(out)-1] = '\n'
		if row == 0 {
			const guessedRow = 200
			out = slices.Grow(out, t.rows.Len()*min(len(out)-began+8, guessedRow))
		}
	}
	return out
}

func (c column) csvField(text string) string {
	if !c.isExpression() {
		text = neutralised(text)
	}
	first, _ := utf8.DecodeRuneInString(text)
	if unicode.IsSpace(first) || strings.ContainsAny(text, "\",\r\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// isExpression holds for the columns that repeat a formula of the spec. The spec's parser lets only
// arithmetic over measures through, and programs match these cells as typed.
func (c column) isExpression() bool { return c.name == "measure" || c.name == "curve" }

// neutralised puts an apostrophe before a label that a spreadsheet would run as a formula. Apostrophes
// that the label already starts with are looked past, so that dropping one always gives the label back.
func neutralised(label string) string {
	rest := strings.TrimLeftFunc(label, func(r rune) bool {
		return r == '\'' || unicode.IsSpace(r) || unicode.IsControl(r)
	})
	first, size := utf8.DecodeRuneInString(rest)
	if !strings.ContainsRune("=+-@＝＋－＠", first) || size == len(rest) || isDecimal(rest) {
		return label
	}
	return "'" + label
}

// isDecimal is false for the other forms that ParseFloat takes, such as -Inf and -0x1p2.
func isDecimal(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil && strings.Trim(text, "0123456789+-.eE") == ""
}

// appendExact writes the shortest digits that give the number back, with an exponent only at extremes.
func appendExact(out []byte, x float64) []byte {
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.AppendFloat(out, x, 'g', -1, 64)
	}
	return strconv.AppendFloat(out, x, 'f', -1, 64)
}
