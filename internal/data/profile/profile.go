// Package profile sums up each column of a data file, for people to read and for guessing a spec from.
package profile

import (
	"context"
	"errors"
	"math"
	"os"
	"slices"

	"povpipe/internal/base/parallel"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/source"
	"povpipe/internal/data/suspect"
)

// MostDistinct is where the counting of distinct values stops.
const MostDistinct = 10_000

// cellsAtOnce bounds how much of a large file is in memory.
const cellsAtOnce = 100_000_000

// File sums up a data file.
type File struct {
	Path     string
	Rows     int
	Detected []string
	Notes    []string
	Columns  []*Column
	options  source.Options

	totals, repeats string // what was found of such rows
}

// Column sums up a column. Text that is numbers but for a few words has its numbers summed up too.
type Column struct {
	Name, Description string
	IsText, IsNested  bool
	Missing, Distinct int
	HasNumbers, Whole bool
	Min, Mean, Max    float64
	Examples          []string         // the first distinct texts
	Words             []string         // the texts among numbers
	Labels            []Label          // in order of code
	Unreadable        *frame.DataError // why text that looks like numbers cannot be read as such

	Codes         []suspect.Code // numbers that seem to stand for no answer
	Spellings     [][]string     // labels that may be one group's
	HasRoundedIDs bool
}

// Label is a value label, and how many rows have its code.
type Label struct {
	Code, Text string
	Rows       int
}

// Read goes over a large file several times, a few columns at a time, so as not to hold all of it in memory.
func Read(ctx context.Context, path string, options source.Options) (*File, error) {
	const firstColumns = 8
	table, err := source.Open(path, path, options)
	if err != nil {
		return nil, err
	}
	names := table.Names()
	nested := source.Nested(table)
	table.Close()
	f := &File{Path: path, options: options}
	var unread []int
	for i, name := range names {
		f.Columns = append(f.Columns, &Column{Name: name, IsNested: slices.Contains(nested, name)})
		if !f.Columns[i].IsNested {
			unread = append(unread, i)
		}
	}
	count := len(unread)
	if !isSmall(path) {
		count = min(count, firstColumns)
	}
	for first := true; first || count > 0; first = false {
		read, detected, err := f.load(ctx, unread[:count])
		if err != nil {
			return nil, err
		}
		f.Rows = read.Rows
		f.Detected = union(f.Detected, detected)
		f.Notes = union(f.Notes, read.Notes.Strings())
		if err := parallel.For(ctx, count, func(i int) {
			f.Columns[unread[i]] = describe(read, read.Columns[i])
		}); err != nil {
			return nil, err
		}
		f.findTotals(read)
		if first {
			if err := f.findRepeats(ctx, read); err != nil {
				return nil, err
			}
		}
		unread = unread[count:]
		count = min(len(unread), max(1, cellsAtOnce/f.Rows))
	}
	return f, nil
}

// small is the size of file that is read at once, without first counting its rows.
const small = 16 << 20

func isSmall(path string) bool {
	parts, _ := source.Parts(path)
	var size int64
	for _, part := range parts {
		if info, err := os.Stat(part); err == nil {
			size += info.Size()
		}
	}
	return size < small
}

