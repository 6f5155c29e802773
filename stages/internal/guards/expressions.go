package guards

import (
	"slices"
	"strings"

	"povpipe/internal/base/formula"
	"povpipe/internal/data/frame"
	"povpipe/schema"
)

// parsed is nil for an expression that is not set, or has a mistake, which its own stage reports.
func parsed(text schema.Text) *formula.Node {
	if !text.IsSet() {
		return nil
	}
	root, err := formula.Parse(text.Value)
	if err != nil {
		return nil
	}
	if _, err := frame.NewExpression(root); err != nil {
		return nil
	}
	return root
}

// namesIn lists the columns that an expression names, as it writes them.
func namesIn(root *formula.Node) (names []string) {
	if root == nil {
		return nil
	}
	root.Walk(func(n *formula.Node) {
		if n.Kind == formula.Name {
			names = append(names, n.Text)
		}
	})
	return distinct(names)
}

// columnsIn is namesIn in lower case.
func columnsIn(root *formula.Node) []string {
	names := namesIn(root)
	for i, name := range names {
		names[i] = strings.ToLower(name)
	}
	return names
}

// onlyColumn is empty unless an expression names exactly one column.
func onlyColumn(root *formula.Node) string {
	if names := namesIn(root); len(names) == 1 {
		return names[0]
	}
	return ""
}

// testsIn lists the largest parts of an expression that are true or false of a single column.
// isCondition says whether the whole is taken as true or false.
func testsIn(n *formula.Node, isCondition bool) (tests []*formula.Node) {
	isOneOf := func(operators ...string) bool {
		return n.Kind == formula.Operator && slices.Contains(operators, n.Text)
	}
	isLogical := isOneOf("&&", "||", "!")
	isTest := isCondition || isLogical || isOneOf("==", "!=", "<", "<=", ">", ">=", "in")
	if isTest && onlyColumn(n) != "" {
		return []*formula.Node{n}
	}
	for i, arg := range n.Args {
		tests = append(tests, testsIn(arg, isLogical || isOneOf("?") && i == 0)...)
	}
	return tests
}
