package guards

import (
	"context"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/measure"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/domain"
	"povpipe/stages/internal/population"
)

// scale is the size of positive welfare in one wave.
type scale struct {
	Wave      string
	Rows      int
	Quartiles [3]float64
}

func (s *scale) median() float64 { return s.Quartiles[1] }

func scaleOf(s *survey.Sample) *scale {
	others := s.Cut(0, false)
	found := &scale{Rows: s.Len() - others}
	if found.Rows == 0 {
		return found
	}
	below := s.Share(others)
	for i := range found.Quartiles {
		found.Quartiles[i] = s.QuantileAt(below + (1-below)*float64(i+1)/4)
	}
	return found
}

type measureScale struct {
	Population dag.Ref[population.Population]
	Wave       string
	MinRows    int
}

// Run gives no rows for a wave that is too small to judge by, or to publish.
func (m measureScale) Run(_ context.Context, in dag.Inputs) (*scale, error) {
	const fewestRows = 3
	people := m.Population.From(in).Domain
	found := scaleOf(people[0])
	if rows, _ := people.RowCounts(); rows < m.MinRows || found.Rows < max(fewestRows, m.MinRows) {
		found = &scale{}
	}
	found.Wave = m.Wave
	return found, nil
}

// yardstick is a line that is not drawn from the wave's own welfare.
type yardstick struct {
	Line    string
	Value   float64        // 1 for a line that is anchored in some wave
	InLines dag.Ref[scale] // for a column of lines, welfare in units of each row's line
}

func (y yardstick) linesIn(welfare *scale, in dag.Inputs) float64 {
	if inLines := y.InLines.From(in); inLines != nil {
		return inLines.median()
	}
	return welfare.median() / y.Value
}

type scaledWave struct {
	Scale      dag.Ref[scale]
	Yardsticks []yardstick
}

// compareScales adds the scale of each wave of a welfare variable, and the stage that joins them.
func (g *Guards) compareScales(welfare string, uses []domain.LineUse) {
	waves := g.WavesOf(welfare)
	if len(waves) < 2 {
		return
	}
	yardsticks := map[string][]yardstick{}
	for _, use := range uses {
		if use.Welfare == welfare {
			yardsticks[use.Label] = append(yardsticks[use.Label], g.yardstickOf(use)...)
		}
	}
	spec, _ := g.Spec.Welfare.Get(welfare)
	join := joinScales{Welfare: welfare, IsDeflated: spec.Deflator.Waves != nil}
	for _, d := range waves {
		join.Waves = append(join.Waves, scaledWave{g.scale(d, schema.Text{}), yardsticks[d.Label]})
	}
	g.add(dag.Name("guard", "scales", welfare), join)
}

func (g *Guards) scale(d population.Distribution, lineColumn schema.Text) dag.Ref[scale] {
	name := dag.Name("scale", d.Welfare, d.Label, dag.Tagged("over", lineColumn.Value))
	return dag.AddKept(g.Builder, name, measureScale{g.Population(d, lineColumn), d.Label, g.Spec.Suppress.MinRows.Value})
}

// yardstickOf gives none for a relative line, which moves with welfare whatever its units.
func (g *Guards) yardstickOf(use domain.LineUse) []yardstick {
	line, _ := g.Spec.Lines.Get(use.Line)
	if line.Column.IsSet() {
		return []yardstick{{Line: use.Line, InLines: g.scale(use.Distribution, line.Column)}}
	}
	text, _ := line.Value.In(use.Label)
	value, isConstant := measure.ConstantValue(text.Value)
	if isConstant && value > 0 && !math.IsInf(value, 0) {
		return []yardstick{{Line: use.Line, Value: value}}
	} else if line.Wave.IsSet() && line.Value.Waves == nil {
		return []yardstick{{Line: use.Line, Value: 1}}
	}
	return nil
}

type joinScales struct {
	Waves      []scaledWave
	Welfare    string
	IsDeflated bool
}

