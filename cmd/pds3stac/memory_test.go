package main

import "testing"

func TestCollectorPercent(t *testing.T) {
	for liveMiB, want := range map[uint64]int{0: 1615, 4: 1615, 64: 115, 320: 35, 100_000: 15} {
		if got := collectorPercent(liveMiB << 20); got != want {
			t.Errorf("%d MiB: got %d, want %d", liveMiB, got, want)
		}
	}
}
