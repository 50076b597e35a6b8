package storage

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"iter"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
)

// A Distant storage answers by way of requests, which are slow and may fail.
type Distant interface {
	Storage
	// Lanes returns how many requests are worth making at once.
	Lanes() int
}

// A Prober is a storage that may refuse to list a folder whose files can be read.
// The listing of such a folder is what probes have found in it.
type Prober interface {
	// Unlisted returns why a folder has no listing of its own, or nil.
	Unlisted(ctx context.Context, dir string) error
	// Probe looks for a file in the letter cases that archives use, and returns its
	// spelling. A name that ends in a slash is looked for as a folder with a listing.
	Probe(ctx context.Context, name string) (actual string, err error)
}

// A Doubter is a storage whose listings may miss a second change that follows the first closely.
type Doubter interface {
	// Doubted returns the files that have been used although they may change again
	// without their tokens in a [Folder] showing it.
	Doubted() []string
}

// Doubted is that of a [Doubter], and nil for any other storage.
func (v *View) Doubted() []string {
	if doubter, ok := v.storage.(Doubter); ok {
		return doubter.Doubted()
	}
	return nil
}

// A Failure is a request that told nothing of a file or folder. It never matches
// [fs.ErrNotExist].
type Failure struct {
	Name    string // in the view that met it
	Err     error
	Lasting bool // the server refused, and would refuse again
	General bool // the server has been given up
}

func (f Failure) Error() string { return f.Err.Error() }

// IsFailure reports whether an error is or wraps a [Failure].
func IsFailure(err error) bool {
	_, ok := errors.AsType[Failure](err)
	return ok
}

func (v *View) note(name string, err error) {
	if failure, ok := errors.AsType[Failure](err); ok {
		failure.Name = strings.Clone(name)
		v.failures.Store(failure.Name, failure)
		v.givenUp.CompareAndSwap(false, failure.General)
	}
}

// GivenUp reports whether so many requests have failed that no more are made.
func (v *View) GivenUp() bool { return v.givenUp.Load() }

// Failures returns every failure that the view has met, by name. Much of what reads
// an archive takes a file that it cannot get for one that is not there, so whoever
// publishes the result must look here.
func (v *View) Failures() (failures []Failure) {
	for _, failure := range v.failures.Range {
		failures = append(failures, failure.(Failure))
	}
	slices.SortFunc(failures, func(a, b Failure) int { return strings.Compare(a.Name, b.Name) })
	return failures
}

// FailureAt returns the failure of a file or of a folder above it, if there was one.
func (v *View) FailureAt(name string) (Failure, bool) {
	if !v.IsDistant() {
		return Failure{}, false
	}
	actual, _, err := v.Find(name)
	if err != nil {
		return errors.AsType[Failure](err)
	}
	failure, ok := v.failures.Load(actual)
	if !ok {
		return Failure{}, false
	}
	return failure.(Failure), true
}

// IsDistant reports whether reading takes requests.
func (v *View) IsDistant() bool {
	_, ok := v.storage.(Distant)
	return ok
}

// openStored opens a file as it is stored, and has the failures of its reading noted.
func (v *View) openStored(ctx context.Context, name string) (File, error) {
	file, err := v.storage.Open(ctx, name)
	if err != nil || !v.IsDistant() {
		return file, err
	}
	return notedFile{file, v, name}, nil
}

type notedFile struct {
	File
	view *View
	name string
}

func (f notedFile) Read(buffer []byte) (int, error) {
	n, err := f.File.Read(buffer)
	f.view.note(f.name, err)
	return n, err
}

func (f notedFile) ReadAt(buffer []byte, offset int64) (int, error) {
	n, err := f.File.ReadAt(buffer, offset)
	f.view.note(f.name, err)
	return n, err
}

func (f notedFile) Stat() (fs.FileInfo, error) {
	info, err := f.File.Stat()
	f.view.note(f.name, err)
	return info, err
}

