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

// waveRows is the rows of each wave of one file, by the wave's key.
type waveRows map[string][]int32

// splitWaves adds the stage that finds all the waves' rows in one pass, so that time does not grow with waves
// times rows.
func (c *Planner) splitWaves(file *filePlan, column schema.Text) dag.Ref[waveRows] {
	name := dag.Name("split", column.Value) + " " + file.stage.Stage().Name
	return dag.Add(c.Builder, name, findWaveRows{File: file.stage, Column: column})
}

type findWaveRows struct {
	File   dag.Ref[frame.Frame]
	Column schema.Text
}

func (f findWaveRows) Run(_ context.Context, in dag.Inputs) (*waveRows, error) {
	waves, err := f.File.From(in).FactorOf([]string{f.Column.Value})
	if err != nil {
		return nil, dag.ProblemAt(f.Column.Pos, err)
	}
	byCode := make([][]int32, waves.Count)
	for row, code := range waves.Codes {
		if code >= 0 {
			byCode[code] = append(byCode[code], int32(row))
		}
	}
	byKey := waveRows{}
	for code, rows := range byCode {
		byKey[waves.Key(int32(code))] = rows
	}
	return &byKey, nil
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
