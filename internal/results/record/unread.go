package record

import "povpipe/internal/base/note"

// isAboutUnreadFile is true of a warning about a file that lay beside the data and was not read.
// A replication package leaves that file out, and must still verify.
func (t table) isAboutUnreadFile(row []string) bool {
	code := note.Code(t.cell(row, "code"))
	return t.name == "warnings" && (code == note.FileNearlyMatches || code == note.StrayParts)
}
