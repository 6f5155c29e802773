package main

import (
	_ "embed"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"povpipe/schema"
)

//go:embed printed.csv
var printed string

// paperTables sets each printed rate beside ours.
func paperTables(ours []schema.SimulationRow) (map[string]string, error) {
	reader := csv.NewReader(strings.NewReader(printed))
	reader.Comment = '#'
	reader.FieldsPerRecord = -1
	records, err := reader.ReadAll()
	if err != nil {
		return nil, err
	}
	nulls := []string{"a>=b", "a<=b", "a=b"}
	alphas := []float64{0.1, 0.05, 0.01}
	head := []string{"simulation", "test", "n"}
	for _, null := range nulls {
		head = append(head, "`"+null+"` 10%", "5%", "1%")
	}
	sections := map[string]string{}
	for _, record := range records {
		section := record[0]
		cells := make([]string, len(head))
		copy(cells, record[1:4])
		for i, text := range record[4:] {
			theirs, err := strconv.ParseFloat(text, 64)
			at := slices.IndexFunc(ours, func(r schema.SimulationRow) bool {
				return r.Analysis == record[1] && r.Name == record[2] && strconv.Itoa(r.N) == record[3] && r.H0 == nulls[i/3] &&
					r.Alpha == alphas[i%3]
			})
			if err != nil || at < 0 {
				return nil, fmt.Errorf("no result matches rate %d of %v", i+1, record)
			}
			cells[3+i] = percent(ours[at].Rate) + " (" + percent(theirs) + ")"
			if differ(ours[at].Rate, theirs) {
				cells[3+i] = "**" + cells[3+i] + "**"
			}
		}
		if sections[section] == "" {
			sections[section] = tableHead(head...)
		}
		sections[section] += tableRow(cells...)
	}
	return sections, nil
}

// differ reports whether two rates of 1,000 replications each are over three standard errors apart.
func differ(a, b float64) bool {
	pooled := (a + b) / 2
	return math.Abs(a-b) > 3*math.Sqrt(2*pooled*(1-pooled)/1000)
}
