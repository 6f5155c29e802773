package starter

import (
	"slices"
	"strings"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/profile"
)

// chooseWelfare prefers a name in the main table, then one in each wave, then a joined file of persons,
// and last an amount that nothing names.
func (g *Guess) chooseWelfare() error {
	if named := g.candidates(&welfareRole); len(named) > 0 {
		g.chooseAmount(g.preferShared(named), true)
		return nil
	}
	g.choosePerWave(&welfareRole)
	if g.picks[&welfareRole] != nil || g.sumJoinedWelfare() {
		return nil
	}
	if unnamed := g.unnamedAmounts(); len(unnamed) > 0 {
		g.chooseAmount(g.preferShared(unnamed), false)
		return nil
	}
	return &frame.DataError{
		Message: g.main.last().Path + " has no column of amounts that could be income or spending",
		Hint:    "`povpipe inspect` shows how the file was read; give init the household file too, if this is not it",
	}
}

// preferShared keeps the amounts that the members of a household share, if there are any.
func (g *Guess) preferShared(amounts []*profile.Column) []*profile.Column {
	if shared := filter(amounts, func(c *profile.Column) bool { return !g.isPersonal(c) }); len(shared) > 0 {
		return shared
	}
	return amounts
}

// unnamedAmounts lists the columns that could be money by their values, the most varied first.
func (g *Guess) unnamedAmounts() []*profile.Column {
	found := filter(g.free(g.columns, isAmount), func(c *profile.Column) bool {
		return !says(welfareRole.never, c) && !isNamedAs(c, &weightRole, &sizeRole, &ageRole, &strataRole) &&
			!(c.IsText && len(c.Words) == 0 && c.Unreadable == nil) && !g.looksLikeID(c)
	})
	large := filter(found, func(c *profile.Column) bool { return !isSmallCount(c) && !couldBeSize(c) })
	if len(large) > 0 {
		found = large
	}
	slices.SortStableFunc(found, func(a, b *profile.Column) int { return b.Distinct - a.Distinct })
	return found
}

// looksLikeID is true of whole numbers that are named as a key or serve as one, or that leave few gaps.
func (g *Guess) looksLikeID(c *profile.Column) bool {
	if !c.Whole {
		return false
	}
	isKey := g.households != nil && slices.Contains(g.households.key, c) ||
		slices.ContainsFunc(g.joins, func(j *join) bool { return slices.Contains(j.key, c.Name) })
	isDense := !isSmallCount(c) && c.Max-c.Min < 1.2*float64(c.Distinct) || c.Max-c.Min+1 == float64(g.main.last().Rows)
	leadsInOrder := c == g.columns[0] && len(g.columns) > 1 && g.sample != nil && slices.IsSorted(g.sample.numbersOf(c))
	return isKey || isDense || leadsInOrder || says(keyPart, c)
}

// chooseAmount takes the best of the candidates, and asks if a rival is as good and would give other results.
func (g *Guess) chooseAmount(candidates []*profile.Column, areNamed bool) {
	rivals, why := g.withoutParts(g.sample, atMost(30, welfareRole.rivals(candidates)))
	rivals = g.withoutRestatements(rivals)
	best := rivals[0]
	if !areNamed && why == "" {
		why = "no column is named like income or spending, and this is the only amount"
	}
	p := g.pickOf(best, candidates, why)
	g.settle(&welfareRole, p)
	total := g.unnamedTotalOf(best)
	switch {
	case len(rivals) > 1:
		doubt := "no name or label says which amount is income or spending"
		if areNamed {
			doubt = "each of these is named or labelled like income or spending"
		}
		p.others = atMost(mostOptions-1, rivals[1:])
		options := references(rivals)
		if len(options) < len(rivals) {
			options = append(options, otherColumn)
		}
		g.ask("value", doubt, options...)
	case !areNamed && isSmallCount(best):
		g.ask("value", "no column looks like income or spending", reference(best.Name), otherColumn)
	case total != nil:
		p.others = []*profile.Column{total}
		doubt := total.Name + " is the sum of " + best.Name + " and other amounts"
		g.ask("value", doubt, reference(total.Name), reference(best.Name))
	case g.isPersonal(best) && g.hasHouseholdKey() && !says(perHead, best):
		pooled := g.sumOverHousehold("household_total", sumOf(best, g.main.last().Rows)) + " / " + g.rowsOfHousehold()
		doubt := "each person has an amount of their own, and a study of poverty usually shares it in the household"
		g.ask("value", doubt, pooled, reference(best.Name))
	}
}

