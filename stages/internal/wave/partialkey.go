package wave

import (
	"context"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/data/frame"
	"povpipe/schema"
)

// keyLacksColumn is asked when an aggregate's key repeats in both files. In a lookup that is as it should be.
// It is a slip if the files share another column that would divide the keys, as the cluster does for
// household numbers that restart in each.
func (j *joining) keyLacksColumn(ctx context.Context) bool {
	const mostTried = 8
	first, second, _ := j.keys()
	var inFirst, inSecond []string
	for _, name := range j.first.Origin.Header {
		place, err := frame.Match(name, j.second.Origin.Header)
		if err == nil && !hasName(schema.Values(j.Spec.Key), name) && len(inFirst) < mostTried {
			inFirst = append(inFirst, name)
			inSecond = append(inSecond, j.second.Origin.Header[place])
		}
	}
	if inFirst == nil {
		return j.listsMembers()
	}
	own, ownErr := j.first.Reread(ctx, inFirst)
	theirs, theirErr := j.second.Reread(ctx, inSecond)
	if ownErr != nil || theirErr != nil {
		return true
	}
	for i := range inFirst {
		a, ownErr := own.Column(inFirst[i])
		b, theirErr := theirs.Column(inSecond[i])
		if ownErr == nil && theirErr == nil && j.isRefinedBy(frame.LinkKeys(with(first, a), with(second, b))) {
			return true
		}
	}
	return false
}

func with(key []*frame.Column, c *frame.Column) []*frame.Column { return append(slices.Clip(key), c) }

// listsMembers is for files with no other name in common. A lookup table holds amounts, or is the shorter file.
// A longer file whose rows are counted, or that has other names for the same things, lists each unit's members.
func (j *joining) listsMembers() bool {
	const fewestRows = 20
	isRenamed := !hasName(schema.Values(j.Spec.Key), j.Spec.Matches[0].Value) && j.first.Rows >= fewestRows
	isCounted := true
	for _, entry := range j.Spec.Aggregate {
		aggregate, err := frame.ParseAggregate(entry.Value.Value)
		isCounted = isCounted && err == nil && aggregate.OnlyCounts()
	}
	return j.second.Rows > j.first.Rows && (isCounted || isRenamed)
}

// isRefinedBy reports whether a longer key still matches most rows, gives some of them fewer partners,
// and leaves something to aggregate.
func (j *joining) isRefinedBy(longer frame.Link) bool {
	_, before := j.link.Uses()
	_, after := longer.Uses()
	matched, narrowed, aggregated := 0, 0, 0
	for row, code := range longer.First {
		if code < 0 || after[code] == 0 {
			continue
		}
		matched++
		if after[code] < before[j.link.First[row]] {
			narrowed++
		}
		if after[code] > 1 {
			aggregated++
		}
	}
	return 2*matched > j.first.Rows && narrowed > 0 && aggregated > 0
}

func (j *joining) warnOfPartialKey(ctx context.Context) {
	inFirst, inSecond := j.link.Uses()
	repeatsInBoth := func(code int32) bool { return code >= 0 && inFirst[code] > 1 && inSecond[code] > 1 }
	if !j.RepeatsExpected && slices.ContainsFunc(j.link.First, repeatsInBoth) && j.keyLacksColumn(ctx) {
		j.warn(note.JoinKeyRepeats.With())
	}
}
