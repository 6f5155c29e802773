package guards

import (
	"context"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/domain"
	"povpipe/stages/internal/population"
)

// checkLines sets each line against its whole population. A group may well be all poor, so none is looked at.
func (g *Guards) checkLines(uses []domain.LineUse) {
	for _, use := range uses {
		// Lines of groups need not exist for the population.
		if line, _ := g.Spec.Lines.Get(use.Line); line.Within.Value == "group" && !g.isFixed(use) {
			continue
		}
		work := checkLine{
			Domains: g.Domains(use.Distribution, use.Line, domain.Grouping{}),
			About:   dag.InWave("line "+use.Line+", welfare "+use.Welfare, use.Label),
			MinRows: g.Spec.Suppress.MinRows.Value,
		}
		g.add(dag.Name("guard", "line", use.Line, use.Welfare, use.Label), work)
	}
}

// isFixed reports whether a line is drawn from nobody's welfare.
func (g *Guards) isFixed(use domain.LineUse) bool {
	line, _ := g.Spec.Lines.Get(use.Line)
	text, _ := line.Value.In(use.Label)
	_, isConstant := measure.ConstantValue(text.Value)
	return isConstant || line.Column.IsSet()
}

type checkLine struct {
	Domains domain.Ref
	About   string
	MinRows int
}

func (c checkLine) Run(_ context.Context, in dag.Inputs) (*schema.Tables, error) {
	everyone := c.Domains.From(in).Group(domain.Cell{})
	from := everyone.Line.From
	if everyone.Domain.IsEmpty() || from != nil && from.Len() < c.MinRows {
		return &schema.Tables{}, nil
	}
	return warning(c.About, judgeLine(everyone.Domain[0], everyone.Line.Value())), nil
}

// judgeLine lets a small sample lie on one side of a line by chance, unless the line is far from its median.
func judgeLine(s *survey.Sample, line float64) note.List {
	const (
		manyRows           = 200
		nearlyAll          = 0.99
		far                = 5
		farAbove, farBelow = 8, 200 // beyond any international line in any country
	)
	positive := scaleOf(s)
	if positive.Rows == 0 || !(line > 0) {
		return nil
	}
	medians := line / positive.median()
	poor := s.Cut(line, false)
	isLarge := positive.Rows >= manyRows
	isNobodyPoor := poor == s.Len()-positive.Rows
	switch {
	case medians > farAbove, s.Share(poor) >= nearlyAll && (isLarge || medians > far):
		return note.EveryonePoor.With()
	case medians < 1.0/farBelow, isNobodyPoor && (isLarge || medians < 1.0/far):
		return note.NobodyPoor.With()
	}
	return nil
}

// checkWhoseLines looks at each relative line of a welfare variable that may count only some of the people
// whom another counts in the same file. One wave is enough to show it.
func (g *Guards) checkWhoseLines(uses []domain.LineUse) {
	checked := map[[2]string]bool{}
	for _, use := range uses {
		pair := [2]string{use.Welfare, use.Line}
		if checked[pair] || g.isFixed(use) {
			continue
		}
		checked[pair] = true
		work := checkWhoseLine{Line: use.Line, Welfare: use.Welfare, Neighbours: g.neighboursOf(use.Distribution)}
		if len(work.Neighbours) > 0 {
			work.Own = g.Population(use.Distribution, schema.Text{})
			g.add(dag.Name("guard", "people", use.Line, use.Welfare), work)
		}
	}
}

// neighbour is another welfare variable of the same file.
type neighbour struct {
	Welfare    string
	Population dag.Ref[population.Population]
	Narrowing  string // the key of the spec by which the first variable may count fewer people
}

func (g *Guards) neighboursOf(d population.Distribution) (all []neighbour) {
	own, _ := g.Spec.Welfare.Get(d.Welfare)
	for _, entry := range g.Spec.Welfare {
		waves := g.WavesOf(entry.Key.Value)
		at := slices.IndexFunc(waves, func(other population.Distribution) bool {
			return other.Label == d.Label && other.File() == d.File()
		})
		if at < 0 {
			continue
		}
		narrowing := ""
		switch where := g.whereOf(d); {
		case where.IsSet() && !g.whereOf(waves[at]).IsSet():
			narrowing = "where: " + where.Value
		case own.Persons.IsSet() && own.Persons.Value != entry.Value.Persons.Value:
			narrowing = "persons: " + own.Persons.Value
		default:
			continue
		}
		all = append(all, neighbour{entry.Key.Value, g.Population(waves[at], schema.Text{}), narrowing})
	}
	return all
}

func (g *Guards) whereOf(d population.Distribution) schema.Text {
	source, _ := g.Spec.Sources.Get(d.Source)
	return source.InWave(d.Label).Where
}

type checkWhoseLine struct {
	Own           dag.Ref[population.Population]
	Neighbours    []neighbour
	Line, Welfare string
}

func (c checkWhoseLine) Run(_ context.Context, in dag.Inputs) (*schema.Tables, error) {
	const nearlyAll = 0.95
	rows := float64(c.Own.From(in).Len())
	for _, other := range c.Neighbours {
		if rows < nearlyAll*float64(other.Population.From(in).Len()) {
			about := "line " + c.Line + ", welfare " + c.Welfare
			return warning(about, note.LineFromOtherPeople.With(c.Welfare, other.Narrowing, other.Welfare)), nil
		}
	}
	return &schema.Tables{}, nil
}
