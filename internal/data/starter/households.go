package starter

import (
	"slices"

	"povpipe/internal/data/profile"
)

// findHouseholds looks for groups of rows that are the members of one household.
func (g *Guess) findHouseholds() {
	const margin = 0.002 // a longer key must fit better than by one odd household
	if p := g.picks[&imputationRole]; p != nil && p.column() == nil {
		return // the rows of an id are its imputations, and the sample holds them all
	}
	signs := householdSigns{
		sample:     g.sample,
		amounts:    atMost(2*mostOptions, g.candidates(&welfareRole)),
		namedSizes: g.candidates(&sizeRole),
		hasAges:    len(g.candidates(&ageRole)) > 0,
	}
	if len(signs.amounts) == 0 {
		signs.amounts = atMost(2*mostOptions, g.unnamedAmounts())
	}
	most := 0.0
	for _, groups := range g.possibleHouseholds(signs.amounts) {
		if score := signs.score(groups); score > most+margin {
			g.households = groups
			most = score
		}
	}
}

// possibleHouseholds groups the rows by likely keys, and by the runs that a member's number or an amount marks out.
func (g *Guess) possibleHouseholds(amounts []*profile.Column) (all []*grouping) {
	const mostColumns, mostInKey, mostCounters = 6, 3, 5
	s := g.sample
	codes := g.free(g.main.last().Columns, func(c *profile.Column, _ int) bool { return couldIdentify(c) })
	if cluster := g.picks[&clusterRole].column(); g.owners[cluster] == g.main && !g.picks[&clusterRole].perWave {
		codes = append([]*profile.Column{cluster}, codes...) // households may be numbered within it
	}
	for _, key := range subsets(atMost(mostColumns, likelyKeys(codes, g.columns)), mostInKey) {
		all = append(all, s.groupBy(key))
	}
	var runs []*grouping
	for _, c := range atMost(mostCounters, filter(g.columns, s.countsUp)) {
		numbers := s.numbersOf(c)
		runs = append(runs, s.runs(func(row int) bool { return numbers[row] <= numbers[row-1] }))
	}
	if len(amounts) > 0 {
		runs = append(runs, s.runsOfEqual(slices.Concat(amounts[:1], atMost(1, g.candidates(&weightRole)))))
	}
	codes = filter(codes, func(c *profile.Column) bool { return !slices.Contains(amounts, c) })
	for _, run := range runs {
		all = append(all, s.identify(run, codes))
	}
	return all
}

// countsUp is true of a column that mostly goes up by one from row to row, or starts again at 1.
func (s *sample) countsUp(c *profile.Column) bool {
	if !couldBeSize(c) || !c.Whole || c.Min != 1 || c.Max < 3 {
		return false
	}
	var steps tally
	numbers := s.numbersOf(c)
	for row := 1; row < s.rows; row++ {
		if numbers[row] != 1 {
			steps.add(numbers[row] == numbers[row-1]+1)
		}
	}
	return steps.share() >= nearlyAll
}

func (s *sample) runsOfEqual(columns []*profile.Column) *grouping {
	return s.runs(func(row int) bool {
		return slices.ContainsFunc(columns, func(c *profile.Column) bool {
			codes := s.factorOf(c).Codes
			return codes[row] != codes[row-1]
		})
	})
}

// identify gives runs of rows a key, from the earliest columns that tell them apart. Failing that, they stay runs.
func (s *sample) identify(runs *grouping, codes []*profile.Column) *grouping {
	const longestKey, enough = 8, 0.98
	if runs.meanSize() < fewestMembers {
		return runs
	}
	count := func(key []*profile.Column) int { return len(s.groupBy(key).sizes) }
	var key []*profile.Column
	found := 0
	for _, c := range codes {
		if found >= len(runs.sizes) || len(key) == longestKey {
			break
		} else if !s.determines(runs, c) {
			continue
		}
		if more := count(append(key, c)); more > found {
			key = append(key, c)
			found = more
		}
	}
	if float64(found) < enough*float64(len(runs.sizes)) {
		return runs
	}
	for i := len(key) - 1; i >= 0 && len(key) > 1; i-- {
		if shorter := slices.Delete(slices.Clone(key), i, i+1); count(shorter) == found {
			key = shorter
		}
	}
	return s.groupBy(key)
}

// The mean number of rows to a household lies between these.
const fewestMembers, mostMembers = 1.1, 25

// householdSigns weighs the evidence that groups of rows are households.
type householdSigns struct {
	*sample
	amounts, namedSizes []*profile.Column
	hasAges             bool
}

// score is 0 for groups that are not households, and otherwise grows with the evidence.
func (h householdSigns) score(groups *grouping) float64 {
	if groups.meanSize() < fewestMembers || groups.meanSize() > mostMembers {
		return 0
	}
	outsideKey := func(c *profile.Column) bool { return !slices.Contains(groups.key, c) }
	_, counted := highest(h.columns, func(c *profile.Column) float64 { return h.countsRows(groups, c) })
	_, numbered := highest(h.columns, func(c *profile.Column) float64 { return h.numbersRows(groups, c) })
	_, shared := highest(filter(h.amounts, outsideKey), func(c *profile.Column) float64 {
		return h.constancy(groups, c)
	})
	isNamed := slices.ContainsFunc(groups.key, isHouseholdID)
	isNumbered := numbered >= mostHouseholds
	isPlace := len(groups.key) == 1 && isNamedAs(groups.key[0], &clusterRole, &strataRole, &groupRole)
	var areHouseholds bool
	switch {
	case counted >= nearlyAll && (shared >= nearlyAll || groups.areSizedLikeHouseholds()):
		areHouseholds = true
	case h.sizeVariesIn(groups, h.namedSizes):
	case len(groups.key) == 0:
		areHouseholds = isNumbered && shared >= nearlyAll
	case shared >= nearlyAll:
		areHouseholds = isNamed || isNumbered || groups.areSizedLikeHouseholds()
	case !isPlace && groups.areSizedLikeHouseholds():
		areHouseholds = isNamed && groups.areAdjacent() || isNumbered && h.hasAges
	}
	if !areHouseholds {
		return 0
	}
	return 1 + counted + numbered + shared
}

// sumOverHousehold adds an aggregate of the main table's own rows, and gives its name. The rows need a key.
func (g *Guess) sumOverHousehold(name, formula string) string {
	if g.ownRows == nil {
		key := namesOf(g.households.key)
		for _, r := range []*role{&waveRole, &imputationRole} {
			if p := g.picks[r]; p != nil {
				key = append(key, p.column().Name)
			}
		}
		g.ownRows = &join{series: g.main, keyPair: keyPair{key, key}, many: true}
	}
	entry := formulaEntry{g.freeName(name), formula}
	if !slices.Contains(g.ownRows.aggregate, entry) {
		g.ownRows.aggregate = append(g.ownRows.aggregate, entry)
	}
	return entry.name
}

// rowsOfHousehold names a column that counts the rows of each person's household.
func (g *Guess) rowsOfHousehold() string { return g.sumOverHousehold("household_rows", "count()") }

func (g *Guess) hasHouseholdKey() bool { return g.households != nil && len(g.households.key) > 0 }

// isPersonal is true of a column that differs between the members of a household.
func (g *Guess) isPersonal(c *profile.Column) bool {
	return g.households != nil && g.sample.values[c] != nil && g.sample.constancy(g.households, c) < nearlyAll
}
