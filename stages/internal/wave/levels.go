package wave

import (
	"context"
	"fmt"

	"povpipe/internal/data/frame"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// Level is one value of a column, such as a wave or a group. Its key matches across waves; its label is printed.
type Level struct{ Key, Label string }

// listWaves finds the values of a file's wave column.
type listWaves struct {
	File   dag.Ref[frame.Frame]
	Column schema.Text
}

func (l listWaves) Run(_ context.Context, in dag.Inputs) (*[]Level, error) {
	f := l.File.From(in)
	waves, err := f.FactorOf([]string{l.Column.Value})
	if err != nil {
		return nil, dag.ProblemAt(l.Column.Pos, err)
	}
	if rows := f.Offenders(func(row int) bool { return waves.Codes[row] < 0 }, nil); rows != "" {
		return nil, l.Column.Pos.Errorf("the column %q is missing on %s", l.Column.Value, rows).
			WithHint("give every row a wave")
	}
	if waves.Count > maxWaves {
		return nil, l.Column.Pos.Errorf("the column %q of %s has %d values, and the limit is %d waves",
			l.Column.Value, f.File, waves.Count, maxWaves).
			WithHint("name the column that holds the year or round")
	}
	levels := LevelsOf(waves)
	return &levels, nil
}

// LevelsOf lists a factor's levels. Where two codes share a label, each is shown with its code.
func LevelsOf(factor frame.Factor) []Level {
	levels := make([]Level, factor.Count)
	uses := map[string]int{}
	for code := range levels {
		levels[code] = Level{Key: factor.Key(int32(code)), Label: factor.Label(int32(code))}
		uses[levels[code].Label]++
	}
	for code, l := range levels {
		if uses[l.Label] > 1 {
			levels[code].Label = fmt.Sprintf("%s (%s)", l.Label, l.Key)
		}
	}
	return levels
}
