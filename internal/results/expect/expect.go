// Package expect holds results against the numbers and verdicts that a spec pins.
package expect

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/schema"
)

// Outcome is how one expectation fared.
type Outcome struct {
	Name   string
	Misses schema.Problems // none if it was met
}

// tagged finds a struct's fields by the names that a tag gives them.
func tagged(t reflect.Type, tag string) map[string]reflect.StructField {
	fields := map[string]reflect.StructField{}
	for _, field := range reflect.VisibleFields(t) {
		if name := field.Tag.Get(tag); name != "" {
			fields[name] = field
		}
	}
	return fields
}

func tables() map[string]reflect.StructField {
	return tagged(reflect.TypeFor[schema.Tables](), "table")
}

// Check finds the mistakes in expectations that need no results to see.
func Check(expectations []schema.Expectation) (problems schema.Problems) {
	for _, e := range expectations {
		table, known := tables()[e.Table.Value]
		if !known {
			if e.Table.IsSet() {
				problems.Add(
					e.Table.Pos.Errorf("unknown table %q", e.Table.Value).
						Suggesting(e.Table.Value, slices.Sorted(maps.Keys(tables()))),
				)
			}
			continue
		}
		if e.Values != nil && len(e.Values) == 0 {
			problems.Add(
				e.Pos.Errorf("the expectation pins nothing").WithHint("give `values` a column, as in {estimate: 0.223}"),
			)
		}
		if e.Tolerance.Value < 0 {
			problems.Add(
				e.Tolerance.Pos.Errorf("a tolerance cannot be negative").WithHint("give the largest difference that passes"),
			)
		}
		columns := tagged(table.Type.Elem(), "column")
		for _, entry := range slices.Concat(e.Where, e.Values) {
			if column, known := columns[entry.Key.Value]; !known {
				problems.Add(
					entry.Key.Pos.Errorf("the table %s has no column %q", e.Table.Value, entry.Key.Value).
						Suggesting(entry.Key.Value, slices.Sorted(maps.Keys(columns))),
				)
			} else if _, ok := parseTarget(entry.Value.Value); !ok && column.Type.Kind() != reflect.String {
				problems.Add(
					entry.Value.Pos.Errorf("the column %s holds numbers", entry.Key.Value).
						WithHint(`write a number, a bound such as "< 0.05", or "" for an empty cell`),
				)
			}
		}
	}
	return problems
}

// Evaluate holds results against expectations that have passed Check.
func Evaluate(expectations []schema.Expectation, results *schema.Tables) []Outcome {
	outcomes := make([]Outcome, len(expectations))
	for i, e := range expectations {
		table := tables()[e.Table.Value]
		name := e.Table.Value
		for _, entry := range e.Where {
			name += " " + entry.Key.Value + "=" + entry.Value.Value
		}
		outcomes[i] = Outcome{
			e.Label.Or(name),
			misses(e, reflect.ValueOf(results).Elem().FieldByIndex(table.Index), tagged(table.Type.Elem(), "column")),
		}
	}
	return outcomes
}

func misses(
	e schema.Expectation,
	table reflect.Value,
	columns map[string]reflect.StructField,
) (problems schema.Problems) {
	cell := func(row int, column string) reflect.Value {
		return table.Index(row).FieldByIndex(columns[column].Index)
	}
	_, hasGroups := columns["by"]
	everyone := hasGroups && !slices.Contains(e.Where.Keys(), "by") && !slices.Contains(e.Where.Keys(), "group")
	var rows []int
	for row := range table.Len() {
		if !everyone || cell(row, "by").String() == "" {
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return schema.Problems{
			e.Table.Pos.Errorf("the expectation matches no row: the table %s is empty", e.Table.Value).
				WithHint("add the analysis that fills it, or remove the expectation"),
		}
	}
	for _, entry := range e.Where {
		var others []string
		seen := map[string]bool{}
		rows = slices.DeleteFunc(rows, func(row int) bool {
			value := cell(row, entry.Key.Value)
			if text := show(value); !seen[text] {
				seen[text] = true
				others = append(others, text)
			}
			return !holds(value, entry.Value.Value, func(t target) float64 { return t.exactly() })
		})
		if len(rows) == 0 {
			return schema.Problems{
				entry.Value.Pos.Errorf("the expectation matches no row of %s: none has %s %q",
					e.Table.Value, entry.Key.Value, entry.Value.Value).
					Suggesting(entry.Value.Value, others),
			}
		}
	}
	for _, entry := range e.Values {
		tolerance := func(t target) float64 { return e.Tolerance.Or(t.rounding) + t.exactly() }
		failing := slices.DeleteFunc(slices.Clone(rows), func(row int) bool {
			return holds(cell(row, entry.Key.Value), entry.Value.Value, tolerance)
		})
		if len(failing) == 0 {
			continue
		}
		found := cell(failing[0], entry.Key.Value)
		wanted := entry.Value.Value
		if t, _ := parseTarget(wanted); found.Kind() != reflect.String && t.relation == "" && wanted != "" {
			wanted += " within " + strconv.FormatFloat(e.Tolerance.Or(t.rounding), 'g', 6, 64)
		}
		problem := entry.Value.Pos.Errorf(
			"%s is %s, and %s was expected",
			entry.Key.Value,
			orEmpty(show(found)),
			orEmpty(wanted),
		)
		problem.Hint = "in " + e.Table.Value + ": " + describe(table.Index(failing[0]))
		if len(rows) > 1 {
			problem.Hint += fmt.Sprintf(
				"; %d of the %d rows that match miss it, so narrow `where` if one was meant",
				len(failing),
				len(rows),
			)
		}
		problems = append(problems, problem)
	}
	return problems
}

func orEmpty(text string) string {
	if text == "" {
		return "an empty cell"
	}
	return text
}

// holds compares a cell with what a spec writes.
func holds(cell reflect.Value, written string, tolerance func(target) float64) bool {
	if cell.Kind() == reflect.String {
		return cell.String() == written
	}
	t, _ := parseTarget(written)
	return t.admits(number(cell), tolerance(t))
}

func number(cell reflect.Value) float64 {
	if cell.CanInt() {
		return float64(cell.Int())
	} else if math.IsInf(cell.Float(), 0) {
		return math.NaN()
	}
	return cell.Float()
}

func show(cell reflect.Value) string {
	if cell.Kind() == reflect.String {
		return cell.String()
	} else if math.IsNaN(number(cell)) {
		return ""
	}
	return words.Exact(number(cell))
}

func describe(row reflect.Value) string {
	var labels []string
	for _, field := range reflect.VisibleFields(row.Type()) {
		name := field.Tag.Get("column")
		if name == "" || name == "note" || name == "summary" || field.Type.Kind() != reflect.String && name != "x" {
			continue
		}
		if text := show(row.FieldByIndex(field.Index)); text != "" {
			labels = append(labels, name+"="+text)
		}
	}
	return strings.Join(labels, " ")
}
