package parallel

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestSlowJobsKeepEveryWorkerBusy(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		start := time.Now()
		jobs := append([]time.Duration{0}, slices.Repeat([]time.Duration{time.Second}, 640)...)
		err := Each(t.Context(), 32, slices.Values(jobs), func(d time.Duration) error {
			time.Sleep(d)
			return nil
		})
		if took := time.Since(start); err != nil || took != 20*time.Second {
			t.Errorf("640 jobs of a second took 32 workers %v: %v", took, err)
		}
	})
}
