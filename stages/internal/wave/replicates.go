package wave

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
)

// replicateColumns names each replicate's columns, in natural order. Either list may be empty.
type replicateColumns struct{ Weights, Multipliers []string }

func (r replicateColumns) count() int { return max(len(r.Weights), len(r.Multipliers)) }

func (c *Planner) replicateColumns(w *Plan, design schema.Design) replicateColumns {
	spec := design.Replicates
	if !spec.IsSet() {
		return replicateColumns{}
	}
	c.checkReplicates(design)
	found := replicateColumns{
		c.columnsMatching(w, spec.Columns, design.Weight),
		c.columnsMatching(w, spec.Multipliers, design.Weight),
	}
	switch scales, count := len(spec.Scale), found.count(); {
	case count == 0:
	case found.Weights != nil && found.Multipliers != nil && len(found.Weights) != len(found.Multipliers):
		c.Problems.Add(
			spec.Multipliers.Pos.Errorf("there are %d multipliers for the %d replicate weights of %s",
				len(found.Multipliers), len(found.Weights), w.fileNames()).
				WithHint("each pattern must match one column for each replicate"),
		)
	case slices.ContainsFunc(found.Multipliers, func(name string) bool {
		return slices.Contains(found.Weights, name)
	}):
		c.Problems.Add(spec.Multipliers.Pos.Errorf("the patterns of `columns` and `multipliers` match the same columns").
			WithHint("if the columns multiply the full-sample weight, keep only `multipliers`"))
	case scales > 1 && scales != count:
		c.Problems.Add(
			spec.Scale[0].Pos.Errorf("there are %d scales for the %d replicates of %s", scales, count, w.fileNames()).
				WithHint("give one number, or one for each replicate"),
		)
	}
	return found
}

// columnsMatching lists the columns, other than the weight, that a pattern matches. It is nil if there is a problem.
func (c *Planner) columnsMatching(w *Plan, text, weight schema.Text) []string {
	if !text.IsSet() {
		return nil
	}
	pattern, err := regexp.Compile("(?i)^(?:" + text.Value + ")$")
	if err != nil {
		c.Problems.Add(text.Pos.Errorf("not a regular expression").WithHint(`write one such as "rw[0-9]+"`))
		return nil
	}
	names := slices.DeleteFunc(w.names(), func(name string) bool {
		return !pattern.MatchString(name) || strings.EqualFold(name, weight.Value)
	})
	slices.SortFunc(names, words.CompareLabels)
	names = slices.Compact(names)
	if !w.readable() {
		return nil
	} else if len(names) < 2 {
		c.Problems.Add(
			text.Pos.Errorf("the pattern matches %s of %s, and at least 2 are needed",
				words.Count(len(names), "column"), w.fileNames()).
				WithHint(`it is a regular expression for the whole name, such as "rw[0-9]+"; povpipe inspect lists the columns`),
		)
		return nil
	}
	for _, name := range names {
		c.NeedColumn(w, schema.Text{Value: name, Pos: text.Pos})
	}
	return names
}

func (c *Planner) checkReplicates(design schema.Design) {
	replicates := design.Replicates
	isFay := replicates.Method.Value == "fay"
	switch rho := replicates.Rho; {
	case isFay && !rho.IsSet() && len(replicates.Scale) == 0:
		c.Problems.Add(
			replicates.Method.Pos.Errorf("Fay's method needs its coefficient").
				WithHint("add `rho`, which the survey's manual gives, often 0.5"),
		)
	case rho.IsSet() && !isFay:
		c.Problems.Add(rho.Pos.Errorf("only the method fay takes rho").WithHint("remove it, or write `method: fay`"))
	case rho.Value < 0 || rho.Value >= 1:
		c.Problems.Add(
			rho.Pos.Errorf("rho must be at least 0 and below 1").WithHint("the survey's manual gives it, often 0.5"),
		)
	}
	for _, scale := range replicates.Scale {
		if scale.Value < 0 || slices.Max(schema.Values(replicates.Scale)) == 0 {
			c.Problems.Add(
				scale.Pos.Errorf("a replicate's scale must be positive").
					WithHint("it is the factor on the replicate's squared deviation"),
			)
		}
	}
	if !replicates.Columns.IsSet() && !replicates.Multipliers.IsSet() {
		c.Problems.Add(
			replicates.Method.Pos.Errorf("the replicates have no `columns`").
				WithHint(`add a regular expression for their names, such as "rw[0-9]+"`),
		)
	}
	if !design.Weight.IsSet() {
		c.Problems.Add(
			replicates.Pos.Errorf("replicate weights need the full-sample weight beside them").
				WithHint("add `weight` to the design"),
		)
	}
	for _, other := range slices.Concat(design.Calibrated, []schema.Text{design.FPC}) {
		if other.IsSet() {
			c.Problems.Add(
				other.Pos.Errorf("replicate weights already carry calibration and finite-population corrections").
					WithHint("remove this key, or `replicates`"),
			)
		}
	}
}

