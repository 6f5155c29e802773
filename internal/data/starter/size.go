package starter

import (
	"maps"
	"math"
	"slices"

	"povpipe/internal/base/words"
	"povpipe/internal/data/profile"
)

// chooseNamedSize prefers a column that counts each household's rows, whatever its name.
func (g *Guess) chooseNamedSize() {
	named := filter(g.candidates(&sizeRole), func(c *profile.Column) bool { return !g.isPersonal(c) })
	sizes := slices.Concat(named, g.free(g.columns, sizeRole.fits))
	if g.households != nil {
		c, share := highest(sizes, func(c *profile.Column) float64 { return g.sample.countsRows(g.households, c) })
		if share >= nearlyAll {
			g.settle(&sizeRole, g.pickOf(c, named, "it is the number of the household's rows"))
			return
		}
	}
	for _, j := range filter(g.joins, func(j *join) bool { return j.many }) {
		counts := g.joinedRows(j)
		c, share := highest(sizes, func(c *profile.Column) float64 { return agreement(g.sample.numbersOf(c), counts) })
		if share >= nearlyAll && c.Distinct > 2 {
			g.settle(&sizeRole, g.pickOf(c, named, "it is the number of the household's rows in the joined file"))
			return
		}
	}
	// Where several are named as well, the others count only some members, such as the adults.
	if c, _ := highest(sizeRole.rivals(named), func(c *profile.Column) float64 { return c.Mean }); c != nil {
		g.settle(&sizeRole, g.pickOf(c, named, ""))
	} else if !g.chooseSizeWithCodes() && g.households == nil {
		g.choosePerWave(&sizeRole)
	}
}

// chooseSizeWithCodes takes a well-named size of which a few values, such as 0, -9 or 999, can be no size.
func (g *Guess) chooseSizeWithCodes() bool {
	const fewestSizes, mostCodes = 0.8, 4
	wellNamed := filter(g.columns, func(c *profile.Column) bool { return sizeRole.nameScore(c) >= bestName })
	for _, c := range g.free(wellNamed, func(c *profile.Column, _ int) bool { return c.HasNumbers && c.Whole }) {
		var sizes tally
		codes := map[string]bool{}
		for _, x := range append([]float64{c.Min, c.Max}, g.sample.numbersOf(c)...) {
			sizes.add(x >= 1 && x <= largestSize)
			if x < 1 || x > largestSize {
				codes[words.Exact(x)] = true
			}
		}
		if sizes.share() >= fewestSizes && len(codes) <= mostCodes && !g.isPersonal(c) {
			g.settle(&sizeRole, g.pickOf(c, nil, ""))
			g.sizeCodes = slices.Sorted(maps.Keys(codes))
			return true
		}
	}
	return false
}

// personsJoined is the aggregated table that holds the members of the main one's households, or nil.
func (g *Guess) personsJoined() *join {
	return first(filter(g.joins, func(j *join) bool { return j.ofPersons && g.households == nil }))
}

// joinedRows counts the rows of an aggregated table that belong to each row of the sample.
func (g *Guess) joinedRows(j *join) []float64 {
	_, uses := j.match.Uses()
	counts := make([]float64, g.sample.rows)
	for row, code := range atPlaces(j.match.First, g.sample.places) {
		if code >= 0 {
			counts[row] = float64(uses[code])
		}
	}
	return counts
}

func agreement(a, b []float64) float64 {
	var equal tally
	for row := range a {
		equal.add(a[row] == b[row])
	}
	return equal.share()
}

