package decode

import (
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"povpipe/internal/data/frame"
)

// CodePage decodes the names, labels and text of a binary file.
// The zero value takes each string as UTF-8 if it can be, and else as Windows-1252.
type CodePage struct {
	Name    string
	Legacy  encoding.Encoding
	guessed bool // some string was taken as Windows-1252
}

// ChooseCodePage follows the spec's encoding, or else the file's own, if it declares a known one.
func ChooseCodePage(option, declared string) (*CodePage, error) {
	name := strings.ToLower(cmp.Or(option, declared))
	for _, spelling := range []string{name, strings.Replace(name, "cp", "windows-", 1), strings.Replace(name, "windows-", "cp", 1), strings.ReplaceAll(name, "-", "")} {
		found, _ := htmlindex.Get(spelling)
		if found == nil {
			found, _ = ianaindex.IANA.Encoding(spelling)
		}
		if found == unicode.UTF8 || strings.Contains(name, "ascii") {
			return &CodePage{Name: "utf-8"}, nil
		} else if found != nil {
			return &CodePage{Name: name, Legacy: found}, nil
		}
	}
	if option != "" {
		return nil, &frame.DataError{
			Message: fmt.Sprintf("the encoding %q is not known", option),
			Hint:    "give a name such as utf-8, windows-1251, cp850 or shift_jis",
		}
	}
	return &CodePage{}, nil
}

// Decode composes accents, as the CSV reader does, so that equal labels match.
func (p *CodePage) Decode(stored string) string { return norm.NFC.String(p.toUTF8(stored)) }

func (p *CodePage) toUTF8(stored string) string {
	legacy := p.Legacy
	if legacy == nil {
		if utf8.ValidString(stored) {
			return stored
		} else if whole, ok := withoutCutCharacter(stored); ok {
			return whole
		}
		legacy = charmap.Windows1252
		p.guessed = true
	}
	if !strings.ContainsFunc(stored, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return stored
	}
	text, _ := legacy.NewDecoder().String(stored)
	return text
}

// withoutCutCharacter mends text that is plainly UTF-8, but was cut to a number of bytes inside its last character.
func withoutCutCharacter(stored string) (string, bool) {
	for end := len(stored) - 1; end > 0 && end > len(stored)-utf8.UTFMax; end-- {
		if whole := stored[:end]; !utf8.FullRuneInString(stored[end:]) && utf8.ValidString(whole) {
			return whole, utf8.RuneCountInString(whole) < len(whole)
		}
	}
	return "", false
}

func (p *CodePage) decodeLabels(stored map[float64]string) map[float64]string {
	if len(stored) == 0 {
		return nil
	}
	labels := make(map[float64]string, len(stored))
	for value, label := range stored {
		label = strings.TrimSpace(p.Decode(label))
		if label != "" {
			labels[value] = label
		}
	}
	return labels
}

func (p *CodePage) Detected() string {
	if p.guessed {
		return "encoding: windows-1252 (a guess; if labels look wrong, set `encoding`)"
	}
	return "encoding: " + cmp.Or(p.Name, "utf-8")
}

func FromWindows1252(text []byte) []byte {
	decoded := make([]byte, 0, len(text)+8)
	for _, c := range text {
		r := charmap.Windows1252.DecodeByte(c)
		if r == utf8.RuneError {
			r = rune(c) // as Windows does with its five unassigned bytes, so that distinct texts stay so
		}
		decoded = utf8.AppendRune(decoded, r)
	}
	return decoded
}
