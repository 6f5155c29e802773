package frame

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"povpipe/internal/base/words"
)

// Factor numbers the distinct values of one or more columns, in order of value.
type Factor struct {
	Codes []int32 // by row; -1 where a value is missing
	Count int
	Key   func(code int32) string // matches the same value in another wave
	Label func(code int32) string // how it is printed
}

// Factor numbers the column's distinct values: numbers by value, and text naturally.
func (c *Column) Factor() Factor {
	if c.IsText() {
		return c.textFactor()
	}
	codes, values := rankNumbers(c.Numbers)
	key := func(code int32) string { return words.Exact(values[code]) }
	labels := c.Labels
	return Factor{Codes: codes, Count: len(values), Key: key, Label: func(code int32) string {
		if label := labels[values[code]]; label != "" {
			return label
		}
		return key(code)
	}}
}

func (c *Column) textFactor() Factor {
	used := make([]bool, len(c.Levels))
	for _, code := range c.Codes {
		if code >= 0 {
			used[code] = true
		}
	}
	var order []int32
	for code := range c.Levels {
		if used[code] {
			order = append(order, int32(code))
		}
	}
	words.SortByLabel(order, func(code int32) string { return c.Levels[code] })
	rank := make([]int32, len(c.Levels))
	var levels []string
	for _, code := range order {
		if len(levels) == 0 || levels[len(levels)-1] != c.Levels[code] {
			levels = append(levels, c.Levels[code])
		}
		rank[code] = int32(len(levels) - 1)
	}
	key := func(code int32) string { return keyOfLevel(levels, int(code)) }
	labels := c.TextLabels
	return Factor{Codes: take(rank, c.Codes, -1), Count: len(levels), Key: key, Label: func(code int32) string {
		return cmp.Or(labels[levels[code]], levels[code])
	}}
}

// keyOfLevel drops a code's leading zeros, which another wave's file may have lost,
// unless they tell it from a neighbour in the sorted levels.
func keyOfLevel(levels []string, code int) string {
	key := unpadded(levels[code])
	if code > 0 && unpadded(levels[code-1]) == key || code+1 < len(levels) && unpadded(levels[code+1]) == key {
		return levels[code]
	}
	return key
}

func unpadded(level string) string {
	if !strings.HasPrefix(level, "0") || strings.ContainsFunc(level, func(r rune) bool {
		return r < '0' || r > '9'
	}) {
		return level
	}
	return cmp.Or(strings.TrimLeft(level, "0"), "0")
}

// rankNumbers uses a table where the values are whole and close together, as most codes are.
func rankNumbers(numbers []float64) (codes []int32, distinct []float64) {
	low := math.Inf(1)
	high := math.Inf(-1)
	whole := true
	for _, x := range numbers {
		if x < low {
			low = x
		}
		if x > high {
			high = x
		}
		if x != float64(int64(x)) && !math.IsNaN(x) {
			whole = false
		}
	}
	if span := high - low; !whole || !(span >= 0 && span <= float64(2*len(numbers)+1024)) {
		return rankBySearch(numbers)
	}
	table := make([]int32, int(high-low)+1)
	codes = make([]int32, len(numbers))
	for row, x := range numbers {
		codes[row] = -1
		if !math.IsNaN(x) {
			codes[row] = int32(x - low)
			table[codes[row]] = 1
		}
	}
	for offset, used := range table {
		if used != 0 {
			table[offset] = int32(len(distinct))
			distinct = append(distinct, low+float64(offset))
		}
	}
	if len(distinct) < len(table) {
		for row, offset := range codes {
			if offset >= 0 {
				codes[row] = table[offset]
			}
		}
	}
	return codes, distinct
}

// rankBySearch skips repeats, since files usually keep the rows of a cluster together.
func rankBySearch(numbers []float64) (codes []int32, distinct []float64) {
	for row, x := range numbers {
		if !math.IsNaN(x) && (row == 0 || x != numbers[row-1]) {
			distinct = append(distinct, x)
		}
	}
	slices.Sort(distinct)
	distinct = slices.Clone(slices.Compact(distinct))
	codes = make([]int32, len(numbers))
	for row, x := range numbers {
		switch {
		case math.IsNaN(x):
			codes[row] = -1
		case row > 0 && x == numbers[row-1]:
			codes[row] = codes[row-1]
		default:
			rank, _ := slices.BinarySearch(distinct, x)
			codes[row] = int32(rank)
		}
	}
	return codes, distinct
}

