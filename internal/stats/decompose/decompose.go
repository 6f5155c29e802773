// Package decompose splits a measure, or a change in one, into parts that add up. Each part is
// arithmetic over survey.Estimate, so its standard error follows under any design.
package decompose

import (
	"context"
	"math"
	"sync"

	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
)

// Whole is the Item of a term that belongs to no single group or income source.
const Whole = -1

// Term is the total, a part of it, or a detail that explains a part.
type Term struct {
	Name  string
	Item  int // the number of a group or income source, or Whole
	Value *survey.Result
	Share *survey.Result // of the total; nil for a detail
}

// formula is a term in one imputation, under one set of weights.
type formula struct {
	name     string
	item     int
	value    survey.Estimate
	isDetail bool
}

func part(name string, item int, value survey.Estimate) formula {
	return formula{name: name, item: item, value: value}
}

func detail(name string, item int, value survey.Estimate) formula {
	return formula{name: name, item: item, value: value, isDetail: true}
}

// assess gives formulas their errors. compute must name the same ones every time, with the total first.
func assess(ctx context.Context, sides []measure.Group, compute func([]measure.Subject) []formula) ([]Term, error) {
	var once sync.Once
	var named []formula
	results, err := measure.AssessTogether(ctx, sides, func(subjects []measure.Subject) []survey.Estimate {
		formulas := compute(subjects)
		once.Do(func() { named = formulas })
		total := formulas[0].value
		var estimates []survey.Estimate
		for _, f := range formulas {
			if isUndefined(total) {
				f.value = survey.Undefined(1, total.Notes)
			}
			estimates = append(estimates, f.value)
			if !f.isDetail {
				estimates = append(estimates, f.value.Div(total))
			}
		}
		return estimates
	})
	if err != nil {
		return nil, err
	}
	terms := make([]Term, len(named))
	for i, f := range named {
		terms[i] = Term{Name: f.name, Item: f.item, Value: results[0]}
		results = results[1:]
		if !f.isDetail {
			terms[i].Share = results[0]
			results = results[1:]
		}
	}
	return terms, nil
}

func isUndefined(e survey.Estimate) bool { return math.IsNaN(e.Value[0]) }

// inImputation picks a sample's entry from a list that has one for each imputation.
func inImputation[T any](byImputation []T, s *survey.Sample) T {
	return byImputation[max(s.Design.Imputation-1, 0)]
}

var (
	mean = must(measure.Parse("mean"))
	gini = must(measure.Parse("gini"))

	quantiles         = must(measure.ParseCurve("quantile"))
	generalizedLorenz = must(measure.ParseCurve("generalized_lorenz"))
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
