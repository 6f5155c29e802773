// Generate writes the quickstart's synthetic panel: go run ./examples/quickstart/generate
//
// Three waves of 2,400 households in 4 regions of 50 clusters. A quarter of the clusters are
// replaced in each wave. The poor gain most from 2022 to 2023; after that, little changes.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"
)

const clustersPerRegion, householdsPerCluster = 50, 12

var regions = []struct {
	name          string
	level, weight float64
}{{"Capital", 0.3, 420}, {"Coast", 0.05, 300}, {"Highlands", -0.3, 140}, {"Plains", -0.1, 220}}

var waves = []struct {
	year                   int
	growth, spread, prices float64
}{{2022, 0, 1, 0.93}, {2023, 0.06, 0.92, 0.97}, {2024, 0.07, 0.92, 1}}

type household struct {
	standing, weight float64
	size             int
}

type cluster struct {
	id, region int
	households []household
}

func newCluster(random *rand.Rand, id, region int) cluster {
	c := cluster{id: id, region: region}
	neighbourhood := regions[region].level + 0.18*random.NormFloat64()
	for range householdsPerCluster {
		c.households = append(c.households, household{
			standing: neighbourhood + 0.45*random.NormFloat64(),
			weight:   math.Round(regions[region].weight * (0.7 + 0.6*random.Float64())),
			size:     1 + random.IntN(3) + random.IntN(4),
		})
	}
	return c
}

var columns = arrow.NewSchema([]arrow.Field{
	{Name: "region", Type: arrow.BinaryTypes.String},
	{Name: "psu", Type: arrow.PrimitiveTypes.Int32},
	{Name: "hh_size", Type: arrow.PrimitiveTypes.Int32},
	{Name: "hh_weight", Type: arrow.PrimitiveTypes.Float64},
	{Name: "wages", Type: arrow.PrimitiveTypes.Float64},
	{Name: "transfers", Type: arrow.PrimitiveTypes.Float64},
}, nil)

func main() {
	folder := flag.String("out", "examples/quickstart/data", "where to write the waves")
	flag.Parse()
	random := rand.New(rand.NewPCG(2022, 2024))
	clusters := make([]cluster, len(regions)*clustersPerRegion)
	for number, wave := range waves {
		rows := array.NewRecordBuilder(memory.DefaultAllocator, columns)
		for place := range clusters {
			if number == 0 || place%4 == number {
				clusters[place] = newCluster(random, 1000*(number+1)+place, place/clustersPerRegion)
			}
			c := clusters[place]
			for _, h := range c.households {
				earnings := 14000 * math.Exp(wave.growth+wave.spread*(h.standing+0.25*random.NormFloat64()))
				benefit := max(0, 1200-0.1*earnings)
				nominal := wave.prices * math.Sqrt(float64(h.size))
				rows.Field(0).(*array.StringBuilder).Append(regions[c.region].name)
				rows.Field(1).(*array.Int32Builder).Append(int32(c.id))
				rows.Field(2).(*array.Int32Builder).Append(int32(h.size))
				rows.Field(3).(*array.Float64Builder).Append(h.weight)
				rows.Field(4).(*array.Float64Builder).Append(math.Round(earnings * nominal))
				rows.Field(5).(*array.Float64Builder).Append(math.Round(benefit * nominal))
			}
		}
		err := write(filepath.Join(*folder, fmt.Sprintf("households_%d.parquet", wave.year)), rows.NewRecord())
		if err != nil {
			log.Fatal(err)
		}
	}
}

func write(path string, rows arrow.Record) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	table := array.NewTableFromRecords(columns, []arrow.Record{rows})
	return pqarrow.WriteTable(
		table,
		file,
		rows.NumRows(),
		parquet.NewWriterProperties(parquet.WithCompression(compress.Codecs.Snappy)),
		pqarrow.DefaultWriterProps(),
	)
}
