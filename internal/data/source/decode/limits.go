package decode

import (
	"errors"
	"fmt"
	"io"
	"math"

	"povpipe/internal/data/frame"
)

const (
	// maxCSVLine is the most bytes in one row of text.
	MaxLine = 16 << 20
	// maxColumns is above the 120,000 variables of Stata/MP.
	MaxColumns = 1 << 17
	// maxRows is what the 32-bit row numbers of a frame can count.
	MaxRows = math.MaxInt32
	// A folder of parts is searched no further than this.
	MaxFolderEntries, MaxFolderDepth = 100_000, 16
	// Compressed data may expand to freeExpansion bytes, or to maxExpansion times its size if that is more.
	FreeExpansion = 64 << 20
	maxExpansion  = 200
)

func CheckColumnCount(columns int64) error {
	if columns <= 0 {
		return errors.New("the file has no columns")
	} else if columns > MaxColumns {
		return &frame.DataError{
			Message: fmt.Sprintf("it claims %d columns, and the limit is %d", columns, MaxColumns),
			Hint:    "if the file is sound, save only the columns that you need",
		}
	}
	return nil
}

var errTooManyRows = &frame.DataError{
	Message: fmt.Sprintf("it claims more than %d rows, which is the limit", MaxRows),
	Hint:    "if the file is sound, split it by wave",
}

// CheckRowCount is for formats in which a run of equal values takes next to no room. It counts a row as one byte.
func CheckRowCount(rows, fileSize int64) error {
	if rows < 0 || rows > MaxRows {
		return errTooManyRows
	} else if rows > ExpansionLimit(fileSize) {
		return ErrExpansion
	}
	return nil
}

func ExpansionLimit(packed int64) int64 { return max(FreeExpansion, maxExpansion*packed) }

var ErrExpansion = &frame.DataError{
	Message: fmt.Sprintf(
		"it expands to over %d MiB and over %d times its size, which is the limit",
		FreeExpansion>>20,
		maxExpansion,
	),
	Hint: "if the file is sound, unpack it or save it without compression",
}

// LimitExpansion reads the unpacked form of so many packed bytes, and fails at the limit.
func LimitExpansion(unpacked io.Reader, packed int64) io.Reader {
	return &limitedExpansion{unpacked, ExpansionLimit(packed)}
}

type limitedExpansion struct {
	io.Reader
	left int64
}

func (r *limitedExpansion) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.left -= int64(n)
	if r.left < 0 {
		return 0, ErrExpansion
	}
	return n, err
}
