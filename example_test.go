package povpipe_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"povpipe"
)

func ExampleRun() {
	out, err := os.MkdirTemp("", "results")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(out)

	results, err := povpipe.Run(context.Background(), "examples/quickstart/spec.yaml", povpipe.Options{Out: out})
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range results.Indices {
		if row.Measure == "headcount" && row.By == "" {
			fmt.Printf("%s: %.1f%% (%.1f to %.1f)\n", row.Wave, 100*row.Estimate, 100*row.ConfLow, 100*row.ConfHigh)
		}
	}
	// Output:
	// 2022: 16.8% (14.6 to 18.5)
	// 2023: 12.5% (10.5 to 14.3)
	// 2024: 11.7% (9.8 to 14.4)
}