func (f notedFile) Stream(w io.Writer) (int64, error) {
	n, err := Copy(f.view.ctx, w, f.File)
	f.view.note(f.name, err)
	return n, err
}

// Preload has a distant storage fetch, many at a time, the listings of the folders
// that enter accepts: among dirs, and below them to a number of levels in all. A walk
// then need not wait for each. Like [View.Prefetch], it leaves any failure to whoever
// needs the answer.
func (v *View) Preload(dirs iter.Seq[string], enter func(dir string) bool, levels int) {
	distant, ok := v.storage.(Distant)
	if !ok || levels == 0 {
		return
	}
	entered := slices.DeleteFunc(slices.Collect(dirs), func(dir string) bool { return !enter(dir) })
	list := func(dir string) (Listing, error) {
		entries, _ := distant.List(v.ctx, dir)
		return Listing{Dir: dir, Entries: entries}, nil
	}
	var below []string
	parallel.MapBatched(v.ctx, distant.Lanes(), 1, slices.Values(entered), list, func(l Listing) error {
		below = slices.AppendSeq(below, l.Subfolders())
		return nil
	})
	if below != nil {
		v.Preload(slices.Values(below), enter, levels-1)
	}
}

// Prefetch has a distant storage fetch, many at a time, the starts of the files that are
// about to be read, and the sizes of those that are about to be measured.
func (v *View) Prefetch(read, measured []string) {
	distant, ok := v.storage.(Distant)
	if !ok {
		return
	}
	group := new(errgroup.Group)
	group.SetLimit(distant.Lanes())
	for _, name := range read {
		group.Go(func() error {
			file, err := distant.Open(v.ctx, name)
			if err != nil {
				return err
			}
			defer file.Close()
			_, err = file.Read(make([]byte, 1))
			return err
		})
	}
	for _, name := range measured {
		group.Go(func() error {
			_, err := distant.Stat(v.ctx, name)
			return err
		})
	}
	group.Wait()
}

// Unlisted returns why the storage gives no listing of a folder, or nil.
func (v *View) Unlisted(dir string) error {
	if prober, ok := v.storage.(Prober); ok {
		return prober.Unlisted(v.ctx, dir)
	}
	return nil
}

// Probe looks for a file that no listing shows, and returns its spelling. The view
// lists it after [View.Refresh].
func (v *View) Probe(name string) (actual string, ok bool) {
	prober, ok := v.storage.(Prober)
	if !ok || !fs.ValidPath(strings.TrimSuffix(name, "/")) {
		return "", false
	}
	actual, err := prober.Probe(v.ctx, name)
	v.note(cmp.Or(actual, name), err)
	return actual, err == nil
}

// Probing is a view that probes for the names that no listing shows.
type Probing struct{ view *View }

// Probing returns the view as one that probes.
func (v *View) Probing() Probing { return Probing{v} }

// Resolve is [View.Resolve]. Where a folder has a listing, that is believed.
func (p Probing) Resolve(name string) (actual string, ok bool) {
	if actual, ok := p.view.Resolve(name); ok {
		return actual, true
	}
	if l := p.view.List(filename.Dir(strings.TrimSuffix(name, "/"))); l.Err == nil && p.view.Unlisted(l.Dir) == nil {
		return "", false
	}
	return p.view.Probe(name)
}

// Open implements [fs.FS].
func (p Probing) Open(name string) (fs.File, error) {
	actual, ok := p.Resolve(name)
	if !ok {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}
	return p.view.open(p.view.ctx, actual)
}

// Refresh forgets all listings, and that some could not be had. Nothing else may be
// using the view.
func (v *View) Refresh() {
	v.cache = newCache()
	for _, failure := range v.Failures() {
		if _, ok := failure.Err.(UnlistedError); ok {
			v.failures.Delete(failure.Name)
		}
	}
}

// An UnlistedError is the Err of a [Failure] to list a folder whose files may yet be read.
type UnlistedError struct{ Err error }

func (e UnlistedError) Error() string { return e.Err.Error() }
