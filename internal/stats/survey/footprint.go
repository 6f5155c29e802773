package survey

// footprint numbers the units and strata that a sample touches, so that a small
// group's variances cost no more than its rows.
type footprint struct {
	unit    []int32 // by row of the sample
	stratum []int32 // by unit of the footprint
	strata  []int32 // by stratum of the footprint, its number in the design
}

func (s *Sample) newFootprint() *footprint {
	f := &footprint{unit: make([]int32, s.Len())}
	units := map[int32]int32{}
	strata := map[int32]int32{}
	for i, u := range s.Unit {
		own, seen := units[u]
		if !seen {
			h := s.Design.Stratum[u]
			if _, seen := strata[h]; !seen {
				strata[h] = int32(len(f.strata))
				f.strata = append(f.strata, h)
			}
			own = int32(len(f.stratum))
			f.stratum = append(f.stratum, strata[h])
			if s.Design.Clustered {
				units[u] = own
			}
		}
		f.unit[i] = own
	}
	return f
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
