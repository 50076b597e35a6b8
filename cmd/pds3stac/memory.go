package main

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// The heap may outgrow what is live by leastPercent and headroom bytes.
const (
	leastPercent = 20
	headroom     = 64 << 20
)

// tuneCollector never returns, unless GOGC is set. No fixed percentage serves:
// it collects constantly while the heap is small, or doubles one that is large.
func tuneCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	for current := 0; ; time.Sleep(50 * time.Millisecond) {
		metrics.Read(live)
		if percent := collectorPercent(live[0].Value.Uint64()); percent != current {
			current = percent
			debug.SetGCPercent(percent)
		}
	}
}

func collectorPercent(live uint64) int {
	const smallest = 4 << 20 // the runtime scales this heap for any below it
	return leastPercent + int(100*headroom/max(live, smallest))
}
