package survey

import (
	"maps"
	"slices"

	"povpipe/internal/base/note"
)

// Domain is a group of people in one wave: one sample for each imputation.
type Domain []*Sample

// Design is that of the first imputation, which stands for the others in counts.
func (d Domain) Design() *Design { return d[0].Design }

// Len counts the rows of the first imputation.
func (d Domain) Len() int { return d[0].Len() }

// IsEmpty reports whether any imputation leaves the domain without rows.
func (d Domain) IsEmpty() bool {
	return slices.ContainsFunc(d, func(s *Sample) bool { return s.Len() == 0 })
}

// RowCounts gives the fewest and the most rows that the domain has in any imputation.
func (d Domain) RowCounts() (fewest, most int) {
	fewest = d.Len()
	for _, s := range d {
		fewest = min(fewest, s.Len())
		most = max(most, s.Len())
	}
	return fewest, most
}

// Emptied is a domain of the same wave without rows. Every estimate on it is undefined, and gives the reason.
func (d Domain) Emptied(reason note.List) Domain {
	empty := make(Domain, len(d))
	for m, s := range d {
		empty[m] = SortedSample(s.Design, s.ErrorMethod, nil, nil, nil)
		empty[m].Absence = reason
	}
	return empty
}

// Variable is a number, or else a category, for each of a design's rows.
type Variable struct {
	Numbers    []float64
	Categories []int32 // from 0 to Levels - 1, or -1 for none
	Levels     int
}

// With is the same rows with one more named variable, which is given for each imputation.
// The variable follows the rows into every part and replicate of the domain.
func (d Domain) With(name string, byImputation []Variable) Domain {
	extended := make(Domain, len(d))
	for m, s := range d {
		copied := *s
		copied.variables = map[string]Variable{}
		maps.Copy(copied.variables, s.variables)
		copied.variables[name] = byImputation[m]
		extended[m] = copied.withFreshMemos()
	}
	return extended
}

// Numbers gives a named variable in the sample's order.
func (s *Sample) Numbers(name string) []float64 { return gather(s.variables[name].Numbers, s.Row) }

// Categories gives a named categorical variable in the sample's order, and its number of levels.
func (s *Sample) Categories(name string) (categories []int32, levels int) {
	variable := s.variables[name]
	return gather(variable.Categories, s.Row), variable.Levels
}

// SplitBy gives one sample for each level of a named categorical variable.
func (s *Sample) SplitBy(name string) []*Sample {
	variable := s.variables[name]
	return s.Partition(variable.Categories, variable.Levels)
}

// WithoutParetoTail is the same rows, with intervals that rest on the sample alone.
func (d Domain) WithoutParetoTail() Domain {
	plain := make(Domain, len(d))
	for m, s := range d {
		copied := *s
		copied.Traits.HasParetoTail = false
		plain[m] = copied.withFreshMemos()
	}
	return plain
}
