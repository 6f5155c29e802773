package csv

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/sourcetest"
)

func BenchmarkCSV(b *testing.B) {
	const rows = 200_000
	for _, kind := range []struct {
		name, row string
		columns   []int
	}{
		{"numbers", "%.2f,%.3f,%d,%d,%d,%d\n", []int{0, 1, 2, 3, 4, 5}},
		{"half_the_columns", "%.2f,%.3f,%d,%d,%d,%d\n", []int{0, 1, 2}},
		{"full_precision", "%v,%v,%d,%d,%d,%d\n", []int{0, 1, 2, 3, 4, 5}},
		{"quoted_text", "%.2f,%.3f,%d,\"c%d\",\"s%d\",\"r%d\"\r\n", []int{0, 1, 2, 3, 4, 5}},
	} {
		random, text := rand.New(rand.NewPCG(1, 2)), []byte("income,weight,persons,cluster,stratum,region\n")
		for row := range rows {
			text = fmt.Appendf(text, kind.row, 20000*random.ExpFloat64(), 50+350*random.Float64(), 1+random.IntN(6), row/20, row/1000, row/1000%20)
		}
		content := string(text)
		b.Run(kind.name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				table, err := Open(sourcetest.TextInput(content), decode.Options{})
				if err != nil {
					b.Fatal(err)
				}
				if f, err := table.Read(b.Context(), kind.columns); err != nil || f.Rows != rows {
					b.Fatal(err)
				}
			}
		})
	}
}
