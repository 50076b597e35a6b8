package main

import "testing"

func TestCollectorPercent(t *testing.T) {
	for _, c := range []struct {
		liveMiB, scannedMiB uint64
		want                int
	}{{0, 0, 1200}, {4, 0, 1200}, {48, 0, 100}, {120, 240, 40}, {320, 0, 15}, {320, 320, 33}, {100_000, 0, 5}} {
		if got := collectorPercent(c.liveMiB<<20, c.scannedMiB<<20); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
