package record

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"povpipe/schema"
)

// DefaultTolerance is the relative difference that passes for the same number. It
// allows for another processor's rounding.
const DefaultTolerance = 1e-9

// Difference is how a set of results differs from an older one.
type Difference struct {
	Tables []TableDifference // every table of either, verdicts first
	Causes Causes
}

// TableDifference is how one table differs.
type TableDifference struct {
	Name           string
	Moved          []Move
	Added, Removed []string // rows, by their labels and what they found
}

// Move is a cell that differs.
type Move struct{ Row, Column, Old, New string }

// Any reports whether the table differs.
func (t TableDifference) Any() bool { return len(t.Moved)+len(t.Added)+len(t.Removed) > 0 }

// Any reports whether any table differs.
func (d *Difference) Any() bool { return slices.ContainsFunc(d.Tables, TableDifference.Any) }

// keyColumns lists the columns of a table that say what a row is about.
func keyColumns(name string) (keys []string) {
	for table := range reflect.TypeFor[schema.Tables]().Fields() {
		if table.Tag.Get("table") != name {
			continue
		}
		for _, field := range reflect.VisibleFields(table.Type.Elem()) {
			if field.Tag.Get("key") == "true" {
				keys = append(keys, field.Tag.Get("column"))
			}
		}
	}
	return keys
}

// findingColumns hold what a row found, the most telling last.
var findingColumns = []string{"p_value", "rate", "estimate", "reject", "verdict"}

