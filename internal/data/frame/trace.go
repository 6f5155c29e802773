package frame

import (
	"math"
	"slices"

	"povpipe/internal/base/formula"
)

// Trace says which marked value, if any, lies behind each row of a column.
type Trace[Mark any] struct {
	Codes []int32 // each row's place in Marks; -1 for none
	Marks []Mark
}

// Tracer follows marked values, such as 999999 "Refused", into the amounts that are computed from them.
type Tracer[Mark any] struct {
	marksIn func(*Column) map[float64]Mark
	derived map[*Column]*Trace[Mark] // nil for a derived column that no mark reaches
}

// NewTracer takes the function that marks values in a file's column.
func NewTracer[Mark any](marksIn func(*Column) map[float64]Mark) Tracer[Mark] {
	return Tracer[Mark]{marksIn, map[*Column]*Trace[Mark]{}}
}

// Follow records the trace of a column that an expression has given.
func (t Tracer[Mark]) Follow(derived *Column, e *Expression, f *Frame) {
	t.derived[derived] = t.In(e, f)
}

// Settle records that the marks behind a column have been dealt with.
func (t Tracer[Mark]) Settle(c *Column) { t.derived[c] = nil }

// Carry gives what another tracer knows of a column to a column taken from some of its rows.
func (t Tracer[Mark]) Carry(from Tracer[Mark], c, taken *Column, rows []int32) {
	trace, isDerived := from.derived[c]
	if trace != nil {
		trace = &Trace[Mark]{take(trace.Codes, rows, -1), trace.Marks}
	}
	if isDerived {
		t.derived[taken] = trace
	}
}

// In traces an expression that evaluates without error. It gives nil if no marked value can reach the result.
func (t Tracer[Mark]) In(e *Expression, f *Frame) *Trace[Mark] { return t.trace(e.root, f) }

// InAggregate traces the rows that an aggregate adds up.
func (t Tracer[Mark]) InAggregate(a *Aggregate, f *Frame) (all *Trace[Mark]) {
	for _, operand := range a.Summed() {
		all = all.or(t.In(operand, f))
	}
	return all
}

func (t Tracer[Mark]) trace(n *formula.Node, f *Frame) (all *Trace[Mark]) {
	switch {
	case isCondition(n):
		return nil
	case n.Kind == formula.Name:
		column, err := f.Column(n.Text)
		if err != nil {
			return nil
		}
		if trace, isDerived := t.derived[column]; isDerived {
			return trace
		}
		return t.Of(column, f)
	case n.Kind == formula.Operator && n.Text == "?":
		otherwise := &formula.Node{Kind: formula.Operator, Text: "!", Args: n.Args[:1]}
		return t.trace(n.Args[1], f).onlyWhere(n.Args[0], f).or(t.trace(n.Args[2], f).onlyWhere(otherwise, f))
	case n.Kind == formula.Call && n.Text == "coalesce":
		for _, arg := range slices.Backward(n.Args) {
			gap := &formula.Node{Kind: formula.Call, Text: "missing", Args: []*formula.Node{arg}}
			all = t.trace(arg, f).or(all.onlyWhere(gap, f))
		}
		return all
	case n.Kind == formula.Call && (n.Text == "min" || n.Text == "max"):
		// A bound replaces what lies beyond it, as max(income, 0) does with -1.
		for _, arg := range n.Args {
			isChosen := &formula.Node{Kind: formula.Operator, Text: "==", Args: []*formula.Node{arg, n}}
			all = all.or(t.trace(arg, f).onlyWhere(isChosen, f))
		}
		return all
	case n.Kind == formula.Operator && n.Text == "*":
		// A condition as a factor switches the amount off, as in income * (income > 0).
		left := t.trace(n.Args[0], f)
		right := t.trace(n.Args[1], f)
		return left.onlyWhere(n.Args[1], f).or(right.onlyWhere(n.Args[0], f))
	}
	for _, arg := range n.Args {
		all = all.or(t.trace(arg, f))
	}
	return all
}

// Of traces a column from its own values.
func (t Tracer[Mark]) Of(c *Column, f *Frame) *Trace[Mark] {
	marks := t.marksIn(c)
	if len(marks) == 0 {
		return nil
	}
	numbers, _ := f.NumbersOf(c)
	trace := &Trace[Mark]{Codes: slices.Repeat([]int32{-1}, c.Len())}
	places := map[float64]int32{}
	for row, x := range numbers {
		mark, isMarked := marks[x]
		if !isMarked {
			continue
		}
		if _, seen := places[x]; !seen {
			places[x] = int32(len(trace.Marks))
			trace.Marks = append(trace.Marks, mark)
		}
		trace.Codes[row] = places[x]
	}
	if trace.Marks == nil {
		return nil
	}
	return trace
}

func (t *Trace[Mark]) onlyWhere(condition *formula.Node, f *Frame) *Trace[Mark] {
	if t == nil {
		return nil
	}
	holds, err := (&Expression{condition}).Numbers(f)
	if err != nil {
		return t
	}
	kept := &Trace[Mark]{slices.Clone(t.Codes), t.Marks}
	for row, value := range holds {
		if value == 0 || math.IsNaN(value) {
			kept.Codes[row] = -1
		}
	}
	return kept
}

func (t *Trace[Mark]) or(other *Trace[Mark]) *Trace[Mark] {
	if t == nil {
		return other
	}
	if other == nil {
		return t
	}
	both := &Trace[Mark]{slices.Clone(t.Codes), slices.Concat(t.Marks, other.Marks)}
	for row, code := range other.Codes {
		if both.Codes[row] < 0 && code >= 0 {
			both.Codes[row] = code + int32(len(t.Marks))
		}
	}
	return both
}
