package survey

// footprint numbers the units and strata that a sample touches, so that a small
// group's variances cost no more than its rows.
type footprint struct {
	unit    []int32 // by row of the sample
	units   []int32 // by unit of the footprint, its number in the design
	stratum []int32 // by unit of the footprint
	strata  []int32 // by stratum of the footprint, its number in the design
}

func (s *Sample) newFootprint() *footprint {
	f := &footprint{unit: make([]int32, s.Len())}
	units := newNumbering(s.Design.Units(), s.Len())
	strata := newNumbering(s.Design.Strata(), s.Len())
	for i, u := range s.Unit {
		f.unit[i] = units.of(u)
	}
	f.units = units.seen
	for _, u := range f.units {
		f.stratum = append(f.stratum, strata.of(s.Design.Stratum[u]))
	}
	f.strata = strata.seen
	return f
}

// numbering numbers some of a design's units, or strata, in the order in which they are first seen.
type numbering struct {
	seen   []int32
	dense  []int32         // by the design's number: the new one plus 1, or 0
	sparse map[int32]int32 // the same, where few of many will be seen
}

// isDense reports whether a vector over all of some items costs no more than a few passes over some rows.
func isDense(items, rows int) bool { return items <= 8*rows+256 }

func newNumbering(items, rows int) *numbering {
	if isDense(items, rows) {
		return &numbering{dense: make([]int32, items)}
	}
	return &numbering{sparse: map[int32]int32{}}
}

func (n *numbering) of(item int32) int32 {
	if n.dense != nil {
		if n.dense[item] == 0 {
			n.seen = append(n.seen, item)
			n.dense[item] = int32(len(n.seen))
		}
		return n.dense[item] - 1
	}
	if n.sparse[item] == 0 {
		n.seen = append(n.seen, item)
		n.sparse[item] = int32(len(n.seen))
	}
	return n.sparse[item] - 1
}

// footprintTotals sums a column's contributions in each unit of its sample's footprint.
func (c *column) footprintTotals() []float64 {
	f := c.sample.footprint()
	totals := make([]float64, len(f.stratum))
	for i, u := range f.unit[:c.rows] {
		totals[u] += c.contribution(i)
	}
	return totals
}
