package guards

import (
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/suspect"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// sighting is one label in one wave. Several codes may share it.
type sighting struct {
	label
	wave     string
	outcomes []string
	taken    map[string]bool // the outcomes that the wave's rows have, under any label
}

// sightings lists a coding's labels by their plain text.
func (c coding) sightings(wave string) (texts []string, byText map[string]*sighting) {
	byText = map[string]*sighting{}
	taken := map[string]bool{}
	for _, l := range c.Labels {
		taken[l.Outcome] = taken[l.Outcome] || l.IsUsed
		text := l.plain()
		if text == "" {
			continue
		}
		s := byText[text]
		if s == nil {
			s = &sighting{label: l, wave: wave, taken: taken}
			byText[text] = s
			texts = append(texts, text)
		}
		s.outcomes = append(s.outcomes, l.Outcome)
		s.IsUsed = s.IsUsed || l.IsUsed
	}
	return texts, byText
}

// plain drops case, accents, spacing, and the code that Stata's numlabel puts in front.
func (l label) plain() string {
	text := l.Text
	if numbered := numberedLabel.FindStringSubmatch(text); numbered != nil && numbered[1] == l.Code {
		text = numbered[2]
	}
	return suspect.Fold(text)
}

var numberedLabel = regexp.MustCompile(`^[\[(]?0*(\d+)[-.:)\]= ]+(\pL.*)$`)

// conflictsWith passes over a label that only one wave's rows have, unless the other's rows have taken its place.
func (s *sighting) conflictsWith(other *sighting) bool {
	if slices.ContainsFunc(s.outcomes, func(outcome string) bool {
		return slices.Contains(other.outcomes, outcome)
	}) {
		return false
	}
	return s.IsUsed && (other.IsUsed || other.taken[s.Outcome]) || other.IsUsed && s.taken[other.Outcome]
}

// labelConflicts sets each label against the last wave that had it. It gives one warning for a column in a wave.
func labelConflicts(source string, waves []*fingerprint) (rows []schema.WarningRow) {
	last := map[[2]string]*sighting{}
	for _, f := range waves {
		warned := map[string]bool{}
		for _, c := range f.Codings {
			var conflicts [][2]*sighting
			texts, byText := c.sightings(f.Wave)
			for _, text := range texts {
				key := [2]string{c.Use, text}
				now := byText[text]
				before := last[key]
				isConflict := before != nil && before.conflictsWith(now)
				if isConflict {
					conflicts = append(conflicts, [2]*sighting{before, now})
				}
				if before == nil || now.IsUsed || isConflict {
					last[key] = now
				}
			}
			if column := strings.ToLower(c.Column); len(conflicts) > 0 && !warned[column] {
				warned[column] = true
				rows = append(rows, dag.Warnings("source "+source+", column "+c.Column, describe(conflicts))...)
			}
		}
	}
	return rows
}

func describe(conflicts [][2]*sighting) note.List {
	before := conflicts[0][0]
	now := conflicts[0][1]
	more := ""
	if len(conflicts) > 1 {
		more = " (likewise " + words.Count(len(conflicts)-1, "other") + ")"
	}
	if before.IsValue || now.IsValue {
		return note.GroupRespelled.With(before.Code, before.wave, now.Code, now.wave, more)
	}
	// With one code in both waves, it is their own recodings that differ.
	if before.Code == now.Code {
		return note.LabelsMoved.With(now.Text, before.Outcome, before.wave, now.Outcome, now.wave, more)
	}
	return note.LabelsMoved.With(now.Text, before.Code, before.wave, now.Code, now.wave, more)
}
