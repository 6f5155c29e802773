package domain

import (
	"slices"
	"strconv"

	"povpipe/internal/base/words"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/wave"
)

// Role is the part that a key plays in an analysis.
type Role string

const (
	By     Role = "by"     // the analysis is repeated in each of its levels
	Across Role = "across" // its levels are compared
)

// Key is a column that forms groups.
type Key struct {
	Role   Role
	Column schema.Text
}

// Grouping says how a population is divided: by any number of keys, among the rows that meet a condition.
// The zero value keeps everyone together.
type Grouping struct {
	Keys  []Key
	Where schema.Text
}

// With adds a key.
func (g Grouping) With(role Role, column schema.Text) Grouping {
	g.Keys = append(slices.Clip(g.Keys), Key{role, column})
	return g
}

// Column names the column of a key, or is empty if there is no such key.
func (g Grouping) Column(role Role) string {
	for _, key := range g.Keys {
		if key.Role == role {
			return key.Column.Value
		}
	}
	return ""
}

func (g Grouping) isEveryone() bool { return len(g.Keys) == 0 && !g.Where.IsSet() }

// stageName names a stage that depends on the grouping.
func (g Grouping) stageName(kind string, parts ...string) string {
	for _, key := range g.Keys {
		parts = append(parts, dag.Tagged(string(key.Role), key.Column.Value))
	}
	return dag.Name(kind, append(parts, dag.Tagged("where", g.Where.Value))...)
}

// Cell picks a group by the Level.Key of each of its keys.
type Cell map[Role]string

// cellName is a Cell in a form that can index a map. It is the same in every wave.
type cellName string

// cells is every combination of the levels of some keys.
type cells struct {
	roles  []Role
	levels [][]wave.Level // by key
}

func (c cells) levelsOf(role Role) []wave.Level {
	if at := slices.Index(c.roles, role); at >= 0 {
		return c.levels[at]
	}
	return []wave.Level{{}}
}

func (c cells) nameOf(cell Cell) (name cellName) {
	for _, role := range c.roles {
		name = name.then(cell[role])
	}
	return name
}

func (n cellName) then(levelKey string) cellName { return n + cellName(strconv.Quote(levelKey)) }

// names lists the cells, with the last key changing fastest.
func (c cells) names() []cellName {
	names := []cellName{""}
	for _, levels := range c.levels {
		var crossed []cellName
		for _, name := range names {
			for _, level := range levels {
				crossed = append(crossed, name.then(level.Key))
			}
		}
		names = crossed
	}
	return names
}

// MergedLevels lists the levels of either of two waves. The later wave's labels win.
func MergedLevels(earlier, later []wave.Level) []wave.Level {
	merged := slices.Concat(later, earlier)
	slices.SortStableFunc(merged, func(a, b wave.Level) int { return words.CompareLabels(a.Key, b.Key) })
	return slices.CompactFunc(merged, func(a, b wave.Level) bool { return a.Key == b.Key })
}