// withoutParts drops the amounts that add up to another of them.
func (g *Guess) withoutParts(rows *sample, amounts []*profile.Column) (rest []*profile.Column, why string) {
	total, _ := highest(amounts, func(c *profile.Column) float64 { return c.Mean })
	if total == nil {
		return amounts, ""
	}
	parts := rows.partsOf(total, amounts)
	if parts == nil {
		return amounts, ""
	}
	for _, part := range parts {
		g.take(part)
	}
	rest = filter(amounts, func(c *profile.Column) bool { return !slices.Contains(parts, c) })
	return rest, "it is the sum of " + strings.Join(namesOf(parts), ", ")
}

// withoutRestatements drops each amount that is an earlier one times or over a household size, or in another unit.
func (g *Guess) withoutRestatements(amounts []*profile.Column) (distinct []*profile.Column) {
	related := g.sample.productWith(amounts[0])
	for i, c := range amounts {
		isRestated := related != nil && related.size.Whole && (c == related.total || c == related.each)
		if i == 0 || !isRestated && !g.sample.areProportional(c, amounts[0]) {
			distinct = append(distinct, c)
		}
	}
	return distinct
}

// unnamedTotalOf finds the total of which a weakly named amount, such as wages, is one part. It may find none.
func (g *Guess) unnamedTotalOf(part *profile.Column) *profile.Column {
	const mostTotals = 10
	if welfareRole.nameScore(part) >= bestName-nameStep {
		return nil
	}
	amounts := append(g.unnamedAmounts(), part)
	return first(filter(atMost(mostTotals, amounts), func(total *profile.Column) bool {
		return slices.Contains(g.sample.partsOf(total, amounts), part)
	}))
}

// sumOf adds up an amount over a household. Where it is often blank, the blanks are members who have none.
func sumOf(c *profile.Column, rows int) string {
	if float64(blankRows(c)) > (1-nearlyAll)*float64(rows) {
		return "sum(coalesce(" + reference(c.Name) + ", 0))"
	}
	return "sum(" + reference(c.Name) + ")"
}

// sumJoinedWelfare takes welfare from a longer table, where the main one has none.
func (g *Guess) sumJoinedWelfare() bool {
	for _, j := range g.joins {
		found := slices.DeleteFunc(j.candidates(&welfareRole), g.isTaken)
		found = filter(found, func(c *profile.Column) bool { return j.many && j.rows.values[c] != nil })
		if len(found) == 0 {
			continue
		}
		if shared := filter(found, j.repeats); len(shared) > 0 {
			found = shared
		}
		rivals, _ := g.withoutParts(j.rows, welfareRole.rivals(found))
		var names []string
		for _, c := range rivals {
			entry := j.aggregateOf(c)
			entry.name = g.freeName(entry.name)
			if len(rivals) > 1 {
				entry.name = g.freeName(entry.name + "_" + strings.ReplaceAll(plainWords(c.Name), " ", "_"))
			}
			j.aggregate = append(j.aggregate, entry)
			names = append(names, entry.name)
		}
		why := j.aggregateOf(rivals[0]).formula + " over the household's rows in the joined file"
		p := g.pickOf(rivals[0], rivals, why)
		p.name = names[0]
		p.isSum = !j.repeats(rivals[0])
		g.settle(&welfareRole, p)
		if len(names) > 1 {
			g.ask("value", "the joined file has several amounts that are named like income or spending", names...)
		}
		return true
	}
	return false
}

// repeats is true of an amount that is the household's, and stands on each of its rows.
func (j *join) repeats(c *profile.Column) bool {
	return says(perHead, c) || j.rows.constancy(j.groups, c) >= nearlyAll
}

func (j *join) aggregateOf(c *profile.Column) formulaEntry {
	if j.repeats(c) {
		return formulaEntry{"amount", "mean(" + reference(c.Name) + ")"}
	}
	return formulaEntry{"total", sumOf(c, j.last().Rows)}
}
