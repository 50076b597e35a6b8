package main

import "testing"

func TestCollectorPercent(t *testing.T) {
	for liveMiB, want := range map[uint64]int{0: 1620, 4: 1620, 64: 120, 320: 40, 100_000: 20} {
		if got := collectorPercent(liveMiB << 20); got != want {
			t.Errorf("%d MiB: got %d, want %d", liveMiB, got, want)
		}
	}
}
