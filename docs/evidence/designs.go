package main

import (
	"cmp"
	"fmt"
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
	replications  = 1000
)

// The designs are shown in families, each with tables of its own. Any other design is in the family "main".
var families = map[string]string{
	"5_clusters":               "domains",
	"one_stratum":              "domains",
	"heavy_tail":               "tails",
	"heavy_tail_pareto":        "tails",
	"infinite_variance":        "tails",
	"infinite_variance_pareto": "tails",
	"tilted_large_clusters":    "tilted",
}

// designTables shows size and coverage, with a column for each design.
func designTables(results *schema.Tables) map[string]string {
	grids := map[string]*grid{}
	add := func(kind, row, design string, c cell) {
		name := kind + "_" + cmp.Or(families[design], "main")
		if grids[name] == nil {
			grids[name] = new(grid)
		}
		grids[name].add(row, design, c)
	}
	for _, r := range results.Simulations {
		add("size", testName(r), r.Analysis, sizeCell(r))
	}
	for _, r := range results.Coverage {
		switch isBand := strings.HasPrefix(r.Measure, "band("); {
		case r.Of == "b":
		case isBand:
			add("bands", estimateName(r), r.Analysis, coverageCell(r))
		case r.Of == "a":
			add("levels", measureName(r), r.Analysis, coverageCell(r))
		default:
			add("changes", measureName(r), r.Analysis, coverageCell(r))
		}
	}
	tables := map[string]string{}
	for name, g := range grids {
		tables[name] = g.table()
	}
	return tables
}

// classicTable sets each result of classic inference beside the robust one on the same samples.
func classicTable(classic, robust *schema.Tables) string {
	var g grid
	for i, results := range []*schema.Tables{classic, robust} {
		add := func(design, what string, c cell) {
			row := strings.ReplaceAll(design, "_", " ") + ": " + what
			if results == classic || slices.Contains(g.rows, row) {
				g.add(row, [2]string{"classic", "robust"}[i], c)
			}
		}
		for _, r := range results.Simulations {
			add(r.Analysis, "size of "+testName(r), sizeCell(r))
		}
		for _, r := range results.Coverage {
			if r.Of != "b" {
				add(r.Analysis, "coverage of "+estimateName(r), coverageCell(r))
			}
		}
	}
	return g.table()
}

func testName(r schema.SimulationRow) string {
	if r.H0 == "a=b" && r.H1 != "any" {
		return "`" + r.Name + "`, `a=b`"
	}
	return "`" + r.Name + "`"
}

func measureName(r schema.CoverageRow) string {
	if r.Line == "rare" {
		return "`" + r.Measure + "`, rare"
	}
	return "`" + r.Measure + "`"
}

func estimateName(r schema.CoverageRow) string {
	if r.Of == "b-a" {
		return measureName(r) + ", change"
	}
	return measureName(r)
}

func sizeCell(r schema.SimulationRow) cell {
	return cell{isSet: true, rate: r.Rate, fails: r.Rate > mostSize, cautioned: cautioned(r.Note)}
}

func coverageCell(r schema.CoverageRow) cell {
	return cell{
		isSet:     true,
		rate:      r.Rate,
		fails:     r.Rate < leastCoverage,
		cautioned: cautioned(r.Note),
		unbanded:  1 - r.Banded,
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
	isSet     bool
	rate      float64
	fails     bool
	cautioned float64
	unbanded  float64 // the share of a curve's points that had no band
}

func (c cell) String() string {
	if !c.isSet {
		return ""
	} else if math.IsNaN(c.rate) {
		return "none"
	}
	text := percent(c.rate)
	if c.fails {
		text = "**" + text + "**"
	}
	if c.cautioned >= 0.1 {
		text += " w" + strconv.Itoa(int(math.Round(100*c.cautioned)))
	}
	if c.unbanded >= 0.005 {
		text += fmt.Sprintf(" (%.0f)", 100*(1-c.unbanded))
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

func (g *grid) table() string {
	head := []string{""}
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
