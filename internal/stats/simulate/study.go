// Package simulate runs Monte Carlo studies. It only draws the samples and counts
// the results: lines, measures and tests are computed by the code of real analyses.
package simulate

import (
	"context"
	"fmt"
	"strconv"

	"povpipe/internal/base/note"
	"povpipe/internal/base/parallel"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/dominance"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
)

// Study is what to do with each pair of samples.
type Study struct {
	Population  Population
	Ignored     Ignored
	ErrorMethod survey.ErrorMethod
	Tests       []Test
	Alphas      []float64
	Measures    []Measure
	Curves      []Curve
	Level       float64
}

// Line is how each sample finds its poverty line. The zero value is no line.
type Line struct {
	Name     string
	Formulas [2]string // for a and for b
	From     [2]int    // the sample that gives each its line
	View     int       // of a resampled wave; 0 unless the line is a column
	StdError float64
	Strict   bool
}

// Test is a test whose rejections are counted.
type Test struct {
	Name string
	Line Line
	dominance.Request
}

// Measure is a measure whose intervals are checked.
type Measure struct {
	Line Line
	*measure.Measure
}

// Subjects names what a measure has an interval for.
var Subjects = [3]string{"a", "b", "b-a"}

// TestError is a test that cannot be done under the design.
type TestError struct {
	Test int
	Err  error
}

func (e *TestError) Error() string { return e.Err.Error() }
func (e *TestError) Unwrap() error { return e.Err }

// replication is one pair of samples.
type replication struct {
	sides [2]people
	lines map[Line][2]measure.Group
	key   random.Key
	exact bool // lines have no outside error
}

// groups gives both samples with their lines.
func (r *replication) groups(ctx context.Context, line Line) ([2]measure.Group, error) {
	groups, known := r.lines[line]
	if known {
		return groups, nil
	}
	for side := range groups {
		groups[side].Domain = survey.Domain{r.sides[side].domain[line.View]}
		if line.Name == "" {
			continue
		}
		text := line.Formulas[side]
		if line.StdError > 0 && !r.exact {
			text = fmt.Sprintf(
				"(%s) + (%s)",
				text,
				words.Exact(line.StdError*r.key.Child("line", line.Name).Stream().NormFloat64()),
			)
		}
		formula, err := measure.Parse(text)
		if err != nil {
			return groups, err
		}
		rule := measure.Rule{Name: line.Name, Formula: formula, StdError: line.StdError, Strict: line.Strict}
		groups[side].Line, err = rule.On(ctx, survey.Domain{r.sides[line.From[side]].everyone[0]})
		if err != nil {
			return groups, err
		}
	}
	r.lines[line] = groups
	return groups, nil
}

// results gives a measure for each of Subjects.
func (r *replication) results(ctx context.Context, m Measure) (results [3]*survey.Result, err error) {
	groups, err := r.groups(ctx, m.Line)
	if err != nil {
		return results, err
	}
	for side, g := range groups {
		found, err := g.Measures(ctx, []*measure.Measure{m.Measure})
		if err != nil {
			return results, err
		}
		results[side] = found[0]
	}
	results[2] = results[1].Minus(results[0])
	return results, nil
}

// Run does replications from to to - 1. Each depends on the key and its own number alone.
// The error is the context's, or a *TestError.
func (s *Study) Run(ctx context.Context, key random.Key, truths Truths, from, to int) (*Tally, error) {
	// Runs side by side fill the cores with less overhead than the draws of one test would.
	ctx = parallel.WithLimit(ctx, 1)
	tally := s.newTally()
	for number := from; number < to; number++ {
		r := &replication{lines: map[Line][2]measure.Group{}, key: key.Child(strconv.Itoa(number))}
		for side, w := range s.Population.draw(r.key.Stream()) {
			r.sides[side] = w.people(Subjects[side], s.Ignored, s.ErrorMethod)
		}
		for i, test := range s.Tests {
			outcome, err := s.test(ctx, r, test)
			if err != nil {
				return nil, &TestError{i, err}
			}
			tally.Tests[i].count(outcome, s.Alphas)
		}
		for i, m := range s.Measures {
			if err := s.scoreIntervals(ctx, r, m, truths.Measures[i], &tally.Measures[i]); err != nil {
				return nil, err
			}
		}
		for i, curve := range s.Curves {
			if err := s.scoreBands(ctx, r, curve, truths.Curves[i], &tally.Curves[i]); err != nil {
				return nil, err
			}
		}
	}
	return tally, ctx.Err()
}

func (s *Study) scoreIntervals(
	ctx context.Context,
	r *replication,
	m Measure,
	truths [3]float64,
	records *[3]Intervals,
) error {
	results, err := r.results(ctx, m)
	if err != nil {
		return err
	}
	for subject, result := range results {
		interval := result.Intervals(s.Level)[0]
		notes := interval.Notes
		if subject < len(r.sides) {
			notes = note.Join(notes, m.IntervalCaution(result, survey.Domain{r.sides[subject].domain[m.Line.View]}))
		}
		records[subject].count(interval.Estimate, interval.Low, interval.High, truths[subject], notes)
	}
	return nil
}

func (s *Study) test(ctx context.Context, r *replication, test Test) (*dominance.Outcome, error) {
	groups, err := r.groups(ctx, test.Line)
	if err != nil {
		return nil, err
	}
	test.SkipRanges = true
	comparison, err := dominance.Compare(
		ctx,
		test.Request,
		dominance.Pair{A: groups[0], B: groups[1], Matched: s.Population.matched() && !s.Ignored.Panel},
	)
	if err != nil {
		return nil, err
	}
	return comparison.Run(ctx, r.key.Child("test", test.Name))
}
