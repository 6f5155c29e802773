package grid

import (
	"hash/maphash"
	"strings"
)

// LevelSet numbers distinct texts in order of appearance. A column of identifiers has
// one level a row, so the texts share large allocations and the table holds only codes.
type LevelSet struct {
	Levels []string
	table  []int32 // open addressing; a code plus one, or 0 where free
	store  strings.Builder
}

var levelSeed = maphash.MakeSeed()

func (s *LevelSet) Code(text []byte) int32 {
	if 2*len(s.Levels) >= len(s.table) {
		s.grow()
	}
	mask := uint64(len(s.table) - 1)
	slot := maphash.Bytes(levelSeed, text) & mask
	for ; s.table[slot] != 0; slot = (slot + 1) & mask {
		if code := s.table[slot] - 1; s.Levels[code] == string(text) {
			return code
		}
	}
	if s.store.Cap()-s.store.Len() < len(text) {
		s.store = strings.Builder{}
		s.store.Grow(max(len(text), min(16*len(s.table), 1<<20)))
	}
	s.store.Write(text)
	s.Levels = append(s.Levels, s.store.String()[s.store.Len()-len(text):])
	s.table[slot] = int32(len(s.Levels))
	return s.table[slot] - 1
}

func (s *LevelSet) grow() {
	s.table = make([]int32, max(16, 2*len(s.table)))
	mask := uint64(len(s.table) - 1)
	for code, level := range s.Levels {
		slot := maphash.String(levelSeed, level) & mask
		for s.table[slot] != 0 {
			slot = (slot + 1) & mask
		}
		s.table[slot] = int32(code + 1)
	}
}
