// Package watch waits for files to change. It polls, since shared disks send no notice of another machine's writes.
package watch

import (
	"context"
	"maps"
	"slices"
	"time"

	"povpipe/internal/base/digest"
)

// Watcher follows a set of files, which may itself change.
type Watcher struct {
	Files  func() []string
	Settle time.Duration // how long the files must hold still

	handled map[string]string
}

// Next waits until the files differ from when it last returned, and have settled.
// The first call waits only for them to settle.
func (w *Watcher) Next(ctx context.Context) error {
	var seen map[string]string
	var since time.Time
	for {
		files := w.Files()
		now := map[string]string{}
		for _, path := range files {
			now[path] = digest.Stamp(path)
		}
		if seen == nil || !maps.Equal(now, seen) {
			seen = now
			since = time.Now()
		} else if time.Since(since) >= w.Settle && (w.handled == nil || !maps.Equal(now, w.handled)) &&
			!slices.ContainsFunc(files, func(path string) bool {
				return now[path] != w.handled[path] && isOpenForWriting(path)
			}) {
			w.handled = now
			return nil
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(max(w.Settle/4, 10*time.Millisecond), 5*time.Second)):
		}
	}
}
