package wave

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
)

// householdName is how surveys name the number of a household or dwelling.
var householdName = regexp.MustCompile(`(?i)hh|house|hog|menage|haushalt|dwell|viv|domic|fam|ssu`)

// warnOfStages catches a list under cluster that was meant as stages of sampling. As one key it makes the clusters
// far too small. units counts the clusters that it gives.
func (b *designBuilder) warnOfStages(units int) {
	columns := schema.Values(b.spec.Cluster)
	if len(columns) < 2 || b.replicates.count() > 0 {
		return
	}
	const mostPerHousehold, fewestClusters = 8, 10
	last := len(columns) - 1
	areRows := 2*b.Rows < 3*units
	areHouseholds := b.Rows < mostPerHousehold*units && householdName.MatchString(columns[last])
	if !areRows && !areHouseholds {
		return
	}
	outer, err := b.FactorOf(columns[:last])
	if err != nil {
		return
	}
	outer, _ = b.strata.Cross(outer)
	// A dwelling and the household in it are nearly the same unit, and a region is no cluster.
	if 2*outer.Count > units || outer.Count <= b.strata.Count || !areRows && outer.Count < fewestClusters {
		return
	}
	b.wave.Warnings = note.Join(b.wave.Warnings, note.ClusterListAsStages.With(
		strings.Join(columns, ", "),
		words.Count(units, "cluster"),
		words.Count(b.Rows, "row"),
		strings.Join(columns[:last], ", "),
	))
}

// warnOfTakeAll speaks of the strata whose clusters were all taken, if those clusters may have been sampled in turn.
func (b *designBuilder) warnOfTakeAll(design *survey.Design) {
	if !design.Clustered || !slices.Contains(design.Fraction, 1) {
		return
	}
	rows := make([]int32, design.Strata())
	for _, unit := range design.Unit {
		if unit >= 0 {
			rows[design.Stratum[unit]]++
		}
	}
	strata := 0
	for h, fraction := range design.Fraction {
		if fraction == 1 && rows[h] > design.Size[h] {
			strata++
		}
	}
	if strata > 0 {
		b.wave.Warnings = note.Join(b.wave.Warnings, note.TakeAllStrata.With(words.Count(strata, "stratum|strata")))
	}
}

// numberedFromOne is the name of a true replicate, unlike REPWTP0 or REPWTP.
var numberedFromOne = regexp.MustCompile(`[1-9]\d*$`)

// warnOfFullWeight catches a pattern that takes the full-sample weight for one more replicate.
// Some surveys fill spare replicates with that weight, so several such columns are taken as meant.
func (b *designBuilder) warnOfFullWeight(replicates [][]float64) {
	names := b.replicates.Weights
	if names == nil {
		names = b.replicates.Multipliers
	}
	var equal []string
	for r, weights := range replicates {
		if b.isFullWeight(weights) {
			equal = append(equal, names[r])
		}
	}
	// With a scale from the survey's manual, the count of replicates does not reach the variance.
	isAlone := len(equal) == 1 && len(b.spec.Replicates.Scale) == 0
	for _, name := range equal {
		if isAlone || !numberedFromOne.MatchString(name) {
			b.wave.Warnings = note.Join(b.wave.Warnings, note.FullWeightAmongReplicates.With(name))
		}
	}
}

// isFullWeight allows for a copy with fewer digits.
func (b *designBuilder) isFullWeight(weights []float64) bool {
	const slack = 1e-3
	for row, full := range b.layout.Weight {
		isRounded := full >= 10 && weights[row] == math.Round(full)
		if full > 0 && math.Abs(weights[row]-full) > slack*full && !isRounded {
			return false
		}
	}
	return true
}
