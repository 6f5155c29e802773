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

// Warning gives the notes on one result a row for each code, so that a spec can stop at or allow any one of them.
// lead and tail stand before and after their words.
func Warning(about, lead string, notes note.List, tail string) []schema.WarningRow {
	var rows []schema.WarningRow
	for _, same := range notes.Troubling().ByCode() {
		rows = append(rows, schema.WarningRow{
			About:   about,
			Code:    string(same[0].Code),
			Note:    lead + same.String() + tail,
			Private: same[0].Private,
		})
	}
	return rows
}
