package frame

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"povpipe/internal/base/words"
)

type operation func(f *Frame, args []*Column) (*Column, error)

var functions = map[string]struct {
	usage       string
	least, most int
	apply       operation
}{
	"sqrt":          {"sqrt(x)", 1, 1, unary(math.Sqrt)},
	"log":           {"log(x)", 1, 1, unary(math.Log)},
	"exp":           {"exp(x)", 1, 1, unary(math.Exp)},
	"abs":           {"abs(x)", 1, 1, unary(math.Abs)},
	"min":           {"min(x, y)", 2, math.MaxInt, fold(math.Min)},
	"max":           {"max(x, y)", 2, math.MaxInt, fold(math.Max)},
	"coalesce":      {"coalesce(x, 0)", 2, math.MaxInt, coalesce},
	"missing":       {"missing(x)", 1, 1, isMissing},
	"oecd":          {"oecd(adults, children)", 2, 2, fold(equivalenceScale(0.7, 0.5))},
	"oecd_modified": {"oecd_modified(adults, children)", 2, 2, fold(equivalenceScale(0.5, 0.3))},
}

var unaryOperators = map[string]operation{
	"+": unary(func(x float64) float64 { return x }),
	"-": unary(func(x float64) float64 { return -x }),
	"!": unary(func(x float64) float64 { return truth(x == 0) }),
}

var binaryOperators = map[string]operation{
	"+":  fold(func(x, y float64) float64 { return x + y }),
	"-":  fold(func(x, y float64) float64 { return x - y }),
	"*":  fold(func(x, y float64) float64 { return x * y }),
	"/":  fold(func(x, y float64) float64 { return x / y }),
	"^":  fold(math.Pow),
	"&&": fold(func(x, y float64) float64 { return truth(x != 0 && y != 0) }),
	"||": fold(func(x, y float64) float64 { return truth(x != 0 || y != 0) }),
}

