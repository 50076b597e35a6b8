package volume

import (
	"context"
	"io/fs"
	"iter"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/pds3"
)

// An FS is the files of a volume, in any letter case.
type FS struct {
	*storage.View
	// Recipes, unless nil, spare a reading the work that the last one did.
	Recipes *recipe.Book
	// CheckBrowse, unless nil, is given each browse product whose label can be read, from
	// several goroutines at once. No recipe then stands in for such a label.
	CheckBrowse func(BrowseProduct) []diag.Finding

	owns func(dir string) bool // nil if every folder is the volume's

	failures failures
}

// A BrowseProduct is a browse label with its images.
type BrowseProduct struct {
	Label    *pds3.Label
	Images   []File // without their pointers
	InFolder bool   // it lies in a folder of browse products, and not among the extras
	Shared   bool   // it shows several products
}

// NewFS returns a tolerant view of base, or base itself if it is one.
func NewFS(base fs.FS) *FS {
	if f, ok := base.(*FS); ok {
		return f
	}
	return &FS{View: storage.NewView(context.Background(), storage.FromFS(base))}
}

// Forget frees what has been kept to read the volume quickly. Nothing may be reading.
func (f *FS) Forget() {
	f.Recipes, f.CheckBrowse = nil, nil
	if !f.IsDistant() { // A server would be asked again.
		f.ForgetListings()
	}
}

// Folders is a set of folders, whatever their letter case.
type Folders map[string]bool

// Add adds a folder, given from the volume's root.
func (set Folders) Add(dir string) { set[filename.Fold(dir)] = true }

// Holds reports whether name is one of the folders, or lies below one.
func (set Folders) Holds(name string) bool {
	if len(set) == 0 {
		return false
	}
	for name = filename.Fold(name); name != ""; name = filename.Dir(name) {
		if set[name] {
			return true
		}
	}
	return false
}

// Subfolders yields the folders in dir, which is "" for the root, that are part
// of this volume.
func (f *FS) Subfolders(dir string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for sub := range f.List(dir).Subfolders() {
			if (f.owns == nil || f.owns(sub)) && !yield(sub) {
				return
			}
		}
	}
}

// Skipped reports the links and special files in dir that are never opened.
// Those among the products are left to [Volume.Products].
func (f *FS) Skipped(dir string) []diag.Finding {
	if zoneOf(dir) < extrasZone {
		return nil
	}
	return refusalsIn(f.List(dir))
}

// IsSkippedLink reports whether name is a symbolic link that is not followed.
func (f *FS) IsSkippedLink(name string) bool {
	_, e, err := f.Find(name)
	return err == nil && e.Refusal != storage.Accepted && e.Refusal != storage.SpecialFile
}

// owns is false for another volume inside this one. For a label that lies in no
// volume, it is also false for the folders that just happen to be beside it.
func (v *Volume) owns(dir string) bool {
	return !v.inNested(dir) && (!v.isLone() || zoneOf(dir) != openZone)
}

func (v *Volume) isLone() bool { return v.mark == unmarked && !v.Whole }
