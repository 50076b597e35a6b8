package fetch

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

func serve(t *testing.T, handler http.HandlerFunc) (url string, requests *atomic.Int32) {
	requests = new(atomic.Int32)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		handler(w, r)
	}))
	t.Cleanup(server.Close)
	return server.URL, requests
}

func silent(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }

func TestFaultyServers(t *testing.T) {
	endless := func(pause time.Duration) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			for r.Context().Err() == nil {
				fmt.Fprint(w, " ")
				w.(http.Flusher).Flush()
				time.Sleep(pause)
			}
		}
	}
	const short = 100 * time.Millisecond
	for _, c := range []struct {
		handler  http.HandlerFunc
		timeout  time.Duration
		want     string
		requests int32 // at most
	}{
		{http.NotFound, 0, "404 Not Found", 1},
		{func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(500) }, 0, "500 Internal", attempts},
		{func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, "/", http.StatusFound) }, 0, "redirects", 10},
		{func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Length", "9") }, 0, "unexpected EOF", attempts},
		{silent, short, "timed out", 1},
		{endless(short / 10), short, "timed out", 1},
		{endless(0), 0, "too large", 1},
	} {
		url, requests := serve(t, c.handler)
		_, _, err := (&Client{Timeout: c.timeout, Pause: time.Millisecond}).Get(t.Context(), url, 1000)
		if err == nil || !strings.Contains(err.Error(), c.want) || requests.Load() > c.requests {
			t.Errorf("want %q: got %v after %d requests", c.want, err, requests.Load())
		}
	}
}

func TestDeadHostIsGivenUp(t *testing.T) {
	url, _ := serve(t, silent)
	client := &Client{Timeout: 5 * time.Millisecond}
	for i := range maxSilences + 1 {
		if _, err := client.Size(t.Context(), url); err == nil || strings.Contains(err.Error(), "stopped answering") != (i == maxSilences) {
			t.Errorf("request %d: %v", i, err)
		}
	}
}

func TestSchemaCache(t *testing.T) {
	var down atomic.Bool
	url, requests := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		if down.Load() {
			fmt.Fprint(w, "<h1>Sign in</h1>")
		} else {
			fmt.Fprint(w, "{}")
		}
	})
	dir := t.TempDir()
	expect := func(step string, wantRequests int32) {
		t.Helper()
		if text, err := new(Client).Schema(t.Context(), dir, url); string(text) != "{}" || requests.Load() != wantRequests {
			t.Errorf("%s: %q, %v after %d requests", step, text, err, requests.Load())
		}
	}
	expect("first", 1)
	expect("cached", 1)
	down.Store(true)
	names, _ := filepath.Glob(filepath.Join(dir, "*"))
	if err := os.Chtimes(names[0], time.Time{}, time.Now().Add(-2*freshFor)); err != nil {
		t.Fatal(err)
	}
	expect("stale, and the server is down", 2)
}
