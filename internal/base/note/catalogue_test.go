package note

import (
	"regexp"
	"testing"
)

func TestEveryCodeHasACauseAndARemedy(t *testing.T) {
	name := regexp.MustCompile(`^[a-z]+(_[a-z0-9]+)*$`)
	sentences := regexp.MustCompile("^[A-Z`{].{10,}\\.$")
	for _, code := range Codes() {
		entry := code.Entry()
		if !name.MatchString(string(code)) {
			t.Errorf("%s is not in small letters with underscores", code)
		}
		if !sentences.MatchString(entry.Cause) || !sentences.MatchString(entry.Remedy) {
			t.Errorf("%s needs a Cause and a Remedy, in whole sentences", code)
		}
	}
}
