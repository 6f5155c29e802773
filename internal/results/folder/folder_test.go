package folder

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
)

var (
	oldSet = map[string]string{"a.csv": "old a", "same.csv": "same", "stale.csv": "stale", "gone/x.svg": "x", "mine.txt": "mine", "figures/mine.txt": "mine too"}
	newSet = map[string]string{"a.csv": "new a", "same.csv": "same", "figures/b.svg": "b", "manifest.json": "m", "mine.txt": "mine", "figures/mine.txt": "mine too"}
)

func oldFolder(t *testing.T) string {
	dir := filepath.Join(t.TempDir(), "results")
	for name, content := range oldSet {
		os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777)
		os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666)
	}
	return dir
}

func update(f *Folder) error {
	return f.Replace([]File{{"a.csv", []byte("new a")}, {"figures/b.svg", []byte("b")}, {"manifest.json", []byte("m")}}, []string{"stale.csv", "gone/x.svg"})
}

func lock(t *testing.T, dir string) *Folder {
	t.Helper()
	f, err := Lock(t.Context(), dir, nil)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func contents(dir string, hiddenToo bool) map[string]string {
	found := map[string]string{}
	fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() && (hiddenToo || !strings.HasPrefix(name, ".")) {
			content, _ := os.ReadFile(filepath.Join(dir, name))
			found[name] = string(content)
		}
		return nil
	})
	return found
}

// killedAt stops an update dead at a checkpoint, and reports whether there were that many.
func killedAt(t *testing.T, dir string, moment int) (killed bool) {
	f := lock(t, dir)
	checkpoint = func() {
		if moment--; moment < 0 {
			panic("killed")
		}
	}
	defer func() {
		checkpoint, killed = func() {}, recover() != nil
		f.lock.Unlock()
	}()
	if err := update(f); err != nil {
		t.Fatal(err)
	}
	return false
}

func exchangeWorks(t *testing.T) bool { return exchange(t.TempDir(), t.TempDir()) == nil }

func TestAKillAtAnyMomentLeavesOneSet(t *testing.T) {
	for _, inPlainView := range []bool{false, true} {
		moment := 0
		for killed := true; killed; moment++ {
			dir := oldFolder(t)
			if inPlainView {
				os.Mkdir(filepath.Join(dir, ".git"), 0o777)
			}
			killed = killedAt(t, dir, moment)
			if now := contents(dir, false); !inPlainView && exchangeWorks(t) && !maps.Equal(now, oldSet) && !maps.Equal(now, newSet) {
				t.Fatalf("a mix at moment %d: %v", moment, now)
			}
			lock(t, dir).Unlock()
			if now := contents(dir, true); !maps.Equal(now, newSet) && (moment > 0 || !maps.Equal(now, oldSet)) {
				t.Fatalf("after recovering from moment %d: %v", moment, now)
			}
			if beside, _ := os.ReadDir(filepath.Dir(dir)); len(beside) != 1 {
				t.Fatalf("left behind after moment %d: %v", moment, beside)
			}
		}
		if moment < 7 {
			t.Errorf("only %d moments were tried", moment)
		}
	}
}

func TestTheFolderItselfStays(t *testing.T) {
	dir := oldFolder(t)
	before, _ := os.Stat(dir)
	f, arrivals := lock(t, dir), map[string]string{}
	checkpoint = func() {
		name := strings.Repeat("n", len(arrivals)+1)
		arrivals[name] = "written meanwhile"
		os.WriteFile(filepath.Join(dir, name), []byte(arrivals[name]), 0o666)
	}
	defer func() { checkpoint = func() {} }()
	if err := update(f); err != nil {
		t.Fatal(err)
	}
	f.Unlock()
	if after, _ := os.Stat(dir); !os.SameFile(before, after) {
		t.Error("a shell inside the folder would have lost it")
	}
	if maps.Copy(arrivals, newSet); !maps.Equal(contents(dir, true), arrivals) {
		t.Errorf("got %v", contents(dir, true))
	}
}

func TestAFullDiskLeavesTheOldSet(t *testing.T) {
	write := writeFile
	defer func() { writeFile = write }()
	for room := range int32(4) {
		var written atomic.Int32
		writeFile = func(path string, content []byte, durable bool) error {
			if written.Add(1) > room {
				write(path, content[:len(content)/2], durable)
				return syscall.ENOSPC
			}
			return write(path, content, durable)
		}
		dir := oldFolder(t)
		f := lock(t, dir)
		err := update(f)
		f.Unlock()
		if now := contents(dir, true); !errors.Is(err, syscall.ENOSPC) || !maps.Equal(now, oldSet) {
			t.Errorf("with room for %d files: %v, %v", room, err, now)
		}
	}
}

func TestNothingOutsideOrInTheWayIsTouched(t *testing.T) {
	dir := oldFolder(t)
	os.Symlink(t.TempDir(), filepath.Join(dir, "link"))
	f := lock(t, dir)
	defer f.Unlock()
	for _, name := range []string{"../beside", "/root", ".git/config", "figures", "mine.txt/inner", "link/inner"} {
		if f.Replace([]File{{name, nil}}, nil) == nil || f.Replace(nil, []string{name}) == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

func TestOneHolderAtATime(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "made", "for", "it")
	var holders atomic.Int32
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			for range 5 {
				f, err := Lock(t.Context(), dir, nil)
				if err != nil {
					t.Error(err)
					return
				}
				if holders.Add(1) > 1 || f.Replace([]File{{"a.csv", nil}}, nil) != nil {
					t.Error("two holders, or a failed write")
				}
				holders.Add(-1)
				f.Unlock()
			}
		})
	}
	all.Wait()
	defer lock(t, dir).Unlock()
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := Lock(ctx, dir, cancel); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAnUnusedFolderIsNotLeftBehind(t *testing.T) {
	parent := t.TempDir()
	lock(t, filepath.Join(parent, "results", "spec")).Unlock()
	if left, _ := os.ReadDir(parent); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}
