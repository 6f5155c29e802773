package parquet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"net/url"
	"os"
	"path"
	"slices"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
)

// folder is a table stored as Parquet parts. Folders named key=value on the way to a part are columns too.
type folder struct {
	parts       Parts
	names, keys []string
	nestedNames []string
	rows, size  int64
	codePage    *decode.CodePage
}

// partition gives the keys and values in a part's path. A missing value is empty.
func partition(part string) (keys, values []string) {
	unescaped := func(text string) string {
		if plain, err := url.PathUnescape(text); err == nil {
			return plain
		}
		return text
	}
	for step := range strings.SplitSeq(path.Dir(part), "/") {
		if key, value, ok := strings.Cut(step, "="); ok {
			if value == "__HIVE_DEFAULT_PARTITION__" || value == "NULL" {
				value = ""
			}
			keys, values = append(keys, unescaped(key)), append(values, unescaped(value))
		}
	}
	return keys, values
}

func OpenFolder(parts Parts, options decode.Options) (_ decode.Table, err error) {
	t := &folder{parts: parts}
	t.codePage, err = decode.ChooseCodePage(options.Encoding, "")
	if err != nil {
		return nil, err
	}
	known := map[string]bool{}
	err = t.eachPart(func(name string, part *File) error {
		t.rows += part.Footer.NumRows
		t.size += part.Size()
		keys, _ := partition(name)
		for _, column := range append(part.names(), keys...) {
			if !known[column] {
				known[column] = true
				t.names = append(t.names, column)
			}
		}
		t.nestedNames = append(t.nestedNames, part.Nested()...)
		if len(keys) > len(t.keys) {
			t.keys = keys
		}
		return nil
	})
	return t, cmp.Or(err, decode.CheckRowCount(t.rows, t.size))
}

func (t *folder) eachPart(visit func(name string, part *File) error) error {
	for _, name := range t.parts.Names {
		if err := t.parts.visit(name, visit); err != nil {
			if pathError := new(os.PathError); errors.As(err, &pathError) {
				err = pathError.Err
			}
			return fmt.Errorf("in its part %s, %w", name, err)
		}
	}
	return nil
}

func (p Parts) visit(name string, visit func(string, *File) error) error {
	file, err := p.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	whole, err := file.WithRandomAccess()
	if err != nil {
		return err
	}
	part, err := ReadFooter(whole)
	if err != nil {
		return err
	}
	return visit(name, part)
}

func (t *folder) Names() []string { return t.names }

func (t *folder) Nested() []string { return t.nestedNames }

func (t *folder) Close() error { return nil }

func (t *folder) Detected() []string {
	detected := []string{"format: parquet (a folder of " + words.Count(len(t.parts.Names), "part") + ")"}
	if len(t.keys) > 0 {
		detected = append(detected, "partitioned by: "+strings.Join(t.keys, ", "))
	}
	if len(t.parts.Ignored) > 0 {
		detected = append(detected, "not read: "+decode.SomeOf(t.parts.Ignored))
	}
	return detected
}

func (t *folder) Read(ctx context.Context, columns []int) (*frame.Frame, error) {
	collectors := decode.NewCollectors(len(columns), t.rows, t.size)
	rows := int64(0)
	err := t.eachPart(func(name string, part *File) error {
		rows += part.Footer.NumRows
		keys, values := partition(name)
		names := part.names()
		var stored []int
		var into []*decode.Collector
		for i, column := range columns {
			if place := slices.Index(names, t.names[column]); place >= 0 {
				stored = append(stored, place)
				into = append(into, collectors[i])
			} else if place := slices.Index(keys, t.names[column]); place >= 0 {
				addPartitionValue(collectors[i], values[place], part.Footer.NumRows)
			} else if part.Footer.NumRows > 0 {
				return &frame.DataError{
					Message: fmt.Sprintf("there is no column %q, which other parts have", t.names[column]),
					Hint:    "keep only the parts of one table in the folder",
				}
			}
		}
		return part.readColumns(ctx, stored, into)
	})
	if err != nil {
		return nil, err
	}
	return decode.FrameOf(collectors, t.names, columns, rows, t.codePage), nil
}

// addPartitionValue takes a value as a number only if it would be written the same way again, so 01 stays a code.
func addPartitionValue(c *decode.Collector, value string, rows int64) {
	d := &decode.Dictionary{Values: &decode.Collector{}}
	x, ok := frame.ParseNumber(value)
	if ok && words.Exact(x) == value && math.Abs(x) <= decode.LargestExactInteger {
		d.Values.AddNumber(x)
	} else if value == "" {
		d.Values.AddMissing()
	} else {
		d.Values.AddString(value)
	}
	for range rows {
		c.AddEntry(d, 0)
	}
}

// Parts is the files of one folder, wherever it is stored.
type Parts struct {
	Names   []string // of the Parquet parts, relative to the folder, in the order in which they are read
	Ignored []string // the other files
	Open    func(name string) (decode.Input, error)
}

// Rows counts the rows of one part.
func (p Parts) Rows(name string) (rows int64, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the footer is damaged (%.200v)", cause)
		}
	}()
	err = p.visit(name, func(_ string, part *File) error {
		rows = part.Footer.NumRows
		return nil
	})
	return rows, err
}
