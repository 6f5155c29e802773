package simulate

import (
	"math"

	"povpipe/internal/base/formula"
	"povpipe/internal/stats/measure"
)

// heapedOf moves a share of people, taken from all ranks alike, to one value.
func heapedOf(n *formula.Node) (Distribution, error) {
	const usage = "write heaped(distribution, value, share), as in heaped(lognormal(7, 0.6), 650, 0.08)"
	if len(n.Args) != 3 {
		return nil, n.Errorf(usage, "heaped takes 3 arguments, not %d", len(n.Args))
	}
	d, err := distributionOf(n.Args[0])
	if err != nil {
		return nil, err
	}
	value, ok := measure.Number(n.Args[1])
	if !ok || value <= 0 {
		return nil, n.Args[1].Errorf(usage, "the value of a heap must be a number above 0")
	}
	share, ok := measure.Number(n.Args[2])
	if !ok || share <= 0 || share >= 1 {
		return nil, n.Args[2].Errorf(usage, "the share of a heap must be a number above 0 and below 1")
	}
	heap := part{weight: share, scale: value, quantile: func(float64) float64 { return 1 }, hasSteps: true}
	return append(d.times(1-share, 1), heap), nil
}

// roundedOf takes welfare to the nearest multiple of a unit. It stays positive, so the least is one unit.
func roundedOf(n *formula.Node) (Distribution, error) {
	const usage = "write rounded(distribution, unit), as in rounded(lognormal(7, 0.6), 50)"
	if len(n.Args) != 2 {
		return nil, n.Errorf(usage, "rounded takes 2 arguments, not %d", len(n.Args))
	}
	d, err := distributionOf(n.Args[0])
	if err != nil {
		return nil, err
	}
	unit, ok := measure.Number(n.Args[1])
	if !ok || unit <= 0 {
		return nil, n.Args[1].Errorf(usage, "the unit of rounding must be a number above 0")
	}
	for i, exact := range d {
		units := func(z float64) float64 { return max(math.Round(exact.scale*exact.quantile(z)/unit), 1) }
		d[i] = part{weight: exact.weight, scale: unit, quantile: units, hasSteps: true}
	}
	return d, nil
}

// stepBetween is a score at which the part's welfare leaves the value that it has at from. It is the middle
// where there is no step, and where the steps lie so close that the part may as well be smooth.
func (p part) stepBetween(from, to float64) float64 {
	const halvings = 30
	first := p.quantile(from)
	last := p.quantile(to)
	middle := (from + to) / 2
	if y := p.quantile(middle); first == last || y != first && y != last {
		return middle
	}
	for range halvings {
		if p.quantile(middle) == first {
			from = middle
		} else {
			to = middle
		}
		middle = (from + to) / 2
	}
	return middle
}