// chooseUnnamedSize counts a joined file's persons, or finds the size between a total and its share for each.
func (g *Guess) chooseUnnamedSize() {
	if g.picks[&sizeRole] != nil {
		return
	}
	if j := g.personsJoined(); j != nil {
		g.picks[&sizeRole] = &pick{name: j.count, why: "the household's rows in the joined file"}
		return
	}
	for _, r := range []*role{&welfareRole, &weightRole} {
		c := g.picks[r].column()
		if g.sample.values[c] == nil {
			continue
		}
		related := g.sample.productWith(c)
		if related != nil && related.size.Whole && len(g.free([]*profile.Column{related.size}, sizeRole.fits)) > 0 {
			g.settle(&sizeRole, g.pickOf(related.size, nil, related.total.Name+" is "+related.each.Name+" times it"))
			return
		}
	}
}

// sizes gives each row's household size, or nil where nothing tells it.
func (g *Guess) sizes() []float64 {
	if c := g.picks[&sizeRole].column(); c != nil {
		return g.sample.numbersOf(c)
	} else if j := g.personsJoined(); j != nil {
		return g.joinedRows(j)
	} else if g.households == nil {
		return nil
	}
	sizes := make([]float64, g.sample.rows)
	for row, code := range g.households.codes {
		if code >= 0 {
			sizes[row] = float64(g.households.sizes[code])
		}
	}
	return sizes
}

// possibleSizes lists what may be the household's size, though neither a name nor an identity says so.
func (g *Guess) possibleSizes() (names []string) {
	if g.picks[&sizeRole] != nil || g.households != nil {
		return nil
	}
	for _, j := range g.joins {
		if j.many && j.groups.areSizedLikeHouseholds() {
			names = append(names, j.count)
		}
	}
	return append(names, references(filter(g.free(g.columns, sizeRole.fits), g.behavesLikeSize))...)
}

// behavesLikeSize is true of a small count that thins out towards its top, or that welfare goes with.
func (g *Guess) behavesLikeSize(c *profile.Column) bool {
	const thinTail, lowestTop = 0.03, 8
	isOther := isNamedAs(c, &groupRole, &strataRole) || isNamedAsKey(c) || says(welfareRole.never, c)
	if isOther || len(c.Labels) > 0 || c.Min > 2 || c.Max < 4 || c.Mean < 1.5 {
		return false
	}
	sizes := g.sample.numbersOf(c)
	var upperThird tally
	for _, size := range sizes {
		upperThird.add(size > 2*c.Max/3)
	}
	if c.Min == 1 && c.Max >= lowestTop && c.Distinct >= lowestTop && upperThird.share() < thinTail {
		return true
	}
	// Welfare goes with size one way or the other, though never as closely as with its own deciles.
	t := g.sample.trend(sizes, g.sample.numbersOf(g.picks[&welfareRole].column()), nil)
	return (t.isAbove(0) || t.isBelow(0)) && math.Abs(t.correlation) > 0.1 && t.correlation < 0.85
}

// choosePersons sees that each person is counted once.
func (g *Guess) choosePersons() {
	size := g.picks[&sizeRole]
	switch {
	case g.households != nil:
		g.noPersons = "each row is one person"
		if g.hasHouseholdKey() && size.column() != nil && g.sample.countsRows(g.households, size.column()) < 0.5 {
			g.ask("persons", "a household has several rows, but not as many as "+size.name+": count rows, or members",
				"1", reference(size.name)+" / "+g.rowsOfHousehold())
		}
	case g.weightCountsPersons():
		g.noPersons = "the weight already counts each household's members"
	case len(g.possibleSizes()) > 0:
		g.ask("persons", "no name or label says which column is the household's size; 1 counts rows",
			append(g.possibleSizes(), "1")...)
	}
}

// weightCountsPersons is true of a weight that is said to, or that grows in proportion to the household.
func (g *Guess) weightCountsPersons() bool {
	weight := g.picks[&weightRole].column()
	if weight == nil {
		return false
	} else if says(countsPersons, weight) {
		return true
	}
	sizes := g.sizes()
	if sizes == nil {
		return false
	}
	t := g.sample.trend(sizes, g.sample.numbersOf(weight), nil)
	return t.isAbove(0.5) && !t.isBelow(0.9) && !t.isAbove(1.1)
}
