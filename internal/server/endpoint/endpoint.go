// Package endpoint holds what the server's routes have in common: the server's
// address, the use of the index, and what a client is told of a failure.
package endpoint

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/search/index"
)

// SearchTimeout is how long one search may take.
const SearchTimeout = 30 * time.Second

// BaseURL returns the address of the server, without a final slash: the one given, or else that of a request.
func BaseURL(given string, r *http.Request) string {
	if given != "" {
		return strings.TrimSuffix(given, "/")
	}
	scheme := "http://"
	if r.TLS != nil {
		scheme = "https://"
	}
	if local, ok := r.Context().Value(http.LocalAddrContextKey).(net.Addr); ok && r.Host == "" {
		return scheme + local.String()
	}
	return scheme + r.Host
}

// UseIndex calls work with the current index. If that turns out to be damaged,
// it calls work once more, with the one that is built in its place.
func UseIndex(ctx context.Context, live *index.Live, work func(*index.Index) error) error {
	err := live.Use(ctx, work)
	if errors.Is(err, index.ErrDamaged) {
		return live.Use(ctx, work)
	}
	return err
}

// A Refusal is an error that the client is told as it is.
type Refusal struct {
	Cause  error
	Status int    // of HTTP
	Code   string // of the protocol, if it has one for this
}

func (r Refusal) Error() string { return r.Cause.Error() }

func (r Refusal) Unwrap() error { return r.Cause }

// Refuse returns a refusal whose cause is worded as by [fmt.Errorf].
func Refuse(status int, format string, args ...any) Refusal {
	return Refusal{Cause: fmt.Errorf(format, args...), Status: status}
}

// Explain returns what to tell the client of an error. The server's own faults go only to the log.
func Explain(err error, r *http.Request, logger *log.Logger) Refusal {
	if refusal, ok := errors.AsType[Refusal](err); ok {
		return refusal
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return Refuse(http.StatusServiceUnavailable,
			"the search took more than %s; narrow it or try again later", SearchTimeout)
	}
	_, clientLeft := errors.AsType[*net.OpError](err)
	if r.Context().Err() == nil && !clientLeft {
		logger.Printf("error: %q: %v", r.URL.RequestURI(), err)
	}
	return Refuse(http.StatusInternalServerError,
		"the server could not read its catalogue or its index; try again later")
}
