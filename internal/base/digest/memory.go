package digest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
)

// Memory keeps sums between runs.
type Memory interface {
	Key(parts ...string) string
	Get(key string, into any) bool
	Put(key string, value any)
}

// worthMemorising is the size below which hashing again is too quick to take any chance on.
var worthMemorising int64 = 32 << 20

// memoryKey is empty unless every write to the file must alter it. It holds the
// change time, which unlike the modification time no program can set back.
func (s *Set) memoryKey(f *file) string {
	first, _ := f.first()
	if s.Memory == nil || first.Size() < worthMemorising || !first.isSettled() {
		return ""
	}
	identity, trusted := identify(f.path, first)
	host, _ := os.Hostname()
	path, err := filepath.Abs(f.path)
	if !trusted || err != nil {
		return ""
	}
	return s.Memory.Key(
		"file",
		host,
		path,
		identity,
		fmt.Sprint(first.Size(), first.ModTime().UnixNano(), changeTime(first).UnixNano()),
	)
}

func (s *Set) recallOrHash(ctx context.Context, f *file) (sum string, err error) {
	if key := s.memoryKey(f); key != "" && s.Memory.Get(key, &sum) {
		f.known = true
		return sum, nil
	}
	return hash(ctx, f.path)
}

func (s *Set) memorise(f *file) {
	if key := s.memoryKey(f); key != "" && !f.known {
		s.Memory.Put(key, f.sum)
	}
}
