package atomicfile

import (
	"errors"
	"io/fs"
	"testing"
	"time"
)

func TestARenameWaitsForAFileInUse(t *testing.T) {
	for name, test := range map[string]struct {
		fault           error
		lasts, attempts int
		succeeds        bool
	}{
		"shared":   {sharingViolation, 3, 4, true},
		"denied":   {fs.ErrPermission, 1, 2, true},
		"for good": {lockViolation, 1000, 13, false},
		"absent":   {fs.ErrNotExist, 1, 1, false},
	} {
		attempts := 0
		err := whileInUse(func() error {
			attempts++
			if attempts <= test.lasts {
				return &fs.PathError{Op: "rename", Err: test.fault}
			}
			return nil
		}, func(time.Duration) {})
		if attempts != test.attempts || errors.Is(err, test.fault) == test.succeeds {
			t.Errorf("%s: %d attempts ended with %v", name, attempts, err)
		}
	}
}
