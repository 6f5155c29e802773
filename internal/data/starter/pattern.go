package starter

import (
	"regexp"
	"strings"
	"sync"
)

// pattern is compiled on first use, so that only `init` pays for the many here and no run does.
type pattern func() *regexp.Regexp

func lazily(expression string) pattern {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

func (p pattern) MatchString(text string) bool { return p().MatchString(text) }

// whole, word and start match all of a name, one of its words, or the start of one.
func whole(choices ...string) pattern { return lazily(`^` + anyOf(choices) + `$`) }
func word(choices ...string) pattern  { return lazily(`\b` + anyOf(choices) + `\b`) }
func start(choices ...string) pattern { return lazily(`\b` + anyOf(choices)) }

func anyOf(choices []string) string { return "(" + strings.Join(choices, "|") + ")" }
