// Package formula parses expressions into a small tree that holds only what the spec
// language has. Package frame evaluates the tree over columns, and package measure over estimates.
package formula

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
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
	if len(text) > MaxLength || strings.Count(text, "(") > MaxDepth {
		return nil, &Error{
			Message: fmt.Sprintf("the expression is over %d characters long or %d levels deep", MaxLength, MaxDepth),
			Hint:    "split it with derive",
		}
	}
	// The parser would take these for comments, and silently drop the rest.
	bare := quoted.ReplaceAllStringFunc(text, func(s string) string {
		return strings.Repeat(" ", utf8.RuneCountInString(s))
	})
	if at := max(strings.Index(bare, "//"), strings.Index(bare, "/*")); at >= 0 {
		return nil, &Error{
			Offset:  utf8.RuneCountInString(bare[:at]),
			Message: "there is no operator " + bare[at:at+2],
			Hint:    "divide with a single /",
		}
	}
	// It would also take | for a pipe into a function.
	if at := loneAndOr.FindStringSubmatchIndex(bare); at != nil {
		return nil, &Error{
			Offset:  utf8.RuneCountInString(bare[:at[2]]),
			Message: "there is no operator " + bare[at[2]:at[3]],
			Hint:    "write && for and, and || for or",
		}
	}
	tree, err := parser.Parse(text)
	if err != nil {
		return nil, syntaxError(bare, err)
	}
	return convert(tree.Node, 0)
}

var (
	loneEquals  = regexp.MustCompile(`[^=!<>]=[^=]`)
	loneAndOr   = regexp.MustCompile(`[^&|]([&|])[^&|]`)
	parserToken = regexp.MustCompile(`token \w+\((".*")\)`)
)

func syntaxError(text string, err error) *Error {
	problem := &Error{
		Message: "cannot read the expression: " + err.Error(),
		Hint:    `check its brackets and operators; col("a name") names any column`,
	}
	if placed := new(file.Error); errors.As(err, &placed) {
		problem.Offset = placed.From
		problem.Message = "cannot read the expression: " + plainly(placed.Message)
	}
	switch {
	case strings.Count(text, "(") > strings.Count(text, ")") || strings.Count(text, "[") > strings.Count(text, "]"):
		problem.Hint = "close the bracket; if YAML has cut the expression at a comma, put it in quotes"
	case loneEquals.MatchString(text):
		problem.Hint = "compare with =="
	case strings.Contains(text, "%"):
		problem.Hint = "write 0.6 for 60%, and x in [1, 2] to test for several values"
	case strings.Contains(text, ",") && !strings.ContainsAny(text, "(["):
		problem.Hint = "write numbers with a decimal point and no thousands separator, and lists in [...]"
	}
	return problem
}

// plainly takes the parser's own terms out of its message.
func plainly(message string) string {
	return strings.Replace(parserToken.ReplaceAllString(message, "$1"), "token EOF", "end", 1)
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
		return nil, n.Errorf("split it with derive", "the expression is over %d levels deep", MaxDepth)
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
			return nil, n.Errorf("write name(arguments)", "only a name can be called")
		}
		n.Kind = Call
		n.Text = callee.Value
		args = s.Arguments
	case *ast.MemberNode:
		return nil, n.Errorf(fmt.Sprintf("write col(%q)", s.String()), "a name with a dot or a bracket must be quoted")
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
	for _, arg := range args {
		converted, err := convert(arg, depth+1)
		if err != nil {
			return nil, err
		}
		n.Args = append(n.Args, converted)
	}
	return n, nil
}
