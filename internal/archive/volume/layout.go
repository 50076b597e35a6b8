package volume

import (
	"iter"

	"github.com/pds3stac/pds3stac/diag"
)

// This file is what package browse and a volume know of each other's folders.

// Folders is a set of folders, whatever their letter case.
type Folders map[string]bool

// Add adds a folder, given from the volume's root.
func (set Folders) Add(dir string) { set[fold(dir)] = true }

// Holds reports whether name is one of the folders, or lies below one.
func (set Folders) Holds(name string) bool {
	if len(set) == 0 {
		return false
	}
	for name = fold(name); name != ""; name, _ = split(name) {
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
		for sub := range f.list(dir).subfolders() {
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
	return f.list(dir).refusals()
}

// IsSkippedLink reports whether name is a symbolic link that is not followed.
func (f *FS) IsSkippedLink(name string) bool {
	_, e, err := f.find(name)
	return err == nil && e.refusal() != accepted && e.refusal() != specialFile
}

// owns is false for another volume inside this one. For a label that lies in no
// volume, it is also false for the folders that just happen to be beside it.
func (v *Volume) owns(dir string) bool {
	lone := v.mark == unmarked && !v.Whole
	return !v.inNested(dir) && (!lone || zoneOf(dir) != openZone)
}

// reportSkipped covers the standard folders that hold neither products nor images.
func (v *Volume) reportSkipped(report diag.Reporter) {
	for _, name := range []string{"CATALOG", "DOCUMENT", "INDEX"} {
		for _, top := range v.FS.folder(name) {
			for l := range v.FS.walk(top.dir, v.owns) {
				for _, f := range l.refusals() {
					report(f)
				}
			}
		}
	}
}
