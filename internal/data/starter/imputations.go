package starter

import (
	"fmt"
	"math"
	"slices"

	"povpipe/internal/data/profile"
)

// findImputations looks for a column that numbers complete copies of the sample.
func (g *Guess) findImputations(links *linker) {
	const mostCopies, fewestUnits, mostIDs, mostCounters = 20, 15, 5, 50
	file := g.main.last()
	if named := first(g.free(imputationRole.candidates(file), imputationRole.fits)); named != nil {
		rows := wholeFile(links, file, []string{named.Name})
		if sizes := rows.groupBy([]*profile.Column{named}).sizes; slices.Min(sizes) == slices.Max(sizes) {
			g.settle(&imputationRole, g.pickOf(named, nil, ""))
			return
		}
	}
	codes := g.free(file.Columns, func(c *profile.Column, _ int) bool { return couldIdentify(c) })
	ids := atMost(mostIDs, filter(likelyKeys(codes, file.Columns), func(c *profile.Column) bool {
		return c.Distinct >= fewestUnits && 2*c.Distinct <= file.Rows
	}))
	counters := atMost(mostCounters, filter(codes, func(c *profile.Column) bool {
		isCounter := c.IsText || c.Max-c.Min+1 == float64(c.Distinct)
		isPlace := isNamedAs(c, &groupRole, &strataRole)
		return isCounter && !isPlace && c.Distinct <= mostCopies && file.Rows%c.Distinct == 0
	}))
	welfare := first(slices.Concat(g.candidates(&welfareRole), g.unnamedAmounts()))
	if len(ids) == 0 || g.owners[welfare] != g.main {
		return
	}
	rows := wholeFile(links, file, namesOf(slices.Concat(ids, counters, []*profile.Column{welfare})))
	for _, id := range ids {
		units := rows.groupBy([]*profile.Column{id})
		for _, counter := range counters {
			if copies := rows.copiesOf(units, counter, welfare); copies != nil && g.judgeCopies(copies, id, counter) {
				return
			}
		}
		if g.deriveImputation(rows, units, welfare, likelyKeys(codes, file.Columns)) {
			return
		}
	}
}

// fewestAlike is the share of units that answered in full, below which equal amounts could be a panel's heaps.
const fewestAlike = 0.15

// copies holds each unit's total of welfare in each copy.
type copies [][]float64

// copiesOf gives nil unless every unit has as many rows under each value of the counter.
func (s *sample) copiesOf(units *grouping, counter, welfare *profile.Column) copies {
	factor := s.factorOf(counter)
	if slices.ContainsFunc(units.sizes, func(size int) bool { return size%factor.Count != 0 }) {
		return nil
	}
	rows := make([]int, len(units.sizes)*factor.Count)
	totals := make([]float64, len(rows))
	for row, amount := range s.numbersOf(welfare) {
		unit := int(units.codes[row])
		cell := unit*factor.Count + int(factor.Codes[row])
		rows[cell]++
		totals[cell] += amount
		if rows[cell]*factor.Count > units.sizes[unit] {
			return nil
		}
	}
	return slices.Collect(slices.Chunk(totals, factor.Count))
}

// areImputed is true if many units have the same welfare in every copy, as those who answered do,
// or if the copies differ far less than the waves of a panel would.
func (c copies) areImputed() bool {
	const mostWithin = 0.1
	var alike tally
	var within, all spread
	for _, unit := range c {
		if !(slices.Min(unit) > 0) {
			continue
		}
		alike.add(slices.Min(unit) == slices.Max(unit))
		for _, total := range unit[1:] {
			within.add(math.Log(total / unit[0]))
		}
		all.add(math.Log(unit[0]))
	}
	return alike.share() >= fewestAlike || within.variance()/2 < mostWithin*all.variance()
}

// judgeCopies is false if the counter does no more than number the households of equal clusters.
func (g *Guess) judgeCopies(found copies, id, counter *profile.Column) bool {
	why := fmt.Sprintf("every %s occurs under each of the %d values of %s", id.Name, counter.Distinct, counter.Name)
	switch {
	case found.areImputed():
		g.settle(&imputationRole, g.pickOf(counter, nil, why+", with much the same amounts"))
	case isNamedAs(id, &householdRole) && !isNamedAsKey(counter) && !g.hasWaves():
		g.settle(&waveRole, g.pickOf(counter, nil, ""))
		g.ask("wave", why+", so it tells waves apart or else numbers imputations", counter.Name, noColumn)
		g.ask("imputation", "keep either this line or the one above", noColumn, counter.Name)
	default:
		return false
	}
	return true
}

// deriveImputation finds the number of the copy in the last digit of a row's id, where no column holds it alone.
func (g *Guess) deriveImputation(rows *sample, units *grouping, welfare *profile.Column, ids []*profile.Column) bool {
	count := units.sizes[0]
	isBalanced := slices.Min(units.sizes) == slices.Max(units.sizes)
	if count > 9 || !isBalanced || rows.constancy(units, welfare) < fewestAlike {
		return false
	}
	unit := rows.numbersOf(units.key[0])
	for _, id := range filter(ids, func(c *profile.Column) bool { return rows.values[c] != nil }) {
		var fits tally
		for row, x := range rows.numbersOf(id) {
			fits.add(x-10*unit[row] >= 1 && x-10*unit[row] <= float64(count))
		}
		if fits.share() == 1 {
			name := g.freeName("implicate")
			lastDigit := reference(id.Name) + " - 10 * " + reference(units.key[0].Name)
			g.derived = append(g.derived, formulaEntry{name, lastDigit})
			g.picks[&imputationRole] = &pick{name: name, why: "the last digit of " + id.Name}
			g.take(id)
			g.take(units.key[0])
			return true
		}
	}
	return false
}
