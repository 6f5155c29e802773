package starter

import (
	"slices"

	"povpipe/internal/data/profile"
)

// join links another table to the main one.
type join struct {
	*series
	keyPair
	match match // in the last wave
	many  bool  // the key repeats in the joined table, whose rows are therefore aggregated

	// The rest is for a table that is aggregated.
	rows      *sample
	groups    *grouping // of rows, by the key
	ofPersons bool
	count     string // the aggregate that counts its rows
	aggregate []formulaEntry
}

// findJoin looks for a key that is unique in one of two tables, and matches the most rows of both. It may find none.
func (l *linker) findJoin(main, other *series) (best *join) {
	if len(other.files) > 1 && !slices.Equal(main.labels, other.labels) {
		return nil
	}
	pairs := possibleKeys(main, other)
	var all keyPair
	for _, pair := range pairs {
		all = keyPair{append(all.key, pair.key...), append(all.matches, pair.matches...)}
	}
	l.loadNamed(main.last(), all.key)
	l.loadNamed(other.last(), all.matches)

	// A key that is less likely by its name must match clearly more rows.
	const margin = 0.05
	bestShare := 0.0
	for _, pair := range pairs {
		m := l.match(main.last(), other.last(), pair)
		share := (m.firstShare + m.secondShare) / 2
		if !m.fits() || share < bestShare+margin {
			continue
		}
		j := &join{series: other, keyPair: pair, match: m, many: m.secondRepeats}
		if l.holdsInEarlierWaves(main, j) {
			best = j
			bestShare = share
		}
		if bestShare+margin > 1 {
			break
		}
	}
	return best
}

func (l *linker) holdsInEarlierWaves(main *series, j *join) bool {
	mainRepeats := j.match.firstRepeats
	for wave, file := range main.files[:len(main.files)-1] {
		m := l.match(file, j.files[min(wave, len(j.files)-1)], j.keyPair)
		j.many = j.many || m.secondRepeats
		mainRepeats = mainRepeats || m.firstRepeats
		if !m.fits() {
			return false
		}
	}
	return !(j.many && mainRepeats)
}

// possibleKeys pairs the main table's names with the other's, the likeliest first.
func possibleKeys(main, other *series) (pairs []keyPair) {
	const mostColumns, mostInSubset, longestKey = 6, 3, 8
	codes := func(c *profile.Column, _ int) bool { return couldIdentify(c) }
	shared := filter(main.last().Columns, func(c *profile.Column) bool {
		return main.always(c.Name, codes) && other.always(c.Name, codes)
	})
	// Keys stand at the front of a file. A blend of columns from further on may be unique by chance alone.
	likely := atMost(mostColumns, likelyKeys(shared, main.last().Columns))
	for _, key := range append(subsets(likely, mostInSubset), filter(shared, isNamedAsKey), shared) {
		if len(key) > 0 && len(key) <= longestKey {
			names := namesOf(filter(shared, func(c *profile.Column) bool { return slices.Contains(key, c) }))
			pairs = append(pairs, keyPair{names, names})
		}
	}
	for _, here := range atMost(2, main.candidates(&householdRole)) {
		for _, there := range atMost(2, other.candidates(&householdRole)) {
			pairs = append(pairs, keyPair{[]string{here.Name}, []string{there.Name}})
		}
	}
	return pairs
}

// couldIdentify is true of a code that is not named as a quantity.
func couldIdentify(c *profile.Column) bool {
	return !c.IsNested && isCode(c) && !isNamedAs(c, &welfareRole, &weightRole, &sizeRole, &ageRole)
}

func isNamedAsKey(c *profile.Column) bool {
	return isNamedAs(c, &householdRole) || keyPart.MatchString(plainWords(c.Name))
}

// likelyKeys keeps the codes that are named like keys or stand at the front of a file. Household ids come first.
func likelyKeys(codes, file []*profile.Column) []*profile.Column {
	const front = 5
	likely := filter(codes, func(c *profile.Column) bool {
		return isNamedAsKey(c) || slices.Contains(atMost(front, file), c)
	})
	slices.SortStableFunc(likely, func(a, b *profile.Column) int {
		return householdRole.nameScore(b) - householdRole.nameScore(a)
	})
	return likely
}
