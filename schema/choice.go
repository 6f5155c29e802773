package schema

import (
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

// openChoice is what povpipe init writes for a value that the data do not settle: CHOOSE(a | b).
var openChoice = regexp.MustCompile(`^CHOOSE\((.+ \| .+)\)$`)

// unchosen reports a choice that is still open. The comment beside it says what is in doubt.
func (d *decoder) unchosen(node *yaml.Node, at Pos) bool {
	match := openChoice.FindStringSubmatch(node.Value)
	if match == nil {
		return false
	}
	options := strings.Split(match[1], " | ")
	last := len(options) - 1
	message := "choose between " + strings.Join(options[:last], ", ") + " and " + options[last]
	if doubt := strings.TrimLeft(node.LineComment, "# "); doubt != "" {
		message += ": " + doubt
	}
	remedy := "see the survey's documentation, then write your choice in place of CHOOSE(...), as in `%s: %s`"
	if slices.Contains(options, "none") {
		remedy += "; for none, delete the line"
	}
	key := at.Key[strings.LastIndex(at.Key, ".")+1:]
	d.report(at.Errorf("%s", message).WithHint(remedy, key, options[0]))
	return true
}
