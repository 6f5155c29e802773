package starter

import (
	"context"
	"slices"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/profile"
)

// join links another table to the main one.
type join struct {
	*series
	key, matches []string
	aggregate    [][2]string // names and expressions; none if the key is unique in the joined table
}

var keyPart = word(
	`\w*id|id\w*|code?|key|no|num\w*|folio\w*|row|serial\w*|hh|household|hogar|nhoga|vivienda|nvivi|dwelling|menage|upm|psu|cluster|conglome|grappe|ea`,
)

// findJoin looks for a key that is unique in one of two tables, and matches most
// of the main one's rows. It may find none.
func findJoin(ctx context.Context, main, other *series) (*join, error) {
	if other.pattern == "" || len(other.files) > 1 && !slices.Equal(main.labels, other.labels) {
		return nil, nil
	}
	for _, key := range possibleKeys(main, other) {
		j := &join{series: other, key: key[0], matches: key[1]}
		many, fits, err := j.try(ctx, main)
		if err != nil {
			return nil, err
		} else if fits && many {
			j.aggregate = [][2]string{}
		}
		if fits {
			return j, nil
		}
	}
	return nil, nil
}

// possibleKeys pairs the main table's names with the other's, the likeliest first.
func possibleKeys(main, other *series) (keys [][2][]string) {
	var households, parts, shared []string
	for _, c := range main.last().Columns {
		if !main.hasCode(c.Name) || !other.hasCode(c.Name) {
			continue
		}
		isHousehold := householdRole.score(c, main.last()) > 0
		shared = append(shared, c.Name)
		if isHousehold {
			households = append(households, c.Name)
		}
		if isHousehold || keyPart.MatchString(plainWords(c.Name)) {
			parts = append(parts, c.Name)
		}
	}
	for _, key := range slices.Concat(slices.Collect(slices.Chunk(households, 1)), [][]string{parts, shared}) {
		if len(key) > 0 && len(key) <= 8 {
			keys = append(keys, [2][]string{key, key})
		}
	}
	here := main.candidates(&householdRole)
	there := other.candidates(&householdRole)
	if len(here) > 0 && len(there) > 0 {
		keys = append(keys, [2][]string{{here[0].Name}, {there[0].Name}})
	}
	return keys
}

func (s *series) hasCode(name string) bool {
	return !slices.ContainsFunc(s.files, func(file *profile.File) bool {
		c := file.Column(name)
		return c == nil || !isCode(c)
	})
}

// try checks the key in every wave. many says that it repeats in the joined table.
func (j *join) try(ctx context.Context, main *series) (many, fits bool, err error) {
	mainRepeats := false
	for wave, file := range main.files {
		first, err := load(ctx, file, j.key...)
		if err != nil {
			return false, false, err
		}
		second, err := load(ctx, j.files[min(wave, len(j.files)-1)], j.matches...)
		if err != nil {
			return false, false, err
		}
		here, there := frame.LinkKeys(first.Columns, second.Columns).Uses()
		matched := 0
		for code, rows := range here {
			many = many || there[code] > 1
			mainRepeats = mainRepeats || rows > 1
			if there[code] > 0 {
				matched += int(rows)
			}
		}
		if 2*matched < file.Rows || many && mainRepeats {
			return false, false, nil
		}
	}
	return many, true, nil
}

func load(ctx context.Context, file *profile.File, names ...string) (*frame.Frame, error) {
	columns := make([]*profile.Column, len(names))
	for i, name := range names {
		columns[i] = file.Column(name)
	}
	return file.Load(ctx, columns...)
}
