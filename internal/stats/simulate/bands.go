package simulate

import (
	"context"
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/decompose"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
)

// Curve is a curve whose bands are checked.
type Curve struct {
	Name  string
	Line  Line
	Curve *measure.Curve // nil for growth incidence, which only b-a has
	X     []float64
}

// Bands is the record of one curve's band.
type Bands struct {
	Counts
	Covered, ExcludedZero int     // at every point that has a band, and at any
	Margins, Banded       float64 // sums of the mean half-width, and of the share of points that have a band
}

// curves gives a curve for each of Subjects that has one.
func (r *replication) curves(ctx context.Context, c Curve) (results [3]*survey.Result, err error) {
	groups, err := r.groups(ctx, c.Line)
	if err != nil {
		return results, err
	}
	if c.Curve == nil {
		results[2], err = decompose.GrowthIncidence(ctx, groups[0], groups[1], c.X, 1)
		return results, err
	}
	for side, g := range groups {
		results[side], err = g.Curve(ctx, c.Curve, c.X)
		if err != nil {
			return results, err
		}
	}
	results[2] = results[1].Minus(results[0])
	return results, nil
}

func (s *Study) scoreBands(ctx context.Context, r *replication, c Curve, truths [3][]float64, records *[3]Bands) error {
	results, err := r.curves(ctx, c)
	if err != nil {
		return err
	}
	for subject, result := range results {
		if result == nil {
			continue
		}
		// These are the floors of a real run: a comparison's band has none.
		leastDF := slices.Min(result.DF())
		if subject == 2 && c.Curve != nil {
			leastDF = math.Inf(1)
		}
		key := r.key.Child("band", c.Name, Subjects[subject])
		band, err := result.Band(ctx, key, survey.Sequence(len(c.X)), s.Level, leastDF)
		if err != nil {
			return err
		}
		records[subject].count(band, truths[subject], roundingOf(truths), result.Notes)
	}
	return nil
}

// roundingOf is how far arithmetic alone may move a curve, as at the end of a Lorenz curve, which is always 1.
func roundingOf(truths [3][]float64) float64 {
	var largest float64
	for _, value := range slices.Concat(truths[:]...) {
		if !math.IsNaN(value) {
			largest = max(largest, math.Abs(value))
		}
	}
	return 1e-9 * largest
}

// count scores a band at the points where it is given.
func (b *Bands) count(band survey.Band, truth []float64, slack float64, notes note.List) {
	var points, margins float64
	var misses, excludesZero, lacksTruth bool
	var cautions, absences note.List
	for k, low := range band.Low {
		high := band.High[k]
		if math.IsNaN(low + high) {
			absences = note.Join(absences, band.Notes[k])
			continue
		}
		points++
		margins += (high - low) / 2
		misses = misses || truth[k] < low-slack || truth[k] > high+slack
		excludesZero = excludesZero || low > slack || high < -slack
		lacksTruth = lacksTruth || math.IsNaN(truth[k])
		cautions = note.Join(cautions, band.Notes[k])
	}
	switch {
	case points == 0:
		b.record(false, note.Join(notes, absences))
		return
	case lacksTruth:
		b.record(false, note.NoTruth.With())
		return
	}
	b.record(true, note.Join(notes, cautions))
	if !misses {
		b.Covered++
	}
	if excludesZero {
		b.ExcludedZero++
	}
	b.Margins += margins / points
	b.Banded += points / float64(len(truth))
}

func (b *Bands) add(other Bands) {
	b.Counts.add(other.Counts)
	b.Covered += other.Covered
	b.ExcludedZero += other.ExcludedZero
	b.Margins += other.Margins
	b.Banded += other.Banded
}
