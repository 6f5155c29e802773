package starter

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"povpipe/internal/base/words"
	"povpipe/internal/data/profile"
)

// replicates is a run of numbered weights.
type replicates struct {
	stem        string
	columns     []*profile.Column
	method, rho string
	why         string
}

var numberedWeight = regexp.MustCompile(
	`(?i)^(.*(?:wt|wgt|weight|wr|rw|rep|brr|jk|boot|bsw|pond|fac|peso|v1028|v1032).*?)(\d+)$`)

var nonzero = regexp.MustCompile(`[1-9]`)

// findReplicates looks for a long run of numbered weights. Number 0 is the full weight, and none of the others is.
func (g *Guess) findReplicates() {
	const fewest = 16
	runs := map[string][]*profile.Column{}
	stem := ""
	for _, c := range g.columns {
		match := numberedWeight.FindStringSubmatch(c.Name)
		if match == nil || !nonzero.MatchString(match[2]) || !c.HasNumbers || len(c.Labels) > 0 {
			continue
		}
		runs[match[1]] = append(runs[match[1]], c)
		if len(runs[match[1]]) == fewest {
			stem = cmp.Or(stem, match[1])
		}
	}
	for _, c := range runs[stem] {
		g.take(c)
	}
	// Replicates have much the same total, which numbered answers to a question do not.
	isApart := func(c *profile.Column) bool { return math.Abs(math.Log(c.Mean/runs[stem][0].Mean)) > math.Log(2) }
	if stem != "" && !slices.ContainsFunc(runs[stem][:fewest], isApart) {
		g.replicates = &replicates{stem: stem, columns: runs[stem]}
	}
}

// pattern matches the replicates' names and not that of number 0.
func (r *replicates) pattern() string { return regexp.QuoteMeta(r.stem) + `0*[1-9]\d*` }

// chooseReplicateMethod reads the method from how far the replicates are from the full weight.
// The mean square of those relative steps is 1 for half samples and the bootstrap, and (1 - rho)^2 for Fay's method.
func (g *Guess) chooseReplicateMethod() {
	r := g.replicates
	if r == nil {
		return
	}
	var ratios spread
	var unchanged, dropped, doubled tally
	if weight := g.picks[&weightRole].column(); weight != nil {
		full := atMost(2000, g.sample.numbersOf(weight))
		for _, c := range r.columns {
			for row, x := range g.sample.numbersOf(c)[:len(full)] {
				if ratio := x / full[row]; full[row] > 0 && !math.IsNaN(ratio) {
					ratios.add(ratio)
					unchanged.add(math.Abs(ratio-1) < 0.15)
					dropped.add(ratio == 0)
					doubled.add(math.Abs(ratio-2) < 0.4)
				}
			}
		}
	}
	isNear := func(x, target float64) bool { return math.Abs(x/target-1) < 0.2 }
	isOnScale := isNear(ratios.mean(), 1)
	switch {
	case isOnScale && isNear(dropped.share(), 0.5) && isNear(doubled.share(), 0.5):
		r.method, r.why = "brr", "each replicate drops half of the rows and doubles the rest"
	case isOnScale && isNear(ratios.variance(), 1) && dropped.share() > 0.25:
		r.method, r.why = "bootstrap", "each replicate draws a row once on average, and often not at all"
	case isOnScale && isNear(ratios.variance(), 0.25) && unchanged.share() < 0.1:
		r.method, r.why = "fay", "each replicate takes about half of a weight away, or adds as much"
		r.rho = "0.5"
	case isOnScale && isNear(ratios.variance(), 0.25) && unchanged.share() > 0.35:
		r.method, r.why = "sdr", "each replicate leaves half of the weights, and moves the rest by about 0.7"
	default:
		doubt := "these columns look like replicate weights, and their values do not show the method"
		if len(ratios) > 0 && !isOnScale {
			doubt += "; they also average " + words.Rounded(ratios.mean(), 2) + " times the weight, where 1 is needed"
		}
		g.ask("method", doubt, "bootstrap", "brr", "fay", "jackknife", "sdr")
	}
}
