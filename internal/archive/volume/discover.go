package volume

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/realpath"
)

// Options say how volumes are read.
type Options struct {
	FollowSymlinks bool   // also those that leave the volume
	Workers        int    // as for parallel.Map
	Skip           string // a folder that is never read: the output
}

// Discover returns the volumes that paths name, hold or lie in, ordered by
// root. No file is selected twice, however the paths overlap. It reads the
// volumes' descriptions, but no product label.
func Discover(paths []string, o Options, report diag.Reporter) ([]*Volume, error) {
	if o.Skip != "" {
		skip, err := filepath.Abs(o.Skip)
		if err != nil {
			return nil, err
		}
		o.Skip = realpath.Of(skip)
	}
	targets := make([]target, len(paths))
	for i, path := range paths {
		var err error
		if targets[i], err = newTarget(path); err != nil {
			return nil, err
		}
	}
	// A folder comes before all that it holds.
	slices.SortFunc(targets, func(a, b target) int {
		return cmp.Or(strings.Compare(a.real, b.real), strings.Compare(a.file, b.file), strings.Compare(a.dir, b.dir))
	})
	d := discovery{Options: o, byRoot: map[string]*Volume{}, roots: map[string]string{}}
	for _, t := range targets {
		d.add(t)
	}
	var volumes []*Volume
	for _, v := range d.byRoot {
		if v.mark != unmarked || len(v.nested) == 0 || v.holdsFiles() {
			volumes = append(volumes, v)
		}
	}
	slices.SortFunc(volumes, func(a, b *Volume) int { return strings.Compare(a.Root, b.Root) })
	for _, v := range volumes {
		v.describe(report)
	}
	return volumes, nil
}

// A target is one PATH.
type target struct {
	dir  string // absolute: the PATH, or its folder
	real string // dir with its links resolved
	file string // "" for a folder
}

func newTarget(path string) (target, error) {
	info, err := os.Stat(path)
	if err != nil {
		return target{}, fmt.Errorf("cannot read %s: %w", path, cause(err))
	}
	if !info.IsDir() && !info.Mode().IsRegular() {
		return target{}, fmt.Errorf("cannot read %s: it is neither a plain file nor a folder", path)
	}
	var t target
	if t.dir, err = filepath.Abs(path); err != nil {
		return t, err
	}
	if !info.IsDir() {
		t.dir, t.file = filepath.Dir(t.dir), filepath.Base(t.dir)
	}
	t.real = realpath.Of(t.dir)
	return t, nil
}

type discovery struct {
	Options
	byRoot map[string]*Volume // by real path
	roots  map[string]string  // what rootAbove gave for a folder
}

func (d *discovery) add(t target) {
	v, dir := d.owner(t)
	if v == nil {
		root := d.rootAbove(t.dir)
		if root == "" { // it may be a link into a volume
			if root = d.rootAbove(t.real); root != "" {
				t.dir = t.real
			}
		}
		root = cmp.Or(root, t.dir)
		dir, _ = relative(root, t.dir)
		v = d.volume(root)
	}
	base := v.FS.base.(*disk)
	if name := join(dir, t.file); name != "" && realpath.Of(base.path(name)) != filepath.Join(base.real, filepath.FromSlash(name)) {
		base.granted = append(base.granted, name)
		v.FS.forget()
	}
	dir, _ = v.FS.realFolder(dir)
	if len(v.folders)+len(v.files) == 0 {
		v.Below = dir
	}
	for !within(dir, v.Below) {
		v.Below, _ = split(v.Below)
	}
	if t.file != "" {
		v.files = append(v.files, join(dir, t.file))
	} else {
		d.selectFolder(v, dir, "")
	}
}

// owner returns the volume that already has the target's folder selected.
func (d *discovery) owner(t target) (*Volume, string) {
	for root := t.real; ; root = filepath.Dir(root) {
		if v := d.byRoot[root]; v != nil {
			if dir, _ := relative(root, t.real); withinAny(dir, v.folders) && !slices.ContainsFunc(strings.Split(dir, "/"), hidden) {
				return v, dir
			}
		}
		if root == filepath.Dir(root) {
			return nil, ""
		}
	}
}

// rootAbove returns the nearest folder at or above dir that is surely a volume,
// else the nearest that is likely one, else "".
func (d *discovery) rootAbove(dir string) string {
	root, known := d.roots[dir]
	if known {
		return root
	}
	for at, child := dir, ""; at != child; at, child = filepath.Dir(at), at {
		files := NewFS(d.disk(at))
		m := markOf(files, files.list(""), filepath.Base(at))
		if m >= indexed {
			root = at
			break
		}
		// A stray index far above, as in a folder of downloads, proves nothing.
		if root == "" && (m == furnished || m == bareIndex && (child == "" || isStandard(filepath.Base(child)))) {
			root = at
		}
	}
	d.roots[dir] = root
	return root
}

func (d *discovery) disk(root string) *disk {
	return &disk{root: root, real: realpath.Of(root), follow: d.FollowSymlinks, skip: d.Skip}
}

func (d *discovery) volume(root string) *Volume {
	base := d.disk(root)
	v := d.byRoot[base.real]
	if v == nil {
		v = newVolume(base, filepath.Base(root))
		v.Root, v.workers = root, d.Workers
		v.mark = markOf(v.FS, v.FS.list(""), v.folderName)
		d.byRoot[base.real] = v
	}
	return v
}

// selectFolder adds a folder to the selection, and the volumes under it to the
// discovery. Rel is the path from the PATH given to that folder.
func (d *discovery) selectFolder(v *Volume, dir, rel string) {
	if slices.ContainsFunc(v.folders, func(selected string) bool { return within(dir, selected) }) {
		return
	}
	v.folders = append(slices.DeleteFunc(v.folders, func(selected string) bool { return within(selected, dir) }), dir)
	if dir == "" {
		v.Whole, v.Rel, v.Below = true, rel, ""
	}
	enter := func(sub string) bool {
		_, base := split(sub)
		if v.mark == described && isStandard(base) {
			return false // spares a walk of the whole volume
		}
		m := markOf(v.FS, v.FS.list(sub), base)
		if m == unmarked && v.mark == unmarked && zoneOf(sub) == openZone && v.holdsIndex(v.FS.list(sub)) {
			m = bareIndex
		}
		// It takes more to be a volume of its own inside another, or in DATA and the like.
		if m == unmarked || m < indexed && v.mark >= indexed ||
			zoneOf(sub) != openZone && (m == bareIndex || m < described && v.mark != unmarked) {
			return true
		}
		v.nested = append(v.nested, sub)
		inner := d.volume(filepath.Join(v.Root, filepath.FromSlash(sub)))
		d.selectFolder(inner, "", join(rel, strings.TrimPrefix(sub[len(dir):], "/")))
		return false
	}
	for range v.FS.walk(dir, enter) {
	}
}

// holdsFiles reports whether a folder of volumes has anything to read or to
// report outside them.
func (v *Volume) holdsFiles() bool {
	for l := range v.FS.walk("", func(dir string) bool { return !v.inNested(dir) }) {
		for range l.files() {
			return true
		}
		if len(l.faults()) > 0 {
			return true
		}
	}
	return len(v.files) > 0
}
