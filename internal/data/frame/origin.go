package frame

import (
	"context"
	"errors"
)

// Origin is the way back to a frame's file, for a doubt that the columns in memory cannot settle.
type Origin struct {
	Header []string
	Read   func(ctx context.Context, names []string) (*Frame, error)
	Copies func(ctx context.Context) []int // the rows that repeat an earlier one in every column, if not by chance
}

// Reread gives other columns of the file, at the frame's rows.
func (f *Frame) Reread(ctx context.Context, names []string) (*Frame, error) {
	if f.Origin == nil {
		return nil, errors.New("the frame has no file")
	}
	whole, err := f.Origin.Read(ctx, names)
	if err != nil || f.originRows == nil {
		return whole, err
	}
	return whole.Take(f.originRows), nil
}

// Copies tells which of the frame's rows are among its Origin's Copies.
func (f *Frame) Copies(ctx context.Context) func(row int) bool {
	isCopy := map[int]bool{}
	if f.Origin != nil {
		for _, row := range f.Origin.Copies(ctx) {
			isCopy[row] = true
		}
	}
	return func(row int) bool {
		if f.originRows != nil {
			row = int(f.originRows[row])
		}
		return isCopy[row]
	}
}
