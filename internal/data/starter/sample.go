package starter

import (
	"math"
	"slices"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/profile"
)

// sample is some rows of a table, as evidence for guesses.
type sample struct {
	rows    int
	places  []int32 // each row's place in the file; nil if all are there
	columns []*profile.Column
	values  map[*profile.Column]*frame.Column
	numbers map[*profile.Column][]float64
	factors map[*profile.Column]frame.Factor
}

func newSample(rows int) *sample {
	return &sample{
		rows:    rows,
		values:  map[*profile.Column]*frame.Column{},
		numbers: map[*profile.Column][]float64{},
		factors: map[*profile.Column]frame.Factor{},
	}
}

// wholeFile has every row of a key, and of the few columns that show what the rows of one key are.
func wholeFile(links *linker, file *profile.File, key []string) *sample {
	const front = 12
	s := newSample(file.Rows)
	s.columns = slices.Concat(
		filter(atMost(front, file.Columns), func(c *profile.Column) bool { return !c.IsNested }),
		atMost(mostOptions, sizeRole.candidates(file)),
		atMost(mostOptions, welfareRole.candidates(file)),
	)
	for _, name := range key {
		s.columns = append(s.columns, file.Column(name))
	}
	for i, values := range links.load(file, s.columns...) {
		s.values[s.columns[i]] = values
	}
	return s
}

// readSample takes the first rows of one wave and one imputation, with what is joined to them row for row.
func (g *Guess) readSample(links *linker) {
	const mostRows, fewestRows, mostCells = 100_000, 1000, 20_000_000
	file := g.main.last()
	places := make([]int32, file.Rows)
	for row := range places {
		places[row] = int32(row)
	}
	for _, r := range []*role{&waveRole, &imputationRole} {
		if c := g.picks[r].column(); c != nil {
			codes := links.load(file, c)[0].Factor().Codes
			last := codes[places[len(places)-1]]
			places = filter(places, func(row int32) bool { return codes[row] == last })
		}
	}
	places = atMost(min(mostRows, max(fewestRows, mostCells/max(1, len(g.columns)))), places)
	g.sample = newSample(len(places))
	g.sample.places = places
	g.sample.columns = g.columns
	g.sample.read(links, file, places)
	for _, j := range g.joins {
		if !j.many {
			g.sample.read(links, j.last(), atPlaces(j.match.Partners(), places))
		}
	}
}

func atPlaces(values, places []int32) []int32 {
	taken := make([]int32, len(places))
	for i, place := range places {
		taken[i] = values[place]
	}
	return taken
}

func (s *sample) read(links *linker, file *profile.File, places []int32) {
	if links.err != nil {
		return
	}
	var read map[*profile.Column]*frame.Column
	read, links.err = file.AtRows(links.ctx, places)
	for c, values := range read {
		s.values[c] = values
	}
}

func (s *sample) columnsNamed(names []string) (columns []*profile.Column) {
	for _, name := range names {
		place := slices.IndexFunc(s.columns, func(c *profile.Column) bool {
			_, err := frame.Match(name, []string{c.Name})
			return err == nil
		})
		columns = append(columns, s.columns[place])
	}
	return columns
}

// numbersOf gives NaN for what is missing, is a code for a missing value, or is not a number.
func (s *sample) numbersOf(c *profile.Column) []float64 {
	if s.numbers[c] != nil {
		return s.numbers[c]
	}
	numbers := slices.Repeat([]float64{math.NaN()}, s.rows)
	if values := s.values[c]; values != nil && c.HasNumbers {
		if codes := missingCodes(c); len(codes) > 0 {
			values = values.Without(codes)
		}
		if read, err := (&frame.Frame{Rows: s.rows}).NumbersOf(values); err == nil {
			numbers = read
		}
	}
	s.numbers[c] = numbers
	return numbers
}

func (s *sample) factorOf(c *profile.Column) frame.Factor {
	if _, isKnown := s.factors[c]; !isKnown {
		s.factors[c] = s.values[c].Factor()
	}
	return s.factors[c]
}
