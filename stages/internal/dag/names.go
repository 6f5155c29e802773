package dag

import (
	"strings"

	"povpipe/schema"
)

// Name joins a kind of stage and what it is about. Labels are quoted where they could be confused.
func Name(kind string, parts ...string) string {
	for _, part := range parts {
		if strings.ContainsAny(part, ` "`) {
			part = `"` + strings.ReplaceAll(part, `"`, `""`) + `"`
		}
		if part != "" {
			kind += " " + part
		}
	}
	return kind
}

// Tagged marks an optional part of a stage's name, so that leaving it out cannot make two names equal.
func Tagged(tag, value string) string {
	if value == "" {
		return ""
	}
	return tag + "=" + value
}

// SubjectName names the stage of an analysis.
func SubjectName(kind string, s schema.Subject, more ...string) string {
	return Name(kind, append([]string{s.Analysis, s.Welfare, s.Wave, Tagged("by", s.By)}, more...)...)
}
