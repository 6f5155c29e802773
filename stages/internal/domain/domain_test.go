package domain

import (
	"maps"
	"math"
	"slices"
	"testing"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/decompose"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/population"
	"povpipe/stages/internal/stagetest"
)

func column(name string) schema.Text { return schema.Text{Value: name, Pos: schema.Pos{Line: 1}} }

func planner(t *testing.T, spec, data string) *Planner {
	return &Planner{Planner: population.NewPlanner(stagetest.Sources(t, "version: 1\nwelfare: {y: {value: y}}\n"+spec, data), survey.ErrorMethod{})}
}

func lastWave(t *testing.T, c *Planner, line string, grouping Grouping) Domains {
	waves := c.WavesOf("y")
	ref := c.Domains(waves[len(waves)-1], line, grouping)
	return ref.From(stagetest.Inputs(t, c.Builder, ref.Partition.Stage(), ref.Lines.Stage()))
}

func TestAGroupingTakesAnyNumberOfKeys(t *testing.T) {
	c := planner(t, "sources: {s: {path: data.csv}}\nlines: {own: {value: mean, within: group}}",
		"y,region,sex,age\n1,n,f,old\n3,n,f,old\n5,n,f,young\n7,n,m,old\n9,s,f,old\n11,,f,old\n")
	d := lastWave(t, c, "own", Grouping{Where: column("y > 1")}.With(By, column("region")).With(Across, column("sex")).With("third", column("age")))
	// The line is the mean of the cell before the analysis's where.
	if g := d.Group(Cell{By: "n", Across: "f", "third": "old"}); !slices.Equal(g.Domain[0].Y, []float64{3}) || g.Line.Value() != 2 {
		t.Error(g.Domain[0].Y, g.Line.Value())
	}
	if d.Rows(Cell{By: "s", Across: "m", "third": "old"}) != 0 || len(d.Levels("third")) != 2 || len(d.Warnings()) != 1 {
		t.Error(d.Levels("third"), d.Warnings())
	}
}

const threeRegions = "y,region\n1,a\n2,b\n3,b\n4,b\n5,c\n6,c\n7,c\n8,c\n"

func TestASmallGroupComesWithoutItsRows(t *testing.T) {
	d := lastWave(t, planner(t, "sources: {s: {path: data.csv}}\nsuppress: {min_rows: 3}", threeRegions), "", Grouping{}.With(By, column("region")))
	if small := d.Group(Cell{By: "a"}).Domain; small.Len() != 0 || !small[0].Absence.Has(note.Suppressed) || d.Rows(Cell{By: "a"}) != 1 {
		t.Error(small[0])
	}
	if rows := d.Group(Cell{By: "b"}).Domain.Len(); rows != 3 {
		t.Error(rows)
	}
}

func TestADecompositionWithholdsEnoughSubgroups(t *testing.T) {
	c := planner(t, "sources: {s: {path: data.csv}}\nsuppress: {min_rows: 3}", threeRegions)
	ref := c.Subgroups(c.WavesOf("y")[0], column("region"))
	subgroups, err := SubgroupsFrom(stagetest.Inputs(t, c.Builder, ref.Members.Stage()), 1, schema.Pos{}, ref)
	if err != nil {
		t.Fatal(err)
	}
	mean, _ := measure.Parse("mean")
	terms, _ := subgroups.Divide(lastWave(t, c, "", Grouping{}).Group(nil)).Decompose(func(sides []decompose.Divided) ([]decompose.Term, error) {
		return decompose.Contributions(t.Context(), mean, sides[0])
	})
	shown := map[int]float64{}
	for _, term := range terms {
		if _, seen := shown[term.Item]; !seen && !math.IsNaN(term.Value.Value[0]) {
			shown[term.Item] = term.Value.Value[0]
		}
	}
	if want := map[int]float64{decompose.Whole: 4.5, 2: 3.25}; !maps.Equal(shown, want) {
		t.Error(shown)
	}
}

func TestALineIsWithheldWithTheGroupThatGaveIt(t *testing.T) {
	c := planner(t, "sources: {s: {path: data.csv, wave: year}}\nsuppress: {min_rows: 2}\nlines: {z: {value: median, within: group, wave: 1}}",
		"year,y,region\n1,555,a\n1,2,b\n1,4,b\n2,1,a\n2,3,a\n2,5,b\n2,7,b\n")
	d := lastWave(t, c, "z", Grouping{}.With(By, column("region")))
	if g := d.Group(Cell{By: "a"}); !math.IsNaN(g.Line.Value()) || !g.Domain[0].Absence.Has(note.LineSuppressed) {
		t.Error(g.Line.Value(), g.Domain[0].Absence)
	}
	if g := d.Group(Cell{By: "b"}); g.Line.Value() != 2 || g.Domain.Len() != 2 {
		t.Error(g.Line.Value())
	}
}

func TestAGroupIsWithheldIfAnyImputationHasTooFewRows(t *testing.T) {
	c := planner(t, "sources: {s: {path: data.csv, imputation: copy}}\nsuppress: {min_rows: 2}",
		"copy,y,tenure\n1,1,rents\n1,2,rents\n1,3,owns\n1,4,owns\n2,1,rents\n2,2,owns\n2,3,owns\n2,4,owns\n")
	d := lastWave(t, c, "", Grouping{}.With(By, column("tenure")))
	if !d.Group(Cell{By: "rents"}).Domain.IsEmpty() || d.Group(Cell{By: "owns"}).Domain.IsEmpty() {
		t.Error("the wrong groups are withheld")
	}
}
