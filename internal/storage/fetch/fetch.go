// Package fetch reads from web servers that may be slow, flaky or endless.
package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"sync"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/version"
)

// DefaultTimeout is how long a server may stay silent.
const DefaultTimeout = 20 * time.Second

const (
	attempts = 3
	// patience is how many time-outs a whole document may take to trickle in.
	patience = 3
	// maxSilences in a row give a host up, so that a dead one does not cost a
	// time-out for each of a million items.
	maxSilences = 8
)

// ErrTooLarge is a reply past the limit.
var ErrTooLarge = errors.New("the reply is too large")

// A StatusError is a reply other than success.
type StatusError int

func (e StatusError) Error() string {
	return fmt.Sprintf("the server answered %d %s", int(e), http.StatusText(int(e)))
}

// A Client makes requests with time-outs and retries. Its zero value is ready,
// and it is safe for concurrent use.
type Client struct {
	Timeout   time.Duration     // DefaultTimeout if zero
	Pause     time.Duration     // before the first retry; a quarter of a second if zero
	Transport http.RoundTripper // one with a pool of connections if nil

	mu       sync.Mutex
	silences map[string]int // by host
}

var pooled = sync.OnceValue(func() http.RoundTripper {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.MaxIdleConnsPerHost = 32
	return transport
})

// Get returns a document of less than limit bytes, and its URL after redirects.
func (c *Client) Get(ctx context.Context, address string, limit int64) (body []byte, final string, err error) {
	whole := patience * c.timeout()
	ctx, cancel := context.WithTimeoutCause(ctx, whole, fmt.Errorf("timed out: the reply took more than %v", whole))
	defer cancel()
	err = c.do(ctx, http.MethodGet, address, nil, func(reply *http.Response, content io.Reader) (err error) {
		if reply.ContentLength >= limit {
			return ErrTooLarge
		}
		final = reply.Request.URL.String()
		body, err = io.ReadAll(io.LimitReader(content, limit))
		if int64(len(body)) >= limit {
			return ErrTooLarge
		}
		return err
	})
	return body, final, err
}

// asStored keeps a server from compressing, and the transport from unpacking,
// a file whose size or checksum is in question.
var asStored = http.Header{"Accept-Encoding": {"identity"}}

// Stream passes a file of any size to read, afresh at each attempt.
func (c *Client) Stream(ctx context.Context, address string, read func(io.Reader) error) error {
	use := func(_ *http.Response, content io.Reader) error { return read(content) }
	return c.do(ctx, http.MethodGet, address, asStored, use)
}

// Size returns the length of a file without reading it, or -1 if the server
// does not say.
func (c *Client) Size(ctx context.Context, address string) (size int64, err error) {
	note := func(reply *http.Response, _ io.Reader) error {
		size = reply.ContentLength
		return nil
	}
	err = c.do(ctx, http.MethodHead, address, asStored, note)
	// Some servers refuse HEAD.
	if status, ok := errors.AsType[StatusError](err); ok && status != http.StatusNotFound {
		err = c.do(ctx, http.MethodGet, address, asStored, note)
	}
	return size, err
}

func (c *Client) timeout() time.Duration { return cmp.Or(c.Timeout, DefaultTimeout) }

type handler func(reply *http.Response, content io.Reader) error

func (c *Client) do(ctx context.Context, method, address string, header http.Header, use handler) error {
	request, err := http.NewRequest(method, address, nil)
	if err != nil {
		return err
	}
	if header != nil {
		request.Header = header.Clone()
	}
	request.Header.Set("User-Agent", "pds3stac/"+version.String())
	if c.countSilence(request.Host, 0) >= maxSilences {
		return fmt.Errorf("%s has stopped answering", request.Host)
	}
	pause := cmp.Or(c.Pause, time.Second/4)
	for attempt := 1; ; attempt++ {
		answered, retry, err := c.try(ctx, request, use)
		if answered {
			c.countSilence(request.Host, -maxSilences)
		}
		if !retry || attempt == attempts {
			if !answered {
				c.countSilence(request.Host, 1)
			}
			return err
		}
		select {
		case <-time.After(pause):
			pause *= 3
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// try makes one attempt. A time-out is not worth another.
func (c *Client) try(ctx context.Context, request *http.Request, use handler) (answered, retry bool, err error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	giveUp := func() { cancel(fmt.Errorf("timed out: the server was silent for %v", c.timeout())) }
	watchdog := time.AfterFunc(c.timeout(), giveUp)
	defer watchdog.Stop()

	client := http.Client{Transport: cmp.Or(c.Transport, pooled())}
	reply, err := client.Do(request.WithContext(ctx))
	if err == nil {
		defer reply.Body.Close()
		if reply.StatusCode/100 != 2 {
			mayPass := reply.StatusCode >= 500 || reply.StatusCode == http.StatusTooManyRequests
			return true, mayPass, StatusError(reply.StatusCode)
		}
		err = use(reply, watched{reply.Body, func() { watchdog.Reset(c.timeout()) }})
	}
	if err != nil && ctx.Err() != nil {
		return reply != nil, false, context.Cause(ctx)
	}
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return reply != nil, reply == nil, failure.Err // a reply here means too many redirects
	}
	return true, err != nil && !errors.Is(err, ErrTooLarge), err
}

func (c *Client) countSilence(host string, change int) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.silences == nil {
		c.silences = map[string]int{}
	}
	c.silences[host] = min(max(c.silences[host]+change, 0), maxSilences)
	return c.silences[host]
}

// watched reports each read.
type watched struct {
	io.Reader
	progress func()
}

func (w watched) Read(p []byte) (int, error) {
	defer w.progress()
	return w.Reader.Read(p)
}
