// Package decode holds what the readers of all formats share: the Table that each gives, bytes and cursors,
// code pages, collectors of columns, and the limits that bound a damaged file's cost.
package decode

import (
	"bytes"
	"context"
	"fmt"
	"strings"

	"povpipe/internal/data/frame"
)

// Options overrule what would be detected. The zero value detects everything.
type Options struct {
	Format, Encoding, Delimiter, Decimal, Thousands, Sheet string
}

// Table is an open file.
type Table interface {
	// Names lists the columns, which costs no more than reading the file's header.
	Names() []string
	// Read loads the columns at the given places in Names, in that order. It may be called once.
	Read(ctx context.Context, columns []int) (*frame.Frame, error)
	// Detected says what was found out about the file, such as "format: csv"; it is complete after Read.
	Detected() []string
	Close() error
}

// DetectedWeight starts the line of Table.Detected that names the column by which the file says it is weighted.
const DetectedWeight = "weighted by: "

func HasPrefix(signatures ...string) func([]byte) bool {
	return func(head []byte) bool {
		for _, signature := range signatures {
			if bytes.HasPrefix(head, []byte(signature)) {
				return true
			}
		}
		return false
	}
}

var ErrEncrypted = &frame.DataError{Message: "it is encrypted", Hint: "save it without a password"}

func SomeOf(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
