package measure

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"povpipe/internal/base/formula"
	"povpipe/internal/base/papers"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/survey"
)

// Entry is what the manual, povpipe explain and the report say of a measure, a curve or a test.
type Entry struct {
	Name      string
	Arguments []Argument
	NeedsLine bool
	Summary   string
	Formula   string
	Source    string // who defined it

	Title   string // in the report's headings
	Topic   Topic
	IsShare bool         // the report shows it as a percentage
	Paper   papers.Paper // what the report cites, if anything
}

// Topic is what a measure or a curve is evidence about.
type Topic int

const (
	Poverty Topic = iota + 1
	Inequality
	Welfare
)

func (t Topic) String() string {
	return [...]string{"other measures", "poverty", "inequality", "welfare"}[t]
}

// Argument is a number that a measure or curve takes.
type Argument struct {
	Name    string
	Range   string // in words
	accepts func(float64) bool
}

// Usage is how the entry is written in a spec.
func (e Entry) Usage() string {
	if len(e.Arguments) == 0 {
		return e.Name
	}
	var names []string
	for _, argument := range e.Arguments {
		names = append(names, argument.Name)
	}
	return e.Name + "(" + strings.Join(names, ", ") + ")"
}

func atLeast(name string, least float64) Argument {
	return Argument{name, "at least " + words.Exact(least), func(x float64) bool { return x >= least }}
}

func positive(name string) Argument {
	return Argument{name, "above 0", func(x float64) bool { return x > 0 }}
}

func anyNumber(name string) Argument {
	return Argument{name, "any number", func(float64) bool { return true }}
}

// definition is all that is known of a measure.
type definition struct {
	Entry
	Properties
	dividesByMean bool // it is undefined unless mean welfare is positive
	bounds        bounds
	compute       func(s Subject, args []float64) survey.Estimate
}

func (d definition) estimate(s Subject, args []float64) survey.Estimate {
	if d.dividesByMean && !s.hasPositiveMean() {
		return survey.Undefined(1, meanNotPositive)
	}
	return d.bounds(s, args, d.compute(s, args))
}

var measures = slices.Concat(povertyMeasures, inequalityMeasures)

// Measures documents every measure.
func Measures() []Entry {
	entries := make([]Entry, len(measures))
	for i, d := range measures {
		entries[i] = d.Entry
	}
	return entries
}

func names(entries []Entry) []string {
	all := make([]string, len(entries))
	for i, entry := range entries {
		all[i] = entry.Name
	}
	return all
}

// arguments reads and checks the numbers in a call.
func (e Entry) arguments(n *formula.Node) ([]float64, error) {
	usage := "write " + e.Usage()
	if len(n.Args) != len(e.Arguments) {
		return nil, n.Errorf(usage, "%s takes %s, not %d", e.Name, words.Count(len(e.Arguments), "argument"), len(n.Args))
	}
	values := make([]float64, len(n.Args))
	for i, node := range n.Args {
		argument := e.Arguments[i]
		hint := fmt.Sprintf("%s, with %s %s", usage, argument.Name, argument.Range)
		m, err := compile(node)
		if err != nil || !m.IsConstant {
			return nil, node.Errorf(hint, "%s of %s must be a number", argument.Name, e.Usage())
		}
		values[i] = m.evaluate(Subject{}).Value[0]
		if math.IsNaN(values[i]) || !argument.accepts(values[i]) {
			return nil, node.Errorf(hint, "%s of %s is out of range: %s", argument.Name, e.Usage(), words.Exact(values[i]))
		}
	}
	return values, nil
}

// Find gives the entry of a measure, which is empty if there is none of that name.
func Find(name string) Entry {
	for i := range measures {
		if measures[i].Name == name {
			return measures[i].Entry
		}
	}
	return Entry{}
}
