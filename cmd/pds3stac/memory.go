package main

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// headroom is the garbage that may gather between two collections, however small the heap.
const headroom = 48 << 20

// tuneCollector never returns, unless GOGC is set. No fixed percentage serves:
// it collects constantly while the heap is small, or doubles one that is large.
func tuneCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	for current := 0; ; time.Sleep(50 * time.Millisecond) {
		metrics.Read(heap)
		if percent := collectorPercent(heap[0].Value.Uint64(), heap[1].Value.Uint64()); percent != current {
			current = percent
			debug.SetGCPercent(percent)
		}
	}
}

// collectorPercent allows more garbage as collections grow dearer. Their cost is
// in the bytes that hold pointers, which they must scan.
func collectorPercent(live, scanned uint64) int {
	const smallest = 4 << 20 // the runtime scales this heap for any below it
	garbage := max(headroom, min(scanned, live)/3)
	return max(int(100*garbage/max(live, smallest)), 5)
}
