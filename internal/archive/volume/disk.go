package volume

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/rawfile"
	"github.com/pds3stac/pds3stac/internal/base/realpath"
)

// A disk is a folder of the operating system. It vets symbolic links when it
// lists a folder, and relies on [FS] to open only what a listing accepts, which
// is much cheaper than checking every component at every open.
type disk struct {
	root    string // absolute
	real    string // root with its links resolved
	follow  bool
	skip    string   // real path of a folder to leave out
	granted []string // named by the user: links on the way to these are followed
}

func (d *disk) path(name string) string {
	return d.root + string(filepath.Separator) + filepath.FromSlash(name)
}

func (d *disk) Open(name string) (fs.File, error) {
	file, err := rawfile.Open(d.path(name))
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: cause(err)}
	}
	return file, nil
}

func (d *disk) Stat(name string) (fs.FileInfo, error) {
	info, err := os.Stat(d.path(name))
	if err != nil {
		return nil, &fs.PathError{Op: "stat", Path: name, Err: cause(err)}
	}
	return info, nil
}

func (d *disk) list(dir string) ([]entry, error) {
	found, err := os.ReadDir(d.path(dir))
	entries := make([]entry, 0, len(found))
	for _, e := range found {
		switch {
		case e.Type()&(fs.ModeSymlink|fs.ModeIrregular) != 0: // a junction of Windows is irregular
			if link, keep := d.link(dir, e.Name()); keep {
				entries = append(entries, link)
			}
		case !e.IsDir() || !d.skipped(join(dir, e.Name())):
			entries = append(entries, entryOf(e.Name(), e.Type()))
		}
	}
	return entries, err
}

func (d *disk) skipped(name string) bool {
	_, base := split(name)
	return d.skip != "" && sameName(base, filepath.Base(d.skip)) && realpath.Of(d.path(name)) == d.skip
}

// link describes a symbolic link by what it leads to.
func (d *disk) link(dir, base string) (e entry, keep bool) {
	name := join(dir, base)
	refuse := func(why refusal) (entry, bool) { return entry{name: base, remark: &remark{refusal: why}}, true }
	info, err := os.Stat(d.path(name))
	if err != nil {
		return refuse(linkBroken)
	}
	target := realpath.Of(d.path(name))
	if target == d.skip {
		return e, false
	}
	inner, inside := relative(d.real, target)
	if !inside && !d.mayLeave(name, target) {
		return refuse(linkOutside)
	}
	e = entryOf(base, info.Mode())
	switch {
	case !e.isDir:
	case inside && !slices.ContainsFunc(strings.Split(inner, "/"), hidden):
		e.remark = &remark{isAlias: true, aliasOf: inner}
	case d.leadsBack(dir, target):
		return refuse(linkLoop)
	}
	return e, true
}

func (d *disk) mayLeave(name, target string) bool {
	return d.follow || slices.ContainsFunc(d.granted, func(granted string) bool {
		if within(granted, name) {
			return true
		}
		if !within(name, granted) {
			return false
		}
		_, stays := relative(realpath.Of(d.path(granted)), target)
		return stays
	})
}

// leadsBack reports whether target holds dir or any folder on the way to it.
func (d *disk) leadsBack(dir, target string) bool {
	for ; ; dir, _ = split(dir) {
		if _, holds := relative(target, realpath.Of(d.path(dir))); holds || dir == "" {
			return holds
		}
	}
}

// relative returns the slash path from root down to path, if root holds it.
func relative(root, path string) (string, bool) {
	rel, err := filepath.Rel(root, path)
	rel = filepath.ToSlash(rel)
	switch {
	case err != nil || within(rel, ".."):
		return "", false
	case rel == ".":
		return "", true
	}
	return rel, true
}
