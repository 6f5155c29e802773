// Package source reads survey files into frames. Only the columns asked for are kept.
package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/arrow"
	"povpipe/internal/data/source/csv"
	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/parquet"
	"povpipe/internal/data/source/spss"
	"povpipe/internal/data/source/stata"
	"povpipe/internal/data/source/xlsx"
	"povpipe/internal/data/source/xpt"
)

// format is one kind of file. The first whose signature fits is used.
type format struct {
	name  string
	fits  func(head []byte) bool
	open  func(file decode.Input, options decode.Options) (decode.Table, error)
	jumps bool // its reader needs random access
}

var formats = []format{
	{"parquet", parquet.Fits, parquet.Open, true},
	{"arrow", decode.HasPrefix(arrow.FileMagic+"\x00", arrow.Continuation), arrow.Open, true},
	{"dta", stata.Fits, stata.Open, false},
	{"sav", decode.HasPrefix("$FL2", "$FL3"), spss.Open, false},
	{"xpt", decode.HasPrefix(xpt.Signature), xpt.Open, false},
	{"xlsx", isZip, xlsx.Open, true},
	{"csv", func([]byte) bool { return true }, csv.Open, false},
}

func detect(head []byte) format {
	return formats[slices.IndexFunc(formats, func(f format) bool { return f.fits(head) })]
}

// chooseFormat lets the spec overrule detection, but not contradict a signature.
func chooseFormat(head []byte, named string) (format, error) {
	detected := detect(head)
	place := slices.Index(Formats(), named)
	switch {
	case named == "" && detected.name == "csv":
		return detected, refusalOf(head)
	case named == "":
		return detected, nil
	case place < 0:
		return detected, fmt.Errorf("the format %q is not one of %s", named, strings.Join(Formats(), ", "))
	case detected.name != named && detected.name != "csv":
		return detected, &frame.DataError{
			Message: fmt.Sprintf("its format is %s, not %s", detected.name, named),
			Hint:    "remove `format`",
		}
	case detected.name != named && named != "arrow" && named != "parquet": // these two can start in other ways
		return detected, &frame.DataError{
			Message: "it does not start as a file of the format " + named + " does",
			Hint:    "remove `format`, or check the file",
		}
	}
	return formats[place], nil
}

// Formats lists the values that Options.Format may take.
func Formats() []string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = f.name
	}
	return names
}

// Open opens the file, member of a zip archive or folder of Parquet parts at path; name is how messages
// refer to it. Its errors, and those of the table, are *frame.DataError unless the context has ended.
func Open(path, name string, options decode.Options) (_ decode.Table, err error) {
	defer explain(name, &err)
	l, err := locate(path)
	if err != nil {
		return nil, err
	}
	t := named{path: path, name: name, options: options}
	if l.isFolder {
		t.Table, err = l.openFolder(options)
	} else if t.file, t.wrapping, err = l.open(); err == nil {
		t.Table, err = openFile(t.file, name, options)
	}
	if err != nil {
		return nil, err
	}
	return t, nil
}

// openFile closes the file if it fails.
func openFile(file decode.Input, name string, options decode.Options) (_ decode.Table, err error) {
	opened := false
	defer func() {
		if !opened {
			file.Close()
		}
	}()
	head, err := file.FirstBytes()
	if err != nil {
		return nil, err
	}
	f, err := chooseFormat(head, options.Format)
	if err == nil && f.jumps {
		file, err = file.WithRandomAccess()
	}
	if err != nil {
		return nil, err
	}
	table, err := f.open(file, options)
	opened = err == nil
	if !opened && f.name == "csv" && options.Format == "" {
		err = cmp.Or(refusalOfName(name), err)
	}
	return table, err
}

// named puts the file's name into the table's frames and errors.
type named struct {
	decode.Table
	path, name string
	options    Options
	file       decode.Input
	wrapping   []string // what was detected on the way to the file
}

// Nested lists the columns of an open table that cannot be read, since they hold
// more than one number or label for each row.
func Nested(table decode.Table) []string {
	if t, ok := table.(named).Table.(interface{ Nested() []string }); ok {
		return t.Nested()
	}
	return nil
}

func (t named) Detected() []string { return slices.Concat(t.wrapping, t.Table.Detected()) }

func (t named) Read(ctx context.Context, columns []int) (f *frame.Frame, err error) {
	defer explain(t.name, &err)
	f, err = t.Table.Read(ctx, columns)
	if err != nil {
		return nil, err
	} else if err := t.file.Verify(); err != nil {
		return nil, err
	} else if f.Rows == 0 {
		return nil, errors.New("the file has no rows")
	}
	f.File = t.name
	f.Origin = t.originOf(f)
	return f, nil
}

// explain turns a reader's error, or a library's panic on a damaged file, into a message with a remedy.
func explain(name string, err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the file is damaged or uses a feature that cannot be read (%.200v)", cause)
		if stated, ok := cause.(error); ok && errors.As(stated, new(*frame.DataError)) {
			*err = stated
		}
	}
	if *err == nil || errors.Is(*err, context.Canceled) || errors.Is(*err, context.DeadlineExceeded) {
		return
	}
	hint := "check that the file is whole, or save it again"
	var pathError *fs.PathError
	var dataError *frame.DataError
	switch {
	case errors.As(*err, &pathError):
		*err = pathError.Err
		hint = "check the path, which is relative to the spec, and the file's permissions"
	case errors.As(*err, &dataError):
		hint = dataError.Hint
	}
	*err = &frame.DataError{Message: fmt.Sprintf("cannot read %s: %v", name, *err), Hint: hint}
}

// The callers of this package need no other to open and read a file.
type (
	Options = decode.Options
	Table   = decode.Table
)

// DetectedWeight starts the line of Table.Detected that names the column by which the file says it is weighted.
const DetectedWeight = decode.DetectedWeight
