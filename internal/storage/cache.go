package storage

import (
	"cmp"
	"container/list"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// The cache of listings holds about cachedEntries names, but never fewer than
// cachedFolders folders, or a few huge ones would be listed again and again.
const (
	cachedEntries = 200_000
	cachedFolders = 64
)

// A cache holds the folders that were used last. It keeps a failed listing with
// its error, so that the walk that reports the failure sees what a lookup saw.
type cache struct {
	mu      sync.Mutex
	folders map[string]*list.Element // of *folder, by folded path
	recent  list.List
	entries int
}

// A folder is what one folded path stands for: usually one listing, but
// several where names differ only in case.
type folder struct {
	key      string
	once     sync.Once
	listings []Listing
	weight   int
}

// List returns the listing of a folder, preferring the spelling given.
func (v *View) List(dir string) Listing {
	listings := v.Spellings(dir)
	for _, l := range listings {
		if l.Dir == dir {
			return l
		}
	}
	if len(listings) > 0 {
		return listings[0]
	}
	return Listing{Dir: dir, Err: fs.ErrNotExist}
}

// Spellings returns the listings of every spelling of dir.
func (v *View) Spellings(dir string) []Listing {
	element := v.cache.use(filename.Fold(dir))
	f := element.Value.(*folder)
	f.once.Do(func() {
		f.listings = v.load(f.key)
		v.cache.weigh(element)
	})
	return f.listings
}

func (v *View) load(dir string) (listings []Listing) {
	if dir == "" {
		return []Listing{v.read("")}
	}
	parent, base := filename.Split(dir)
	for _, l := range v.Spellings(parent) {
		spellings := l.Named(base)
		if len(spellings) == 0 && l.Err != nil { // the folder is not known to be absent
			listings = append(listings, Listing{Dir: filename.Join(l.Dir, base), Err: l.Err})
		}
		for _, e := range spellings {
			switch {
			case e.AliasOf != nil:
				listings = append(listings, v.read(*e.AliasOf))
			case e.IsFolder():
				listings = append(listings, v.read(filename.Join(l.Dir, e.Name)))
			}
		}
	}
	return listings
}

func (v *View) read(dir string) Listing {
	entries, err := v.storage.List(v.ctx, dir)
	v.note(dir, err)
	slices.SortFunc(entries, func(a, b Entry) int {
		return cmp.Or(filename.Compare(a.Name, b.Name), strings.Compare(a.Name, b.Name))
	})
	return Listing{Dir: dir, Entries: entries, Err: Cause(err), sizes: make([]atomic.Int64, len(entries))}
}

// use returns the folder with a key, which may not have been loaded yet.
func (c *cache) use(key string) *list.Element {
	c.mu.Lock()
	defer c.mu.Unlock()
	if element, ok := c.folders[key]; ok {
		c.recent.MoveToFront(element)
		return element
	}
	key = strings.Clone(key) // it may be a slice of a whole label
	c.folders[key] = c.recent.PushFront(&folder{key: key})
	return c.folders[key]
}

// weigh counts a folder that has been loaded, and evicts the oldest.
func (c *cache) weigh(element *list.Element) {
	f := element.Value.(*folder)
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.folders[f.key] != element { // it was evicted while it loaded
		return
	}
	f.weight = 8 // an absent folder takes room too
	for _, l := range f.listings {
		f.weight += len(l.Entries)
	}
	c.entries += f.weight
	for c.entries > cachedEntries && c.recent.Len() > cachedFolders {
		oldest := c.recent.Remove(c.recent.Back()).(*folder)
		delete(c.folders, oldest.key)
		c.entries -= oldest.weight
	}
}
