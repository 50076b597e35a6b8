package volume

import (
	"container/list"
	"errors"
	"io/fs"
	"slices"
	"sort"
	"strings"
	"sync"
)

// An FS is the files of a volume. It ignores letter case and ";1", preferring
// an exact match. A name exists only if its folder lists it as a plain file or
// folder, so no name leads outside the root or to a pipe or device. It is safe
// for concurrent use.
type FS struct {
	base fs.FS
	owns func(dir string) bool // nil if every folder is the volume's

	mu      sync.Mutex
	cache   map[string]*list.Element // of *folder, by folded path
	recent  list.List
	entries int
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

// Size returns the size of a file that is spelled as on disk, or false if it is
// no file. It is the one that [Volume.Stamp] found, while that is remembered.
func (f *FS) Size(actual string) (int64, bool) {
	dir, base := split(actual)
	l := f.list(dir)
	for i, to := l.span(base); i < to && l.dir == dir; i++ {
		if size := l.sizes[i].Load(); size > 0 && l.entries[i].name == base {
			return size - 1, true
		}
	}
	info, err := fs.Stat(f.base, actual)
	if err != nil || info.IsDir() {
		return 0, false
	}
	return info.Size(), true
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

// realFolder returns the path by which a walk reaches a folder, without listing
// the folder itself. If there is no such folder, it returns dir.
func (f *FS) realFolder(dir string) (string, bool) {
	if dir == "" {
		return "", true
	}
	actual, e, err := f.find(dir)
	switch {
	case err != nil || !e.isDir || e.refusal() != accepted:
		return dir, false
	case e.remark != nil:
		return e.remark.aliasOf, true
	}
	return actual, true
}

// forget empties the cache.
func (f *FS) forget() {
	f.mu.Lock()
	defer f.mu.Unlock()
	clear(f.cache)
	f.recent.Init()
	f.entries = 0
}

// named returns the entries that are spellings of base.
func (l listing) named(base string) []entry {
	from, to := l.span(base)
	return l.entries[from:to]
}

func (l listing) span(base string) (from, to int) {
	from = sort.Search(len(l.entries), func(i int) bool { return compareNames(l.entries[i].name, base) >= 0 })
	for to = from; to < len(l.entries) && sameName(l.entries[to].name, base); {
		to++
	}
	return from, to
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
