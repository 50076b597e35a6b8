package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
)

// maxFailures in a row give a server up. Each has had all its attempts.
const maxFailures = 32

var errGivenUp = fmt.Errorf("the server is given up, after %d requests in a row have failed", maxFailures)

// A tree is all that is known of one server in one run. Names count from its root.
type tree struct {
	*Network
	server   server
	listings listings
	guesses  guesses
	locks    locks
	recent   recentBlocks

	failed        sync.Map     // of error, by name: what failed once is not asked again
	doubted       sync.Map     // the names of the files whose doubtful records have been used
	failures      atomic.Int32 // in a row
	ignoresRanges atomic.Bool
}

// ask makes a request, as often as is worth while.
func (t *tree) ask(ctx context.Context, try func() error) error {
	if t.failures.Load() >= maxFailures {
		return errGivenUp
	}
	err := t.client.Retry(ctx, try)
	if err == nil || isRefusal(err) || errors.Is(err, errChanged) {
		t.failures.Store(0)
	} else {
		t.failures.Add(1)
	}
	return err
}

// failure returns an error as the storage's callers know it.
func failure(err error) error {
	if err == nil || storage.IsFailure(err) {
		return err
	}
	lasting := isRefusal(err) && !errors.Is(err, errPage) // The page may say anything.
	return storage.Failure{Err: err, Lasting: lasting, General: err == errGivenUp}
}

// A view is the part of a tree under one folder.
type view struct {
	*tree
	root string
}

var _ interface {
	storage.Distant
	storage.Prober
	storage.Doubter
} = view{}

func (v view) full(name string) string { return filename.Join(v.root, name) }

func (v view) Lanes() int { return cmp.Or(v.client.PerHost, DefaultLanes) }

func (v view) Location(name string) string { return v.server.url(v.full(name)) }

func (v view) Sub(dir string) storage.Storage { return view{v.tree, v.full(dir)} }

func (v view) List(ctx context.Context, dir string) ([]storage.Entry, error) {
	l := v.listing(ctx, v.full(dir))
	if errors.Is(l.err, errNoListing) {
		if found := v.guesses.in(v.full(dir)); found != nil {
			return found, nil
		}
		return nil, storage.Failure{Err: storage.UnlistedError{Err: l.err}, Lasting: true}
	}
	entries := make([]storage.Entry, len(l.entries))
	for i, e := range l.entries {
		entries[i] = storage.Entry{Name: e.Name, IsDir: e.IsDir}
	}
	return entries, failure(l.err)
}

// Folder answers from the listing. Where that says nothing of a file, or may be
// mistaken, the token is one that no other run has.
func (v view) Folder(ctx context.Context, dir string) storage.Folder {
	l := v.listing(ctx, v.full(dir))
	return storage.FolderFunc(func(base string) (storage.Info, error) {
		e := l.find(base)
		if e.Token == "" || v.cache.doubts(func() string { return v.Location(filename.Join(dir, base)) }) {
			e.Token = v.run
		}
		return storage.NewInfo(base, e.Size, 0o444, e.Token), nil
	})
}

func (v view) Doubted() (names []string) {
	root := strings.TrimPrefix(v.root+"/", "/")
	for full := range v.doubted.Range {
		if name, isBelow := strings.CutPrefix(full.(string), root); isBelow {
			names = append(names, name)
		}
	}
	return names
}

func (v view) Stat(ctx context.Context, name string) (storage.Info, error) {
	dir, base := filename.Split(v.full(name))
	if name == "" || v.listings.held(dir).find(base).IsDir || v.guesses.holdAny(v.full(name)) {
		return storage.NewInfo(base, 0, fs.ModeDir|0o555, ""), nil
	}
	return v.object(ctx, v.full(name)).Describe()
}

func (v view) Open(ctx context.Context, name string) (storage.File, error) {
	return &file{object: v.object(ctx, v.full(name))}, nil
}

func isAbsence(err error) bool {
	return errors.Is(err, fetch.StatusError(http.StatusNotFound)) || errors.Is(err, fetch.StatusError(http.StatusGone))
}

// locks let one goroutine fetch a thing while the others wait for it.
type locks struct {
	mu   sync.Mutex
	held map[blockKey]chan struct{}
}

type blockKey struct {
	name  string
	block int64
}

func (l *locks) lock(name string, block int64) (unlock func()) {
	key, released := blockKey{name, block}, make(chan struct{})
	l.mu.Lock()
	defer l.mu.Unlock()
	for l.held[key] != nil {
		other := l.held[key]
		l.mu.Unlock()
		<-other
		l.mu.Lock()
	}
	if l.held == nil {
		l.held = map[blockKey]chan struct{}{}
	}
	l.held[key] = released
	return func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		delete(l.held, key)
		close(released)
	}
}
