// Package formula parses expressions into a small tree that holds only what the spec
// language has. Package frame evaluates the tree over columns, and package measure over estimates.
package formula

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/parser"
)

// Limits on one expression, far above real use.
const (
	MaxLength = 20_000
	MaxDepth  = 1_000
)

// Kind tells the nodes of a tree apart.
type Kind int

const (
	Number   Kind = iota // Value; for a whole number, Text holds its exact digits
	String               // Text
	Name                 // Text
	Call                 // the function Text on Args
	Operator             // the operator Text on one, two or three ("?") Args
	List                 // Args
)

// Node is an expression.
type Node struct {
	Kind   Kind
	Text   string
	Value  float64
	Args   []*Node
	Offset int // in characters from the start of the expression

	AsText string // for a name where a value usually stands, after == or in a list: the text that it may be part of
}

// Error is a mistake at a place in an expression.
type Error struct {
	Offset  int
	Message string
	Hint    string
	Word    string   // a name that is not known
	Choices []string // and those that are
}

func (e *Error) Error() string { return e.Message }

// Errorf describes a mistake at the node.
func (n *Node) Errorf(hint, format string, args ...any) *Error {
	return &Error{Offset: n.Offset, Message: fmt.Sprintf(format, args...), Hint: hint}
}

// Unknown says that the node's name is not among the choices.
func (n *Node) Unknown(what string, choices []string) *Error {
	if hint := foreignName(what, n.Text); hint != "" {
		return n.Errorf(hint, "unknown %s %q", what, n.Text)
	}
	return &Error{Offset: n.Offset, Message: fmt.Sprintf("unknown %s %q", what, n.Text), Word: n.Text, Choices: choices}
}

// Walk visits the node and all below it.
func (n *Node) Walk(visit func(*Node)) {
	visit(n)
	for _, arg := range n.Args {
		arg.Walk(visit)
	}
}

var quoted = regexp.MustCompile(`"[^"]*"|'[^']*'`)

// Parse reads an expression. Its error is an *Error.
func Parse(text string) (*Node, error) {
	if strings.TrimSpace(text) == "" {
		return nil, &Error{Message: "the expression is empty", Hint: "write one, or remove the key"}
	}
	if length := utf8.RuneCountInString(text); length > MaxLength {
		return nil, &Error{
			Message: fmt.Sprintf("the expression has %d characters, over the limit of %d", length, MaxLength),
			Hint:    "split it with derive",
		}
	}
	bare := quoted.ReplaceAllStringFunc(text, func(s string) string {
		return `"` + strings.Repeat(" ", utf8.RuneCountInString(s)-2) + `"`
	})
	if err := misreadByParser(bare); err != nil {
		return nil, err
	}
	config := conf.CreateNew()
	config.MaxNodes = 0 // MaxLength is the only limit on size
	tree, err := parser.ParseWithConfig(text, config)
	if err != nil {
		return nil, syntaxError(bare, err)
	}
	root, err := convert(tree.Node, 0)
	if err != nil {
		return nil, err
	}
	return root, firstSlip(root)
}

func tooDeep(offset int) *Error {
	return &Error{
		Offset:  offset,
		Message: fmt.Sprintf("the expression is over %d levels deep", MaxDepth),
		Hint:    "split it with derive",
	}
}

var operators = map[string]string{
	"+":   "+",
	"-":   "-",
	"*":   "*",
	"/":   "/",
	"^":   "^",
	"**":  "^",
	"==":  "==",
	"!=":  "!=",
	"<":   "<",
	"<=":  "<=",
	">":   ">",
	">=":  ">=",
	"&&":  "&&",
	"and": "&&",
	"||":  "||",
	"or":  "||",
	"!":   "!",
	"not": "!",
	"in":  "in",
}

func convert(source ast.Node, depth int) (*Node, error) {
	n := &Node{Offset: source.Location().From}
	if depth > MaxDepth {
		return nil, tooDeep(n.Offset)
	}
	var args []ast.Node
	switch s := source.(type) {
	case *ast.IntegerNode:
		n.Value, n.Text = float64(s.Value), strconv.Itoa(s.Value)
	case *ast.FloatNode:
		n.Value = s.Value
	case *ast.BoolNode:
		if s.Value {
			n.Value = 1
		}
	case *ast.StringNode:
		n.Kind = String
		n.Text = s.Value
	case *ast.IdentifierNode:
		n.Kind = Name
		n.Text = s.Value
	case *ast.UnaryNode:
		n.Kind = Operator
		n.Text = s.Operator
		args = []ast.Node{s.Node}
	case *ast.BinaryNode:
		n.Kind = Operator
		n.Text = s.Operator
		args = []ast.Node{s.Left, s.Right}
	case *ast.ConditionalNode:
		n.Kind = Operator
		n.Text = "?"
		args = []ast.Node{s.Cond, s.Exp1, s.Exp2}
	case *ast.ArrayNode:
		n.Kind = List
		args = s.Nodes
	case *ast.BuiltinNode:
		n.Kind = Call
		n.Text = s.Name
		args = s.Arguments
	case *ast.PredicateNode:
		return convert(s.Node, depth)
	case *ast.CallNode:
		callee, ok := s.Callee.(*ast.IdentifierNode)
		if !ok {
			name := s.Callee.String()
			hint := cmp.Or(foreignName("function", name), "write name(arguments)")
			return nil, n.Errorf(hint, "unknown function %q", name)
		}
		n.Kind = Call
		n.Text = callee.Value
		args = s.Arguments
	case *ast.MemberNode:
		return nil, n.Errorf(fmt.Sprintf("write col(%q)", s.String()), "a name with a dot or a bracket must be quoted")
	case *ast.NilNode:
		return nil, n.Errorf(MissingHint, "expressions have no nil")
	default:
		return nil, n.Errorf("see the spec reference for what expressions have", "expressions have no %s", source.String())
	}
	if n.Kind == Operator && n.Text != "?" {
		known, ok := operators[n.Text]
		if !ok {
			return nil, n.Errorf(
				"the operators are + - * / ^ == != < <= > >= && || ! in ?:",
				"there is no operator %s",
				n.Text,
			)
		}
		n.Text = known
	}
	for i, arg := range args {
		below := depth + 1
		if i == 0 && len(args) == 2 && n.Kind == Operator {
			below = depth // a + b + c is a chain, which its writer does not see as nested
		}
		converted, err := convert(arg, below)
		if err != nil {
			return nil, err
		}
		n.Args = append(n.Args, converted)
	}
	n.markValues()
	return n, nil
}
