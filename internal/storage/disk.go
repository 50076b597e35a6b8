package storage

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/rawfile"
	"github.com/pds3stac/pds3stac/internal/base/realpath"
)

// A disk is a folder of the operating system. It vets symbolic links when it
// lists a folder, and relies on [View] to open only what a listing accepts, which
// is much cheaper than checking every component at every open. Its calls cannot
// be interrupted, so it has no use for their contexts.
type disk struct {
	Options           // with the real path of Skip
	root     string   // absolute
	real     string   // root with its links resolved
	admitted []string // named by the user: links on the way to these are followed
}

func openDisk(path string, o Options) (Place, error) {
	if _, err := os.Stat(path); err != nil { // cleaning would take "" and "absent/.." for the working folder
		return Place{}, err
	}
	absolute, err := filepath.Abs(path)
	return onDisk(absolute, o), err
}

// onDisk returns the place of an absolute path in the whole of its file system.
func onDisk(path string, o Options) Place {
	root := filepath.VolumeName(path) + string(filepath.Separator)
	name, _ := relative(root, path)
	return Place{&disk{Options: o, root: root, real: root}, name}
}

// Location does not clean the path, since a name is spelled as listings spell it.
func (d *disk) Location(name string) string {
	const separator = string(filepath.Separator)
	if name == "" {
		return d.root
	}
	return strings.TrimSuffix(d.root, separator) + separator + filepath.FromSlash(name)
}

func (d *disk) realPath(name string) string { return realpath.Of(d.Location(name)) }

func (d *disk) Sub(dir string) Storage {
	return &disk{Options: d.Options, root: d.Location(dir), real: d.realPath(dir)}
}

func (d *disk) Open(_ context.Context, name string) (File, error) {
	return rawfile.Open(d.Location(name))
}

func (d *disk) Stat(_ context.Context, name string) (Info, error) {
	return timed(os.Stat(d.Location(name)))
}

// Folder spares the system a walk down each file's path.
func (d *disk) Folder(_ context.Context, dir string) Folder {
	return diskFolder{rawfile.OpenDir(d.Location(dir))}
}

type diskFolder struct{ rawfile.Dir }

func (f diskFolder) Stat(base string) (Info, error) { return timed(f.Dir.Stat(base)) }

func (d *disk) List(_ context.Context, dir string) ([]Entry, error) {
	found, err := os.ReadDir(d.Location(dir))
	entries := make([]Entry, 0, len(found))
	for _, e := range found {
		isLink := e.Type()&(fs.ModeSymlink|fs.ModeIrregular) != 0 // a junction of Windows is irregular
		mayBeSkipped := isLink || e.IsDir() && filename.Equal(e.Name(), filepath.Base(d.Skip))
		switch {
		case mayBeSkipped && d.Skip != "" && d.realPath(filename.Join(dir, e.Name())) == d.Skip:
		case isLink:
			entries = append(entries, d.link(dir, e.Name()))
		default:
			entries = append(entries, entryOf(e.Name(), e.Type()))
		}
	}
	return entries, err
}

func (d *disk) resolve(name string) Place { return onDisk(d.realPath(name), d.Options) }

func (d *disk) admit(name string) bool {
	if d.realPath(name) == filepath.Join(d.real, filepath.FromSlash(name)) {
		return false
	}
	d.admitted = append(d.admitted, name)
	return true
}

// link describes a symbolic link by what it leads to.
func (d *disk) link(dir, base string) Entry {
	name := filename.Join(dir, base)
	info, err := os.Stat(d.Location(name))
	if err != nil {
		return Entry{Name: base, Refusal: LinkBroken}
	}
	target := d.realPath(name)
	inner, inside := relative(d.real, target)
	switch {
	case !inside && !d.mayLeave(name, target):
		return Entry{Name: base, Refusal: LinkOutside}
	case !info.IsDir():
	case inside && !filename.Hidden(inner): // a walk reaches the folder by its own name
		return Entry{Name: base, IsDir: true, AliasOf: &inner}
	case d.leadsBack(dir, target):
		return Entry{Name: base, Refusal: LinkLoop}
	}
	return entryOf(base, info.Mode())
}

// mayLeave reports whether a link may lead out of the root. It may if it is on
// the way to something admitted, or lies in such a folder and stays inside that.
func (d *disk) mayLeave(link, target string) bool {
	return d.FollowSymlinks || slices.ContainsFunc(d.admitted, func(admitted string) bool {
		if filename.Within(admitted, link) {
			return true
		}
		return filename.Within(link, admitted) && holds(d.realPath(admitted), target)
	})
}

// leadsBack reports whether target holds dir or any folder on the way to it.
func (d *disk) leadsBack(dir, target string) bool {
	for !holds(target, d.realPath(dir)) {
		if dir == "" {
			return false
		}
		dir = filename.Dir(dir)
	}
	return true
}

func holds(root, path string) bool {
	_, ok := relative(root, path)
	return ok
}

// relative returns the slash path from root down to path, if root holds it.
func relative(root, path string) (string, bool) {
	rel, err := filepath.Rel(root, path)
	rel = filepath.ToSlash(rel)
	switch {
	case err != nil || filename.Within(rel, ".."):
		return "", false
	case rel == ".":
		return "", true
	}
	return rel, true
}
