package engine

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"weak"
)

// step joins its text to its inputs', so that an output spells out what it came from.
type step struct {
	Text string
	hook func(ctx context.Context) error
}

func (s step) Run(ctx context.Context, inputs []any) (*string, error) {
	if s.hook != nil {
		if err := s.hook(ctx); err != nil {
			return nil, err
		}
	}
	text := s.Text
	for _, input := range inputs {
		if input != nil {
			text += "(" + *input.(*string) + ")"
		}
	}
	return &text, nil
}

// disk is files by path. A path that starts with "moving" never holds still.
type disk map[string]string

func (d disk) Size(path string) (int64, error)                    { return int64(len(d[path])), nil }
func (d disk) Sum(_ context.Context, path string) (string, error) { return hashOf(d[path]), nil }

func (d disk) Confirm(_ context.Context, path string) error {
	if strings.HasPrefix(path, "moving") {
		return errors.New("it changed")
	}
	return nil
}

func load(g *Graph, path string) *Stage {
	stage := Add(g, "read "+path, step{Text: "read"})
	stage.Files = []string{path}
	return stage
}

// waves compares each file with the next, under a line.
func waves(line string, paths ...string) (g *Graph, targets []*Stage) {
	g = new(Graph)
	for i, path := range paths {
		targets = append(targets, AddKept(g, fmt.Sprint("size ", i), step{Text: fmt.Sprint("size", i)}, load(g, path)))
		if i > 0 {
			targets = append(targets, AddKept(g, fmt.Sprint("test ", i), step{Text: fmt.Sprint("test", i)}, load(g, paths[i-1]), load(g, path), Add(g, "line", step{Text: line})))
		}
	}
	return g, targets
}

func run(t *testing.T, targets []*Stage, options Options) (outputs, started []string) {
	t.Helper()
	options.Progress = func(e Event) {
		if !e.Finished {
			started = append(started, e.Stage.Name)
		}
	}
	values, err := Run(t.Context(), targets, options)
	if err != nil {
		t.Fatal(err)
	}
	for _, value := range values {
		outputs = append(outputs, *value.(*string))
	}
	return outputs, started
}

func same(t *testing.T, got []string, want ...string) {
	t.Helper()
	if got, want = slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want)); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSharedWorkRunsOnce(t *testing.T) {
	for _, jobs := range []int{1, 8} {
		_, targets := waves("z", "a", "b")
		outputs, started := run(t, targets, Options{Jobs: jobs, Files: disk{}})
		same(t, outputs, "size0(read)", "size1(read)", "test1(read)(read)(z)")
		same(t, started, "read a", "read b", "line", "size 0", "size 1", "test 1")
	}
}

func mostAtOnce(t *testing.T, options Options) (most int) {
	g, running := new(Graph), 0
	var targets []*Stage
	for i := range 20 {
		targets = append(targets, Add(g, fmt.Sprint(i), step{}, load(g, "a")))
	}
	options.Files = disk{"a": "content"}
	options.Progress = func(e Event) {
		if running++; e.Finished {
			running -= 2
		}
		most = max(most, running)
	}
	if _, err := Run(t.Context(), targets, options); err != nil {
		t.Fatal(err)
	}
	return most
}

func TestJobsAndMemoryCapWhatRunsAtOnce(t *testing.T) {
	for _, c := range []struct {
		options Options
		want    int
	}{{Options{Jobs: 3}, 3}, {Options{Jobs: 3, Memory: 1 << 40}, 3}, {Options{Jobs: 3, Memory: 1}, 1}} {
		if got := mostAtOnce(t, c.options); got != c.want {
			t.Errorf("%+v: %d at once, want %d", c.options, got, c.want)
		}
	}
}

func TestAFailureStopsTheOthers(t *testing.T) {
	g, stopped, began := new(Graph), make(chan struct{}), make(chan struct{})
	slow := Add(g, "slow", step{hook: func(ctx context.Context) error { close(began); <-ctx.Done(); close(stopped); return nil }})
	failing := Add(g, "failing", step{hook: func(context.Context) error { <-began; panic("boom") }})
	_, err := Run(t.Context(), []*Stage{slow, failing}, Options{Jobs: 2})
	if err == nil || !strings.Contains(err.Error(), "internal error in failing: boom") {
		t.Errorf("got %v", err)
	}
	<-stopped
}

func TestAnInterruptDoesNotWaitAndKeepsNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	g, release, cache := new(Graph), make(chan struct{}), NewCache(t.TempDir(), "build", 1<<20)
	deaf := AddKept(g, "deaf", step{hook: func(context.Context) error { cancel(); <-release; return nil }})
	if _, err := Run(ctx, []*Stage{deaf}, Options{Cache: cache}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	close(release)
	if _, err := (&schedule{Options: Options{Cache: cache}}).perform(ctx, deaf, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("the output of interrupted work was accepted: %v", err)
	}
}

