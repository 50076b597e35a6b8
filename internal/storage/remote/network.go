// Package remote reads archives on web servers and in S3 buckets, as a
// [storage.Storage].
//
// A [Network] holds what one run shares: the client, the listings and the cache. A
// tree is the storage of one server. It leaves the protocol to a server, which only
// lists folders and reads ranges, and itself decides what to ask, what to keep and
// when a file has changed.
package remote

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
)

// DefaultLanes is how many requests a host is sent at once.
const DefaultLanes = 8

// A Network is one run's way to servers. It is safe for concurrent use.
type Network struct {
	client *fetch.Client
	run    string // tells this run from every other
	cache  cache

	mu    sync.Mutex
	trees map[string]*tree // by the URL of their root
}

// New returns a network that sends a host at most lanes requests at once, and rate
// requests a second. Zero stands for [DefaultLanes], and for any rate. watch, unless
// it is nil, is told of the traffic so far, by several goroutines at once.
func New(lanes int, rate float64, watch func(requests, bytes int64)) *Network {
	return Through(&fetch.Client{PerHost: cmp.Or(lanes, DefaultLanes), Rate: rate, Persist: true, Watch: watch})
}

// Through returns a network that uses a given client.
func Through(client *fetch.Client) *Network {
	return &Network{client: client, run: rand.Text(), trees: map[string]*tree{}}
}

// Traffic returns how many requests have been sent, and how many bytes received.
func (n *Network) Traffic() (requests, bytes int64) { return n.client.Traffic() }

// UseCache has what is fetched looked up in a folder and, unless that is read-only,
// kept there for later runs. Nothing else may be using the network.
func (n *Network) UseCache(dir string, readOnly bool) { n.cache.attach(dir, readOnly) }

var (
	scheme   = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]+://`)
	password = regexp.MustCompile(`://.*@`)
)

// IsURL reports whether a PATH or a location is a URL.
func IsURL(path string) bool { return scheme.MatchString(path) }

// Shown lists some PATHs without the credentials and the query that a URL may hold.
func Shown(paths ...string) string {
	shown := slices.Clone(paths)
	for i, path := range paths {
		if IsURL(path) {
			shown[i], _, _ = strings.Cut(password.ReplaceAllString(path, "://"), "?")
		}
	}
	return strings.Join(shown, ", ")
}

var userInfo = regexp.MustCompile(`(://|\bhttps?:/)[^\s/]*@`)

// WithoutPasswords drops the credentials from the URLs in a message, also from one
// that has lost a slash by being taken for a path.
func WithoutPasswords(message string) string { return userInfo.ReplaceAllString(message, "$1") }

// Locate returns the folder or the file at a URL.
func (n *Network) Locate(ctx context.Context, address string) (storage.Target, error) {
	var s server
	var name string
	var err error
	switch protocol, rest, _ := strings.Cut(address, "://"); strings.ToLower(protocol) {
	case "http", "https":
		s, name, err = openWeb(n.client, address)
	case "s3":
		s, name, err = openBucket(n.client, rest)
	default:
		err = fmt.Errorf("the scheme %s is none of http, https and s3", protocol)
	}
	if err != nil {
		return storage.Target{}, err
	}
	name, isFolder := strings.CutSuffix(name, "/")
	t := n.treeOf(s)
	place := storage.Place{Storage: view{tree: t}, Name: name}
	if !isFolder && name != "" {
		_, err := t.object(ctx, name).describe()
		if err == nil {
			t.learn(name, false)
			return storage.Target{Folder: place.Parent(), File: place.Base()}, nil
		}
		if !isRefusal(err) || looksLikeFile(name) {
			return storage.Target{}, err
		}
	}
	// A folder without a listing may yet hold a volume, which discovery looks for.
	if l := t.listing(ctx, name); l.err != nil && !errors.Is(l.err, errNoListing) {
		return storage.Target{}, l.err
	}
	return storage.Target{Folder: place}, nil
}

var fileName = regexp.MustCompile(`(?i)\.(lbl|tab|img|dat|cat|zip|tar|gz|tgz|iso)$`)

func looksLikeFile(name string) bool { return fileName.MatchString(name) }

func (n *Network) treeOf(s server) *tree {
	n.mu.Lock()
	defer n.mu.Unlock()
	root := s.url("")
	if n.trees[root] == nil {
		n.trees[root] = &tree{Network: n, server: s}
	}
	return n.trees[root]
}

// A server speaks one protocol. Each of its calls makes one attempt.
type server interface {
	// url returns the address of a name, without credentials.
	url(name string) string
	list(ctx context.Context, dir string) ([]entry, error)
	head(ctx context.Context, name string) (http.Header, error)
	// get asks for the value of a Range header, or with "" for the whole file.
	get(ctx context.Context, name, span string) (http.Header, io.ReadCloser, error)
}

var (
	errNoListing = errors.New("the folder has no listing")
	errFolder    = errors.New("it is a folder")
	errPage      = errors.New("the server sent a web page in place of the file")
	errChanged   = errors.New("the file changed on the server while it was being read")
)

// isRefusal reports whether an error is the server's answer, which it would give again.
func isRefusal(err error) bool {
	status, ok := errors.AsType[fetch.StatusError](err)
	return ok && status.Lasting() || errors.Is(err, errFolder) || errors.Is(err, errPage) ||
		errors.Is(err, errNoListing) || errors.Is(err, errLimit)
}

var errLimit = errors.New("past the limit")