func union(lines, more []string) []string {
	for _, line := range more {
		if !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return lines
}

func (f *File) load(ctx context.Context, places []int) (read *frame.Frame, detected []string, err error) {
	table, err := source.Open(f.Path, f.Path, f.options)
	if err != nil {
		return nil, nil, err
	}
	defer table.Close()
	if len(table.Names()) != len(f.Columns) {
		return nil, nil, &frame.DataError{Message: f.Path + " changed while it was being read", Hint: "try again"}
	}
	read, err = table.Read(ctx, places)
	return read, table.Detected(), err
}

// Load reads some of the file's columns again.
func (f *File) Load(ctx context.Context, columns ...*Column) (*frame.Frame, error) {
	places := make([]int, len(columns))
	for i, column := range columns {
		places[i] = slices.Index(f.Columns, column)
	}
	read, _, err := f.load(ctx, places)
	return read, err
}

// AtRows reads every column at some rows, of which -1 gives a missing value. Nested columns are left out.
func (f *File) AtRows(ctx context.Context, rows []int32) (map[*Column]*frame.Column, error) {
	taken := map[*Column]*frame.Column{}
	for columns := range slices.Chunk(f.flatColumns(), max(1, cellsAtOnce/f.Rows)) {
		read, err := f.Load(ctx, columns...)
		if err != nil {
			return nil, err
		}
		for i, c := range columns {
			taken[c] = read.Columns[i].Take(rows)
		}
	}
	return taken, nil
}

func (f *File) flatColumns() []*Column {
	return slices.DeleteFunc(slices.Clone(f.Columns), func(c *Column) bool { return c.IsNested })
}

// Column finds a column as a spec would, or gives nil.
func (f *File) Column(name string) *Column {
	names := make([]string, len(f.Columns))
	for i, column := range f.Columns {
		names[i] = column.Name
	}
	if place, err := frame.Match(name, names); err == nil {
		return f.Columns[place]
	}
	return nil
}

func describe(f *frame.Frame, values *frame.Column) *Column {
	c := &Column{Name: values.Name, Description: values.Description, IsText: values.IsText()}
	if c.IsText {
		c.describeText(f, values)
	} else {
		c.describeNumbers(values.Numbers)
		c.countNumbers(values)
	}
	slices.SortFunc(c.Labels, func(a, b Label) int { return words.CompareLabels(a.Code, b.Code) })
	c.examine(values)
	return c
}

func (c *Column) describeNumbers(numbers []float64) {
	count, sum := 0, 0.0
	c.Min = math.Inf(1)
	c.Max = math.Inf(-1)
	c.Whole = true
	for _, x := range numbers {
		if !math.IsNaN(x) {
			count += 1
			sum += x
			c.Min = min(c.Min, x)
			c.Max = max(c.Max, x)
			c.Whole = c.Whole && x == math.Trunc(x)
		}
	}
	c.HasNumbers = count > 0
	c.Mean = sum / float64(count)
}

func (c *Column) countNumbers(values *frame.Column) {
	seen := map[float64]bool{}
	labelled := map[float64]int{}
	for _, x := range values.Numbers {
		if math.IsNaN(x) {
			c.Missing++
		} else if len(seen) <= MostDistinct {
			seen[x] = true
		}
		if _, ok := values.Labels[x]; ok {
			labelled[x]++
		}
	}
	c.Distinct = len(seen)
	for code, text := range values.Labels {
		c.Labels = append(c.Labels, Label{words.Exact(code), text, labelled[code]})
	}
}

func (c *Column) describeText(f *frame.Frame, values *frame.Column) {
	const mostExamples, mostWords = 4, 5
	rows := make([]int, len(values.Levels))
	for _, code := range values.Codes {
		if code < 0 {
			c.Missing++
		} else {
			rows[code]++
		}
	}
	parse := values.Parse
	if parse == nil {
		parse = frame.ParseNumber
	}
	var others []string
	labelled := map[string]int{}
	refused := false
	for code, level := range values.Levels {
		if rows[code] == 0 {
			continue
		} else if c.Distinct++; len(c.Examples) < mostExamples {
			c.Examples = append(c.Examples, level)
		}
		if _, ok := values.TextLabels[level]; ok {
			labelled[level] += rows[code]
		}
		if _, ok := parse(level); !ok && len(others) <= mostWords {
			others = append(others, level)
		}
	}
	for code, text := range values.TextLabels {
		c.Labels = append(c.Labels, Label{code, text, labelled[code]})
	}
	if values.Refusal != nil {
		refused = slices.ContainsFunc(others, func(level string) bool {
			what, _ := values.Refusal(level)
			return what != ""
		})
	}
	if refused {
		_, err := f.NumbersOf(values)
		errors.As(err, &c.Unreadable)
	} else if len(others) <= mostWords && 2*len(others) < c.Distinct {
		numbers, _ := f.NumbersOf(values.Without(others))
		c.Words = others
		c.describeNumbers(numbers)
	}
	c.Distinct = min(c.Distinct, MostDistinct+1)
}