// Compare reads both sets' CSV tables. Between versions it leaves out what a
// version may add or reword: new tables, new columns, and sentences.
func Compare(old, now *Record, tolerance float64) (*Difference, error) {
	d := &Difference{Causes: CausesBetween(old.Manifest, now.Manifest)}
	c := comparer{tolerance: tolerance, readsSentences: d.Causes.Version == ""}
	var names []string
	for _, output := range slices.Concat(old.Manifest.Outputs, now.Manifest.Outputs) {
		name, isTable := strings.CutSuffix(output.Name, ".csv")
		if isTable && !strings.Contains(name, "/") && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	precedence := func(name string) int {
		return slices.Index([]string{"differences", "indices", "tests", "verdicts"}, name)
	}
	slices.SortStableFunc(names, func(a, b string) int { return precedence(b) - precedence(a) })
	for _, name := range names {
		before, err := old.table(name)
		if err != nil {
			return nil, err
		}
		after, err := now.table(name)
		if err != nil {
			return nil, err
		}
		addedByVersion := before.columns == nil && len(d.Causes.Data)+len(d.Causes.Spec) == 0
		if d.Causes.Version == "" || name != "warnings" && !addedByVersion {
			d.Tables = append(d.Tables, c.tables(before, after))
		}
	}
	return d, nil
}

type table struct {
	name    string
	columns []string
	rows    [][]string
}

// table has no rows if the record lacks it.
func (r *Record) table(name string) (table, error) {
	content, err := r.Read(name + ".csv")
	if sumsByName(r.Manifest.Outputs)[name+".csv"] == "" || errors.Is(err, fs.ErrNotExist) {
		return table{name: name}, nil
	}
	var records [][]string
	if err == nil {
		records, err = csv.NewReader(bytes.NewReader(bytes.TrimPrefix(content, []byte("\ufeff")))).ReadAll()
	}
	if err != nil || len(records) == 0 {
		return table{}, schema.Problem{
			Message: fmt.Sprintf(
				"%s.csv in %s is no longer a table: %v",
				name,
				r.Place,
				cmp.Or(err, errors.New("it is empty")),
			),
			Hint: restoreHint,
		}
	}
	return table{name, records[0], records[1:]}, nil
}

func (t table) cell(row []string, column string) string {
	if at := slices.Index(t.columns, column); at >= 0 {
		return row[at]
	}
	return ""
}

func (t table) label(row []string, columns []string) string {
	var label strings.Builder
	for _, column := range columns {
		if value := t.cell(row, column); value != "" {
			if strings.ContainsAny(value, "\"= \n") && column != "h0" && column != "h1" {
				value = strconv.Quote(value)
			}
			label.WriteString(" " + column + "=" + value)
		}
	}
	return strings.TrimSpace(label.String())
}

// finding is what a reader wants to know of a row that only one side has.
func (t table) finding(row []string) string {
	columns := findingColumns
	if t.name == "warnings" {
		columns = []string{"note"}
	}
	for _, column := range slices.Backward(columns) {
		if value := t.cell(row, column); value != "" {
			return ": " + column + " " + value
		}
	}
	return ""
}

type comparer struct {
	tolerance      float64
	readsSentences bool
}

func (c comparer) tables(old, now table) TableDifference {
	d := TableDifference{Name: now.name}
	var labels, values []string
	keys := keyColumns(now.name)
	if old.columns == nil {
		old.columns = now.columns
	}
	for _, column := range old.columns {
		if slices.Contains(keys, column) {
			labels = append(labels, column)
		} else if c.readsSentences || !isSentence(column) {
			values = append(values, column)
		}
	}
	shown := append(slices.Clone(labels), "x")
	unmatched := map[string][]int{}
	matched := make([]bool, len(old.rows))
	for i, row := range old.rows {
		label := old.label(row, labels)
		unmatched[label] = append(unmatched[label], i)
	}
	for _, row := range now.rows {
		label := now.label(row, labels)
		if len(unmatched[label]) == 0 {
			d.Added = append(d.Added, now.label(row, shown)+now.finding(row))
			continue
		}
		at := unmatched[label][0]
		unmatched[label] = unmatched[label][1:]
		matched[at] = true
		stdError, _ := strconv.ParseFloat(old.cell(old.rows[at], "std_error"), 64)
		for _, column := range values {
			before := old.cell(old.rows[at], column)
			after := now.cell(row, column)
			if !c.same(column, before, after, stdError) {
				d.Moved = append(d.Moved, Move{old.label(old.rows[at], shown), column, before, after})
			}
		}
	}
	for i, row := range old.rows {
		if !matched[i] && !old.isAboutUnreadFile(row) {
			d.Removed = append(d.Removed, old.label(row, shown)+old.finding(row))
		}
	}
	// Conclusions come before the numbers behind them, and sentences last.
	urgency := func(m Move) int { return slices.Index(findingColumns, m.Column) }
	slices.SortStableFunc(d.Moved, func(a, b Move) int { return urgency(b) - urgency(a) })
	return d
}

func isSentence(column string) bool {
	return column == "note" || column == "summary" || strings.HasSuffix(column, "_where")
}

var numberInText = regexp.MustCompile(`-?\d+\.\d+(e[-+]?\d+)?`)

func (c comparer) same(column, old, now string, stdError float64) bool {
	switch {
	case old == now:
		return true
	case isSentence(column):
		return numberInText.ReplaceAllString(old, "#") == numberInText.ReplaceAllString(now, "#") &&
			slices.EqualFunc(
				numberInText.FindAllString(old, -1),
				numberInText.FindAllString(now, -1),
				func(a, b string) bool {
					return c.close(a, b, 0)
				},
			)
	case column == "estimate" || strings.HasPrefix(column, "conf_") || strings.HasPrefix(column, "band_"):
		// A difference near zero carries the rounding of its two large terms, which its standard error reflects.
		return c.close(old, now, stdError)
	}
	return c.close(old, now, 0)
}

func (c comparer) close(old, now string, scale float64) bool {
	a, errA := strconv.ParseFloat(old, 64)
	b, errB := strconv.ParseFloat(now, 64)
	const leastScale = 1e-3 // rounding leaves traces where zero is meant
	return errA == nil && errB == nil && !math.IsInf(a-b, 0) && !math.IsInf(scale, 0) &&
		math.Abs(a-b) <= c.tolerance*max(math.Abs(a), math.Abs(b), scale, leastScale)
}