// keySeparator joins the parts of a key; it is a control character that labels do not hold.
const keySeparator = "\x1f"

// Cross numbers the combinations of two factors that occur. first gives each one's code in f.
func (f Factor) Cross(g Factor) (crossed Factor, first []int32) {
	var codes, second []int32
	if owner := g.nestedIn(f); owner != nil {
		codes, first, second = nestedCodes(f, g, owner)
	} else {
		pairs := make([]float64, len(f.Codes))
		for row, code := range f.Codes {
			pairs[row] = math.NaN()
			if code >= 0 && g.Codes[row] >= 0 {
				pairs[row] = float64(code)*float64(g.Count) + float64(g.Codes[row])
			}
		}
		var distinct []float64
		codes, distinct = rankNumbers(pairs)
		for _, pair := range distinct {
			first = append(first, int32(int64(pair)/int64(g.Count)))
			second = append(second, int32(int64(pair)%int64(g.Count)))
		}
	}
	joined := func(left, right func(int32) string, separator string) func(int32) string {
		return func(code int32) string { return left(first[code]) + separator + right(second[code]) }
	}
	return Factor{
		Codes: codes,
		Count: len(first),
		Key:   joined(f.Key, g.Key, keySeparator),
		Label: joined(f.Label, g.Label, ", "),
	}, first
}

// nestedIn gives, for each level of f, the one level of outer that it occurs with
// (-1 for none), or nil if there are more.
func (f Factor) nestedIn(outer Factor) []int32 {
	owner := slices.Repeat([]int32{-1}, f.Count)
	for row, code := range f.Codes {
		if above := outer.Codes[row]; code >= 0 && above >= 0 && owner[code] != above {
			if owner[code] >= 0 {
				return nil
			}
			owner[code] = above
		}
	}
	return owner
}

func nestedCodes(outer, inner Factor, owner []int32) (codes, first, second []int32) {
	for code, above := range owner {
		if above >= 0 {
			second = append(second, int32(code))
		}
	}
	slices.SortStableFunc(second, func(a, b int32) int { return int(owner[a] - owner[b]) })
	rank := make([]int32, inner.Count)
	for place, code := range second {
		rank[code] = int32(place)
	}
	codes = take(rank, inner.Codes, -1)
	for row, above := range outer.Codes {
		if above < 0 {
			codes[row] = -1
		}
	}
	return codes, take(owner, second, -1), second
}

// LastKey is the part of a crossed factor's key that came from its last columns.
func LastKey(key string, columns int) string {
	parts := strings.Split(key, keySeparator)
	return strings.Join(parts[len(parts)-columns:], keySeparator)
}

// Restricted keeps the levels that occur on the rows that keep accepts; other rows get -1.
func (f Factor) Restricted(keep func(row int) bool) Factor {
	codes := make([]int32, len(f.Codes))
	rank := make([]int32, f.Count)
	for row, code := range f.Codes {
		codes[row] = -1
		if code >= 0 && keep(row) {
			codes[row] = code
			rank[code] = 1
		}
	}
	var original []int32
	for code, used := range rank {
		if used != 0 {
			rank[code] = int32(len(original))
			original = append(original, int32(code))
		}
	}
	if len(original) < f.Count {
		codes = take(rank, codes, -1)
	}
	key, label := f.Key, f.Label
	return Factor{Codes: codes, Count: len(original),
		Key: func(code int32) string {
			return key(original[code])
		}, Label: func(code int32) string {
			return label(original[code])
		}}
}

// FactorOf numbers the combinations of the named columns.
func (f *Frame) FactorOf(names []string) (Factor, error) {
	var all Factor
	for i, name := range names {
		column, err := f.Column(name)
		if err != nil {
			return Factor{}, err
		} else if err := f.CheckCodes(column); err != nil {
			return Factor{}, err
		}
		if i == 0 {
			all = column.Factor()
		} else {
			all, _ = all.Cross(column.Factor())
		}
	}
	return all, nil
}
