// Package volume finds PDS3 volumes on disk and lists their products.
package volume

import (
	"cmp"
	"container/list"
	"errors"
	"io/fs"
	"slices"
	"strings"
	"sync"
)

// The cache of listings holds about cachedEntries names, but never fewer than
// cachedFolders folders, or a few huge ones would be listed again and again.
const (
	cachedEntries = 200_000
	cachedFolders = 64
)

// An FS is the files of a volume. It ignores letter case and ";1", preferring
// an exact match. A name exists only if its folder lists it as a plain file or
// folder, so no name leads outside the root or to a pipe or device. It is safe
// for concurrent use.
type FS struct {
	base fs.FS

	mu      sync.Mutex
	cache   map[string]*list.Element // of *folder, by folded path
	recent  list.List
	entries int
}

// A folder is what one folded path stands for: usually one listing, but
// several where names differ only in case.
type folder struct {
	key      string
	once     sync.Once
	listings []listing
	weight   int
}

type listing struct {
	dir     string  // as on disk; "" for the root
	entries []entry // in the order of compareNames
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

// NewFS returns a tolerant view of base.
func NewFS(base fs.FS) *FS {
	if f, ok := base.(*FS); ok {
		return f
	}
	return &FS{base: base, cache: map[string]*list.Element{}}
}

// Resolve returns the spelling on disk of a file or folder. It costs no system
// call once the folder has been listed.
func (f *FS) Resolve(name string) (actual string, ok bool) {
	actual, e, err := f.find(name)
	if err != nil || e.refusal() != accepted {
		return "", false
	}
	return actual, true
}

// Open implements [fs.FS].
func (f *FS) Open(name string) (fs.File, error) {
	actual, err := f.actual("open", name)
	if err != nil {
		return nil, err
	}
	return f.base.Open(actual)
}

// Stat implements [fs.StatFS].
func (f *FS) Stat(name string) (fs.FileInfo, error) {
	actual, err := f.actual("stat", name)
	if err != nil {
		return nil, err
	}
	return fs.Stat(f.base, actual)
}

// ReadDir implements [fs.ReadDirFS]. It leaves out what is never opened, and
// links to other folders of the volume, so that a walk meets each file once.
func (f *FS) ReadDir(name string) ([]fs.DirEntry, error) {
	actual, err := f.actual("readdir", name)
	if err != nil {
		return nil, err
	}
	if actual == "." {
		actual = ""
	}
	l := f.list(actual)
	entries := make([]fs.DirEntry, 0, len(l.entries))
	for _, e := range l.entries {
		if e.remark == nil {
			entries = append(entries, dirEntry{f.base, l.dir, e})
		}
	}
	slices.SortFunc(entries, func(a, b fs.DirEntry) int { return strings.Compare(a.Name(), b.Name()) })
	return entries, l.err
}

func (f *FS) actual(op, name string) (string, error) {
	actual, e, err := f.find(name)
	if err == nil && e.refusal() != accepted {
		err = fs.ErrNotExist
	}
	if err != nil {
		return "", &fs.PathError{Op: op, Path: name, Err: err}
	}
	return actual, nil
}

// find looks a name up, refused entries included.
func (f *FS) find(name string) (actual string, found entry, err error) {
	if name == "." {
		return name, entry{name: name, isDir: true}, nil
	}
	if strings.HasPrefix(name, "/") {
		return "", found, fs.ErrInvalid
	}
	dir, base := split(name)
	err = fs.ErrNotExist
	best := 0
	for _, l := range f.folder(dir) {
		if l.err != nil && best == 0 {
			err = l.err
		}
		for _, e := range l.named(base) {
			if l.dir == dir && e.name == base {
				return name, e, nil
			}
			score := 1
			if e.name == base {
				score += 2
			}
			if l.dir == dir {
				score++
			}
			if score > best {
				best, actual, found, err = score, join(l.dir, e.name), e, nil
			}
		}
	}
	return actual, found, err
}

// named returns the entries that are spellings of base.
func (l listing) named(base string) []entry {
	from, _ := slices.BinarySearchFunc(l.entries, base, func(e entry, base string) int { return compareNames(e.name, base) })
	to := from
	for to < len(l.entries) && sameName(l.entries[to].name, base) {
		to++
	}
	return l.entries[from:to]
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
	l.err = cause(l.err)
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

// cause drops the path from an error of the system: findings name their file
// from the volume's root.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

type dirEntry struct {
	base fs.FS
	dir  string
	entry
}

func (e dirEntry) Name() string               { return e.name }
func (e dirEntry) IsDir() bool                { return e.isDir }
func (e dirEntry) Info() (fs.FileInfo, error) { return fs.Stat(e.base, join(e.dir, e.name)) }

func (e dirEntry) Type() fs.FileMode {
	if e.isDir {
		return fs.ModeDir
	}
	return 0
}
