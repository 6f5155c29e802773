package watch

import (
	"context"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestNextWaitsForAChangeAndItsEnd(t *testing.T) {
	path := filepath.Join(t.TempDir(), "wave.csv")
	w := Watcher{Settle: 20 * time.Millisecond, Files: func() []string { return []string{path} }}
	returnsSoon := func() bool {
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		return w.Next(ctx) == nil
	}
	if w.Next(t.Context()); returnsSoon() {
		t.Error("it returned with nothing changed")
	}
	stalled, _ := os.Create(path)
	if stalled.WriteString("half"); isOpenForWriting(path) && returnsSoon() {
		t.Error("it returned during a stalled copy")
	}
	stalled.Close()
	// The file grows at each of the next looks, however slow the machine.
	looks := 0
	w.Files = func() []string {
		if looks++; looks <= 10 {
			os.WriteFile(path, make([]byte, looks), 0o666)
		}
		return []string{path}
	}
	if w.Next(t.Context()); looks <= 10 {
		t.Errorf("it returned at look %d, while the file was growing", looks)
	}
}
