package volume

import (
	"cmp"
	"container/list"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// The cache of listings holds about cachedEntries names, but never fewer than
// cachedFolders folders, or a few huge ones would be listed again and again.
const (
	cachedEntries = 200_000
	cachedFolders = 64
)

// A folder is what one folded path stands for: usually one listing, but
// several where names differ only in case.
type folder struct {
	key      string
	once     sync.Once
	listings []listing
	weight   int
}

type listing struct {
	dir     string         // as on disk; "" for the root
	entries []entry        // in the order of compareNames
	sizes   []atomic.Int64 // for each entry, one more than the size that Stamp found, or 0
	err     error
}

type entry struct {
	name   string
	isDir  bool
	remark *remark // nil for a plain file or folder
}

// A remark sets apart an entry that is no plain file or folder.
type remark struct {
	refusal refusal
	aliasOf string // with isAlias: the folder of the volume that it links to
	isAlias bool
}

// A refusal says why an entry is never opened.
type refusal int

const (
	accepted refusal = iota
	linkOutside
	linkBroken
	linkLoop
	specialFile
)

func (e entry) refusal() refusal {
	if e.remark == nil {
		return accepted
	}
	return e.remark.refusal
}

// A lister is a file system that vets its own symbolic links.
type lister interface {
	list(dir string) ([]entry, error)
}

// list returns the listing of a folder, given as it is on disk.
func (f *FS) list(dir string) listing {
	listings := f.folder(dir)
	for _, l := range listings {
		if l.dir == dir {
			return l
		}
	}
	if len(listings) > 0 {
		return listings[0]
	}
	return listing{dir: dir, err: fs.ErrNotExist}
}

// folder returns the listings of every spelling of dir.
func (f *FS) folder(dir string) []listing {
	key := fold(dir)
	f.mu.Lock()
	element, ok := f.cache[key]
	if ok {
		f.recent.MoveToFront(element)
	} else {
		key = strings.Clone(key) // it may be a slice of a whole label
		element = f.recent.PushFront(&folder{key: key})
		f.cache[key] = element
	}
	f.mu.Unlock()

	d := element.Value.(*folder)
	d.once.Do(func() {
		d.listings = f.load(key)
		f.account(element)
	})
	return d.listings
}

func (f *FS) load(dir string) (listings []listing) {
	if dir == "" {
		return []listing{f.read("")}
	}
	parent, base := split(dir)
	for _, l := range f.folder(parent) {
		for _, e := range l.named(base) {
			switch {
			case e.remark != nil && e.remark.isAlias:
				listings = append(listings, f.read(e.remark.aliasOf))
			case e.isDir && e.remark == nil:
				listings = append(listings, f.read(join(l.dir, e.name)))
			}
		}
	}
	return listings
}

// account adds a loaded folder to the cache's weight, and evicts.
func (f *FS) account(element *list.Element) {
	d := element.Value.(*folder)
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.cache[d.key] != element {
		return
	}
	d.weight = 8 // an absent folder takes room too
	for _, l := range d.listings {
		d.weight += len(l.entries)
	}
	f.entries += d.weight
	for f.entries > cachedEntries && f.recent.Len() > cachedFolders {
		oldest := f.recent.Remove(f.recent.Back()).(*folder)
		delete(f.cache, oldest.key)
		f.entries -= oldest.weight
	}
}

func (f *FS) read(dir string) listing {
	l := listing{dir: dir}
	if base, ok := f.base.(lister); ok {
		l.entries, l.err = base.list(dir)
	} else {
		var entries []fs.DirEntry
		entries, l.err = fs.ReadDir(f.base, cmp.Or(dir, "."))
		for _, e := range entries {
			l.entries = append(l.entries, entryOf(e.Name(), e.Type()))
		}
	}
	l.sizes, l.err = make([]atomic.Int64, len(l.entries)), cause(l.err)
	slices.SortFunc(l.entries, func(a, b entry) int {
		if c := compareNames(a.name, b.name); c != 0 {
			return c
		}
		return strings.Compare(a.name, b.name)
	})
	return l
}

func entryOf(name string, mode fs.FileMode) entry {
	e := entry{name: name, isDir: mode.IsDir()}
	if mode&(fs.ModeSymlink|fs.ModeNamedPipe|fs.ModeSocket|fs.ModeDevice) != 0 {
		e.remark = &remark{refusal: specialFile}
	}
	return e
}
