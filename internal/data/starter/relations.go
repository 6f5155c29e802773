package starter

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"povpipe/internal/data/profile"
)

// rowsForIdentities is how many rows an exact relation between columns is tried on.
const rowsForIdentities = 300

// spread gathers values for their mean and variance.
type spread []float64

func (s *spread) add(x float64)    { *s = append(*s, x) }
func (s spread) mean() float64     { return stat.Mean(s, nil) }
func (s spread) variance() float64 { return stat.Variance(s, nil) }

// rounding is how far a column's values may be from the exact ones, besides a relative error.
func rounding(c *profile.Column) float64 {
	if c.Whole {
		return 0.5
	}
	return 0.005
}

// isProduct is true if total is each times size, on the rows where size is more than 1.
func (s *sample) isProduct(total, each, size *profile.Column) bool {
	const fewestRows, mostMisses = 5, rowsForIdentities / 10
	totals, parts, sizes := s.numbersOf(total), s.numbersOf(each), s.numbersOf(size)
	var equal tally
	for row := 0; row < s.rows && equal.tried < rowsForIdentities && equal.tried-equal.held <= mostMisses; row++ {
		if sizes[row] > 1 && parts[row] > 0 && totals[row] >= 0 {
			allowed := min(rounding(each)*sizes[row]+rounding(total), 0.05*totals[row]) + 1e-4*totals[row]
			equal.add(math.Abs(totals[row]-parts[row]*sizes[row]) <= allowed)
		}
	}
	return equal.tried >= fewestRows && equal.share() >= nearlyAll
}

// product says that total is each times size.
type product struct{ total, each, size *profile.Column }

// productWith finds a product in which an amount is the total or the share of each. Whole sizes come first.
func (s *sample) productWith(amount *profile.Column) *product {
	const mostSizes = 200
	sizes := atMost(mostSizes, filter(s.columns, func(c *profile.Column) bool { return couldBeSize(c) && c.Max > 1 }))
	isWhole := func(c *profile.Column) bool { return c.Whole }
	isScale := func(c *profile.Column) bool { return !c.Whole }
	for _, size := range slices.Concat(filter(sizes, isWhole), filter(sizes, isScale)) {
		for _, other := range s.columns {
			switch {
			case other == amount || other == size || amount == size || !isAmount(other, s.rows):
			case s.isProduct(other, amount, size):
				return &product{other, amount, size}
			case s.isProduct(amount, other, size):
				return &product{amount, other, size}
			}
		}
	}
	return nil
}

// partsOf finds two or more of the columns that add up to a total, or gives nil.
func (s *sample) partsOf(total *profile.Column, columns []*profile.Column) []*profile.Column {
	const mostParts = 14
	parts := filter(columns, func(c *profile.Column) bool { return c != total && c.Mean > 0 && c.Mean < total.Mean })
	slices.SortStableFunc(parts, func(a, b *profile.Column) int { return cmp.Compare(b.Mean, a.Mean) })
	totals := atMost(rowsForIdentities, s.numbersOf(total))

	var search func(rest []float64, taken, untried []*profile.Column) []*profile.Column
	search = func(rest []float64, taken, untried []*profile.Column) []*profile.Column {
		var spent, overspent tally
		for row, x := range rest {
			if totals[row] > 0 {
				allowed := rounding(total)*float64(len(taken)) + 1e-5*totals[row]
				spent.add(math.Abs(x) <= allowed)
				overspent.add(x < -allowed)
			}
		}
		if len(taken) >= 2 && spent.share() >= nearlyAll {
			return taken
		} else if overspent.share() > 1-nearlyAll {
			return nil
		}
		for i, part := range untried {
			less := slices.Clone(rest)
			for row, x := range s.numbersOf(part)[:len(less)] {
				if !math.IsNaN(x) {
					less[row] -= x
				}
			}
			if found := search(less, append(slices.Clone(taken), part), untried[i+1:]); found != nil {
				return found
			}
		}
		return nil
	}
	return search(totals, nil, atMost(mostParts, parts))
}

// areProportional is true of two columns that differ by a constant factor at most.
func (s *sample) areProportional(a, b *profile.Column) bool {
	return s.trend(s.numbersOf(a), s.numbersOf(b), nil).correlation > 0.99999
}

// trend is how the logarithm of one quantity goes with that of another.
type trend struct{ slope, stdError, correlation float64 }

// trend uses one row of each group, if there are groups. With too few rows, it is NaN throughout.
func (s *sample) trend(xs, ys []float64, groups *grouping) trend {
	const fewestRows = 8
	var x, y spread
	seen := map[int32]bool{}
	for row := range s.rows {
		if !(xs[row] > 0 && ys[row] > 0) || groups != nil && seen[groups.codes[row]] {
			continue
		} else if groups != nil {
			seen[groups.codes[row]] = true
		}
		x.add(math.Log(xs[row]))
		y.add(math.Log(ys[row]))
	}
	if len(x) < fewestRows {
		return trend{math.NaN(), math.NaN(), math.NaN()}
	}
	r := stat.Correlation(x, y, nil)
	ratio := math.Sqrt(y.variance() / x.variance())
	return trend{r * ratio, ratio * math.Sqrt(max(0, 1-r*r)/float64(len(x)-2)), r}
}

// sureBy is how many standard errors make a slope sure.
const sureBy = 3

func (t trend) isAbove(slope float64) bool { return t.slope-sureBy*t.stdError > slope }
func (t trend) isBelow(slope float64) bool { return t.slope+sureBy*t.stdError < slope }
