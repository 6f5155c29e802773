package analysis

import (
	"fmt"
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// Troubles gathers the results that need a warning, so as to warn once for each measure, curve or test.
type Troubles []trouble

type trouble struct {
	what  string
	notes note.List // all of one code
}

func (t trouble) key() string { return t.what + " " + string(t.notes[0].Code) }

// Add records what is wrong with a result, if anything is.
func (t *Troubles) Add(what string, notes note.List) {
	for _, same := range notes.Troubling().ByCode() {
		*t = append(*t, trouble{what, same})
	}
}

// Check records a result that lacks a value or a standard error, or whose classic interval is known to mislead.
func (t *Troubles) Check(what string, interval schema.Interval, notes note.List) {
	if math.IsNaN(interval.StdError) {
		t.Add(what, notes)
		return
	}
	t.CheckClassic(notes)
}

// CheckClassic records the failings of classic inference that touch many results at once, and so need only one warning.
func (t *Troubles) CheckClassic(notes note.List) {
	for _, n := range notes {
		if n.Code == note.HeapedWelfare || n.Code == note.BandOnFewRows {
			t.Add("inference", note.List{n})
		}
	}
}

// Warnings gives the notes of the first trouble of each code with each thing, and counts the others.
func (t Troubles) Warnings(section string, s schema.Subject) []schema.WarningRow {
	about := section + " " + s.Analysis
	if s.Welfare != "" {
		about += ", welfare " + s.Welfare
	}
	about = dag.InWave(about, s.Wave)
	if s.By != "" {
		about += ", by " + s.By
	}
	var firsts []trouble
	counts := map[string]int{}
	for _, one := range t {
		if counts[one.key()] == 0 {
			firsts = append(firsts, one)
		}
		counts[one.key()]++
	}
	var rows []schema.WarningRow
	for _, first := range firsts {
		var more string
		if others := counts[first.key()] - 1; others > 0 {
			more = fmt.Sprintf(" (and see the notes of %s)", words.Count(others, "more result"))
		}
		rows = append(rows, dag.Warning(about, first.what+": ", first.notes, more)...)
	}
	return rows
}

// Part is some of a stage's rows, and the troubles among them.
type Part struct {
	schema.Tables
	Troubles Troubles
}

// Append adds another part after this one.
func (p *Part) Append(other *Part) {
	p.Tables.Append(&other.Tables)
	p.Troubles = append(p.Troubles, other.Troubles...)
}

// Finish gives the rows. The warnings of their troubles come first, and the given ones last.
func (p *Part) Finish(section string, s schema.Subject, warnings ...[]schema.WarningRow) *schema.Tables {
	p.Warnings = slices.Concat(p.Troubles.Warnings(section, s), p.Warnings, slices.Concat(warnings...))
	return &p.Tables
}
