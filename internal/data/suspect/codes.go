package suspect

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"povpipe/internal/data/frame"
)

// Code is a value that seems to stand for "no answer".
type Code struct {
	Value  float64 // as it is stored
	Typed  float64 // as a spec would list it: 999999999 where single precision stores 1e9
	Rows   int
	IsSure bool // no top code, heap or tail would explain it
}

// MissingCodes finds values such as 9999999 or -99 that the column's other values do not account for.
// A top code is passed over, since the values run up to it, and so is a heap at a round figure or a minimum wage.
func MissingCodes(c *frame.Column) []Code { return codesIn(c, false) }

// MissingWeights is MissingCodes for sampling weights, of which any one may be shared by a whole stratum.
func MissingWeights(c *frame.Column) []Code { return codesIn(c, true) }

func codesIn(c *frame.Column, areWeights bool) (codes []Code) {
	values := numbersOf(c)
	sample := sampleOf(values)
	candidates := candidatesAmong(values, sample, c.IsSingle)
	for _, value := range slices.Sorted(maps.Keys(candidates)) {
		if glance := surroundingsOf(value, sample, candidates); glance.adjacent > 4*max(glance.rows, 1) {
			continue // it is one whole number among others
		}
		s := surroundingsOf(value, values, candidates)
		verdict := s.verdictOnAmount()
		if areWeights {
			verdict = s.verdictOnWeight()
		}
		if verdict != honest {
			codes = append(codes, Code{Value: value, Typed: s.typed, Rows: s.rows, IsSure: verdict == sure})
		}
	}
	return codes
}

// sampleOf takes evenly spaced rows of a long column.
func sampleOf(values []float64) []float64 {
	const rowsExamined = 4096
	step := len(values)/rowsExamined | 1
	if step == 1 {
		return values
	}
	sample := make([]float64, 0, len(values)/step+1)
	for row := 0; row < len(values); row += step {
		sample = append(sample, values[row])
	}
	return sample
}

// candidatesAmong looks at the extremes and at a sample. In a long column, a code that neither shows
// is too rare and too ordinary to move a result.
func candidatesAmong(values, sample []float64, isSingle bool) map[float64]shape {
	least, greatestRow := extremes(values)
	if greatestRow < 0 {
		return nil
	}
	sightings := map[float64]int{}
	for _, x := range sample {
		if _, isCode := shapeOf(x, isSingle); isCode {
			sightings[x]++
		}
	}
	sightings[least] += 2
	sightings[values[greatestRow]] += 2
	candidates := map[float64]shape{}
	for value, times := range sightings {
		s, isCode := shapeOf(value, isSingle)
		if isCode && (times > 1 || len(sample) == len(values) || s.digits > 5) {
			candidates[value] = s
		}
	}
	return candidates
}

// surroundings counts the rows about a candidate. Sizes are absolute values, on the candidate's side of zero,
// and other candidates are left out, since codes come in families.
type surroundings struct {
	shape
	value       float64
	rows        int
	ordinary    int     // rows that are neither zero nor a candidate, on either side of zero
	typicalSize float64 // their mean size
	near        int     // within a factor of two
	beyond      int     // further from zero
	adjacent    int     // within adjacentSpan, and not a multiple of five
	nextSize    float64 // the greatest size below the candidate's
}

const adjacentSpan = 20

func surroundingsOf(value float64, values []float64, candidates map[float64]shape) surroundings {
	s := surroundings{shape: candidates[value], value: value}
	size := math.Abs(value)
	sign := value / size
	family := slices.Collect(maps.Keys(candidates))
	for _, x := range values {
		if x == value {
			s.rows++
		}
		if x == 0 || math.IsNaN(x) || slices.Contains(family, x) {
			continue
		}
		s.ordinary++
		s.typicalSize += math.Abs(x)
		x *= sign
		if x > size {
			s.beyond++
		} else if x > s.nextSize {
			s.nextSize = x
		}
		if x >= size/2 && x <= 2*size {
			s.near++
		}
		if x > 0 && math.Abs(x-size) <= adjacentSpan && math.Mod(x, 5) != 0 {
			s.adjacent++
		}
	}
	s.typicalSize /= float64(max(s.ordinary, 1))
	return s
}

