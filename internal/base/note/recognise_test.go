package note

import (
	"slices"
	"strings"
	"testing"
)

func TestEveryCodeIsRecognisedByItsWords(t *testing.T) {
	for _, code := range Codes() {
		facts := slices.Repeat([]any{"3 rows"}, len(gap.FindAllString(code.Entry().Wording, -1)))
		for _, context := range []string{"", "wave 2022"} {
			words, _, _ := strings.Cut(code.With(facts...).In(context).String(), "; ")
			if got := Recognise(words); got != code {
				t.Errorf("%q is taken for %q, not %q, so word the two apart", words, got, code)
			}
		}
	}
	if got := Recognise("nothing that povpipe says"); got != "" {
		t.Error(got)
	}
}
