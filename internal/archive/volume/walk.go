package volume

import (
	"cmp"
	"iter"

	"github.com/pds3stac/pds3stac/diag"
)

// walk yields the listing of dir and then, depth first, those of the folders
// under it that enter accepts. Hidden folders are left out.
func (f *FS) walk(dir string, enter func(dir string) bool) iter.Seq[listing] {
	var visit func(dir string, yield func(listing) bool) bool
	visit = func(dir string, yield func(listing) bool) bool {
		l := f.list(dir)
		if !yield(l) {
			return false
		}
		for sub := range l.subfolders() {
			if enter(sub) && !visit(sub, yield) {
				return false
			}
		}
		return true
	}
	return func(yield func(listing) bool) { visit(dir, yield) }
}

// filesUnder yields the paths of the files at any depth in a folder of the
// root, if there is one.
func (f *FS) filesUnder(dir string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, top := range f.folder(dir) {
			for l := range f.walk(top.dir, func(string) bool { return true }) {
				for name := range l.files() {
					if !yield(name) {
						return
					}
				}
			}
		}
	}
}

func (l listing) files() iter.Seq[string]      { return l.paths(false) }
func (l listing) subfolders() iter.Seq[string] { return l.paths(true) }

func (l listing) paths(isDir bool) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, e := range l.entries {
			if e.isDir == isDir && e.remark == nil && !hidden(e.name) && !yield(join(l.dir, e.name)) {
				return
			}
		}
	}
}

// faults explains what a walk cannot see of a folder.
func (l listing) faults() (faults []diag.Finding) {
	if l.err != nil {
		faults = append(faults, diag.Errorf("folder-unreadable", cmp.Or(l.dir, "."), 0, "cannot list the folder: %v", l.err).
			WithHint("check its permissions; any products in it are left out"))
	}
	return append(faults, l.refusals()...)
}

func (l listing) refusals() (faults []diag.Finding) {
	for _, e := range l.entries {
		if e.refusal() != accepted && !hidden(e.name) {
			faults = append(faults, e.refusal().finding(join(l.dir, e.name)))
		}
	}
	return faults
}

func (r refusal) finding(name string) diag.Finding {
	switch r {
	case linkOutside:
		return diag.Warnf("symlink-outside", name, 0, "skipped a symbolic link that leaves the volume").
			WithHint("give --follow-symlinks to read it")
	case linkBroken:
		return diag.Warnf("symlink-broken", name, 0, "skipped a symbolic link that leads to no file").
			WithHint("restore its target, or remove it")
	case linkLoop:
		return diag.Warnf("symlink-loop", name, 0, "skipped a symbolic link to a folder that holds the link").
			WithHint("remove the link")
	}
	return diag.Warnf("special-file", name, 0, "skipped a pipe, socket, device or other special file").
		WithHint("replace it with a plain file, or remove it")
}
