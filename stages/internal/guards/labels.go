package guards

import (
	"cmp"
	"maps"
	"slices"

	"povpipe/internal/base/formula"
	"povpipe/internal/data/frame"
	"povpipe/internal/stats/survey"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/wave"
)

// probe is one place where a column's codes decide something: a row's group, or whether a condition holds.
// A label must have the same outcome there in every wave. So a test by label, or a wave's own recoding, is no alarm.
type probe struct {
	Use     string // the same in the waves that are to agree
	Column  string
	File    dag.Ref[frame.Frame] // nothing if the column is the wave's
	Missing []string
	Rule    *formula.Node // what is computed from the column; nil for the column itself
	IsGroup bool
}

// coding is what a probe finds in one wave.
type coding struct {
	Use, Column string
	Labels      []label
}

type label struct {
	Text, Code string
	Outcome    string
	IsUsed     bool // whether any row has it
	IsValue    bool // whether it is a group's own text, and no label of a code
}

// maxLabels is the most groups that an analysis may have.
const maxLabels = 10_000

// coding has no labels where the column has none, or has a fault that its own stage reports.
func (p probe) coding(in dag.Inputs, w *wave.Wave) coding {
	found := coding{Use: p.Use, Column: p.Column}
	column, err := cmp.Or(p.File.From(in), w.Frame).Column(p.Column)
	if err != nil {
		return found
	}
	// Only the values of groups are published, so no other text may be quoted.
	isPlainGroup := p.IsGroup && p.Rule == nil
	book, labels := codebook(column, isPlainGroup)
	if len(labels) == 0 || len(labels) > maxLabels {
		return found
	}
	codes := book.Factor()
	declared := book.Without(p.Missing)
	outcomes, err := p.outcomes(declared)
	if err != nil {
		return found
	}
	used := usedIn(column, book)
	for row, l := range labels {
		if declared.IsMissing(row) || codes.Codes[row] < 0 {
			continue
		}
		l.Code = codes.Key(codes.Codes[row])
		l.IsUsed = used[row]
		if code := outcomes.Codes[row]; code >= 0 {
			l.Outcome = outcomes.Key(code)
		}
		if l.IsUsed || !l.IsValue {
			found.Labels = append(found.Labels, l)
		}
	}
	return found
}

// codebook is the column with one row for each code that has a label, in order.
// With withValues, a text column that has no labels gives its values as their own labels.
func codebook(column *frame.Column, withValues bool) (*frame.Column, []label) {
	book := *column
	var labels []label
	if !column.IsText() {
		book.Numbers = slices.Sorted(maps.Keys(column.Labels))
		for _, code := range book.Numbers {
			labels = append(labels, label{Text: column.Labels[code]})
		}
		return &book, labels
	}
	book.Levels = slices.Sorted(maps.Keys(column.TextLabels))
	areValues := withValues && len(book.Levels) == 0 && len(column.Levels) <= maxLabels
	if areValues {
		book.Levels = slices.Sorted(slices.Values(column.Levels))
	}
	book.Codes = survey.Sequence(len(book.Levels))
	for _, level := range book.Levels {
		labels = append(labels, label{Text: cmp.Or(column.TextLabels[level], level), IsValue: areValues})
	}
	return &book, labels
}

// usedIn says, for each row of a codebook, whether the column holds its code.
func usedIn(column, book *frame.Column) []bool {
	used := make([]bool, book.Len())
	for row, number := range column.Numbers {
		if row > 0 && number == column.Numbers[row-1] {
			continue
		}
		if at, found := slices.BinarySearch(book.Numbers, number); found {
			used[at] = true
		}
	}
	seen := make([]bool, len(column.Levels))
	for _, code := range column.Codes {
		if code < 0 || seen[code] {
			continue
		}
		seen[code] = true
		if at, found := slices.BinarySearch(book.Levels, column.Levels[code]); found {
			used[at] = true
		}
	}
	return used
}

// outcomes applies the probe's rule to each row of a codebook.
func (p probe) outcomes(book *frame.Column) (frame.Factor, error) {
	if p.Rule == nil {
		return book.Factor(), nil
	}
	rule := p.Rule
	if !p.IsGroup {
		rule = &formula.Node{Kind: formula.Operator, Text: "!=", Args: []*formula.Node{rule, {Kind: formula.Number}}}
	}
	expression, err := frame.NewExpression(rule)
	if err != nil {
		return frame.Factor{}, err
	}
	result, err := expression.Evaluate(&frame.Frame{Rows: book.Len(), Columns: []*frame.Column{book}})
	if err != nil {
		return frame.Factor{}, err
	}
	return result.Factor(), nil
}
