package frame

import (
	"maps"
	"math"
	"slices"

	"povpipe/internal/base/formula"
	"povpipe/internal/base/words"
)

// Expression is a row expression whose functions and operators have been checked.
type Expression struct{ root *formula.Node }

// ParseExpression reads a row expression. Its error is a *formula.Error.
func ParseExpression(text string) (*Expression, error) {
	root, err := formula.Parse(text)
	if err != nil {
		return nil, err
	}
	return NewExpression(root)
}

// NewExpression checks a parsed expression.
func NewExpression(root *formula.Node) (*Expression, error) {
	if err := check(root); err != nil {
		return nil, err
	}
	return &Expression{root}, nil
}

func check(n *formula.Node) error {
	args := n.Args
	switch {
	case n.Kind == formula.List:
		return n.Errorf("write x in [1, 2]", "a list can only follow `in`")
	case isComparison(n) && args[0].Kind == formula.Operator && args[0].Text == "!" && !isCondition(args[0].Args[0]):
		// R negates the comparison, and Stata the column.
		return args[0].Errorf(
			"put the comparison in brackets, as in !(x == 1) or !(x in [1, 2])",
			"this ! could apply to the column or to the whole comparison",
		)
	case n.Kind == formula.Operator && n.Text == "in":
		if args[1].Kind != formula.List {
			return args[1].Errorf("write x in [1, 2]", "`in` needs a list")
		}
		args = append([]*formula.Node{args[0]}, args[1].Args...)
	case n.Kind == formula.Call && n.Text == "col":
		if len(args) != 1 || args[0].Kind != formula.String {
			return n.Errorf(`write col("the name")`, "col takes one name in quotes")
		}
		n.Kind = formula.Name
		n.Text = args[0].Text
		n.Args = nil
	case n.Kind == formula.Call:
		f, ok := functions[n.Text]
		if !ok {
			return n.Unknown("function", append(slices.Sorted(maps.Keys(functions)), "col"))
		}
		if len(args) < f.least || len(args) > f.most {
			return n.Errorf("write "+f.usage, "%s cannot take %s", n.Text, words.Count(len(args), "argument"))
		}
	}
	for _, arg := range args {
		if err := check(arg); err != nil {
			return err
		}
	}
	return nil
}

// Columns lists the nodes that name a column.
func (e *Expression) Columns() []*formula.Node {
	var names []*formula.Node
	e.root.Walk(func(n *formula.Node) {
		if n.Kind == formula.Name {
			names = append(names, n)
		}
	})
	return names
}

// HintIfNoColumn gives the remedy for a name in an expression that is no column, given what its spelling suggests.
func HintIfNoColumn(name *formula.Node, bySpelling string) string {
	if f, isFunction := functions[name.Text]; isFunction && name.AsText == "" {
		return "give the function its arguments, as in " + f.usage
	}
	return name.HintIfNoColumn(bySpelling)
}

// Evaluate computes the expression on every row. A missing operand gives a missing result.
func (e *Expression) Evaluate(f *Frame) (*Column, error) {
	value, err := f.evaluate(e.root)
	if err != nil {
		return nil, err
	}
	return f.spread(value), nil
}

// Numbers is Evaluate for an expression that must give numbers.
func (e *Expression) Numbers(f *Frame) ([]float64, error) {
	value, err := e.Evaluate(f)
	if err != nil {
		return nil, err
	}
	return f.NumbersOf(value)
}

// spread repeats a constant, which is held as a column of one row.
func (f *Frame) spread(c *Column) *Column {
	if c.Len() == f.Rows {
		return c
	}
	return c.Take(make([]int32, f.Rows))
}

func (f *Frame) evaluate(n *formula.Node) (*Column, error) {
	switch {
	case n.Kind == formula.Number && math.Abs(n.Value) >= 1<<53 && n.Text != "", n.Kind == formula.String:
		// A whole number too long for a float stays text, to match long codes digit for digit.
		return &Column{Name: n.Text, Codes: []int32{0}, Levels: []string{n.Text}}, nil
	case n.Kind == formula.Number:
		return &Column{Numbers: []float64{n.Value}}, nil
	case n.Kind == formula.Name:
		return f.Column(n.Text)
	}
	nodes := n.Args
	if n.Kind == formula.Operator && n.Text == "in" {
		nodes = append([]*formula.Node{n.Args[0]}, n.Args[1].Args...)
	}
	args := make([]*Column, len(nodes))
	for i, node := range nodes {
		var err error
		args[i], err = f.evaluate(node)
		if err != nil {
			return nil, err
		}
	}
	result, err := f.apply(n, args)
	return inheritPrecision(result, n, args), err
}

func (f *Frame) apply(n *formula.Node, args []*Column) (*Column, error) {
	if n.Kind == formula.Call {
		return functions[n.Text].apply(f, args)
	}
	return f.operate(n.Text, args)
}

func (f *Frame) operate(operator string, args []*Column) (*Column, error) {
	switch {
	case operator == "?":
		return f.choose(args[0], args[1], args[2])
	case operator == "in":
		return f.member(args[0], args[1:])
	case len(args) == 1:
		return unaryOperators[operator](f, args)
	case comparisons[operator] != nil:
		return f.compare(operator, args[0], args[1])
	}
	return binaryOperators[operator](f, args)
}

// operand is NumbersOf for a value that may be a constant.
func (f *Frame) operand(c *Column) ([]float64, error) {
	if !c.IsText() || c.Len() == f.Rows {
		return f.NumbersOf(c)
	}
	if number, ok := c.parse(c.Levels[0]); ok {
		return []float64{number}, nil
	}
	hint := `a column's name takes no quotes, or is written col("the name")`
	if formula.StandsForMissing(c.Levels[0]) {
		hint = formula.MissingHint
	}
	return nil, &DataError{Message: `the text "` + c.Levels[0] + `" is used as a number`, Hint: hint}
}
