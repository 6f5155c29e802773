package frame

import (
	"fmt"
	"math"
	"slices"

	"povpipe/internal/base/formula"
	"povpipe/internal/base/words"
)

// Labelled follows labelled values, such as 999999 "Refused", into the amounts that are computed from them.
// A trace is a text column that describes the labelled value behind each row, and is missing where there is none.
// The map holds the traces of derived columns.
type Labelled map[*Column]*Column

// Follow records the trace of a column that an expression has given.
func (l Labelled) Follow(derived *Column, e *Expression, f *Frame) {
	if trace := l.In(e, f); trace != nil {
		l[derived] = trace
	}
}

// Carry gives a column's trace, which may be nil, to a column taken from some of its rows.
func (l Labelled) Carry(trace, taken *Column, rows []int32) {
	if trace != nil {
		l[taken] = trace.Take(rows)
	}
}

// In traces an expression that evaluates without error. It gives nil if no labelled value can reach the result.
func (l Labelled) In(e *Expression, f *Frame) *Column { return l.trace(e.root, f) }

// InAggregate traces the rows that an aggregate adds up.
func (l Labelled) InAggregate(a *Aggregate, f *Frame) (all *Column) {
	for _, part := range a.parts {
		if part.name == "sum" || part.name == "mean" {
			all = either(all, l.In(part.operand, f))
		}
	}
	return all
}

func (l Labelled) trace(n *formula.Node, f *Frame) (all *Column) {
	switch {
	case isCondition(n):
		return nil
	case n.Kind == formula.Name:
		column, err := f.Column(n.Text)
		if err != nil {
			return nil
		} else if trace := l[column]; trace != nil {
			return trace
		}
		return column.labelTrace()
	case n.Kind == formula.Operator && n.Text == "?":
		otherwise := &formula.Node{Kind: formula.Operator, Text: "!", Args: n.Args[:1]}
		return either(onlyWhere(n.Args[0], l.trace(n.Args[1], f), f), onlyWhere(otherwise, l.trace(n.Args[2], f), f))
	case n.Kind == formula.Call && n.Text == "coalesce":
		for _, arg := range slices.Backward(n.Args) {
			all = either(
				l.trace(arg, f),
				onlyWhere(&formula.Node{Kind: formula.Call, Text: "missing", Args: []*formula.Node{arg}}, all, f),
			)
		}
		return all
	}
	for _, arg := range n.Args {
		all = either(all, l.trace(arg, f))
	}
	return all
}

// labelTrace passes over 0 and 1, which are honest amounts even when they are labelled "none" or "yes".
func (c *Column) labelTrace() *Column {
	if c.IsText() || len(c.Labels) == 0 {
		return nil
	}
	trace := &Column{Codes: slices.Repeat([]int32{-1}, c.Len())}
	known := map[float64]int32{}
	for row, x := range c.Numbers {
		label, ok := c.Labels[x]
		if !ok || x == 0 || x == 1 {
			continue
		}
		if _, seen := known[x]; !seen {
			known[x] = int32(len(trace.Levels))
			trace.Levels = append(trace.Levels, fmt.Sprintf("%s = %s %.40q", c.Name, words.Exact(x), label))
		}
		trace.Codes[row] = known[x]
	}
	if trace.Levels == nil {
		return nil
	}
	return trace
}

func onlyWhere(condition *formula.Node, trace *Column, f *Frame) *Column {
	if trace == nil {
		return nil
	}
	holds, err := (&Expression{condition}).Numbers(f)
	if err != nil {
		return trace
	}
	kept := &Column{Codes: slices.Clone(trace.Codes), Levels: trace.Levels}
	for row, value := range holds {
		if value == 0 || math.IsNaN(value) {
			kept.Codes[row] = -1
		}
	}
	return kept
}

func either(a, b *Column) *Column {
	if a == nil {
		return b
	} else if b == nil {
		return a
	}
	both := &Column{Codes: slices.Clone(a.Codes), Levels: slices.Concat(a.Levels, b.Levels)}
	for row, code := range b.Codes {
		if both.Codes[row] < 0 && code >= 0 {
			both.Codes[row] = code + int32(len(a.Levels))
		}
	}
	return both
}
