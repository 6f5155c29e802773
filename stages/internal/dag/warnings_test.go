package dag

import (
	"strings"
	"testing"

	"povpipe/internal/base/note"
)

func TestAPrivateDetailStaysOutOfTheWords(t *testing.T) {
	notes := note.WeightMissing.OnRows(2).Privately("the first is id 1207")
	row := Warnings("source s", notes)[0]
	if row.Private != "the first is id 1207" || strings.Contains(row.Note+notes.String(), "1207") {
		t.Errorf("%+v", row)
	}
}
