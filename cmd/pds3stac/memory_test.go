package main

import "testing"

func TestCollectorPercent(t *testing.T) {
	for liveMiB, want := range map[uint64]int{0: 2000, 4: 2000, 40: 200, 160: 50, 320: 25, 100_000: 25} {
		if got := collectorPercent(liveMiB << 20); got != want {
			t.Errorf("%d MiB: got %d, want %d", liveMiB, got, want)
		}
	}
}