var comparisons = map[string]func(order int) bool{
	"==": func(order int) bool { return order == 0 },
	"!=": func(order int) bool { return order != 0 },
	"<":  func(order int) bool { return order < 0 },
	"<=": func(order int) bool { return order <= 0 },
	">":  func(order int) bool { return order > 0 },
	">=": func(order int) bool { return order >= 0 },
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// equivalenceScale counts the first person as 1, be that an adult or, failing one, a child.
// An empty or impossible household gets 0, which is refused as a scale.
func equivalenceScale(adult, child float64) func(adults, children float64) float64 {
	return func(adults, children float64) float64 {
		switch {
		case adults < 0 || children < 0 || adults+children == 0:
			return 0
		case adults == 0:
			return 1 + child*(children-1)
		}
		return 1 + adult*(adults-1) + child*children
	}
}

func at[T any](values []T, row int) T { return values[min(row, len(values)-1)] }

func unary(op func(float64) float64) operation {
	return func(f *Frame, args []*Column) (*Column, error) {
		return fold(func(x, _ float64) float64 { return op(x) })(f, []*Column{args[0], {Numbers: []float64{0}}})
	}
}

// fold applies op from left to right.
func fold(op func(x, y float64) float64) operation {
	return func(f *Frame, args []*Column) (*Column, error) {
		left, err := f.operand(args[0])
		if err != nil {
			return nil, err
		}
		for _, arg := range args[1:] {
			right, err := f.operand(arg)
			if err != nil {
				return nil, err
			}
			result := make([]float64, max(len(left), len(right)))
			for row := range result {
				x := at(left, row)
				y := at(right, row)
				if math.IsNaN(x) || math.IsNaN(y) {
					result[row] = math.NaN()
				} else {
					result[row] = op(x, y)
				}
			}
			left = result
		}
		return &Column{Numbers: left}, nil
	}
}

func isMissing(_ *Frame, args []*Column) (*Column, error) {
	result := make([]float64, args[0].Len())
	for row := range result {
		result[row] = truth(args[0].IsMissing(row))
	}
	return &Column{Numbers: result}, nil
}

func coalesce(f *Frame, args []*Column) (*Column, error) {
	result := args[0]
	for _, fallback := range args[1:] {
		gaps, _ := isMissing(f, []*Column{result})
		var err error
		result, err = f.choose(gaps, fallback, result)
		if err != nil {
			return nil, err
		}
	}
	return result, nil
}

// choose is condition ? yes : no. The branch not taken may be missing.
func (f *Frame) choose(condition, yes, no *Column) (*Column, error) {
	holds, err := f.operand(condition)
	if err != nil {
		return nil, err
	}
	picks := make([]int32, max(len(holds), yes.Len(), no.Len()))
	for row := range picks {
		switch value := at(holds, row); {
		case math.IsNaN(value):
			picks[row] = -1
		case value != 0:
			picks[row] = int32(min(row, yes.Len()-1))
		default:
			picks[row] = int32(yes.Len() + min(row, no.Len()-1))
		}
	}
	if !yes.IsText() && !no.IsText() {
		return &Column{Numbers: take(slices.Concat(yes.Numbers, no.Numbers), picks, math.NaN())}, nil
	}
	if yes.IsText() != no.IsText() {
		// Text beside numbers is read as numbers, in its own file's conventions, if all of it can be.
		first, firstErr := f.operand(yes)
		second, secondErr := f.operand(no)
		if firstErr == nil && secondErr == nil {
			return &Column{Numbers: take(slices.Concat(first, second), picks, math.NaN())}, nil
		}
	}
	first := yes.asText()
	second := no.asText()
	both := &Column{
		Name:    cmp.Or(no.Name, yes.Name),
		Codes:   slices.Clone(first.Codes),
		Levels:  slices.Concat(first.Levels, second.Levels),
		Parse:   no.Parse,
		Refusal: no.Refusal,
	}
	if both.Parse == nil {
		both.Parse = yes.Parse
		both.Refusal = yes.Refusal
	}
	for _, code := range second.Codes {
		if code >= 0 {
			code += int32(len(first.Levels))
		}
		both.Codes = append(both.Codes, code)
	}
	return both.Take(picks), nil
}

// asText writes numbers by code, as they match across waves.
func (c *Column) asText() *Column {
	if c.IsText() {
		return c
	}
	factor := c.Factor()
	text := &Column{Name: c.Name, Codes: factor.Codes, Levels: make([]string, factor.Count)}
	for code := range text.Levels {
		text.Levels[code] = factor.Key(int32(code))
	}
	return text
}

func (f *Frame) member(value *Column, options []*Column) (*Column, error) {
	found := &Column{Numbers: []float64{0}}
	for _, option := range options {
		equal, err := f.compare("==", value, option)
		if err != nil {
			return nil, err
		}
		found, err = binaryOperators["||"](f, []*Column{found, equal})
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

// compare sets text against text, and otherwise compares numbers. Against a labelled column, text names a label.
func (f *Frame) compare(operator string, a, b *Column) (*Column, error) {
	holds := comparisons[operator]
	if operator == "==" || operator == "!=" {
		a, b = a.against(b), b.against(a)
	}
	if a.IsText() && b.IsText() {
		a, b = levelOfLabel(b, a), levelOfLabel(a, b)
		result := make([]float64, max(a.Len(), b.Len()))
		for row := range result {
			switch x, y := at(a.Codes, row), at(b.Codes, row); {
			case x < 0 || y < 0:
				result[row] = math.NaN()
			case operator == "==" || operator == "!=":
				result[row] = truth(holds(strings.Compare(a.Levels[x], b.Levels[y])))
			default:
				result[row] = truth(holds(words.CompareLabels(a.Levels[x], b.Levels[y])))
			}
		}
		return &Column{Numbers: result}, nil
	}
	b, err := codeOfLabel(a, b)
	if err != nil {
		return nil, err
	}
	a, err = codeOfLabel(b, a)
	if err != nil {
		return nil, err
	}
	order := orderOf(a, b)
	return fold(func(x, y float64) float64 { return truth(holds(order(x, y))) })(f, []*Column{a, b})
}

// levelOfLabel replaces a constant by the one level that has it as a label, unless it is a level itself.
func levelOfLabel(labelled, text *Column) *Column {
	if len(labelled.TextLabels) == 0 || text.Len() != 1 || text.IsMissing(0) {
		return text
	}
	wanted := text.Levels[text.Codes[0]]
	var levels []string
	for level, label := range labelled.TextLabels {
		if label == wanted {
			levels = append(levels, level)
		}
	}
	if len(levels) != 1 || slices.Contains(labelled.Levels, wanted) {
		return text
	}
	return &Column{Codes: []int32{0}, Levels: levels}
}

func codeOfLabel(labelled, text *Column) (*Column, error) {
	if len(labelled.Labels) == 0 || !text.IsText() || text.Len() != 1 || text.IsMissing(0) {
		return text, nil
	}
	wanted := text.Levels[text.Codes[0]]
	var codes []float64
	for code, label := range labelled.Labels {
		if label == wanted {
			codes = append(codes, code)
		}
	}
	if _, isNumber := ParseNumber(wanted); len(codes) == 0 && isNumber {
		return text, nil
	} else if len(codes) != 1 {
		labels := slices.Sorted(maps.Values(labelled.Labels))
		return nil, &DataError{
			Message: fmt.Sprintf("the column %q has %s labelled %q", labelled.Name, words.Count(len(codes), "code"), wanted),
			Hint:    "compare with a code, or with one of: " + strings.Join(labels[:min(len(labels), 20)], ", "),
		}
	}
	return &Column{Numbers: codes}, nil
}
