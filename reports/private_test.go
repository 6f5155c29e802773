package reports

import (
	"bytes"
	"testing"

	"povpipe/schema"
)

func TestAPrivateDetailChangesNoFile(t *testing.T) {
	manifest := &schema.Manifest{Spec: []byte(`{"version": 2, "output": {"tables": ["latex", "markdown", "xlsx"]}}`)}
	var renderings [2][]File
	for i, detail := range []string{"", "the first is id 1207"} {
		warning := schema.WarningRow{About: "source s", Code: "join_unused", Note: "unused", Private: detail}
		files, err := Files(&schema.Tables{Warnings: []schema.WarningRow{warning}}, manifest)
		if err != nil || len(files) < 4 {
			t.Fatal(len(files), err)
		}
		renderings[i] = files
	}
	for i, file := range renderings[0] {
		if !bytes.Equal(file.Content, renderings[1][i].Content) {
			t.Errorf("%s depends on the private detail", file.Name)
		}
	}
}