func (j joinScales) Run(_ context.Context, in dag.Inputs) (*schema.Tables, error) {
	waves := slices.DeleteFunc(slices.Clone(j.Waves), func(w scaledWave) bool { return w.Scale.From(in).Rows == 0 })
	var notes note.List
	for i := 1; i < len(waves); i++ {
		notes = append(notes, j.judge(waves[i-1], waves[i], in)...)
	}
	return warning("welfare "+j.Welfare, notes), nil
}

// mostInAYear is above the inflation of Argentina's worst recent year, in which prices rose about fourfold.
const mostInAYear = 5.0

func isJump(ratio float64) bool { return ratio > mostInAYear || ratio < 1/mostInAYear }

func (j joinScales) judge(a, b scaledWave, in dag.Inputs) note.List {
	before := a.Scale.From(in)
	after := b.Scale.From(in)
	ratio := after.median() / before.median()
	if !isJump(ratio) || !movesAsAWhole(before, after) {
		return nil
	}
	following, staying := linesBetween(a, b, in)
	if following > 0 && staying == 0 {
		return nil
	}
	size := max(ratio, 1/ratio)
	isLikeUnits := size > 80 || size > 10 && size < 15
	switch {
	case size > j.mostExplained(before.Wave, after.Wave, ratio):
		return note.WelfareUnitsChange.With(times(ratio), after.Wave, before.Wave)
	case isLikeUnits || staying > 0 && size > 10:
		return note.WelfareScaleDiffers.With(times(ratio), after.Wave, before.Wave)
	}
	return nil
}

// movesAsAWhole tells new units from a median that has crossed a gap in the distribution.
func movesAsAWhole(before, after *scale) bool {
	const least = mostInAYear / 2
	lower := after.Quartiles[0] / before.Quartiles[0]
	upper := after.Quartiles[2] / before.Quartiles[2]
	return min(lower, upper) > least || max(lower, upper) < 1/least
}

// linesBetween counts the lines of both waves that follow a jump in welfare, and those that do not.
func linesBetween(a, b scaledWave, in dag.Inputs) (following, staying int) {
	for _, first := range a.Yardsticks {
		at := slices.IndexFunc(b.Yardsticks, func(y yardstick) bool { return y.Line == first.Line })
		if at < 0 {
			continue
		}
		if isJump(b.Yardsticks[at].linesIn(b.Scale.From(in), in) / first.linesIn(a.Scale.From(in), in)) {
			staying++
		} else {
			following++
		}
	}
	return following, staying
}

// mostExplained is the largest factor, up or down, that needs no change of units.
func (j joinScales) mostExplained(before, after string, ratio float64) float64 {
	const betweenPlaces, overUnknownYears, mostRealGrowth = 500, 10, 1.1
	years, areDated := yearsBetween(before, after)
	switch {
	case !areSuccessive(before, after):
		return betweenPlaces
	case !areDated:
		return overUnknownYears
	case ratio < 1:
		return mostInAYear
	case j.IsDeflated:
		return mostInAYear * math.Pow(mostRealGrowth, max(years-1, 0))
	}
	return mostInAYear * math.Pow(2, max(years-1, 0))
}

// times words a ratio, roughly.
func times(ratio float64) string {
	size := max(ratio, 1/ratio)
	rough, _ := strconv.ParseFloat(strconv.FormatFloat(size, 'e', 1, 64), 64)
	if ratio < 1 {
		return "1/" + words.Exact(rough) + " as large"
	}
	return words.Exact(rough) + " times as large"
}

var (
	year       = regexp.MustCompile(`(?:19|20)\d\d`)
	notLetters = regexp.MustCompile(`\PL+`)
)

// areSuccessive reports whether two labels have the same letters, or one has none, as with the rounds of one survey.
// Other waves may be countries, whose money and populations have nothing in common.
func areSuccessive(a, b string) bool {
	a = notLetters.ReplaceAllString(a, "")
	b = notLetters.ReplaceAllString(b, "")
	return strings.EqualFold(a, b) || a == "" || b == ""
}

func yearsBetween(before, after string) (years float64, areDated bool) {
	first, errFirst := strconv.ParseFloat(year.FindString(before), 64)
	second, errSecond := strconv.ParseFloat(year.FindString(after), 64)
	return second - first, errFirst == nil && errSecond == nil && second >= first
}
