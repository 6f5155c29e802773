package csv

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/source/decode"
	"povpipe/internal/data/source/grid"
	"povpipe/internal/data/source/sourcetest"
)

func FuzzCSV(f *testing.F) {
	for _, seed := range []string{cleanCSV, "sep=;\r\nT\r\n\r\na;b;\r\n1.234,5;\"x\"\"\r\n\";\r\n# c\rTotal;2;", "\xff\xfea\x00\t\x00b\x00\n\x001\x00\t\x002\x00", sourcetest.GzippedText("y\n1 234\n\xe9\n")} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		table, err := readCSVInBlocks(content, decode.Options{}, len(content)+1, 1)
		if err != nil {
			return
		}
		sourcetest.CheckShape(t, table)
		if whole, cut := sourcetest.Spelled(table, nil), sourcetest.Spelled(readCSVInBlocks(content, decode.Options{}, 3, 2)); whole != cut {
			t.Errorf("in one block: %s\nin many: %s", whole, cut)
		}
	})
}

// FuzzCSVAgainstStandardLibrary reads rows that encoding/csv accepts, and compares them cell by cell.
func FuzzCSVAgainstStandardLibrary(f *testing.F) {
	f.Add("1,2.5,x\n-0.125,\"1e-3\",\"a\"\"\nb,\"\r\n,NA,007\n12345678901234.567,3.,\n", uint8(5))
	f.Fuzz(func(t *testing.T, rows string, blockSize uint8) {
		content := "a,b,c\n" + strings.Repeat("1,1,1\n", 15) + rows
		records, err := csv.NewReader(strings.NewReader(content)).ReadAll()
		// A lone CR ends a line only here, and remarks and totals are not data.
		if plain := strings.ReplaceAll(rows, "\r\n", ""); err != nil || strings.ContainsAny(plain, "\r\x00#*:") || strings.ContainsFunc(rows, func(r rune) bool { return r > 0x7f }) {
			return
		}
		table, err := readCSVInBlocks(content, decode.Options{Delimiter: ",", Decimal: ".", Thousands: "none"}, 1+int(blockSize), 2)
		if err != nil {
			if !strings.Contains(err.Error(), "totals") {
				t.Fatal(err)
			}
			return
		}
		row := 0
		for _, record := range records[1:] {
			if strings.TrimFunc(strings.Join(record, ""), grid.IsStraySpace) == "" {
				continue
			} else if strings.Contains(strings.Join(record, ""), `="`) {
				return
			}
			for i, cell := range record {
				compareCell(t, table.Columns[i], row, strings.TrimFunc(cell, grid.IsStraySpace))
			}
			row++
		}
		if row != table.Rows {
			t.Errorf("%d rows, want %d", table.Rows, row)
		}
	})
}

func compareCell(t *testing.T, c *frame.Column, row int, cell string) {
	number, isNumber := frame.ParseNumber(cell)
	switch {
	case c.IsMissing(row):
		if grid.IsMissing([]byte(cell)) {
			return
		}
	case c.IsText():
		if strings.ReplaceAll(c.Levels[c.Codes[row]], "\r\n", "\n") == cell {
			return
		}
	case isNumber && math.Float64bits(number) == math.Float64bits(c.Numbers[row]):
		return
	}
	t.Errorf("row %d of %s is %s, want %q", row, c.Name, frame.KeyAt([]*frame.Column{c}, row), cell)
}

func TestCSVNumbersAreRoundedAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var cells []string
	var content strings.Builder
	for range 50_000 {
		cell := strconv.FormatFloat(random.NormFloat64()*math.Pow10(random.IntN(20)-6), "ffe"[random.IntN(3)], 1+random.IntN(20), 64)
		cells = append(cells, cell)
		fmt.Fprintf(&content, "%s;%s\n", cell, strings.Replace(cell, ".", ",", 1))
	}
	f, err := readCSVInBlocks("point;comma\n"+content.String(), decode.Options{}, csvBlockSize, 2)
	if err != nil || f.Rows != len(cells) || f.Columns[0].IsText() || f.Columns[1].IsText() {
		t.Fatalf("%.200s", sourcetest.Spelled(f, err))
	}
	for row, cell := range cells {
		compareCell(t, f.Columns[0], row, cell)
		compareCell(t, f.Columns[1], row, cell)
	}
}
