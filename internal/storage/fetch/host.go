package fetch

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"net/http"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/version"
)

const (
	// maxSilences in a row give a host up, so that a dead one does not cost a
	// time-out for each of a million items.
	maxSilences = 8
	// maxRetryAfter is the longest that a server can make a client wait.
	maxRetryAfter = 5 * time.Minute
)

// pooled keeps connections alive, and takes its proxies from the environment.
var pooled = sync.OnceValue(func() http.RoundTripper {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.MaxIdleConns, transport.MaxIdleConnsPerHost = 1024, 1024
	return transport
})

// A host is what a client owes one server.
type host struct {
	name     string
	slots    chan struct{} // one is taken by each request, until its reply is closed
	silences atomic.Int32  // requests in a row that ended without any reply

	mu   sync.Mutex
	next time.Time // no request starts before it
}

// A silenceError is a request that got no reply.
type silenceError struct {
	error
	host *host
}

func (e silenceError) Unwrap() error { return e.error }

func (c *Client) host(name string) *host {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.hosts == nil {
		c.hosts = map[string]*host{}
	}
	if c.hosts[name] == nil {
		c.hosts[name] = &host{name: name, slots: make(chan struct{}, cmp.Or(c.PerHost, math.MaxInt32))}
	}
	return c.hosts[name]
}

// RoundTrip implements [http.RoundTripper]. It sends one request when it is its
// turn, and ends it if the server falls silent.
func (c *Client) RoundTrip(request *http.Request) (*http.Response, error) {
	h := c.host(request.URL.Host)
	select {
	case h.slots <- struct{}{}:
	case <-request.Context().Done():
		return nil, context.Cause(request.Context())
	}
	if err := h.awaitTurn(request.Context(), c.Rate); err != nil {
		<-h.slots
		return nil, err
	}
	ctx, cancel := context.WithCancelCause(request.Context())
	giveUp := func() { cancel(fmt.Errorf("%w: the server was silent for %v", errTimedOut, c.timeout())) }
	watchdog := time.AfterFunc(c.timeout(), giveUp)
	end := sync.OnceFunc(func() {
		cancel(nil)
		<-h.slots
	})

	request = request.Clone(ctx)
	request.Header.Set("User-Agent", "pds3stac/"+version.String())
	c.count(1, 0)
	reply, err := cmp.Or(c.Transport, pooled()).RoundTrip(request)
	watchdog.Stop()
	if err != nil {
		defer end()
		return nil, silenceError{cmp.Or(context.Cause(ctx), err), h}
	}
	h.silences.Store(0)
	if StatusError(reply.StatusCode).busy() {
		h.holdBack(retryAfter(reply.Header))
	}
	reply.Body = &watched{body: reply.Body, ctx: ctx, client: c, watchdog: watchdog, end: end}
	return reply, nil
}

// awaitTurn waits until the rate and the server's wishes allow another request.
func (h *host) awaitTurn(ctx context.Context, rate float64) error {
	for {
		if h.silences.Load() >= maxSilences {
			return Final(fmt.Errorf("%s has stopped answering", h.name))
		}
		h.mu.Lock()
		wait := time.Until(h.next)
		var gap time.Duration
		if rate > 0 {
			gap = time.Duration(float64(time.Second) / rate)
		}
		if wait <= 0 {
			h.next = time.Now().Add(gap)
		}
		h.mu.Unlock()
		switch {
		case wait <= 0:
			return nil
		case wait > max(maxRetryAfter, gap):
			return Final(fmt.Errorf("%s is busy, and asks for no request in the next %v", h.name, wait.Round(time.Minute)))
		}
		if err := sleep(ctx, wait); err != nil {
			return err
		}
	}
}

// holdBack makes every request to the host wait, not only the one that was refused.
func (h *host) holdBack(pause time.Duration) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if until := time.Now().Add(pause); until.After(h.next) {
		h.next = until
	}
}

// retryAfter reads a number of seconds, or a date by the server's own clock.
func retryAfter(header http.Header) time.Duration {
	text := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(text, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	until, err := http.ParseTime(text)
	if err != nil {
		return 0
	}
	if now, err := http.ParseTime(header.Get("Date")); err == nil {
		return until.Sub(now)
	}
	return time.Until(until)
}

// A watched body is counted, and times out while it is being waited for.
type watched struct {
	body     io.ReadCloser
	ctx      context.Context
	client   *Client
	watchdog *time.Timer
	end      func()
}

func (w *watched) Read(buffer []byte) (int, error) {
	w.watchdog.Reset(w.client.timeout())
	n, err := w.body.Read(buffer)
	w.watchdog.Stop()
	w.client.count(0, int64(n))
	switch {
	case err == nil || err == io.EOF:
		return n, err
	case w.ctx.Err() != nil:
		return n, context.Cause(w.ctx)
	}
	// Readers take a bare io.ErrUnexpectedEOF for the end of a short file.
	return n, fmt.Errorf("the reply broke off: %w", err)
}

func (w *watched) Close() error {
	defer w.end()
	return w.body.Close()
}