// bulky stands for a file in memory, and counts how many of its kind are alive.
type bulky struct {
	alive *[]weak.Pointer[string]
	most  *int
}

func (b bulky) Run(context.Context, []any) (*string, error) {
	runtime.GC()
	output := new(string)
	*b.alive = slices.DeleteFunc(append(*b.alive, weak.Make(output)), func(p weak.Pointer[string]) bool { return p.Value() == nil })
	*b.most = max(*b.most, len(*b.alive))
	return output, nil
}

func TestManyWavesNeedTheMemoryOfAFew(t *testing.T) {
	const count = 30
	g, work := new(Graph), bulky{new([]weak.Pointer[string]), new(int)}
	var loads [2][]*Stage
	for source := range loads {
		for wave := range count {
			stage := Add(g, fmt.Sprint("read ", source, wave), work)
			stage.Files, loads[source] = []string{"file"}, append(loads[source], stage)
		}
	}
	var targets []*Stage
	for wave := 1; wave < count; wave++ {
		targets = append(targets, AddKept(g, fmt.Sprint("anchored at the last wave ", wave), step{}, loads[0][wave-1], loads[0][wave], loads[0][count-1]),
			AddKept(g, fmt.Sprint("across sources ", wave), step{}, loads[0][wave], loads[1][wave]))
	}
	if run(t, targets, Options{Jobs: 1, Files: disk{}}); *work.most > 6 {
		t.Errorf("%d of %d files were in memory at once", *work.most, 2*count)
	}
}

func TestTheCacheRecomputesOnlyWhatChanged(t *testing.T) {
	dir := t.TempDir()
	files := disk{"a": "1", "b": "2", "c": "3", "copy of b": "2"}
	again := func(build, line string, paths ...string) (started, reasons []string) {
		t.Helper()
		_, targets := waves(line, paths...)
		options := Options{Jobs: 2, Files: files, Cache: NewCache(dir, build, 1<<20), History: "spec"}
		statuses, err := Explain(t.Context(), targets, options)
		if err != nil {
			t.Fatal(err)
		}
		var announced []string
		for _, status := range statuses {
			if status.WillRun {
				announced = append(announced, status.Stage.Name)
			}
			if status.WillRun && status.Stage.isKept() && !slices.Contains(reasons, status.Reason) {
				reasons = append(reasons, status.Reason)
			}
		}
		outputs, started := run(t, targets, options)
		uncached, _ := run(t, targets, Options{Files: files})
		same(t, outputs, uncached...)
		same(t, announced, started...)
		return started, reasons
	}
	again("1", "z", "a", "b")
	started, _ := again("1", "z", "a", "copy of b")
	same(t, started)
	started, reasons := again("1", "z", "a", "b", "c")
	same(t, started, "read b", "read c", "line", "size 2", "test 2")
	same(t, reasons, "it is new")
	started, reasons = again("1", "y", "a", "b", "c")
	same(t, started, "read a", "read b", "read c", "line", "test 1", "test 2")
	same(t, reasons, "the settings of `line` changed")
	files["a"] = "9"
	started, reasons = again("1", "y", "a", "b", "c")
	same(t, started, "read a", "read b", "line", "size 0", "test 1")
	same(t, reasons, "the data of `read a` changed")
	started, reasons = again("2", "y", "a", "b")
	same(t, started, "read a", "read b", "line", "size 0", "size 1", "test 1")
	same(t, reasons, "the program has changed")
}

func TestNothingIsKeptFromAFileThatMoved(t *testing.T) {
	_, targets := waves("z", "moving")
	cache := NewCache(t.TempDir(), "build", 1<<20)
	if _, err := Run(t.Context(), targets, Options{Files: disk{}, Cache: cache}); err == nil {
		t.Error("the run passed")
	}
	if entries, _, _ := cache.Usage(); entries != 0 {
		t.Errorf("%d entries", entries)
	}
}

func TestADamagedEntryIsAMiss(t *testing.T) {
	cache := NewCache(t.TempDir(), "build", 1<<20)
	key, other := cache.Key("a"), cache.Key("b")
	cache.Put(key, "value")
	cache.Put(other, "other")
	sound, _ := os.ReadFile(cache.path(key))
	misplaced, _ := os.ReadFile(cache.path(other))
	damaged := [][]byte{misplaced, append(slices.Clone(sound), 0)}
	for i := range sound {
		flipped := slices.Clone(sound)
		flipped[i] ^= 1
		damaged = append(damaged, sound[:i], flipped)
	}
	var value string
	for _, content := range damaged {
		if os.WriteFile(cache.path(key), content, 0o600); cache.Get(key, &value) {
			t.Fatalf("read %q from %x", value, content)
		}
	}
	if cache.Put(key, "value"); !cache.Get(key, &value) || value != "value" {
		t.Errorf("the entry was not mended: %q", value)
	}
}

