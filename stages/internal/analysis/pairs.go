package analysis

import (
	"cmp"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/stats/measure"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/domain"
	"povpipe/stages/internal/wave"
)

// choosePairs applies a comparison's pairs to some items. what names them in messages, as in "wave".
func choosePairs(
	spec schema.Pairs,
	defaultRule string,
	items []wave.Level,
	what string,
	at schema.Pos,
) ([][2]int, error) {
	var labels []string
	for _, item := range items {
		labels = append(labels, item.Label)
	}
	if len(items) < 2 {
		return nil, at.Errorf("there is only %s, so there is nothing to compare", words.Count(len(items), what)).
			WithHint("a comparison needs at least two")
	}
	var pairs [][2]int
	for _, listed := range spec.List {
		var pair [2]int
		for i, label := range listed {
			pair[i] = slices.Index(labels, label.Value)
			if pair[i] < 0 {
				pair[i] = slices.IndexFunc(items, func(item wave.Level) bool { return item.Key == label.Value })
			}
			if pair[i] < 0 {
				return nil, label.Pos.Errorf("there is no %s %q", what, label.Value).Suggesting(label.Value, labels)
			}
		}
		if pair[0] == pair[1] || slices.Contains(pairs, pair) {
			return nil, listed[0].Pos.Errorf("this pair is repeated, or sets a %s against itself", what).WithHint("remove it")
		}
		pairs = append(pairs, pair)
	}
	if spec.List != nil {
		return pairs, nil
	}
	rule := spec.Rule.Or(defaultRule)
	if count := len(items) * (len(items) - 1) / 2; rule == "all" && count > maxPairs {
		return nil, at.Errorf("%s make %d pairs, and the limit is %d", words.Count(len(items), what), count, maxPairs).
			WithHint("use `pairs: baseline`, a list of pairs, or a coarser column")
	}
	for a := range items {
		for b := a + 1; b < len(items); b++ {
			if rule == "all" || rule == "baseline" && a == 0 || rule == "consecutive" && b == a+1 {
				pairs = append(pairs, [2]int{a, b})
			}
		}
	}
	return pairs, nil
}

// Spoken is how a sentence names one of a pair: a bare code says little, so it gets its column's name.
func Spoken(across, label string) string {
	if _, isCode := frame.ParseNumber(label); isCode && (across != "wave" || len(label) < 4) {
		return across + " " + label
	}
	return label
}

// PairsRef stands for the pairs that one stage compares: two distributions in each
// group, or the groups of a column in one.
type PairsRef struct {
	Pair  schema.Pair  // without its group; and without a and b if they are groups of a column
	Pairs schema.Pairs // for groups of a column
	A, B  domain.Ref

	At schema.Pos `json:"-"`
}

func isAcrossColumn(across string) bool { return across != "wave" && across != "welfare" }

// Pair is two groups to be compared.
type Pair struct {
	Labels  schema.Pair
	A, B    measure.Group
	Keys    []string // what identifies it, for seeds: unlike labels, keys never change
	Caution note.List
}

// From gives the pairs to a running stage, with the warnings of their distributions.
func (p PairsRef) From(in dag.Inputs) (all []Pair, warnings []schema.WarningRow, err error) {
	a := p.A.From(in)
	b := p.B.From(in)
	chosen := [][2]int{{0, 0}}
	if isAcrossColumn(p.Pair.Across) {
		chosen, err = choosePairs(p.Pairs, "all", a.Levels(domain.Across), "group", p.At)
		if err != nil {
			return nil, nil, err
		}
	}
	levels := domain.MergedLevels(a.Levels(domain.By), b.Levels(domain.By))
	if count := len(levels) * len(chosen); count > maxPairs {
		return nil, nil, p.At.Errorf("%d pairs in each of %d groups make %d, and the limit is %d",
			len(chosen), len(levels), count, maxPairs).
			WithHint("use fewer pairs or coarser columns")
	}
	for _, by := range levels {
		for _, places := range chosen {
			first := a.Levels(domain.Across)[places[0]]
			second := b.Levels(domain.Across)[places[1]]
			labels := p.Pair
			labels.Group = by.Label
			labels.A = cmp.Or(labels.A, first.Label)
			labels.B = cmp.Or(labels.B, second.Label)
			all = append(all, Pair{
				Labels: labels,
				A:      a.Group(domain.Cell{domain.By: by.Key, domain.Across: first.Key}),
				B:      b.Group(domain.Cell{domain.By: by.Key, domain.Across: second.Key}),
				Keys: []string{
					labels.Analysis,
					labels.Welfare,
					labels.Wave,
					labels.By,
					by.Key,
					labels.Across,
					cmp.Or(p.Pair.A, first.Key),
					cmp.Or(p.Pair.B, second.Key),
				},
				Caution: note.Join(a.Caution(), b.Caution()),
			})
		}
	}
	warnings = slices.Concat(
		a.WarningsAtLine(p.subjectOf(p.Pair.A)),
		b.WarningsAtLine(p.subjectOf(p.Pair.B)),
		p.panelWarning(a, b),
	)
	return all, warnings, nil
}

func (p PairsRef) subjectOf(label string) (welfare, waveLabel string) {
	if p.Pair.Across == "wave" {
		return p.Pair.Welfare, label
	}
	return cmp.Or(p.Pair.Welfare, label), p.Pair.Wave
}

func (p PairsRef) panelWarning(a, b domain.Domains) []schema.WarningRow {
	twins := a.Design().Twins(b.Design())
	if twins == nil || slices.ContainsFunc(twins, func(twin int32) bool { return twin >= 0 }) {
		return nil
	}
	return dag.Warnings("waves "+p.Pair.A+" and "+p.Pair.B, note.PanelSharesNoUnit.With())
}
