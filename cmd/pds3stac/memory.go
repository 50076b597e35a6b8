package main

import (
	"os"
	"runtime/debug"
)

// tuneCollector keeps a large heap close to what is live. The ballast, which
// the caller must hold on to, stops the collector from running constantly while
// the heap is small; it is never touched, so it takes no real memory.
func tuneCollector() (ballast []byte) {
	if os.Getenv("GOGC") != "" {
		return nil
	}
	debug.SetGCPercent(25)
	return make([]byte, 256<<20)
}
