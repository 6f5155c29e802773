package reports

import (
	"math"
	"reflect"
	"slices"

	"povpipe/schema"
)

// table is a slice of one of schema's row types, seen as columns.
type table struct {
	name    string
	with    string // the table whose rows make this one worth writing even when it is empty
	columns []column
	rows    reflect.Value
}

type column struct {
	name  string
	kind  kind
	field []int
}

type kind int

const (
	textKind kind = iota
	numberKind
	wholeKind
	flagKind
)

func allTables(results *schema.Tables) []table {
	all := reflect.ValueOf(results).Elem()
	var tables []table
	for _, field := range reflect.VisibleFields(all.Type()) {
		tables = append(
			tables,
			table{field.Tag.Get("table"), field.Tag.Get("with"), columnsOf(field.Type.Elem()), all.FieldByIndex(field.Index)},
		)
	}
	return tables
}

// tablesOf lists the tables that a run writes.
func tablesOf(results *schema.Tables) []table {
	tables := allTables(results)
	hasRows := map[string]bool{}
	for _, t := range tables {
		hasRows[t.name] = t.rows.Len() > 0
	}
	return slices.DeleteFunc(tables, func(t table) bool { return !hasRows[t.name] && !hasRows[t.with] })
}

// asStored is what a report reads, as Read would give it back: without infinities and negative
// zeros. So a report that is rebuilt from a result folder is the same, byte for byte.
func asStored(results *schema.Tables) *schema.Tables {
	stored := *results
	stored.CurveDifferences = nil // the largest table, which no report reads
	for _, t := range allTables(&stored) {
		numbers := slices.DeleteFunc(t.columns, func(c column) bool {
			return c.kind != numberKind && c.kind != wholeKind
		})
		shared := true
		for row := range t.rows.Len() {
			for _, c := range numbers {
				cell := t.cell(row, c)
				if !cell.CanFloat() || !math.IsInf(cell.Float(), 0) && (cell.Float() != 0 || !math.Signbit(cell.Float())) {
					continue
				}
				if shared {
					t.rows.Set(reflect.AppendSlice(reflect.Zero(t.rows.Type()), t.rows))
					shared = false
				}
				cell = t.cell(row, c)
				if cell.Float() == 0 {
					cell.SetFloat(0)
				} else {
					undefine(cell)
				}
			}
		}
	}
	return &stored
}

func columnsOf(row reflect.Type) []column {
	var columns []column
	for _, field := range reflect.VisibleFields(row) {
		c := column{name: field.Tag.Get("column"), field: field.Index}
		switch {
		case c.name == "":
			continue
		case field.Tag.Get("type") == "bool":
			c.kind = flagKind
		case field.Tag.Get("type") == "int" || field.Type.Kind() == reflect.Int:
			c.kind = wholeKind
		case field.Type.Kind() == reflect.Float64:
			c.kind = numberKind
		}
		columns = append(columns, c)
	}
	return columns
}

func (t table) cell(row int, c column) reflect.Value { return t.rows.Index(row).FieldByIndex(c.field) }

func (t table) text(row int, c column) string { return t.cell(row, c).String() }

// number gives a numeric cell; ok is false if it is undefined.
func (t table) number(row int, c column) (value float64, ok bool) {
	cell := t.cell(row, c)
	if cell.CanInt() {
		return float64(cell.Int()), true
	}
	value = cell.Float()
	return value + 0, value-value == 0 // adding 0 clears the sign of zero; the test fails for NaN and infinities
}
