package profile

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"povpipe/internal/data/source"
)

// A file too large to read at once is read in several passes, which must not mix up its columns.
func TestLargeFileIsReadInPasses(t *testing.T) {
	const columns, rows = 11, 40
	var content strings.Builder
	for row := -1; row < rows; row++ {
		for column := range columns {
			if row < 0 {
				fmt.Fprintf(&content, "c%d,", column)
			} else {
				fmt.Fprintf(&content, "%d,", column*100+row)
			}
		}
		content.WriteString(strings.Repeat("x", min(1+(row+1)*small, small/rows)) + "\n")
	}
	path := filepath.Join(t.TempDir(), "large.csv")
	if err := os.WriteFile(path, []byte(content.String()), 0o666); err != nil {
		t.Fatal(err)
	}
	f, err := Read(context.Background(), path, source.Options{})
	if err != nil || isSmall(path) || f.Rows != rows {
		t.Fatalf("%v, %v", f, err)
	}
	for i, c := range f.Columns[:columns] {
		if c.Name != fmt.Sprint("c", i) || c.Mean != float64(100*i)+19.5 || c.Distinct != rows {
			t.Errorf("column %d is %+v", i, c)
		}
	}
}

func TestPrintableRemovesTerminalControls(t *testing.T) {
	if got := Printable("a\x1b[2J\n\tb  c and more", 14); got != "a [2J b c a..." {
		t.Errorf("%q", got)
	}
}