func TestAnUnwritableCacheOnlyWarns(t *testing.T) {
	blocker := filepath.Join(t.TempDir(), "file")
	os.WriteFile(blocker, nil, 0o600)
	_, targets := waves("z", "a")
	cache := NewCache(blocker, "build", 1<<20)
	outputs, _ := run(t, targets, Options{Files: disk{}, Cache: cache})
	if same(t, outputs, "size0(read)"); cache.Trouble() == nil {
		t.Error("no trouble was reported")
	}
}

func TestTheCacheIsPrivateBoundedAndTidy(t *testing.T) {
	dir := t.TempDir()
	bystander := filepath.Join(dir, "notes.txt")
	os.WriteFile(bystander, nil, 0o644)
	const limit = 100 << 10
	cache := NewCache(dir, "build", limit)
	for i := range 60 {
		cache.Put(cache.Key(fmt.Sprint(i)), make([]byte, 5000))
		cache.Trim()
		if _, bytes, _ := cache.Usage(); bytes > limit || bytes == 0 {
			t.Fatalf("%d bytes after %d entries", bytes, i+1)
		}
	}
	if cache.Has(cache.Key("0")) {
		t.Error("the oldest entry stayed")
	}
	filepath.Walk(cache.Dir(), func(path string, info os.FileInfo, _ error) error {
		if runtime.GOOS != "windows" && info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s has mode %v", path, info.Mode())
		}
		return nil
	})
	cache.Clean()
	if left, _ := filepath.Glob(filepath.Join(dir, "*")); !slices.Equal(left, []string{bystander}) {
		t.Errorf("Clean left %v", left)
	}
}

// elsewhere fulfils each batch on a graph of its own, as another machine would.
type elsewhere struct {
	graph   func() *Graph
	options Options
	rounds  atomic.Int32
}

func (e *elsewhere) Compute(ctx context.Context, batches []Batch, done func(Assignment)) error {
	e.rounds.Add(1)
	failures := make([]error, len(batches))
	var all sync.WaitGroup
	for i, batch := range batches {
		all.Go(func() { failures[i] = Fulfil(ctx, e.graph(), batch.Assignments, e.options) })
	}
	all.Wait()
	return errors.Join(failures...)
}

func TestAnExecutorLeavesOnlyTheLastJoin(t *testing.T) {
	graph := func() *Graph {
		g, targets := waves("z", "a", "b")
		AddKept(g, "last", step{Text: "last"}, AddKept(g, "second round", step{Text: "second"}, targets...))
		return g
	}
	files, cache := disk{"a": "1", "b": "2"}, NewCache(t.TempDir(), "build", 1<<20)
	executor := &elsewhere{graph: graph, options: Options{Files: files, Cache: cache}}
	outputs, started := run(t, []*Stage{graph().Find("last")}, Options{Files: files, Cache: cache, Executor: executor})
	same(t, outputs, "last(second(size0(read))(size1(read))(test1(read)(read)(z)))")
	if same(t, started, "last"); executor.rounds.Load() != 2 {
		t.Errorf("%d rounds", executor.rounds.Load())
	}
	_, err := Run(t.Context(), []*Stage{graph().Find("last")}, Options{Files: disk{"a": "another copy"}, Cache: cache, Executor: executor})
	if err == nil || !strings.Contains(err.Error(), "sees another copy") {
		t.Errorf("got %v", err)
	}
}

func TestDifferentStagesUnderOneNameAreAnError(t *testing.T) {
	for name, c := range map[string]struct {
		text               string
		withInput, clashes bool
	}{"the same": {"a", false, false}, "other parameters": {"b", false, true}, "other inputs": {"a", true, true}} {
		g := new(Graph)
		var inputs []*Stage
		if c.withInput {
			inputs = append(inputs, Add(g, "input", step{}))
		}
		first := Add(g, "twice", step{Text: "a"})
		Add(g, "twice", step{Text: c.text}, inputs...)
		_, err := Run(t.Context(), []*Stage{first}, Options{})
		if clashes := err != nil && strings.Contains(err.Error(), "two different stages are named `twice`"); clashes != c.clashes {
			t.Errorf("%s: %v", name, err)
		}
	}
}
