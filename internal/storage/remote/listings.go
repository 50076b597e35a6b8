package remote

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// An entry is what a listing says of a name.
type entry struct {
	Name  string
	IsDir bool
	Size  int64         // -1 unless the listing is known to be exact
	About roughSize     // what an HTML listing says of the size
	Token string        // changes with the file; "" if the listing says nothing of it
	Blur  time.Duration // two changes within this time may share a token
}

// A listing is a folder's entries, ordered by name, or why there are none.
type listing struct {
	entries []entry
	err     error
}

// find returns an entry that says nothing if the name is not there.
func (l listing) find(base string) entry {
	i, found := slices.BinarySearchFunc(l.entries, base, func(e entry, base string) int {
		return strings.Compare(e.Name, base)
	})
	if !found {
		return entry{Size: -1}
	}
	return l.entries[i]
}

// listing asks for a folder once in a run.
func (t *tree) listing(ctx context.Context, dir string) listing {
	defer t.locks.lock(dir, -1)()
	if l, ok := t.listings.get(dir); ok {
		return l
	}
	var l listing
	if strings.Count(dir, "/") >= storage.MaxDepth {
		l.err = fmt.Errorf("it lies %w of %d folders in depth", errLimit, storage.MaxDepth)
	} else {
		l.err = t.ask(ctx, func() (err error) {
			l.entries, err = t.server.list(ctx, dir)
			return err
		})
	}
	l.entries = slices.DeleteFunc(l.entries, func(e entry) bool { return !isPlainName(e.Name) })
	slices.SortStableFunc(l.entries, func(a, b entry) int { return strings.Compare(a.Name, b.Name) })
	l.entries = slices.CompactFunc(l.entries, func(a, b entry) bool { return a.Name == b.Name && a.IsDir == b.IsDir })
	l = t.withoutLoop(dir, l)
	t.listings.put(dir, l)
	return l
}

// isPlainName is false for a name that could lead out of its folder.
func isPlainName(name string) bool {
	return name != "" && name != "." && name != ".." && !strings.ContainsAny(name, "/\\\x00")
}

// withoutLoop recognises a symbolic link to a folder above, which a web server shows as
// a folder with the very same listing. The times of files prove it, and those files
// have been seen above. Names alone may repeat by chance, but not again and again.
func (t *tree) withoutLoop(dir string, l listing) listing {
	const maxRepeats = 5
	repeats := 0
	for dir != "" && len(l.entries) > 0 {
		dir = filename.Dir(dir)
		if slices.Equal(t.listings.held(dir).entries, l.entries) {
			repeats++
		}
	}
	isDated := func(e entry) bool { return e.Token != "" && e.Blur > 0 }
	switch {
	case repeats > 0 && slices.ContainsFunc(l.entries, isDated):
		return listing{}
	case repeats >= maxRepeats:
		return listing{err: fmt.Errorf("it is %w of %d folders above with the same listing", errLimit, maxRepeats)}
	}
	return l
}

// entriesInMemory is about how many entries are at hand. The others wait in a spool.
const entriesInMemory = 200_000

// listings holds every listing of a run, so that all its passes see the same.
type listings struct {
	mu      sync.Mutex
	recent  map[string]listing
	order   []string // of recent, the oldest first
	entries int
	spooled map[string]extent
	spool   storage.Spool
}

// An extent is a part of a spool.
type extent struct{ offset, size int64 }

func (ls *listings) held(dir string) listing {
	l, _ := ls.get(dir)
	return l
}

func (ls *listings) get(dir string) (l listing, ok bool) {
	ls.mu.Lock()
	defer ls.mu.Unlock()
	if l, ok := ls.recent[dir]; ok {
		return l, true
	}
	at, ok := ls.spooled[dir]
	if !ok || gob.NewDecoder(io.NewSectionReader(&ls.spool, at.offset, at.size)).Decode(&l.entries) != nil {
		return listing{}, false
	}
	ls.remember(dir, l)
	return l, true
}

func (ls *listings) put(dir string, l listing) {
	ls.mu.Lock()
	defer ls.mu.Unlock()
	if ls.recent == nil {
		ls.recent, ls.spooled = map[string]listing{}, map[string]extent{}
	}
	ls.remember(dir, l)
}

func (ls *listings) remember(dir string, l listing) {
	dir = strings.Clone(dir)
	ls.recent[dir] = l
	if len(l.entries) == 0 {
		return
	}
	ls.order = append(ls.order, dir)
	ls.entries += len(l.entries)
	for ls.entries > entriesInMemory && len(ls.order) > storage.MaxDepth {
		ls.evict(ls.order[0])
		ls.order = ls.order[1:]
	}
}

// evict moves a listing to the spool. If that fails, it will be asked for again.
func (ls *listings) evict(dir string) {
	entries := ls.recent[dir].entries
	delete(ls.recent, dir)
	ls.entries -= len(entries)
	var text bytes.Buffer
	if _, done := ls.spooled[dir]; done || gob.NewEncoder(&text).Encode(entries) != nil {
		return
	}
	if offset, err := ls.spool.Append(text.Bytes()); err == nil {
		ls.spooled[dir] = extent{offset, int64(text.Len())}
	}
}
