package folder

import (
	"context"
	"time"
)

const longestPause = 5 * time.Minute

// Watch repeats a pass until ctx ends, and outlasts every fault. It tells a lasting
// one once and tries ever less often, since each try may be much work.
func Watch(ctx context.Context, interval time.Duration, pass func() error, tell func(error)) {
	pause, told := interval, ""
	for {
		err := pass()
		switch {
		case ctx.Err() != nil:
			return
		case err == nil:
			pause, told = interval, ""
		case err.Error() == told:
			pause = max(interval, min(2*pause, longestPause))
		default:
			told = err.Error()
			tell(err)
		}
		if sleep(ctx, pause) != nil {
			return
		}
	}
}

// sleep waits, unless ctx ends first.
func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return ctx.Err()
}