type verdict int

const (
	honest verdict = iota
	possible
	sure
)

func (s surroundings) verdictOnAmount() verdict {
	const fewestOrdinary, longCode = 3, 5
	switch {
	case s.ordinary < fewestOrdinary && (s.digits < longCode || s.isRound(s.value)):
		return honest
	case s.value < 0 && s.digits == 1:
		return s.verdictOnSmallNegative()
	case s.value > 0 && s.digits <= 3 && 2*s.rows > s.ordinary:
		return honest // a flat benefit or fee
	case s.isRound(s.value):
		return s.verdictOnGap(0.1)
	}
	return max(s.verdictOnGap(1), s.verdictOnMass(), s.verdictOnSpike())
}

// verdictOnWeight asks for a wide gap, since a stratum's weight may be many times the others.
func (s surroundings) verdictOnWeight() verdict {
	const wideGap = 10
	gap := s.value / s.nextSize
	switch {
	case s.value < 0 || s.ordinary == 0 || s.beyond > 0:
		return honest
	case s.digits >= 4 && !s.isRound(s.value):
		return s.verdictOnGap(1)
	case gap > 10*wideGap:
		return sure
	case gap > wideGap && s.allNines && 4*s.rows < s.ordinary:
		return possible
	}
	return honest
}

// verdictOnSmallNegative tells -1 or -9 among amounts of money from a small loss, or from a point on a scale.
func (s surroundings) verdictOnSmallNegative() verdict {
	const leastTypicalSize = 50
	switch {
	case s.typicalSize < leastTypicalSize || s.rows < 2 || s.rows <= s.adjacent:
		return honest
	case s.rows >= 3 && s.adjacent == 0:
		return sure
	case s.rows >= 5:
		return possible
	}
	return honest
}

// verdictOnGap weighs the empty stretch below the candidate, by the chance that so many rows of a Pareto tail
// with index 2 would all leap it. A discount below 1 shortens the stretch.
func (s surroundings) verdictOnGap(discount float64) verdict {
	const leastGap = 2
	gap := discount * math.Abs(s.value) / s.nextSize
	chance := math.Pow(gap, -2*float64(s.rows))
	switch {
	case s.beyond > 0 || gap < leastGap:
		return honest
	case chance < 0.001 && (s.digits > 2 || s.rows > 1):
		return sure
	case chance < 0.1 && (s.allNines || s.digits > 3 || chance < 0.02):
		return possible
	}
	return honest
}

// verdictOnMass compares the candidate's rows with those near it. Even the heaviest tail has no more rows
// above a top code than in the factor of two below it.
func (s surroundings) verdictOnMass() verdict {
	if s.rows <= 2*s.near || s.value > 0 && s.digits <= 3 && !s.allNines {
		return honest
	}
	chance := distuv.Binomial{N: float64(s.rows + s.near), P: 0.5}.CDF(float64(s.near))
	switch {
	case chance > 0.01:
		return honest
	case chance < 0.001 && s.rows > 5*s.near && (s.digits > 3 || s.value < 0):
		return sure
	}
	return possible
}

// verdictOnSpike finds a run of nines in the midst of the values, where it cannot be a top code.
// People heap at 10000, not at 9999.
func (s surroundings) verdictOnSpike() verdict {
	const fewestRows, leastShare = 4, 0.005
	isStriking := s.allNines && s.digits >= 3 || s.value < 0 && s.digits >= 2
	isCommon := s.rows >= fewestRows && float64(s.rows) >= leastShare*float64(s.ordinary)
	if isStriking && isCommon && s.beyond > 0 && s.rows > s.adjacent {
		return possible
	}
	return honest
}
