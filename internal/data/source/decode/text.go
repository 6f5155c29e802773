package decode

import (
	"strings"

	"povpipe/internal/data/frame"
)

// textBuilder collects a text column, storing each distinct value once.
type textBuilder struct {
	codes  []int32
	Levels []string
	index  map[string]int32
}

func (b *textBuilder) add(text string) {
	code, ok := b.index[text]
	if !ok {
		if b.index == nil {
			b.index = map[string]int32{}
		}
		text = strings.Clone(text)
		code = int32(len(b.Levels))
		b.index[text] = code
		b.Levels = append(b.Levels, text)
	}
	b.codes = append(b.codes, code)
}

func (b *textBuilder) addMissing() { b.codes = append(b.codes, -1) }

func (b *textBuilder) column(name string) *frame.Column {
	return &frame.Column{Name: name, Codes: b.codes, Levels: b.Levels}
}
