package suspect

import (
	"math"
	"math/rand/v2"
	"testing"

	"povpipe/internal/data/frame"
)

// In a long tail the richest row can match the sum of some others by chance. These findings stop a run.
func TestLongTailsAreNoTotalsOrCodes(t *testing.T) {
	const columns, rows = 12_000, 300
	for _, unit := range []float64{0.01, 1, 100} {
		r := rand.New(rand.NewPCG(1, 2))
		totals, codes := 0, 0
		for range columns {
			values := make([]float64, rows)
			for row := range values {
				values[row] = unit * math.Round(10_000*math.Pow(1/r.Float64()-1, 1/1.3)/unit)
			}
			column := &frame.Column{Name: "y", Numbers: values}
			if TotalRows([]*frame.Column{column}).Rows != nil {
				totals++
			}
			for _, code := range MissingCodes(column) {
				if code.IsSure {
					codes++
				}
			}
		}
		if totals+codes > 0 {
			t.Errorf("in steps of %v, %d totals and %d codes are found in honest columns", unit, totals, codes)
		}
	}
}
