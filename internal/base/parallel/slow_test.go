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
		err := Each(t.Context(), 32, slices.Values(make([]int, 640)), func(int) error {
			time.Sleep(time.Second)
			return nil
		})
		if took := time.Since(start); err != nil || took != 20*time.Second {
			t.Errorf("640 jobs of a second took 32 workers %v: %v", took, err)
		}
	})
}
