package starter

import (
	"slices"

	"povpipe/internal/data/profile"
)

func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// first is the zero value for an empty list.
func first[T any](items []T) (item T) {
	if len(items) > 0 {
		item = items[0]
	}
	return item
}

func atMost[T any](count int, items []T) []T { return slices.Clip(items[:min(count, len(items))]) }

func namesOf(columns []*profile.Column) []string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.Name
	}
	return names
}

// subsets lists the ways to take from one to most of the items, the smaller ways first.
func subsets[T any](items []T, most int) (all [][]T) {
	var extend func(taken, rest []T)
	extend = func(taken, rest []T) {
		for i, item := range rest {
			subset := append(slices.Clone(taken), item)
			all = append(all, subset)
			if len(subset) < most {
				extend(subset, rest[i+1:])
			}
		}
	}
	extend(nil, items)
	slices.SortStableFunc(all, func(a, b []T) int { return len(a) - len(b) })
	return all
}

// tally counts how often something holds.
type tally struct{ held, tried int }

func (t *tally) add(holds bool) {
	t.tried++
	if holds {
		t.held++
	}
}

// share is 0 if nothing was tried.
func (t tally) share() float64 { return float64(t.held) / float64(max(1, t.tried)) }

// nearlyAll is the share of rows that makes a rule, since real files have a few that break any.
const nearlyAll = 0.9
