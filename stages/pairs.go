package stages

import (
	"cmp"
	"slices"

	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/stats/measure"
	"povpipe/schema"
)

// choosePairs applies a comparison's pairs to some items. what names them in messages, as in "wave".
func choosePairs(spec schema.Pairs, defaultRule string, items []level, what string, at schema.Pos) ([][2]int, error) {
	var labels []string
	for _, item := range items {
		labels = append(labels, item.Label)
	}
	if len(items) < 2 {
		return nil, at.Errorf("there is only %s, so there is nothing to compare", words.Count(len(items), what)).WithHint("a comparison needs at least two")
	}
	var pairs [][2]int
	for _, listed := range spec.List {
		var pair [2]int
		for i, label := range listed {
			if pair[i] = slices.Index(labels, label.Value); pair[i] < 0 {
				pair[i] = slices.IndexFunc(items, func(item level) bool { return item.Key == label.Value })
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

// pairing says which pairs one stage compares: two distributions in each group, or the groups of a column in one.
type pairing struct {
	Pair  schema.Pair  // without its group; and without a and b if they are groups of a column
	Pairs schema.Pairs // for groups of a column

	at schema.Pos
}

func (p pairing) acrossColumn() bool { return p.Pair.Across != "wave" && p.Pair.Across != "welfare" }

// match is one pair in one group.
type match struct {
	schema.Pair
	a, b    measure.Group
	names   []string // what identifies it, for seeds: unlike labels, keys never change
	caution string
}

// matches reads the inputs of two sides, which are the same if a and b are groups of a column.
func (p pairing) matches(inputs []any) (all []match, warnings []schema.WarningRow, err error) {
	a, b := sideFrom(inputs[:2]), sideFrom(inputs[2:])
	pairs := [][2]int{{0, 0}}
	if p.acrossColumn() {
		if pairs, err = choosePairs(p.Pairs, "all", a.across, "group", p.at); err != nil {
			return nil, nil, err
		}
	}
	levels := mergedLevels(a.by, b.by)
	if count := len(levels) * len(pairs); count > maxPairs {
		return nil, nil, p.at.Errorf("%d pairs in each of %d groups make %d, and the limit is %d", len(pairs), len(levels), count, maxPairs).WithHint("use fewer pairs or coarser columns")
	}
	for _, by := range levels {
		for _, pair := range pairs {
			first, second := a.across[pair[0]], b.across[pair[1]]
			m := match{Pair: p.Pair, a: a.published(cell{by.Key, first.Key}), b: b.published(cell{by.Key, second.Key}), caution: words.Notes(a.caution, b.caution)}
			m.Group, m.A, m.B = by.Label, cmp.Or(m.A, first.Label), cmp.Or(m.B, second.Label)
			m.names = []string{m.Analysis, m.Welfare, m.Wave, m.By, by.Key, m.Across, cmp.Or(p.Pair.A, first.Key), cmp.Or(p.Pair.B, second.Key)}
			all = append(all, m)
		}
	}
	warnings = slices.Concat(a.allWarnings(p.subjectOf(p.Pair.A)), b.allWarnings(p.subjectOf(p.Pair.B)))
	return all, append(warnings, p.panelWarning(a, b)...), nil
}

func (p pairing) subjectOf(label string) (welfare, wave string) {
	if p.Pair.Across == "wave" {
		return p.Pair.Welfare, label
	}
	return cmp.Or(p.Pair.Welfare, label), p.Pair.Wave
}

func (p pairing) panelWarning(a, b side) []schema.WarningRow {
	twins := a.nobody.Design().Twins(b.nobody.Design())
	if twins == nil || slices.ContainsFunc(twins, func(twin int32) bool { return twin >= 0 }) {
		return nil
	}
	return warningsAbout("waves "+p.Pair.A+" and "+p.Pair.B, "the design says panel, but the waves share no unit and are treated as independent")
}

// spoken is how a sentence names one of a pair: a bare code says little, so it gets its column's name.
func spoken(across, label string) string {
	if _, isCode := frame.ParseNumber(label); isCode && (across != "wave" || len(label) < 4) {
		return across + " " + label
	}
	return label
}
