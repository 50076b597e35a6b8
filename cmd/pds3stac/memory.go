package main

import (
	"os"
	"runtime/debug"
)

// ballast is never touched, so it takes no real memory. It keeps the collector
// from running constantly while the heap is small, which lets a low GC
// percentage keep a large heap close to what is live.
var ballast []byte

func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		ballast = make([]byte, 96<<20)
		debug.SetGCPercent(40)
	}
}
