// Package measure defines the poverty and inequality measures, the curves and the poverty
// lines. Each is a few lines over the estimates of package survey, which carry their own influence.
package measure

import (
	"math"
	"slices"

	"povpipe/internal/base/formula"
	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/survey"
)

// Subject is what a measure or curve is computed on.
type Subject struct {
	*survey.Sample
	Line   survey.Estimate // one line, or several in ascending order
	Strict bool            // poor means below the line, not at or below it
}

// Measure is a named measure, or arithmetic over measures.
type Measure struct {
	NeedsLine  bool
	IsConstant bool // it reads no data
	Properties

	// Name and Args are set if the measure is a single name, with or without arguments.
	Name string
	Args []float64

	evaluate func(Subject) survey.Estimate
}

// Parse reads a measure. Its error is a *formula.Error.
func Parse(text string) (*Measure, error) {
	root, err := formula.Parse(text)
	if err != nil {
		return nil, err
	}
	return compile(root)
}

// Estimate computes the measure, at each of the subject's lines if it needs one.
func (m *Measure) Estimate(s Subject) survey.Estimate {
	if why := s.obstacle(m.NeedsLine); why != nil && !m.IsConstant {
		if m.NeedsLine {
			return survey.Undefined(s.Line.Len(), why)
		}
		return survey.Undefined(1, why)
	}
	estimate := m.evaluate(s)
	if m.NeedsLine && m.Name != "line" && s.Line.Len() == 1 && s.poorRows() == 0 && estimate.Value[0] == 0 {
		if s.IsRobust() {
			return estimate.Noting(note.NobodyPoorSoFar.With())
		}
		return estimate.Noting(note.NobodyPoorInSample.With())
	}
	return estimate
}

// IntervalCaution says if the interval of one of the measure's results tends to miss.
func (m *Measure) IntervalCaution(result *survey.Result, domain survey.Domain) note.List {
	// A few units hold less inequality than their population. That is a bias, for which no interval here allows.
	const fewestDF = 10
	caution := result.IntervalCaution(domain)
	isInequality := m.Name != "" && Find(m.Name).Topic == Inequality
	if caution == nil && isInequality && result.IsRobust() && result.Value[0] > 0 && result.TypicalDF() < fewestDF {
		return note.InequalityUnderstated.With()
	}
	return caution
}

// obstacle says why nothing can be computed on the subject.
func (s Subject) obstacle(needsLine bool) note.List {
	switch {
	case s.Sample != nil && s.Absence != nil:
		return s.Absence
	case s.Sample == nil || s.Len() == 0 || !(s.Total > 0):
		return note.EmptyGroup.With()
	case needsLine && slices.ContainsFunc(s.Line.Value, func(z float64) bool { return !(z > 0) }):
		return note.Join(note.LineNotPositive.With(), s.Line.Notes)
	}
	return nil
}

var arithmetic = map[string]func(a, b survey.Estimate) survey.Estimate{
	"+":   survey.Estimate.Add,
	"-":   survey.Estimate.Sub,
	"*":   survey.Estimate.Mul,
	"/":   survey.Estimate.Div,
	"^":   survey.Estimate.Pow,
	"min": survey.Estimate.Min,
	"max": survey.Estimate.Max,
}

var transforms = map[string]func(survey.Estimate) survey.Estimate{
	"+":    func(a survey.Estimate) survey.Estimate { return a },
	"-":    func(a survey.Estimate) survey.Estimate { return a.Times(-1) },
	"sqrt": func(a survey.Estimate) survey.Estimate { return a.Pow(survey.Exactly(0.5)) },
	"abs":  func(a survey.Estimate) survey.Estimate { return a.Max(a.Times(-1)) },
	"log":  survey.Estimate.Log,
	"exp":  survey.Estimate.Exp,
}

func compile(n *formula.Node) (*Measure, error) {
	combine := arithmetic[n.Text]
	transform := transforms[n.Text]
	switch {
	case n.Kind == formula.Number:
		return &Measure{IsConstant: true, Properties: constantProperties, evaluate: func(Subject) survey.Estimate {
			return survey.Exactly(n.Value)
		}}, nil
	case n.Kind == formula.Name, n.Kind == formula.Call && combine == nil && transform == nil:
		return compileNamed(n)
	case n.Kind == formula.String, n.Kind == formula.List, combine == nil && transform == nil:
		return nil, n.Errorf("measures combine with + - * / ^ min max sqrt log exp abs", "this has no place in a measure")
	case len(n.Args) == 0, len(n.Args) == 1 && transform == nil, len(n.Args) > 1 && combine == nil:
		return nil, n.Errorf(
			"min and max take two or more; sqrt, log, exp and abs take one",
			"%s cannot take %s",
			n.Text,
			words.Count(len(n.Args), "argument"),
		)
	}
	m := &Measure{IsConstant: true}
	var parts []*Measure
	for _, arg := range n.Args {
		part, err := compile(arg)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
		m.NeedsLine = m.NeedsLine || part.NeedsLine
		m.IsConstant = m.IsConstant && part.IsConstant
	}
	m.Properties = propertiesAfter(n.Text, parts)
	m.evaluate = func(s Subject) survey.Estimate {
		value := parts[0].evaluate(s)
		if len(parts) == 1 {
			return transform(value)
		}
		for _, part := range parts[1:] {
			other := part.evaluate(s)
			value = combine(value, other)
			if n.Text == "/" && part.NeedsLine && s.poorRows() == 0 && slices.Contains(other.Value, 0) {
				value = value.Noting(note.UndefinedWithoutPoor.With())
			}
		}
		return value
	}
	return m, nil
}

func compileNamed(n *formula.Node) (*Measure, error) {
	index := slices.IndexFunc(measures, func(d definition) bool { return d.Name == n.Text })
	if index < 0 {
		return nil, n.Unknown("measure", names(Measures()))
	}
	d := measures[index]
	args, err := d.arguments(n)
	if err != nil {
		return nil, err
	}
	return &Measure{
		NeedsLine:  d.NeedsLine,
		Properties: d.Properties,
		Name:       d.Name,
		Args:       args,
		evaluate: func(s Subject) survey.Estimate {
			return d.estimate(s, args)
		},
	}, nil
}

// Number evaluates an expression that reads no data.
func Number(n *formula.Node) (value float64, ok bool) {
	m, err := compile(n)
	if err != nil || !m.IsConstant {
		return 0, false
	}
	value = m.evaluate(Subject{}).Value[0]
	return value, !math.IsNaN(value)
}

// ConstantValue evaluates an expression that reads no data.
func ConstantValue(text string) (value float64, ok bool) {
	m, err := Parse(text)
	if err != nil || !m.IsConstant {
		return 0, false
	}
	return m.Estimate(Subject{}).Value[0], true
}
