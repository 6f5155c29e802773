// Package sourcetest has the helpers that the tests of several readers share.
package sourcetest

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

func TextInput(content string) decode.Input { return decode.InputInMemory([]byte(content)) }

func ReadEveryColumn(ctx context.Context, table decode.Table) (*frame.Frame, error) {
	all := make([]int, len(table.Names()))
	for i := range all {
		all[i] = i
	}
	return table.Read(ctx, all)
}

// Spelled writes a frame, or an error with its hint, for comparison.
func Spelled(f *frame.Frame, err error) string {
	if problem := (*frame.DataError)(nil); errors.As(err, &problem) {
		return problem.Message + " | " + problem.Hint
	} else if err != nil {
		return err.Error()
	}
	var columns []string
	for _, c := range f.Columns {
		cells := make([]string, f.Rows)
		for row := range cells {
			cells[row] = frame.KeyAt([]*frame.Column{c}, row)
		}
		columns = append(columns, c.Name+": "+strings.Join(cells, " "))
	}
	return strings.Join(columns, "; ")
}

func GzippedText(text string) string {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	io.WriteString(writer, text)
	writer.Close()
	return packed.String()
}

// CheckShape also uses a frame as the later stages do, which must not panic.
func CheckShape(t *testing.T, f *frame.Frame) {
	for _, column := range f.Columns {
		if column.Len() != f.Rows {
			t.Fatalf("%q has %d rows of %d", column.Name, column.Len(), f.Rows)
		}
		f.NumbersOf(column)
		column.Factor()
	}
	if f.Rows > 0 {
		f.Place(0)
	}
}

// CleanFrame is what every variant of the tests' small table must be read as.
const CleanFrame = `id: "007" "123456789012345678" "9"; región: "Ñuble" "Côte d’Or" missing; income: 1234567.5 -0.25 1234; size: 2 missing 11`
