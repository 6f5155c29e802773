package main

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"povpipe/schema"
)

const (
	mostSize      = 0.07
	leastCoverage = 0.92
	replications  = 2000
)

// designTables shows size and coverage, with a column for each design.
func designTables(results *schema.Tables) map[string]string {
	var size, tilted, levels, changes grid
	for _, r := range results.Simulations {
		name := "`" + r.Name + "`"
		if r.H0 == "a=b" && r.H1 != "any" {
			name += ", `a=b`"
		}
		if design, isTilted := strings.CutPrefix(r.Analysis, "tilted_"); isTilted {
			tilted.add(name, design, cell{r.Rate, r.Rate > mostSize, cautioned(r.Note)})
		} else {
			size.add(name, r.Analysis, cell{r.Rate, r.Rate > mostSize, cautioned(r.Note)})
		}
	}
	for _, r := range results.Coverage {
		if table := map[string]*grid{"a": &levels, "b-a": &changes}[r.Of]; table != nil {
			table.add("`"+r.Measure+"`", r.Analysis, cell{r.Rate, r.Rate < leastCoverage, cautioned(r.Note)})
		}
	}
	return map[string]string{
		"size":                size.table("test"),
		"tilted":              tilted.table("test"),
		"coverage":            levels.table("measure"),
		"coverage_of_changes": changes.table("measure"),
	}
}

var cautions = regexp.MustCompile(`(\d+) replications? came with a caution`)

// cautioned is the share of replications in which a real run would have warned.
func cautioned(note string) float64 {
	match := cautions.FindStringSubmatch(note)
	if match == nil {
		return 0
	}
	count, _ := strconv.Atoi(match[1])
	return float64(count) / replications
}

type cell struct {
	rate      float64
	fails     bool
	cautioned float64
}

func (c cell) String() string {
	if math.IsNaN(c.rate) {
		return "none"
	}
	text := percent(c.rate)
	if c.fails {
		text = "**" + text + "**"
	}
	if c.cautioned >= 0.1 {
		text += " w" + strconv.Itoa(int(math.Round(100*c.cautioned)))
	}
	return text
}

// grid keeps the highest rate that each of its places is given.
type grid struct {
	rows, columns []string
	cells         map[[2]string]cell
}

func (g *grid) add(row, column string, c cell) {
	if g.cells == nil {
		g.cells = map[[2]string]cell{}
	}
	if !slices.Contains(g.rows, row) {
		g.rows = append(g.rows, row)
	}
	if !slices.Contains(g.columns, column) {
		g.columns = append(g.columns, column)
	}
	if earlier, known := g.cells[[2]string{row, column}]; !known || c.rate > earlier.rate {
		g.cells[[2]string{row, column}] = c
	}
}

func (g *grid) table(corner string) string {
	head := []string{corner}
	for _, column := range g.columns {
		head = append(head, strings.ReplaceAll(column, "_", " "))
	}
	text := tableHead(head...)
	for _, row := range g.rows {
		cells := []string{row}
		for _, column := range g.columns {
			cells = append(cells, g.cells[[2]string{row, column}].String())
		}
		text += tableRow(cells...)
	}
	return text
}
