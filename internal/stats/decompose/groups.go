package decompose

import (
	"context"
	"math"
	"slices"

	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
)

// Divided is some people, each of whom belongs to one of several subgroups.
type Divided struct {
	measure.Group
	By string // the categorical variable of the domain that gives each row its subgroup
}

// RowCounts counts each subgroup's rows: the fewest and the most in any imputation.
func (d Divided) RowCounts() (fewest, most []int) {
	for m, s := range d.Domain {
		subgroupOf, subgroups := s.Categories(d.By)
		rows := make([]int, subgroups)
		for _, g := range subgroupOf {
			rows[g]++
		}
		if m == 0 {
			fewest = slices.Clone(rows)
			most = slices.Clone(rows)
		}
		for g, count := range rows {
			fewest[g] = min(fewest[g], count)
			most[g] = max(most[g], count)
		}
	}
	return fewest, most
}

// occupied lists the subgroups that have a row on any side.
func occupied(sides ...Divided) []int {
	var groups []int
	for _, side := range sides {
		_, most := side.RowCounts()
		for g, rows := range most {
			if rows > 0 {
				groups = append(groups, g)
			}
		}
	}
	slices.Sort(groups)
	return slices.Compact(groups)
}

// subgroup is one group, with its share of the people.
type subgroup struct {
	measure.Subject
	share survey.Estimate
}

// isAbsent is true also where a replicate or an imputation leaves the group no weight.
func (g subgroup) isAbsent() bool { return g.Total == 0 }

func (d Divided) split(whole measure.Subject) []subgroup {
	samples := whole.SplitBy(d.By)
	groups := make([]subgroup, len(samples))
	for g, sample := range samples {
		groups[g] = subgroup{whole, survey.Constant(0)}
		groups[g].Sample = sample
		if !groups[g].isAbsent() {
			groups[g].share = sample.Population().Div(whole.Population()).AsShareOf(whole.Sample, 1)
		}
	}
	return groups
}

// Contributions splits an additive measure into each group's value times its share of the people.
func Contributions(ctx context.Context, m *measure.Measure, d Divided) ([]Term, error) {
	items := occupied(d)
	return assess(ctx, []measure.Group{d.Group}, func(whole []measure.Subject) []formula {
		formulas := []formula{part("total", Whole, m.Estimate(whole[0]))}
		groups := d.split(whole[0])
		for _, item := range items {
			g := groups[item]
			contribution := survey.Constant(0)
			index := m.Estimate(g.Subject)
			if !g.isAbsent() {
				contribution = g.share.Mul(index)
			}
			formulas = append(
				formulas,
				part("contribution", item, contribution),
				detail("population_share", item, g.share),
				detail("index", item, index),
			)
		}
		return formulas
	})
}

// RavallionHuppi splits the change in an additive measure into changes within groups at a's shares, shifts of people
// at a's values, and their interaction. A group that one side lacks keeps the other's value, so it is all shift.
func RavallionHuppi(ctx context.Context, m *measure.Measure, a, b Divided) ([]Term, error) {
	items := occupied(a, b)
	return assess(ctx, []measure.Group{a.Group, b.Group}, func(sides []measure.Subject) []formula {
		before := a.split(sides[0])
		after := b.split(sides[1])
		total := m.Estimate(sides[1]).Sub(m.Estimate(sides[0]))
		return byGroup(
			total,
			[]string{"within", "population_shift", "interaction"},
			items,
			func(item int) []survey.Estimate {
				from, to := before[item], after[item]
				index := survey.Constant(0)
				change := survey.Constant(0)
				switch {
				case !from.isAbsent() && !to.isAbsent():
					index = m.Estimate(from.Subject)
					change = m.Estimate(to.Subject).Sub(index)
				case !from.isAbsent():
					index = m.Estimate(from.Subject)
				case !to.isAbsent():
					index = m.Estimate(to.Subject)
				}
				shift := to.share.Sub(from.share)
				return []survey.Estimate{from.share.Mul(change), shift.Mul(index), shift.Mul(change)}
			},
		)
	})
}

// byGroup lists the total, then each component summed over the groups, then each group's own components.
func byGroup(
	total survey.Estimate,
	components []string,
	items []int,
	partsOf func(item int) []survey.Estimate,
) []formula {
	var own []formula
	summands := make([][]survey.Estimate, len(components))
	for _, item := range items {
		for c, value := range partsOf(item) {
			own = append(own, part(components[c], item, value))
			summands[c] = append(summands[c], value)
		}
	}
	formulas := []formula{part("total", Whole, total)}
	for c, name := range components {
		formulas = append(formulas, part(name, Whole, survey.Sum(summands[c])))
	}
	return append(formulas, own...)
}

// WithinBetween splits generalised entropy into the inequality within groups, and that between their means.
func WithinBetween(ctx context.Context, m *measure.Measure, d Divided) ([]Term, error) {
	a, _ := m.EntropyOrder()
	items := occupied(d)
	return assess(ctx, []measure.Group{d.Group}, func(whole []measure.Subject) []formula {
		groups := d.split(whole[0])
		overall := mean.Estimate(whole[0])
		var details []formula
		formulas := byGroup(m.Estimate(whole[0]), []string{"within", "between"}, items, func(item int) []survey.Estimate {
			g := groups[item]
			zero := survey.Constant(0)
			index := m.Estimate(g.Subject)
			relative := zero
			within := zero
			between := zero
			if !g.isAbsent() {
				if g.Y[0] != 0 || g.Y[g.Len()-1] != 0 {
					relative = g.Mean().Div(overall)
				}
				within = g.spread(a, index, relative, overall)
				between = entropyOf(relative, a)
			}
			details = append(
				details,
				detail("population_share", item, g.share),
				detail("welfare_share", item, g.share.Mul(relative)),
				detail("index", item, index),
			)
			return []survey.Estimate{g.share.Mul(within), g.share.Mul(between)}
		})
		return append(formulas, details...)
	})
}

// spread is the group's index times its relative mean to the power a.
func (g subgroup) spread(a float64, index, relative, overall survey.Estimate) survey.Estimate {
	power := survey.Constant(a)
	switch {
	case g.Y[0] == g.Y[g.Len()-1]:
		return survey.Constant(0)
	case relative.Value[0] > 0:
		return relative.Pow(power).Mul(index)
	}
	// Losses can leave a group no positive mean, and so no index, though the product still exists at whole powers.
	unit := overall.Value[0]
	moment := g.Expect(func(i int) float64 {
		return math.Pow(g.Y[i]/unit, a)
	}).Div(overall.Times(1 / unit).Pow(power))
	return moment.Sub(relative.Pow(power)).Times(1 / (a * (a - 1)))
}

// entropyOf is what one person with a given multiple of the mean adds to ge(a).
func entropyOf(relative survey.Estimate, a float64) survey.Estimate {
	switch {
	case a == 0:
		return relative.Log().Times(-1)
	case a == 1 && relative.Value[0] == 0:
		return survey.Constant(0)
	case a == 1:
		return relative.Mul(relative.Log())
	}
	return relative.Pow(survey.Constant(a)).Complement().Times(1 / (a * (1 - a)))
}
