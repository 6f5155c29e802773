package suspect

import "math"

// MayRepeat is a quick test of whether rows could be repeated, from a few of their numbers. It says when the other
// columns are worth reading. Rows are sampled by their first number, so that a row and its copy stay together.
// In a very long file, where some rows always agree by chance, it looks for a run of rows that comes again.
func MayRepeat(first []float64, others ...[]float64) bool {
	const rowsKept, longFile, longRun = 16384, 250_000, 8
	run := 1
	if len(first) > longFile {
		run = longRun
	}
	threshold := math.MaxUint64 / uint64(len(first)/rowsKept+1)
	columns := append([][]float64{first}, others...)
	var prints []uint64
	for row, x := range first[:len(first)-run+1] {
		// A round amount has all its bits at the top, where a product alone would not scatter them.
		if bits := math.Float64bits(x); (bits^bits>>32)*scatter > threshold {
			continue
		}
		if run > 1 && changesIn(first[row:row+run]) < run/2 {
			continue
		}
		var print uint64
		for _, values := range columns {
			for _, y := range values[row : row+run] {
				print = mix(print + math.Float64bits(y) + scatter)
			}
		}
		prints = append(prints, print)
	}
	return countRepeats(prints) > 0
}

func changesIn(values []float64) (changes int) {
	for i := 1; i < len(values); i++ {
		if values[i] != values[i-1] {
			changes++
		}
	}
	return changes
}
