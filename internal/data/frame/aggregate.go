package frame

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"povpipe/internal/base/formula"
)

// reducer folds a group's values into one, starting from what an empty group gives.
type reducer struct {
	empty float64
	add   func(soFar, x float64, before int) float64
}

var reducers = map[string]reducer{
	"sum":   {0, func(soFar, x float64, _ int) float64 { return soFar + x }},
	"count": {0, func(soFar, x float64, _ int) float64 { return soFar + x }},
	"mean":  {math.NaN(), firstOr(func(soFar, x float64) float64 { return soFar + x })},
	"min":   {math.NaN(), firstOr(math.Min)},
	"max":   {math.NaN(), firstOr(math.Max)},
	"any":   {0, func(soFar, x float64, _ int) float64 { return truth(soFar != 0 || x != 0) }},
	"all":   {1, func(soFar, x float64, _ int) float64 { return truth(soFar != 0 && x != 0) }},
}

func firstOr(add func(soFar, x float64) float64) func(float64, float64, int) float64 {
	return func(soFar, x float64, before int) float64 {
		if before == 0 {
			return x
		}
		return add(soFar, x)
	}
}

// Aggregate collapses each group of rows to one value: arithmetic over calls such as sum(age < 14).
type Aggregate struct {
	parts []reduction
	outer *Expression // names each part by its place in parts
}

type reduction struct {
	name    string
	operand *Expression
}

// The parser has its own ideas of how many arguments these take, unless they are
// in capitals. Quoted text matches so that it is passed over.
var reservedCall = regexp.MustCompile(`"[^"]*"|'[^']*'|\b(?:sum|count|any|all)\s*\(`)

const aggregateHint = "write sum(x), count(), count(condition), mean(x), min(x), " +
	"max(x), any(condition) or all(condition)"

// ParseAggregate reads an aggregate. Its error is a *formula.Error.
func ParseAggregate(text string) (*Aggregate, error) {
	root, err := formula.Parse(reservedCall.ReplaceAllStringFunc(text, func(match string) string {
		if strings.HasSuffix(match, "(") {
			return strings.ToUpper(match)
		}
		return match
	}))
	if err != nil {
		return nil, err
	}
	a := new(Aggregate)
	if err := a.extract(root); err != nil {
		return nil, err
	}
	a.outer, err = NewExpression(root)
	if err != nil {
		return nil, err
	} else if len(a.parts) == 0 {
		return nil, root.Errorf(aggregateHint, "the expression aggregates nothing")
	}
	return a, nil
}

func reducerName(n *formula.Node) (name string, ok bool) {
	name = strings.ToLower(n.Text)
	_, ok = reducers[name]
	return name, ok && n.Kind == formula.Call && !(len(n.Args) > 1 && (name == "min" || name == "max"))
}

// extract moves the reducing calls into parts, and leaves names in their place.
func (a *Aggregate) extract(n *formula.Node) error {
	if name, ok := reducerName(n); ok {
		operand, err := operandOf(n, name)
		if err != nil {
			return err
		}
		n.Kind = formula.Name
		n.Text = strconv.Itoa(len(a.parts))
		n.Args = nil
		a.parts = append(a.parts, reduction{name, operand})
		return nil
	}
	_, known := functions[n.Text]
	if n.Kind == formula.Name || n.Kind == formula.Call && n.Text == "col" {
		return n.Errorf(aggregateHint, "a column has many values for one key, so it must stand inside an aggregate")
	} else if n.Kind == formula.Call && !known {
		return n.Unknown("aggregate", []string{"sum", "count", "mean", "min", "max", "any", "all"})
	}
	for _, arg := range n.Args {
		if err := a.extract(arg); err != nil {
			return err
		}
	}
	return nil
}

func operandOf(call *formula.Node, name string) (*Expression, error) {
	switch {
	case name == "count" && len(call.Args) == 0:
		return NewExpression(&formula.Node{Kind: formula.Number, Value: 1})
	case len(call.Args) != 1:
		return nil, call.Errorf(aggregateHint, "%s cannot take %d arguments", name, len(call.Args))
	case name == "count" && !isCondition(call.Args[0]):
		// To some it would count the values that are present, and to others those that are not zero.
		return nil, call.Errorf(
			"write count() for all rows, count(x == 1), or count(!missing(x))",
			"count takes a condition, or nothing",
		)
	}
	var nested error
	call.Args[0].Walk(func(n *formula.Node) {
		if _, ok := reducerName(n); ok {
			nested = n.Errorf("aggregate the rows once", "an aggregate cannot hold another")
		}
	})
	if nested != nil {
		return nil, nested
	}
	return NewExpression(call.Args[0])
}

func isCondition(n *formula.Node) bool {
	return n.Kind == formula.Call && n.Text == "missing" || isComparison(n) ||
		n.Kind == formula.Operator && slices.Contains([]string{"&&", "||", "!"}, n.Text)
}

func isComparison(n *formula.Node) bool {
	return n.Kind == formula.Operator && (comparisons[n.Text] != nil || n.Text == "in")
}

// Columns lists the nodes that name a column.
func (a *Aggregate) Columns() (names []*formula.Node) {
	for _, operand := range a.Reduced() {
		names = append(names, operand.Columns()...)
	}
	return names
}

// Reduced lists the row expressions of all the parts.
func (a *Aggregate) Reduced() (operands []*Expression) {
	for _, part := range a.parts {
		operands = append(operands, part.operand)
	}
	return operands
}

// OnlyCounts reports whether the aggregate counts or tests rows, and reads no amount from them.
func (a *Aggregate) OnlyCounts() bool {
	return !slices.ContainsFunc(a.parts, func(part reduction) bool {
		return part.name != "count" && !isCondition(part.operand.root)
	})
}

// Summed lists the operands that are added up as amounts.
func (a *Aggregate) Summed() (operands []*Expression) {
	for _, part := range a.parts {
		if (part.name == "sum" || part.name == "mean") && !isCondition(part.operand.root) {
			operands = append(operands, part.operand)
		}
	}
	return operands
}

// Evaluate gives a value for each of count groups, from each row's group. A row whose operand is
// missing makes its group's value missing, since leaving it out would understate a sum; gaps counts those rows.
func (a *Aggregate) Evaluate(f *Frame, groups []int32, count int) (result *Column, gaps int, err error) {
	reduced := &Frame{File: f.File, Rows: count}
	hasGap := make([]bool, f.Rows)
	for i, part := range a.parts {
		operand, err := part.operand.Evaluate(f)
		if err != nil {
			return nil, 0, err
		}
		values, err := f.NumbersOf(operand)
		if err != nil {
			return nil, 0, err
		}
		reducer := reducers[part.name]
		totals := slices.Repeat([]float64{reducer.empty}, count)
		sizes := make([]int, count)
		for row, group := range groups {
			totals[group] = reducer.add(totals[group], values[row], sizes[group])
			sizes[group]++
		}
		for row, group := range groups {
			if math.IsNaN(values[row]) {
				totals[group] = math.NaN()
				if !hasGap[row] {
					hasGap[row] = true
					gaps += 1
				}
			}
		}
		if part.name == "mean" {
			for group, size := range sizes {
				totals[group] /= float64(size)
			}
		}
		column := &Column{Name: strconv.Itoa(i), Numbers: totals, IsSingle: operand.HasSingleRounding()}
		reduced.Columns = append(reduced.Columns, column)
	}
	result, err = a.outer.Evaluate(reduced)
	return result, gaps, err
}
