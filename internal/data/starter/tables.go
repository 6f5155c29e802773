package starter

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"povpipe/internal/data/profile"
)

// arrange takes one table for the main one, and joins the others to it.
func (g *Guess) arrange(links *linker, all []*series) {
	g.main = mainTable(filter(all, func(s *series) bool { return !isLookup(links, s, all) }))
	g.owners = map[*profile.Column]*series{}
	g.addColumns(g.main)
	for _, other := range all {
		if other == g.main {
			continue
		}
		j := links.findJoin(g.main, other)
		if j == nil || other.pattern == "" {
			g.unused = append(g.unused, other)
			continue
		}
		g.joins = append(g.joins, j)
		g.addColumns(other)
	}
}

// addColumns passes over the columns that a run would not see: those of an aggregated table, and namesakes.
func (g *Guess) addColumns(s *series) {
	isAggregated := s != g.main && g.joins[len(g.joins)-1].many
	earlier := &profile.File{Columns: g.columns}
	for _, c := range s.last().Columns {
		g.owners[c] = s
		if !isAggregated && !c.IsNested && earlier.Column(c.Name) == nil {
			g.columns = append(g.columns, c)
		}
	}
}

// mainTable is the shortest table with a weight, or else with welfare.
func mainTable(tables []*series) *series {
	lacks := func(s *series, r *role) int {
		if r.best(s.last()) == nil {
			return 1
		}
		return 0
	}
	return slices.MinFunc(tables, func(a, b *series) int {
		byWeight := lacks(a, &weightRole) - lacks(b, &weightRole)
		byWelfare := lacks(a, &welfareRole) - lacks(b, &welfareRole)
		byRows := a.last().Rows - b.last().Rows
		if lacks(a, &weightRole) == 0 {
			return cmp.Or(byWeight, byRows, byWelfare, lacks(a, &sizeRole)-lacks(b, &sizeRole))
		}
		return cmp.Or(byWeight, byWelfare, byRows)
	})
}

// isLookup is true of a table of clusters or regions: each of its rows has several households in a longer table.
func isLookup(links *linker, s *series, all []*series) bool {
	return slices.ContainsFunc(all, func(longer *series) bool {
		if longer.last().Rows <= s.last().Rows {
			return false
		}
		j := links.findJoin(longer, s)
		return j != nil && !j.many && j.match.firstRepeats && holdsHouseholds(links, longer.last(), j.key)
	})
}

// holdsHouseholds is true if the rows that share a key are households, and not the persons or purchases of one.
func holdsHouseholds(links *linker, file *profile.File, key []string) bool {
	rows := wholeFile(links, file, key)
	groups := rows.groupBy(rows.columnsNamed(key))
	isPlace := func(c *profile.Column) bool { return isNamedAs(c, &clusterRole, &strataRole, &groupRole) }
	tellsHouseholdsApart := func(c *profile.Column) bool { return isHouseholdID(c) && !rows.determines(groups, c) }
	welfare := welfareRole.best(file)
	switch {
	case !slices.ContainsFunc(groups.key, func(c *profile.Column) bool { return !isPlace(c) }):
		return true
	case rows.sizeVariesIn(groups, sizeRole.candidates(file)):
		return true
	case welfare != nil && says(perHead, welfare):
		return rows.constancy(groups, welfare) < 0.5
	case slices.ContainsFunc(groups.key, func(c *profile.Column) bool { return isNamedAs(c, &householdRole) }):
		return false
	case slices.ContainsFunc(rows.columns, tellsHouseholdsApart):
		return true
	}
	return welfare != nil && !groups.areSizedLikeHouseholds()
}

func isHouseholdID(c *profile.Column) bool {
	return isCode(c) && householdRole.nameScore(c) >= bestName
}

// aggregate counts the rows of each longer table, and the children in the first that holds persons.
func (g *Guess) aggregate(links *linker) {
	foundPersons := false
	for i, j := range g.joins {
		if !j.many {
			continue
		}
		j.rows = wholeFile(links, j.last(), j.matches)
		j.groups = j.rows.groupBy(j.rows.columnsNamed(j.matches))
		j.ofPersons = !foundPersons && j.holdsPersons(g.main)
		foundPersons = foundPersons || j.ofPersons
		j.count = g.freeName(fmt.Sprintf("rows_in_join_%d", i+1))
		if j.ofPersons {
			j.count = g.freeName("members")
		}
		j.aggregate = []formulaEntry{{j.count, "count()"}}
		if age := first(j.candidates(&ageRole)); j.ofPersons && age != nil {
			g.children = g.freeName("children")
			j.aggregate = append(j.aggregate, formulaEntry{g.children, "sum(" + reference(age.Name) + " < 14)"})
		}
	}
}

// holdsPersons is true of a joined table that has ages, says what it holds, numbers each household's rows,
// or breaks the household's own amounts down by something other than a list of items.
func (j *join) holdsPersons(main *series) bool {
	if len(j.candidates(&ageRole)) > 0 || aboutPersons.MatchString(plainWords(filepath.Base(j.pattern))) {
		return true
	}
	if !j.groups.areSizedLikeHouseholds() {
		return false
	}
	marksMembers := func(c *profile.Column) bool {
		return j.rows.numbersRows(j.groups, c) >= mostHouseholds || says(aboutPersons, c)
	}
	isInMain := func(c *profile.Column) bool { return main.last().Column(c.Name) != nil }
	return slices.ContainsFunc(j.rows.columns, marksMembers) ||
		slices.ContainsFunc(j.candidates(&welfareRole), isInMain) && !slices.ContainsFunc(j.rows.columns, j.listsItems)
}

// listsItems is true of a code that many households use, and hardly any uses twice.
func (j *join) listsItems(c *profile.Column) bool {
	if !isCode(c) || 4*c.Distinct > j.rows.rows {
		return false
	}
	pairs := j.rows.groupBy(append(slices.Clone(j.groups.key), c))
	return float64(len(pairs.sizes)) >= nearlyAll*float64(j.rows.rows)
}
