package survey

import "slices"

// Sum adds up estimates of one point each, and keeps none of their notes. Where they come from many
// groups of one wave their influences are merged, so that the variance of the sum needs no pairs of groups.
func Sum(parts []Estimate) Estimate {
	const mostColumns = 16
	sum := Constant(0)
	place := map[shape]int{}
	var designs []*Design
	for _, part := range parts {
		sum.Value[0] += part.Value[0]
		sum.path = sum.path.plus(part.path, []float64{1})
		for _, t := range part.terms {
			if _, ok := place[t.shape]; !ok {
				place[t.shape] = len(sum.terms)
				sum.terms = append(sum.terms, term{t.shape, []float64{0}})
			}
			sum.terms[place[t.shape]].load[0] += t.load[0]
			if d := t.shape.design(); d != nil && !slices.Contains(designs, d) {
				designs = append(designs, d)
			}
		}
	}
	if len(sum.terms) > mostColumns {
		for _, d := range designs {
			sum.terms = mergeColumns(sum.terms, d)
		}
	}
	return sum
}

// mergeColumns replaces the columns of one design by a single one, on the rows that any of them reaches.
func mergeColumns(terms []term, d *Design) []term {
	var others []term
	var rows []int32
	var contributions []float64
	place := map[int32]int{}
	for _, t := range terms {
		c, ok := t.shape.(*column)
		if !ok || c.design() != d {
			others = append(others, t)
			continue
		}
		for i, row := range c.sample.Row[:c.rows] {
			at, seen := place[row]
			if !seen {
				at = len(rows)
				place[row] = len(rows)
				rows = append(rows, row)
				contributions = append(contributions, 0)
			}
			contributions[at] += t.load[0] * c.contribution(i)
		}
	}
	if len(rows) == 0 {
		return others
	}
	s := SortedSample(d, ErrorMethod{}, make([]float64, len(rows)), filled(len(rows), 1), rows)
	return append(others, term{newColumn(s, s.Len(), func(i int) float64 {
		return s.Total * contributions[i]
	}), []float64{1}})
}
