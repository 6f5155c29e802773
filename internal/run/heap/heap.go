// Package heap tunes Go's memory for a process whose heap is mostly long columns of numbers.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// ballast is never touched, so it takes no memory. It counts as live heap, which
// gives a small heap room between collections.
var ballast []byte

const ballastBytes, leastPercent = 256 << 20, 8

// Tune sets the collector's pace, unless GOGC or GOMEMLIMIT does. Go would let the heap double between
// collections, but columns hold no pointers and cost nothing to trace, so they need far less slack.
func Tune() {
	if os.Getenv("GOGC")+os.Getenv("GOMEMLIMIT") == "" && ballast == nil && hasAddressSpace(ballastBytes) {
		ballast = make([]byte, ballastBytes)
		adjust(struct{}{})
	}
}

// adjust gives a heap that is full of pointers the slack that Go would.
func adjust(struct{}) {
	sizes := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(sizes)
	debug.SetGCPercent(
		int(min(max(100*sizes[1].Value.Uint64()/max(sizes[0].Value.Uint64(), ballastBytes), leastPercent), 100)),
	)
	// The next collection finds this unreachable, and so calls again.
	runtime.AddCleanup(new([32]byte), adjust, struct{}{})
}

// Limit has the collector work harder as memory nears so many bytes. It returns
// the size of the heap, as Go counts it, at that point.
func Limit(bytes int64) int64 {
	bytes += int64(len(ballast))
	debug.SetMemoryLimit(bytes)
	return bytes
}
