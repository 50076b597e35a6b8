package fetch

import (
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// A script stands for a server on the test's own clock. It notes when it is asked.
type script struct {
	answer func(nth int) (status int, retryAfter string)

	mu         sync.Mutex
	asked      []time.Time
	busy, most int
}

func (s *script) RoundTrip(r *http.Request) (*http.Response, error) {
	s.mu.Lock()
	s.asked = append(s.asked, time.Now())
	status, after := s.answer(len(s.asked))
	s.busy++
	s.most = max(s.most, s.busy)
	s.mu.Unlock()
	time.Sleep(time.Millisecond)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.busy--
	body := io.NopCloser(strings.NewReader(r.UserAgent()))
	return &http.Response{StatusCode: status, Header: http.Header{"Retry-After": {after}}, Body: body, Request: r}, nil
}

func getAll(t *testing.T, c *Client, n int) {
	var group sync.WaitGroup
	for range n {
		group.Go(func() {
			if body, _, err := c.Get(t.Context(), "http://127.0.0.1/", 99); !strings.HasPrefix(string(body), "pds3stac/") {
				t.Errorf("got %q, %v", body, err)
			}
		})
	}
	group.Wait()
}

func TestRetryAfterHoldsEveryRequestBack(t *testing.T) {
	// The clock of a test starts at midnight on 1 January 2000.
	for after, status := range map[string]int{"90": 429, "Sat, 01 Jan 2000 00:01:30 GMT": 503} {
		synctest.Test(t, func(t *testing.T) {
			server := &script{answer: func(nth int) (int, string) {
				if nth == 1 {
					return status, after
				}
				return 200, ""
			}}
			getAll(t, &Client{Transport: server, PerHost: 1}, 3)
			if waited := server.asked[1].Sub(server.asked[0]).Round(time.Second); waited != 90*time.Second {
				t.Errorf("Retry-After: %s held the next request for %v", after, waited)
			}
		})
	}
}

func TestABusyServerIsGivenUp(t *testing.T) {
	for after, want := range map[string]int{"": busyAttempts, "86400": 1} {
		synctest.Test(t, func(t *testing.T) {
			server := &script{answer: func(int) (int, string) { return 503, after }}
			_, err := (&Client{Transport: server}).Size(t.Context(), "http://127.0.0.1/")
			if err == nil || len(server.asked) != want {
				t.Errorf("Retry-After %q: %v after %d requests", after, err, len(server.asked))
			}
			for i := 2; i < len(server.asked); i++ {
				if server.asked[i].Sub(server.asked[i-1]) <= server.asked[i-1].Sub(server.asked[i-2]) {
					t.Errorf("the pauses do not grow: %v", server.asked)
				}
			}
		})
	}
}

func TestRequestsAtOnceAndASecond(t *testing.T) {
	for _, c := range []struct {
		perHost, most int
		rate          float64
		took          time.Duration
	}{{8, 8, 0, 0}, {0, 41, 0, 0}, {32, 1, 4, 10 * time.Second}} {
		synctest.Test(t, func(t *testing.T) {
			server := &script{answer: func(int) (int, string) { return 200, "" }}
			client := &Client{Transport: server, PerHost: c.perHost, Rate: c.rate}
			getAll(t, client, 41)
			took := server.asked[40].Sub(server.asked[0]).Round(time.Second / 10)
			if requests, bytes := client.Traffic(); server.most != c.most || took != c.took || requests != 41 || bytes == 0 {
				t.Errorf("%+v: %d at once, in %v, counted as %d of %d bytes", c, server.most, took, requests, bytes)
			}
		})
	}
}
