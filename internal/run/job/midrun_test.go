package job

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"povpipe/engine"
	"povpipe/internal/base/digest"
	"povpipe/internal/results/record"
)

func TestDataReplacedAtEachMomentOfARun(t *testing.T) {
	failures := 0
	for moment, reached := 0, true; reached; moment++ {
		dir := t.TempDir()
		spec, data := filepath.Join(dir, "spec.yaml"), filepath.Join(dir, "w1.csv")
		os.WriteFile(spec, []byte("version: 1\nsources: {s: {path: 'w{wave}.csv'}}\nwelfare: {y: {value: y}}\ncomparisons: {c: {across: wave, measures: mean}}\n"), 0o666)
		os.WriteFile(filepath.Join(dir, "w2.csv"), []byte("y\n5\n7\n"), 0o666)
		cache, _ := OpenCache(filepath.Join(dir, "cache"), DefaultCacheSize)
		write := func(content string) { os.WriteFile(data, []byte(content), 0o666) }
		write("y\n1\n3\n")
		events := 0
		_, err := Run(t.Context(), spec, "", Execution{Jobs: 1, Cache: cache, Progress: func(engine.Event) {
			if events++; events == moment+1 {
				write("y\n1\n9\n")
			}
		}})
		if reached = events > moment; reached {
			_, unwritten := record.Open(ResultFolder(spec, ""))
			if failures++; !errors.Is(err, digest.ErrChanged) || unwritten == nil {
				t.Fatalf("moment %d: %v", moment, err)
			}
		}
		// Neither content may have been filed under the other's key.
		for content, difference := range map[string]float64{"y\n1\n3\n": 4, "y\n1\n9\n": 1} {
			write(content)
			if outcome, err := Run(t.Context(), spec, "", Execution{Cache: cache}); err != nil || outcome.Results.Differences[0].Estimate != difference {
				t.Fatalf("after moment %d: %v, %v", moment, outcome, err)
			}
		}
	}
	if failures < 10 {
		t.Errorf("only %d moments were tried", failures)
	}
}
