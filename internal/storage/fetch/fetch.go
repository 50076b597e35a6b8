// Package fetch reads from web servers that may be slow, flaky or endless, and is
// a good guest to them.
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
	"sync/atomic"
	"time"
)

// DefaultTimeout is how long a server may stay silent.
const DefaultTimeout = 20 * time.Second

const (
	attempts = 3
	// busyAttempts are made while a server says that it is busy.
	busyAttempts = 6
	// patience is how many time-outs a whole document may take to trickle in.
	patience     = 3
	maxRedirects = 10
)

// ErrTooLarge is a reply past the limit.
var ErrTooLarge = errors.New("the reply is too large")

var errTimedOut = errors.New("timed out")

// A StatusError is a reply other than success.
type StatusError int

func (e StatusError) Error() string {
	return fmt.Sprintf("the server answered %d %s", int(e), http.StatusText(int(e)))
}

// Lasting reports whether the server would answer the same again.
func (e StatusError) Lasting() bool { return e < 500 && e != http.StatusRequestTimeout && !e.busy() }

func (e StatusError) busy() bool {
	return e == http.StatusTooManyRequests || e == http.StatusServiceUnavailable
}

// Final marks an error that another attempt would not mend.
func Final(err error) error { return finalError{err} }

type finalError struct{ error }

func (e finalError) Unwrap() error { return e.error }

// A Client makes requests with time-outs and retries. Its zero value is ready,
// and it is safe for concurrent use.
type Client struct {
	Timeout   time.Duration     // DefaultTimeout if zero
	Pause     time.Duration     // before the first retry; a quarter of a second if zero
	Transport http.RoundTripper // one with a pool of connections if nil
	PerHost   int               // requests at once to a host; as many as there are callers if zero
	Rate      float64           // requests a second to a host; no limit if zero
	Persist   bool              // make twice the attempts, and a second one after a time-out

	// Watch, unless nil, is told of the [Client.Traffic] as it grows, by several goroutines at once.
	Watch func(requests, bytes int64)

	mu              sync.Mutex
	hosts           map[string]*host
	requests, bytes atomic.Int64
}

// Traffic returns how many requests have been sent, and how many bytes of their
// replies have been read.
func (c *Client) Traffic() (requests, bytes int64) { return c.requests.Load(), c.bytes.Load() }

func (c *Client) count(requests, bytes int64) {
	requests, bytes = c.requests.Add(requests), c.bytes.Add(bytes)
	if c.Watch != nil {
		c.Watch(requests, bytes)
	}
}

// Get returns a document of less than limit bytes, and its URL after redirects.
func (c *Client) Get(ctx context.Context, address string, limit int64) (body []byte, final string, err error) {
	err = c.Do(ctx, http.MethodGet, address, nil, func(reply *http.Response) (err error) {
		final = reply.Request.URL.String()
		body, err = c.ReadAll(reply, limit)
		return err
	})
	return body, final, err
}

// ReadAll returns the body of a reply, unless it reaches limit bytes or trickles.
func (c *Client) ReadAll(reply *http.Response, limit int64) ([]byte, error) {
	if reply.ContentLength >= limit {
		return nil, ErrTooLarge
	}
	body, err := io.ReadAll(io.LimitReader(c.Prompt(reply.Body), limit))
	if int64(len(body)) >= limit {
		return nil, ErrTooLarge
	}
	return body, err
}

// Prompt returns a reader that fails if a body comes so slowly that it might never
// end: in three time-outs, less than a megabyte.
func (c *Client) Prompt(body io.Reader) io.Reader {
	return &prompt{body: body, allowed: patience * c.timeout(), since: time.Now()}
}

type prompt struct {
	body    io.Reader
	allowed time.Duration
	since   time.Time
	read    int // since then
}

func (p *prompt) Read(buffer []byte) (int, error) {
	if p.read >= 1<<20 {
		p.since, p.read = time.Now(), 0
	}
	if time.Since(p.since) > p.allowed {
		return 0, fmt.Errorf("%w: the reply took more than %v", errTimedOut, p.allowed)
	}
	n, err := p.body.Read(buffer)
	p.read += n
	return n, err
}

// AsStored returns a header that keeps a server from compressing, and the
// transport from unpacking, a file whose size or checksum is in question.
func AsStored() http.Header { return http.Header{"Accept-Encoding": {"identity"}} }

// Stream passes a file of any size to read, afresh at each attempt.
func (c *Client) Stream(ctx context.Context, address string, read func(io.Reader) error) error {
	return c.Do(ctx, http.MethodGet, address, AsStored(), func(reply *http.Response) error { return read(reply.Body) })
}

// Size returns the length of a file without reading it, or -1 if the server
// does not say.
func (c *Client) Size(ctx context.Context, address string) (size int64, err error) {
	note := func(reply *http.Response) error {
		size = reply.ContentLength
		return nil
	}
	err = c.Do(ctx, http.MethodHead, address, AsStored(), note)
	// Some servers refuse HEAD.
	if status, ok := errors.AsType[StatusError](err); ok && status != http.StatusNotFound && !status.busy() {
		err = c.Do(ctx, http.MethodGet, address, AsStored(), note)
	}
	return size, err
}

func (c *Client) timeout() time.Duration { return cmp.Or(c.Timeout, DefaultTimeout) }

// Do sends a request and passes a successful reply to use, afresh at each attempt.
func (c *Client) Do(
	ctx context.Context, method, address string, header http.Header, use func(*http.Response) error,
) error {
	return c.Retry(ctx, func() error {
		reply, err := c.Send(ctx, method, address, header)
		if err != nil {
			return err
		}
		defer reply.Body.Close()
		return use(reply)
	})
}

// Send makes one attempt, and follows redirects. A reply other than success is a
// [StatusError]. No error holds the address, which may hold a password.
func (c *Client) Send(ctx context.Context, method, address string, header http.Header) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, address, nil)
	if err != nil {
		return nil, Final(withoutAddress(err))
	}
	if header != nil {
		request.Header = header.Clone()
	}
	client := http.Client{Transport: c, CheckRedirect: checkRedirect}
	reply, err := client.Do(request)
	if err != nil {
		return nil, withoutAddress(err)
	}
	if reply.StatusCode/100 != 2 {
		io.CopyN(io.Discard, c.Prompt(reply.Body), 16<<10) // A reply read to its end leaves the connection open.
		reply.Body.Close()
		return nil, StatusError(reply.StatusCode)
	}
	return reply, nil
}

func checkRedirect(_ *http.Request, earlier []*http.Request) error {
	if len(earlier) >= maxRedirects {
		return Final(fmt.Errorf("stopped after %d redirects", maxRedirects))
	}
	return nil
}

func withoutAddress(err error) error {
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return failure.Err
	}
	return err
}
