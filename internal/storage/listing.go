package storage

import (
	"iter"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/pds3stac/pds3stac/internal/base/filename"
)

// A Listing is what a folder holds.
type Listing struct {
	Dir     string  // as it is stored
	Entries []Entry // in the order of filename.Compare
	Err     error   // why the entries are not all that the folder holds

	sizes []atomic.Int64 // for each entry, one more than the size that DescribeFiles found, or 0
}

// Named returns the entries that are spellings of base.
func (l Listing) Named(base string) []Entry {
	from, to := l.span(base)
	return l.Entries[from:to]
}

// From returns the entries that do not come before base.
func (l Listing) From(base string) []Entry {
	from, _ := l.span(base)
	return l.Entries[from:]
}

func (l Listing) span(base string) (from, to int) {
	from = sort.Search(len(l.Entries), func(i int) bool { return filename.Compare(l.Entries[i].Name, base) >= 0 })
	to = from
	for to < len(l.Entries) && filename.Equal(l.Entries[to].Name, base) {
		to++
	}
	return from, to
}

// Files yields the paths of the files that are not hidden, and no twins.
func (l Listing) Files() iter.Seq[string] {
	return l.paths(func(e Entry) bool { return e.IsFile() && !l.IsTwin(e.Name) })
}

// IsTwin reports whether a name is X.gz, and the folder has X as well.
func (l Listing) IsTwin(base string) bool {
	isPlain := func(e Entry) bool { return e.IsFile() && !filename.Gzipped(e.Name) }
	return filename.Gzipped(base) && slices.ContainsFunc(l.Named(base), isPlain)
}

// Subfolders yields the paths of the folders that are not hidden.
func (l Listing) Subfolders() iter.Seq[string] { return l.paths(Entry.IsFolder) }

func (l Listing) paths(wanted func(Entry) bool) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, e := range l.Entries {
			if wanted(e) && !filename.Hidden(e.Name) && !yield(filename.Join(l.Dir, e.Name)) {
				return
			}
		}
	}
}

// Walk yields the listing of dir and then, depth first, those of the folders
// under it that enter accepts. Hidden folders are left out.
func (v *View) Walk(dir string, enter func(dir string) bool) iter.Seq[Listing] {
	var visit func(dir string, yield func(Listing) bool) bool
	visit = func(dir string, yield func(Listing) bool) bool {
		l := v.List(dir)
		if !yield(l) {
			return false
		}
		for sub := range l.Subfolders() {
			if enter(sub) && !visit(sub, yield) {
				return false
			}
		}
		return true
	}
	return func(yield func(Listing) bool) { visit(dir, yield) }
}

// FilesUnder yields the paths of the files at any depth in any spelling of dir.
func (v *View) FilesUnder(dir string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, top := range v.Spellings(dir) {
			for l := range v.Walk(top.Dir, func(string) bool { return true }) {
				for name := range l.Files() {
					if !yield(name) {
						return
					}
				}
			}
		}
	}
}
