package survey

// Traits is what is known of welfare beyond its values. It passes from a sample to its parts and replicates.
type Traits struct {
	IsSinglePrecision bool // it comes from a column of 32-bit floats, so ties are judged at that precision
	HasParetoTail     bool // robust intervals allow for rich rows that the sample missed
}
