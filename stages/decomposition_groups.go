package stages

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"povpipe/engine"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/decompose"
	"povpipe/internal/stats/measure"
	"povpipe/schema"
)

// missingGroup holds the rows without a value, so that a decomposition's total is still everyone's.
const missingGroup = "(missing)"

// subgroups adds the stage that finds each row's group in a decomposition. It is nil without a column.
func (c *compiler) subgroups(d distribution, column schema.Text) *engine.Stage {
	if !column.IsSet() {
		return nil
	}
	c.needColumn(d.wavePlan, column)
	return engine.Add(c.Graph, stageName("subgroups", d.source, d.label, tagged("of", column.Value)), findSubgroups{column}, d.stage)
}

type findSubgroups struct{ Column schema.Text }

func (f findSubgroups) Run(ctx context.Context, inputs []any) (*members, error) {
	m, err := findMembers{split{By: f.Column}}.Run(ctx, inputs)
	if err != nil {
		return nil, err
	}
	w := inputs[0].(*wave)
	column, err := w.Column(f.Column.Value)
	if err != nil {
		return nil, problemAt(f.Column.Pos, err)
	}
	m.warnings = nil
	m.warn(w, counted(w.count(func(row int) bool { return column.IsMissing(row) && w.inPopulation(row) }),
		"it is missing on %s, which decompositions show as the group "+missingGroup), "column "+f.Column.Value)
	return m, nil
}

// division numbers the groups of one side, or of two, alike. The last is missingGroup.
type division struct {
	levels   []level
	groupOf  [][][]int32 // by side, imputation and row
	minRows  int
	warnings []schema.WarningRow
}

// newDivision reads the outputs of compiler.subgroups, for a stage that makes some number of decompositions.
func newDivision(inputs []any, decompositions, minRows int, at schema.Pos) (*division, error) {
	d := &division{minRows: minRows}
	for _, input := range inputs {
		d.levels, d.warnings = mergedLevels(d.levels, input.(*members).by), append(d.warnings, input.(*members).warnings...)
	}
	if decompositions*len(d.levels) > maxGroups {
		return nil, at.Errorf("%d groups in each of %d decompositions pass the limit of %d", len(d.levels), decompositions, maxGroups).WithHint("use coarser columns")
	}
	number := map[string]int32{}
	for g, l := range d.levels {
		number[l.Key] = int32(g)
	}
	for _, input := range inputs {
		m := input.(*members)
		renumbered := []int32{int32(len(d.levels))}
		for _, l := range m.by {
			renumbered = append(renumbered, number[l.Key])
		}
		layers := make([][]int32, len(m.cellOf))
		for imputation, cells := range m.cellOf {
			layers[imputation] = make([]int32, len(cells))
			for row, code := range cells {
				layers[imputation][row] = renumbered[code+1]
			}
		}
		d.groupOf = append(d.groupOf, layers)
	}
	d.levels = append(d.levels, level{Label: missingGroup})
	return d, nil
}

func (d *division) divide(side int, people measure.Group) decompose.Divided {
	return decompose.Divided{Group: people, GroupOf: d.groupOf[side], Groups: len(d.levels)}
}

func (d *division) items(sides ...decompose.Divided) []item {
	items := make([]item, len(d.levels))
	for g, l := range d.levels {
		items[g].label = l.Label
	}
	for _, side := range sides {
		for g, sample := range side.Domain[0].Partition(side.GroupOf[0], side.Groups) {
			items[g].oneUnit = items[g].oneUnit || sample.UnitsUpTo(sample.Len(), 2) == 1
		}
	}
	d.suppress(items, sides)
	return items
}

// suppress withholds the small groups. The total less the published parts gives away
// their sum, so the next smallest join them until that sum too rests on enough rows.
func (d *division) suppress(items []item, sides []decompose.Divided) {
	fewest, most := make([][]int, len(sides)), make([][]int, len(sides))
	for s, side := range sides {
		fewest[s], most[s] = side.Rows()
		for g := range items {
			if most[s][g] > 0 && fewest[s][g] < d.minRows {
				items[g].withheld = "suppressed: the group has fewer than " + words.Count(d.minRows, "row")
			}
		}
	}
	for s := range sides {
		var published []int
		hidden, hidesAny := 0, false
		for g, it := range items {
			if it.withheld != "" {
				hidden, hidesAny = hidden+fewest[s][g], hidesAny || most[s][g] > 0
			} else if most[s][g] > 0 {
				published = append(published, g)
			}
		}
		// Any group that is still published has enough rows by itself.
		if hidesAny && hidden < d.minRows && len(published) > 0 {
			smallest := slices.MinFunc(published, func(g, h int) int { return cmp.Compare(fewest[s][g], fewest[s][h]) })
			items[smallest].withheld = "suppressed: with this group and the total, a smaller group could be worked out"
		}
	}
}

// noteAbsences says which groups only one side of a pair has.
func noteAbsences(items []item, pair schema.Pair, a, b decompose.Divided) string {
	const mostNamed = 5
	if a.Domain.IsEmpty() || b.Domain.IsEmpty() {
		return ""
	}
	_, inA := a.Rows()
	_, inB := b.Rows()
	var notes []string
	for _, side := range []struct {
		label      string
		own, other []int
	}{{pair.A, inA, inB}, {pair.B, inB, inA}} {
		var absent []string
		for g, it := range items {
			if side.own[g] == 0 && side.other[g] > 0 {
				absent = append(absent, strconv.Quote(it.label))
			}
		}
		if count := len(absent); count > 0 {
			if count > mostNamed {
				absent = append(absent[:mostNamed], "...")
			}
			notes = append(notes, fmt.Sprintf("%s absent from %s (%s), and an absent group's whole contribution counts as population_shift, so check that the codes match",
				words.Count(count, "group is|groups are"), spoken(pair.Across, side.label), strings.Join(absent, ", ")))
		}
	}
	return words.Notes(notes...)
}
