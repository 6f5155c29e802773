package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/schema"
)

var columns = [...]string{"income", "weight", "persons", "cluster", "stratum", "region", "district"}

// batches gives lognormal incomes in clusters of 20 rows and strata of 50
// clusters, with 20 regions and 2,000 districts.
func batches(wave, rows int) func(yield func([len(columns)][]float64) bool) {
	return func(yield func([len(columns)][]float64) bool) {
		const batchRows = 1_000_000
		random := rand.New(rand.NewPCG(5, uint64(wave)))
		var neighbourhood float64
		for first := 0; first < rows; first += batchRows {
			var batch [len(columns)][]float64
			for row := first; row < min(first+batchRows, rows); row++ {
				if row%20 == 0 {
					neighbourhood = 0.1 * random.NormFloat64()
				}
				income := math.Exp(9.8 + neighbourhood + 0.6*random.NormFloat64())
				cluster := row / 20
				for i, value := range [...]float64{math.Round(100*income) / 100, float64(50_000+random.IntN(350_000)) / 1000, float64(1 + random.IntN(6)),
					float64(cluster), float64(cluster / 50), float64(cluster / 50 % 20), float64(cluster % 2000)} {
					batch[i] = append(batch[i], value)
				}
			}
			if !yield(batch) {
				return
			}
		}
	}
}

func writeWaves(dir, format string, rows int) error {
	write := map[string]func(io.Writer, int, int) error{"csv": writeCSV, "parquet": writeParquet}[format]
	if write == nil {
		return fmt.Errorf("unknown format %q", format)
	}
	for wave := 1; wave <= 2; wave++ {
		out, err := os.Create(filepath.Join(dir, fmt.Sprintf("wave_%d.%s", wave, format)))
		if err != nil {
			return err
		}
		buffered := bufio.NewWriter(out)
		if err := errors.Join(write(buffered, wave, rows), buffered.Flush(), out.Close()); err != nil {
			return err
		}
	}
	return nil
}

func writeCSV(out io.Writer, wave, rows int) error {
	text := []byte(strings.Join(columns[:], ",") + "\n")
	for batch := range batches(wave, rows) {
		for row := range batch[0] {
			for _, column := range batch {
				text = append(strconv.AppendFloat(text, column[row], 'f', -1, 64), ',')
			}
			text[len(text)-1] = '\n'
		}
		if _, err := out.Write(text); err != nil {
			return err
		}
		text = text[:0]
	}
	return nil
}

func writeParquet(out io.Writer, wave, rows int) error {
	var fields schema.FieldList
	for _, name := range columns {
		fields = append(fields, schema.NewFloat64Node(name, parquet.Repetitions.Required, -1))
	}
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1))
	writer := file.NewParquetWriter(
		out,
		root,
		file.WithWriterProps(
			parquet.NewWriterProperties(
				parquet.WithCompression(compress.Codecs.Snappy),
				parquet.WithDictionaryDefault(false),
			),
		),
	)
	for batch := range batches(wave, rows) {
		group := writer.AppendRowGroup()
		for _, values := range batch {
			column, err := group.NextColumn()
			if err == nil {
				_, err = column.(*file.Float64ColumnChunkWriter).WriteBatch(values, nil, nil)
			}
			if err != nil {
				return err
			}
		}
	}
	return writer.Close()
}
