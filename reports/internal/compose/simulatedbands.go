package compose

import (
	"strings"

	"povpipe/schema"
)

// A band's row of coverage has the measure band(NAME), where NAME is a key under the simulation's curves.
const bandPrefix = "band("

func isBand(row coverageRow) bool     { return strings.HasPrefix(row.Measure, bandPrefix) }
func isInterval(row coverageRow) bool { return !isBand(row) }

func (r *report) bandName(s schema.Simulation, row coverageRow) string {
	name := strings.TrimSuffix(strings.TrimPrefix(row.Measure, bandPrefix), ")")
	switch declared, _ := s.Curves.Get(name); declared.Curve.Value {
	case "":
	case "growth_incidence":
		name += ": growth incidence curve"
	default:
		name += ": " + inSentence(curveOf(declared.Curve.Value).name)
	}
	return r.withLine(name, row.Line)
}

func (r *report) bandsTable(key string, s schema.Simulation, rows []coverageRow) blocks {
	if len(rows) == 0 {
		return nil
	}
	t := r.newTable(
		fileName("bands", key),
		"Coverage of "+r.percentLevel()+" bands",
		"coverage.csv",
		labelColumn("Of"),
		numberColumn("Coverage"),
		numberColumn("Points with a band"),
		numberColumn("Excludes zero"),
	)
	for _, row := range rows {
		t.add(r.bandName(s, row)+", n = "+whole(row.N), func() []cell {
			cells := []cell{text(row.Of), rate(t, row.Rate, row.StdError, row.Note), text(blank), {}}
			if defined(row.Banded) {
				cells[2] = text(fixed(100*row.Banded, 0) + "%")
			}
			if row.Of == "b-a" {
				cells[0] = text("b − a")
				cells[3] = text(blank)
				if defined(row.ExcludesZero) {
					cells[3] = text(fixed(row.ExcludesZero, 3))
				}
			}
			return cells
		})
	}
	return t.finish(
		"Monte Carlo standard errors in brackets. A band covers if it holds the true curve at every point " +
			"where it is given, and excludes zero if it does so at any.",
	)
}
