package starter

import (
	"fmt"
	"slices"

	"povpipe/internal/data/profile"
)

// basis says whose an amount is.
type basis int

const (
	unknownBasis basis = iota
	ofEachPerson
	ofWholeHousehold
)

// basisOf weighs identities first, then names and labels, and then how the amount goes with the household's size.
// In real surveys a total rises by 3% to 10% when the size rises by 10%, and an amount per head falls.
func (g *Guess) basisOf(c *profile.Column) (basis, string) {
	const leastOfTotals, mostOfShares = 0.2, 0.4
	if related := g.sample.productWith(c); related != nil && related.each == c {
		return ofEachPerson, "it is " + related.total.Name + " over " + related.size.Name
	} else if related != nil {
		return ofWholeHousehold, "it is " + related.each.Name + " times " + related.size.Name
	}
	amounts, sizes := g.sample.numbersOf(c), g.sizes()
	if sizes == nil {
		sizes = make([]float64, g.sample.rows)
	}
	t := g.sample.trend(sizes, amounts, g.households)
	switch {
	case says(perHead, c) && t.isAbove(mostOfShares):
		return unknownBasis, "it is named as an amount per head, but rises with the household's size as a total does"
	case says(perHead, c):
		return ofEachPerson, "its name or label says so"
	case g.isPersonal(c):
		return ofEachPerson, "it differs between the members of a household"
	case t.isBelow(0) && t.correlation < -0.1:
		return ofEachPerson, "it falls as households grow"
	case t.isAbove(0) && !t.isBelow(leastOfTotals):
		return ofWholeHousehold, "it rises as households grow"
	case says(ofHousehold, c):
		return ofWholeHousehold, "its name or label says so"
	case t.isBelow(leastOfTotals):
		return unknownBasis, "it hardly rises with the household's size, so it may be per head or per adult already"
	case isNamedAs(c, &welfareRole):
		return ofWholeHousehold, "nothing says that it is per head"
	}
	return unknownBasis, "neither its name nor its values show whether it is a household's total"
}

// welfareBasis is unknown where the amounts that the user has yet to choose from differ in it.
func (g *Guess) welfareBasis() (basis, string) {
	welfare := g.picks[&welfareRole]
	if welfare.isSum {
		return ofWholeHousehold, "it is a sum"
	}
	found, why := g.basisOf(welfare.column())
	differs := func(c *profile.Column) bool {
		other, _ := g.basisOf(c)
		return other != found
	}
	if g.doubts["value"] != nil && !g.isPersonal(welfare.column()) && slices.ContainsFunc(welfare.others, differs) {
		return unknownBasis, "it depends on the value"
	}
	return found, why
}

// chooseScale divides a household's total by its size, and leaves an amount per head alone.
func (g *Guess) chooseScale() {
	const howToChoose = "; divide a total by the size, and an amount per head by 1"
	found, why := g.welfareBasis()
	if found == ofEachPerson {
		g.scale.why = "no scale, for the value is already per head or per adult: " + why
		return
	}
	var size string
	switch {
	case g.picks[&sizeRole] != nil:
		size = reference(g.picks[&sizeRole].name)
	case g.hasHouseholdKey():
		size = g.rowsOfHousehold()
	case len(g.possibleSizes()) > 0:
		g.ask("scale", "no name or label says which column is the household's size"+howToChoose,
			append(g.possibleSizes(), "1")...)
		return
	default:
		return
	}
	const isTotal = "the value is a household total: "
	switch {
	case found == unknownBasis:
		g.ask("scale", why+howToChoose, size, "1")
	case g.children != "" && g.personsJoined() != nil:
		g.scale.value = fmt.Sprintf("oecd_modified(%s - %s, %[2]s)", size, g.children)
		g.scale.why = isTotal + why + "; for amounts per head write " + size
	default:
		g.scale = setting{size, isTotal + why + "; for economies of scale write sqrt(" + size + ")"}
	}
}
