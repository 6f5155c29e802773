package dag

import (
	"povpipe/internal/base/note"
	"povpipe/schema"
)

// InWave names the part of a run that a warning concerns.
func InWave(what, wave string) string {
	if wave == "" {
		return what
	}
	return what + ", wave " + wave
}

// Warnings gives each note a row of the warnings table.
func Warnings(about string, notes note.List) []schema.WarningRow {
	var rows []schema.WarningRow
	for _, n := range notes {
		rows = append(rows, schema.WarningRow{About: about, Note: n.String(), Code: string(n.Code), Private: n.Private})
	}
	return rows
}

// Warning gives all the notes on one result a single row. lead and tail stand before and after their words.
func Warning(about, lead string, notes note.List, tail string) []schema.WarningRow {
	if len(notes) == 0 {
		return nil
	}
	return []schema.WarningRow{{About: about, Note: lead + notes.String() + tail, Code: string(notes.Gravest())}}
}
