package simulate

import (
	"context"
	"testing"

	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/random"
)

// BenchmarkReplication times one replication of each paper's design.
func BenchmarkReplication(b *testing.B) {
	for _, test := range []Test{
		newTest("ks", "lorenz", Line{}, measure.Grid{Points: 500}, 499),
		newTest("cvm", "tip", halfMedian, measure.Grid{Points: 200}, 999),
	} {
		b.Run(test.Curve.Name, func(b *testing.B) {
			study := Study{Population: Synthetic(income, income, simple(500)), Tests: []Test{test}, Alphas: []float64{0.05}}
			for r := 0; b.Loop(); r++ {
				must(study.Run(context.Background(), random.NewKey(1), Truths{}, r, r+1))
			}
		})
	}
}
