package xlsx

import (
	"testing"

	"povpipe/internal/data/source/decode"
)

func TestCodesTypedAsTextKeepTheirFinalZeros(t *testing.T) {
	rows := [][]any{{"psu", "y"}, {1.1, 1}, {"1.10", 2}, {"1.1", 3}, {"1.20", 4}}
	f, err := readXLSX(writtenWorkbook(t, nil, sheetCells{"data", rows}), decode.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if psu := f.Columns[0]; psu.Numbers[1] != 1.1 || psu.AsCodes().Factor().Count != 3 {
		t.Error(psu.Numbers, psu.AsCodes().Levels)
	}
}
