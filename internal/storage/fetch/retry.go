package fetch

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"math/rand/v2"
	"time"
)

// Retry calls try until it succeeds or another attempt is not worth making. The
// pause between two attempts doubles. try must send its requests through the client,
// which holds them back for as long as a server has asked.
func (c *Client) Retry(ctx context.Context, try func() error) error {
	pause := cmp.Or(c.Pause, time.Second/4)
	stalls := 0
	for attempt := 1; ; attempt++ {
		err := try()
		if err == nil {
			return nil
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if errors.Is(err, errTimedOut) {
			stalls++
		}
		if attempt >= c.attemptsAfter(err) || stalls > 1 {
			if silence, ok := errors.AsType[silenceError](err); ok {
				silence.host.silences.Add(1)
			}
			return err
		}
		// Workers that failed together should not all return together.
		if err := sleep(ctx, pause+rand.N(pause/4+1)); err != nil {
			return err
		}
		pause *= 2
	}
}

// attemptsAfter returns how many attempts in all an error is worth.
func (c *Client) attemptsAfter(err error) int {
	status, isStatus := errors.AsType[StatusError](err)
	_, isFinal := errors.AsType[finalError](err)
	_, isUntrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case isFinal, isUntrusted, errors.Is(err, ErrTooLarge), isStatus && status.Lasting():
		return 1
	case isStatus && status.busy():
		return busyAttempts
	case c.Persist:
		return 2 * attempts
	case errors.Is(err, errTimedOut):
		return 1
	}
	return attempts
}

func sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-time.After(pause):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
