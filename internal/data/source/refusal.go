package source

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

const (
	saveAsSpreadsheet = "save it as .xlsx or CSV"
	unpackFirst       = "unpack it first; only zip and gzip are read as they are"
	downloadAgain     = "download the data file again"
)

// refusals are the files that people mistake for data that can be read.
var refusals = []struct {
	fits     func(head []byte) bool
	is, hint string
}{
	{
		decode.HasPrefix("\xd0\xcf\x11\xe0"),
		"an Excel 97-2003 workbook, or one with a password",
		saveAsSpreadsheet + ", without a password",
	},
	{
		hasAt(12, "\xc2\xea\x81\x60"),
		"a SAS data set (.sas7bdat)",
		"export it as .xpt or .dta, or convert it with `readstat in.sas7bdat out.dta`",
	},
	{
		decode.HasPrefix("**COMPRESSED**"),
		"a SAS file written by PROC CPORT",
		"write it with the XPORT engine or %loc2xpt",
	},
	{hasAt(8, "ENCRYPTED"), "an encrypted SPSS file", "save it without a password"},
	{func(head []byte) bool {
		return bytes.Contains(head, []byte("ASCII SPSS PORT FILE"))
	}, "an SPSS portable file (.por)", "save it as .sav"},
	{
		decode.HasPrefix("RDX2\n", "RDX3\n", "X\n\x00\x00\x00"),
		"an R data file",
		"write it from R with haven::write_dta or arrow::write_parquet",
	},
	{decode.HasPrefix("FEA1"), "a Feather file of version 1", "save it as Feather version 2 or Parquet"},
	{decode.HasPrefix("PARE\x15"), "an encrypted Parquet file", "save it without encryption"},
	{decode.HasPrefix("SQLite format 3\x00"), "an SQLite database", "export the table as CSV"},
	{
		decode.HasPrefix("7z\xbc\xaf", "Rar!\x1a", "\xfd7zXZ", "\x28\xb5\x2f\xfd"),
		"compressed with 7-Zip, RAR, xz or zstd",
		unpackFirst,
	},
	{hasAt(4, "1AY&SY"), "compressed with bzip2", unpackFirst},
	{hasAt(257, "ustar\x00", "ustar  \x00"), "a tar archive", unpackFirst},
	{decode.HasPrefix("%PDF-"), "a PDF document", "name the data file"},
	{isWebPage, "a web page, as a failed download or a login leaves", downloadAgain},
	{decode.HasPrefix("version https://git-lfs"), "a Git LFS pointer, not the data", "run `git lfs pull`"},
}

func hasAt(offset int, signatures ...string) func([]byte) bool {
	return func(head []byte) bool { return decode.HasPrefix(signatures...)(head[min(offset, len(head)):]) }
}

func isWebPage(head []byte) bool {
	return decode.HasPrefix("<!doctype html", "<html")(bytes.ToLower(bytes.TrimLeft(head, "\ufeff \t\r\n")))
}

func refusalOf(head []byte) error {
	for _, r := range refusals {
		if r.fits(head) {
			return &frame.DataError{Message: "it is " + r.is, Hint: r.hint}
		}
	}
	return nil
}

// refusalOfName explains why a file that is named like a binary format could not be read as text, the last resort.
func refusalOfName(name string) error {
	extension := strings.ToLower(filepath.Ext(name))
	switch extension {
	case ".dta", ".sav", ".zsav", ".xpt", ".parquet", ".arrow", ".feather", ".xlsx", ".zip":
		return fmt.Errorf("it is named %s, but starts neither like such a file nor like a table of text", extension)
	}
	return nil
}
