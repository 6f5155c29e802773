package starter

import (
	"math"
	"slices"
	"strings"

	"povpipe/internal/data/profile"
	"povpipe/internal/data/source"
)

// chooseNamedWeight takes the file's own weight, or the best name. It asks if a rival would give other results.
func (g *Guess) chooseNamedWeight() {
	file := g.main.last()
	for _, c := range g.free(file.Columns, weightRole.fits) {
		if slices.Contains(file.Detected, source.DetectedWeight+c.Name) {
			g.settle(&weightRole, g.pickOf(c, g.candidates(&weightRole), "the file is weighted by it"))
			return
		}
	}
	named := g.candidates(&weightRole)
	if len(named) == 0 {
		named = filter(g.free(g.columns, looksLikeWeight), func(c *profile.Column) bool {
			return says(weightStem, c) && !says(weightRole.never, c) && !isNamedAs(c, &welfareRole)
		})
	}
	if len(named) == 0 {
		g.choosePerWave(&weightRole)
		return
	}
	rivals := weightRole.rivals(g.weightsOfRows(named))
	rivals = filter(rivals, func(c *profile.Column) bool {
		return c == rivals[0] || !g.sample.areProportional(c, rivals[0])
	})
	g.settle(&weightRole, g.pickOf(rivals[0], named, ""))
	if len(rivals) > 1 {
		g.ask("weight", "each of these is named or labelled like a weight", namesOf(atMost(mostOptions, rivals))...)
	}
}

// weightStem is a part of a name that suggests a weight, where the values bear it out.
var weightStem = lazily(anyOf([]string{
	`\b(peso([^s]|$)|pond|poid|expans|fac(t|\d| |$)|wt|p?w\d*\b)`, // at the start of a word
	`(peso|pond|wt|fa[ck]tor)\d*\b`,                               // at its end
	`gewi|weig|wgh?t`,
}))

// looksLikeWeight is true of positive numbers that vary, are never missing, and are not categories.
func looksLikeWeight(c *profile.Column, _ int) bool {
	return c.HasNumbers && len(c.Words)+len(c.Labels)+c.Missing == 0 && c.Min >= 0 && c.Distinct > 1 &&
		(!c.Whole || c.Max > 20)
}

// weightsOfRows drops a weight that is another times the household's size, and on a file of persons
// prefers those that differ between members.
func (g *Guess) weightsOfRows(weights []*profile.Column) []*profile.Column {
	weights = atMost(2*mostOptions, weights)
	single := filter(weights, func(c *profile.Column) bool {
		related := g.sample.productWith(c)
		return related == nil || related.total != c || !slices.Contains(weights, related.each)
	})
	if personal := filter(single, g.isPersonal); len(personal) > 0 && len(personal) < len(single) {
		return personal
	}
	return single
}

// chooseUnnamedWeight looks among the columns that are left, where no name suggests a weight.
func (g *Guess) chooseUnnamedWeight() {
	if g.picks[&weightRole] != nil {
		g.askIfWeightOfOtherAmount()
		return
	}
	welfare := g.picks[&welfareRole].column()
	left := g.free(g.columns, looksLikeWeight)
	if g.doubts["value"] != nil && g.owners[welfare] == g.main && looksLikeWeight(welfare, 0) {
		left = append(left, welfare)
	}
	left = filter(left, func(c *profile.Column) bool {
		isOther := isNamedAs(c, &welfareRole, &sizeRole, &ageRole, &lineRole, &waveRole, &strataRole, &groupRole)
		if isOther || says(weightRole.never, c) || isSmallCount(c) || c.Min == 0 || g.looksLikeID(c) {
			return false
		}
		// Other amounts of money go with welfare, and weights hardly do.
		goesWith := g.sample.trend(g.sample.numbersOf(c), g.sample.numbersOf(welfare), g.households).correlation
		return c == welfare || !(math.Abs(goesWith) > 0.3)
	})
	if normalised := filter(left, g.isNormalised); len(normalised) == 1 {
		g.settle(&weightRole, g.pickOf(normalised[0], left, "its values are positive, vary widely and average 1"))
	} else if len(left) > 0 {
		g.ask("weight", "no name or label says which column is the sampling weight, if any is",
			append(namesOf(atMost(mostOptions, left)), noColumn)...)
	}
}

// isNormalised tells a weight that averages 1 from a price index, which stays close to 1.
func (g *Guess) isNormalised(c *profile.Column) bool {
	return math.Abs(c.Mean-1) < 0.005 && spread(g.sample.numbersOf(c)).variance() > 0.05
}

// askIfWeightOfOtherAmount is for a file of two surveys side by side, as in income, b_income and b_weight.
func (g *Guess) askIfWeightOfOtherAmount() {
	weight, welfare := g.picks[&weightRole], g.picks[&welfareRole]
	for mark := range strings.FieldsSeq(plainWords(weight.name)) {
		for _, other := range welfare.others {
			rest := slices.DeleteFunc(strings.Fields(plainWords(other.Name)), func(w string) bool { return w == mark })
			isTwin := strings.Join(rest, " ") == plainWords(welfare.name)
			if isTwin && !ofHousehold.MatchString(mark) && g.doubts["weight"] == nil {
				g.ask("weight", "by its name it belongs to "+other.Name+", and not to "+welfare.name, weight.name, noColumn)
			}
		}
	}
}

// chooseUnnamedCluster looks for small groups of households that share one weight.
func (g *Guess) chooseUnnamedCluster() {
	const fewestClusters, smallest, largest, fewestWeights = 15, 3, 60, 5
	weight := g.picks[&weightRole].column()
	if g.picks[&clusterRole] != nil || weight == nil || weight.Distinct < fewestWeights {
		return
	}
	households := g.sample.rows
	if g.households != nil {
		households = len(g.households.sizes)
	}
	codes := g.free(g.columns, func(c *profile.Column, _ int) bool {
		return couldIdentify(c) && c.Distinct >= fewestClusters && !isNamedAs(c, &strataRole, &groupRole)
	})
	for _, c := range codes {
		groups := g.sample.groupBy([]*profile.Column{c})
		each := households / max(1, len(groups.sizes))
		if each >= smallest && each <= largest && g.sample.determines(groups, weight) {
			g.settle(&clusterRole, g.pickOf(c, nil, "the households of each share one weight"))
			return
		}
	}
}
