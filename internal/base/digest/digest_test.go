package digest

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

type notebook map[string]string

func (n notebook) Key(parts ...string) string { return strings.Join(parts, " ") }
func (n notebook) Put(key string, value any)  { n[key] = value.(string) }

func (n notebook) Get(key string, into any) bool {
	*into.(*string) = n[key]
	return n[key] != ""
}

func rewriteKeepingSizeAndTime(path, content string) {
	before, _ := os.Stat(path)
	os.WriteFile(path, []byte(content), 0o666)
	os.Chtimes(path, before.ModTime(), before.ModTime())
}

func TestADisguisedChangeIsSeen(t *testing.T) {
	defer func(size int64) { worthMemorising = size }(worthMemorising)
	worthMemorising = 0
	for _, pause := range []time.Duration{0, 80 * time.Millisecond} {
		path, memory := filepath.Join(t.TempDir(), "wave.csv"), notebook{}
		os.WriteFile(path, []byte("abc"), 0o666)
		time.Sleep(pause)
		run := &Set{Memory: memory}
		if sum, _ := run.Sum(t.Context(), path); sum != "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" {
			t.Errorf("got %s", sum)
		}
		if err := run.Confirm(t.Context(), path); err != nil {
			t.Error(err)
		}
		rewriteKeepingSizeAndTime(path, "abd")
		if err := run.Confirm(t.Context(), path); !errors.Is(err, ErrChanged) {
			t.Errorf("within a run: %v", err)
		}
		time.Sleep(pause)
		if sum, _ := (&Set{Memory: memory}).Sum(t.Context(), path); sum != Of([]byte("abd")) {
			t.Error("the next run got the old sum")
		}
	}
}

func TestALargeSettledFileIsHashedOnce(t *testing.T) {
	defer func(size int64) { worthMemorising = size }(worthMemorising)
	worthMemorising = 0
	path, memory := filepath.Join(t.TempDir(), "wave.csv"), notebook{}
	os.WriteFile(path, []byte("abc"), 0o666)
	time.Sleep(80 * time.Millisecond)
	seen, _ := look(path)
	if _, trusted := identify(path, seen); !trusted || !seen.isSettled() {
		t.Skip("this file system's change times are not relied on")
	}
	(&Set{Memory: memory}).Sum(t.Context(), path)
	for key := range memory {
		memory[key] = "remembered"
	}
	if sum, _ := (&Set{Memory: memory}).Sum(t.Context(), path); sum != "remembered" {
		t.Errorf("got %s", sum)
	}
}