func (b *designBuilder) replicateWeights() error {
	spec := b.spec.Replicates
	count := b.replicates.count()
	if count == 0 {
		return nil
	}
	replicates := &survey.Replicates{
		Scale:       replicateScales(spec, count),
		CentreMean:  spec.Center.Value == "mean",
		IsJackknife: spec.Method.Value == "jackknife",
	}
	for r := range count {
		weights, err := b.replicate(r)
		if err != nil {
			return err
		}
		replicates.Weights = append(replicates.Weights, weights)
	}
	if err := b.checkReplicateWeights(replicates.Weights); err != nil {
		return err
	}
	b.warnOfFullWeight(replicates.Weights)
	factor := "factor " + words.Exact(replicates.Scale[0])
	if len(spec.Scale) > 1 {
		factor = fmt.Sprintf(
			"factors from %s to %s",
			words.Exact(slices.Min(replicates.Scale)),
			words.Exact(slices.Max(replicates.Scale)),
		)
	}
	b.wave.Remarks = note.Join(
		b.wave.Remarks,
		note.Replicates.With(count, spec.Method.Value, factor, spec.Center.Or("estimate")),
	)
	if b.replicates.Weights != nil && b.replicates.Multipliers != nil {
		b.wave.Remarks = note.Join(b.wave.Remarks, note.ReplicateMultipliers.With())
	}
	if replicates.IsJackknife && len(spec.Scale) == 0 && b.strata.Count > 1 {
		b.wave.Warnings = note.Join(b.wave.Warnings, note.JackknifeScale.With())
	}
	b.layout.Replicates = replicates
	return nil
}

// replicate gives the weights of one replicate.
func (b *designBuilder) replicate(r int) (weights []float64, err error) {
	spec := b.spec.Replicates
	weights = b.layout.Weight
	var name schema.Text
	if b.replicates.Weights != nil {
		name = schema.Text{Value: b.replicates.Weights[r], Pos: spec.Columns.Pos}
		weights, err = NumberColumn(b.Frame, name)
		if err != nil {
			return nil, err
		}
	}
	if b.replicates.Multipliers != nil {
		multiplier := schema.Text{Value: b.replicates.Multipliers[r], Pos: spec.Multipliers.Pos}
		times, err := NumberColumn(b.Frame, multiplier)
		if err != nil {
			return nil, err
		}
		product := make([]float64, len(times))
		for row, factor := range times {
			// Files with both columns leave them empty for a row that the replicate did not draw.
			if isDrawn := factor != 0 && (!math.IsNaN(factor) || !name.IsSet()); isDrawn {
				product[row] = weights[row] * factor
			}
		}
		weights = product
		if !name.IsSet() {
			name = multiplier
		}
	}
	if !slices.ContainsFunc(weights, func(w float64) bool { return !(math.Abs(w) <= math.MaxFloat64) }) {
		return weights, nil
	}
	rows := b.Offenders(func(row int) bool {
		return b.hasWeight(row) && !(math.Abs(weights[row]) <= math.MaxFloat64)
	}, Showing(weights))
	if rows != "" {
		return nil, name.Pos.Errorf("the replicate weight %q is missing or infinite on %s", name.Value, rows).
			WithHint("every row with weight needs all its replicates: check any join's key, " +
				"or name the columns that count each row's draws as `multipliers`")
	}
	return weights, nil
}

// checkReplicateWeights looks for columns that are not what the spec says, since
// the standard errors would still look plausible.
func (b *designBuilder) checkReplicateWeights(replicates [][]float64) error {
	spec := b.spec.Replicates
	count := float64(len(replicates))
	names := b.replicates.Weights
	at := spec.Columns.Pos
	if names == nil {
		names = b.replicates.Multipliers
		at = spec.Multipliers.Pos
	}
	totals := make([]float64, len(replicates))
	means := make([]float64, b.Rows)
	drawn := make([]bool, b.Rows)
	for r, weights := range replicates {
		for row, weight := range weights {
			drawn[row] = drawn[row] || math.Abs(weight) > 0
			if b.hasWeight(row) {
				totals[r] += weight
				means[row] += weight / count
			}
		}
	}
	var full, replicated, fromOne, fromWeight float64
	unused, undrawn := 0, 0
	for row, weight := range b.layout.Weight {
		if mean := means[row]; weight > 0 {
			full += weight
			replicated += mean
			fromOne += math.Abs(mean - 1)
			fromWeight += math.Abs(mean - weight)
		}
		if weight > 0 && !drawn[row] {
			undrawn++
		} else if weight == 0 && drawn[row] {
			unused++
		}
	}
	if b.replicates.Multipliers == nil && fromOne < fromWeight/2 {
		return at.Errorf("the replicate columns of %s average about 1 on each row, "+
			"whatever its weight, so they are multipliers", b.File).
			WithHint("write `multipliers` in place of `columns`")
	} else if ratio := replicated / full; !(ratio > 0.4 && ratio < 2.5) {
		return at.Errorf("the replicate weights of %s sum to %s times the weight, so they are not on its scale",
			b.File, words.Rounded(ratio, 2)).
			WithHint("check that they belong to this weight, and that `columns` names weights and " +
				"`multipliers` factors; to rescale the weight, use `derive`")
	}
	r := slices.IndexFunc(totals, func(total float64) bool { return !(total > full/5 && total < 5*full) })
	if r >= 0 {
		b.wave.Warnings = note.Join(
			b.wave.Warnings,
			note.ReplicateTotalOdd.With(names[r], words.Rounded(totals[r]/full, 2)),
		)
	}
	b.wave.Warnings = note.Join(b.wave.Warnings, note.ReplicatesWithoutWeight.OnRows(unused),
		note.ReplicatesAllZero.OnRows(undrawn))
	return nil
}

func replicateScales(spec schema.Replicates, count int) []float64 {
	if len(spec.Scale) == count {
		return schema.Values(spec.Scale)
	}
	r := float64(count)
	kept := 1 - spec.Rho.Value
	// The variance is the sum over the r replicates of scale (value - centre)^2.
	scale := map[string]float64{
		"bootstrap": 1 / (r - 1),
		"brr":       1 / r,
		"fay":       1 / (r * kept * kept),
		"jackknife": (r - 1) / r,
		"sdr":       4 / r,
	}[spec.Method.Value]
	if len(spec.Scale) == 1 {
		scale = spec.Scale[0].Value
	}
	return slices.Repeat([]float64{scale}, count)
}
