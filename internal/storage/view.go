package storage

import (
	"container/list"
	"context"
	"errors"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// A View is a storage as an [fs.FS] that ignores letter case and ";1", preferring
// an exact match, and in which X.gz stands for X. A name exists only if its folder lists it as a plain file or
// folder, so no name leads outside the root or to a pipe or device. As in a
// [Storage], only [fs.ErrNotExist] means absence. It is safe for concurrent use.
type View struct {
	ctx     context.Context // kept here because the methods of an fs.FS take none
	storage Storage
	cache   *cache

	owner    Owner
	givenUp  atomic.Bool
	failures sync.Map // of Failure, by name
}

// NewView returns a view of s. All its reading ends when ctx does.
func NewView(ctx context.Context, s Storage) *View {
	return &View{ctx: ctx, storage: s, cache: newCache(), owner: NewOwner()}
}

func newCache() *cache { return &cache{folders: map[string]*list.Element{}} }

// Admit lets the links on the way to a name be followed, since the user has
// named it. Nothing else may be using the view.
func (v *View) Admit(name string) {
	if s, ok := v.storage.(linked); ok && s.admit(name) {
		v.ForgetListings()
	}
}

// ForgetListings empties the cache. Nothing else may be using the view.
func (v *View) ForgetListings() { v.cache = newCache() }

// Find looks a name up, and returns it as it is stored. It finds refused entries too.
func (v *View) Find(name string) (actual string, found Entry, err error) {
	if name == "." {
		return name, Entry{Name: name, IsDir: true}, nil
	}
	if strings.HasPrefix(name, "/") {
		return "", found, fs.ErrInvalid
	}
	dir, base := filename.Split(name)
	err = fs.ErrNotExist
	best := 0
	for _, l := range v.Spellings(dir) {
		if l.Err != nil && best == 0 {
			err = l.Err
		}
		for _, e := range l.Named(base) {
			if l.Dir == dir && e.Name == base {
				return name, e, nil
			}
			// X.gz stands for X where there is no X, but never X for X.gz. Then the
			// spelling of the file counts for more than that of its folder.
			score := 1
			if filename.Gzipped(e.Name) == filename.Gzipped(base) {
				score += 4
			} else if e.IsDir || filename.Gzipped(base) {
				continue
			}
			if e.Name == base {
				score += 2
			}
			if l.Dir == dir {
				score++
			}
			if score > best {
				best, actual, found, err = score, filename.Join(l.Dir, e.Name), e, nil
			}
		}
	}
	return actual, found, err
}

// Resolve returns the stored spelling of a file or folder that may be opened. Use
// [View.Find] to learn why there is none.
func (v *View) Resolve(name string) (actual string, ok bool) {
	actual, e, err := v.Find(name)
	if err != nil || e.Refusal != Accepted {
		return "", false
	}
	return actual, true
}

// RealFolder returns the path by which a walk reaches a folder, without listing
// the folder itself. If there is no such folder, it returns dir.
func (v *View) RealFolder(dir string) (string, bool) {
	if dir == "" {
		return "", true
	}
	actual, e, err := v.Find(dir)
	switch {
	case err == nil && e.AliasOf != nil:
		return *e.AliasOf, true
	case err == nil && e.IsFolder():
		return actual, true
	}
	return dir, false
}

// access calls use with the stored spelling of a name, and words any error as
// package fs does.
func access[T any](v *View, op, name string, use func(context.Context, string) (T, error)) (result T, err error) {
	actual, e, err := v.Find(name)
	switch {
	case err != nil:
	case e.Refusal != Accepted:
		err = fs.ErrNotExist
	case actual == ".":
		result, err = use(v.ctx, "")
	default:
		name = actual
		result, err = use(v.ctx, actual)
		v.note(actual, err)
	}
	if err != nil {
		err = &fs.PathError{Op: op, Path: name, Err: Cause(err)}
	}
	return result, err
}

// Open implements [fs.FS] for files, each of which is a [File]. One that is stored
// as X.gz is unpacked. Folders are read with [View.ReadDir], since most storages
// cannot open one.
func (v *View) Open(name string) (fs.File, error) { return access(v, "open", name, v.openHashing) }

// OpenStored opens a file without unpacking it.
func (v *View) OpenStored(name string) (File, error) { return access(v, "open", name, v.openStored) }

// Stat implements [fs.StatFS].
func (v *View) Stat(name string) (fs.FileInfo, error) { return v.Describe(name) }

// Describe is Stat with a change token.
func (v *View) Describe(name string) (Info, error) { return access(v, "stat", name, v.storage.Stat) }

// DescribeFiles calls visit for each file among l.Entries[from:to], and keeps
// their sizes for [View.Size].
func (v *View) DescribeFiles(l Listing, from, to int, visit func(base string, info Info, err error)) {
	folder := v.storage.Folder(v.ctx, l.Dir)
	defer folder.Close()
	for i := from; i < to; i++ {
		if e := l.Entries[i]; e.IsFile() {
			info, err := folder.Stat(e.Name)
			if err == nil && info.Mode().IsRegular() {
				l.sizes[i].Store(info.Size() + 1)
			}
			visit(e.Name, info, err)
		}
	}
}

var errFolder = errors.New("it is a folder")

// Size returns the size of a file that is spelled as it is stored.
func (v *View) Size(actual string) (int64, error) {
	dir, base := filename.Split(actual)
	if l := v.List(dir); l.Dir == dir {
		from, to := l.span(base)
		for i := from; i < to; i++ {
			if size := l.sizes[i].Load(); size > 0 && l.Entries[i].Name == base {
				return size - 1, nil
			}
		}
	}
	info, err := v.storage.Stat(v.ctx, actual)
	v.note(actual, err)
	switch {
	case err != nil:
		return 0, err
	case info.IsDir():
		return 0, errFolder
	}
	return info.Size(), nil
}

// ReadDir implements [fs.ReadDirFS]. It leaves out what is never opened, twins, and
// links to other folders of the tree, so that a walk meets each file once.
func (v *View) ReadDir(name string) ([]fs.DirEntry, error) {
	return access(v, "readdir", name, func(_ context.Context, dir string) ([]fs.DirEntry, error) {
		l := v.List(dir)
		entries := make([]fs.DirEntry, 0, len(l.Entries))
		for _, e := range l.Entries {
			if e.IsFile() && !l.IsTwin(e.Name) || e.IsFolder() {
				entries = append(entries, dirEntry{v, l.Dir, e})
			}
		}
		slices.SortFunc(entries, func(a, b fs.DirEntry) int { return strings.Compare(a.Name(), b.Name()) })
		return entries, l.Err
	})
}

type dirEntry struct {
	view  *View
	dir   string
	entry Entry
}

func (e dirEntry) Name() string               { return e.entry.Name }
func (e dirEntry) IsDir() bool                { return e.entry.IsDir }
func (e dirEntry) Info() (fs.FileInfo, error) { return e.view.Stat(filename.Join(e.dir, e.Name())) }

func (e dirEntry) Type() fs.FileMode {
	if e.IsDir() {
		return fs.ModeDir
	}
	return 0
}
