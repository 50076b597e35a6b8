package volume

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/internal/storage/bundle"
	"github.com/pds3stac/pds3stac/internal/storage/remote"
)

// An UnreadableError is a PATH that cannot be read at all.
type UnreadableError struct {
	Path string // without credentials
	Err  error
}

func (e UnreadableError) Error() string {
	return fmt.Sprintf("cannot read %s: %v", e.Path, storage.Cause(e.Err))
}

func (e UnreadableError) Unwrap() error { return e.Err }

// locate returns what a PATH names: on disk or on a server, and there perhaps a
// bundle or something in one.
func (d *discovery) locate(ctx context.Context, path string) (storage.Target, error) {
	outer, member := splitAtBundle(path)
	t, err := d.locateOutside(ctx, outer)
	if member != "" && (err != nil || t.File == "") { // It is a folder that is named like a bundle.
		member = ""
		t, err = d.locateOutside(ctx, path)
	}
	if err != nil || !bundle.IsBundle(t.File) {
		return t, err
	}
	if member == "" && !remote.IsURL(path) && isLabelled(t.Folder.View(ctx), t.File) {
		return t, nil
	}
	b, err := d.openBundle(ctx, t.Folder, t.File)
	if err != nil {
		return t, UnreadableError{remote.Shown(outer), err}
	}
	if member == "" {
		return storage.Target{Folder: topOf(ctx, b)}, nil
	}
	actual, e, err := b.Root().View(ctx).Find(member)
	switch {
	case err != nil:
		return t, UnreadableError{remote.Shown(path), err}
	case e.IsDir:
		return storage.Target{Folder: b.Root().Child(actual)}, nil
	}
	return storage.Target{Folder: b.Root().Child(filename.Dir(actual)), File: e.Name}, nil
}

func (d *discovery) locateOutside(ctx context.Context, path string) (storage.Target, error) {
	if !remote.IsURL(path) {
		targets, err := storage.Locate(ctx, storage.Options{FollowSymlinks: d.FollowSymlinks, Skip: d.Skip}, path)
		if err != nil {
			return storage.Target{}, err
		}
		return targets[0], nil
	}
	t, err := d.Network.Locate(ctx, path)
	if err == nil && t.File == "" {
		err = checkFolder(t.Folder.View(ctx), t.Folder.Base())
	}
	if err != nil {
		return t, UnreadableError{remote.Shown(path), err}
	}
	return t, nil
}

// checkFolder refuses a folder on a server in which nothing can be found.
func checkFolder(files *storage.View, name string) error {
	why := files.Unlisted("")
	if why == nil || isStandard(name) { // The volume may lie above.
		return nil
	}
	probeRoot(files, "")
	if files.List("").Err == nil {
		return nil
	}
	return fmt.Errorf("%w, and neither VOLDESC.CAT nor INDEX/INDEX.LBL is there; name a volume's root or its index", why)
}

// splitAtBundle cuts a path that leads into a bundle, such as X.zip/DATA/A.LBL.
func splitAtBundle(path string) (outer, member string) {
	slashed, start := filepath.ToSlash(path), 0
	if remote.IsURL(path) {
		start = strings.Index(path, "://") + len("://")
		start += strings.Index(path[start:]+"/", "/") + 1
	} else if _, err := os.Stat(path); err == nil {
		return path, ""
	}
	for i := start; i < len(slashed); i++ {
		if slashed[i] == '/' && bundle.IsBundle(slashed[:i]) {
			return path[:i], strings.Trim(slashed[i:], "/")
		}
	}
	return path, ""
}

// isLabelled reports whether a bundle is a product, with a label of its name beside it.
func isLabelled(files *storage.View, name string) bool {
	withoutExt := filename.Join(filename.Dir(name), filename.Stem(name))
	_, replaced := files.Resolve(withoutExt + ".LBL")
	_, added := files.Resolve(name + ".LBL")
	return replaced || added
}

// openBundle reads a bundle once, however many paths lead to it.
func (d *discovery) openBundle(ctx context.Context, folder storage.Place, name string) (*bundle.Bundle, error) {
	key := folder.Child(name).Real().Location()
	if b := d.bundles[key]; b != nil {
		return b, nil
	}
	b, err := d.Opener.Open(ctx, folder, name)
	if err != nil {
		return nil, err
	}
	d.bundles[key] = b
	for _, member := range b.Outside {
		d.report(diag.Warnf("member-outside", name, 0, "skipped the member %q, whose name leads outside the bundle", member).
			WithHint("pack the files with paths that count from the volume's folder"))
	}
	return b, nil
}

// topOf returns the one folder that a bundle holds, or else its root.
func topOf(ctx context.Context, b *bundle.Bundle) storage.Place {
	entries := slices.DeleteFunc(slices.Clone(b.Root().View(ctx).List("").Entries),
		func(e storage.Entry) bool { return filename.Hidden(e.Name) })
	if len(entries) == 1 && entries[0].IsFolder() && !isStandard(entries[0].Name) {
		return b.Root().Child(entries[0].Name)
	}
	return b.Root()
}

// addBundles adds the volumes that are packed in a folder of volumes. rel is the path
// from the PATH given to that folder.
func (d *discovery) addBundles(ctx context.Context, v *Volume, l storage.Listing, rel string) {
	if v.mark >= indexed || bundle.Of(v.place) != nil || zoneOf(l.Dir) >= includeZone {
		return
	}
	// Where there are labels, one of them may list a bundle as its product.
	amongProducts := slices.ContainsFunc(l.Entries, func(e storage.Entry) bool { return isDetached(e.Name) })
	taken := map[string]bool{}
	for name := range l.Files() {
		_, base := filename.Split(name)
		stem := bundle.Stem(base)
		isUnpacked := slices.ContainsFunc(l.Named(stem), storage.Entry.IsFolder)
		if stem == "" || isUnpacked || taken[stem] || isLabelled(v.FS.View, name) {
			continue
		}
		b, err := d.openBundle(ctx, v.place.Child(l.Dir), base)
		switch {
		case err != nil && (!amongProducts || storage.IsFailure(err)):
			d.report(diag.Errorf("bundle-unreadable", filename.Join(rel, base), 0,
				"the bundle cannot be read: %v", storage.Cause(err)).
				WithHint("fetch it again, or unpack it; any volume in it is left out"))
			v.RowsLacking = true
			v.FS.failures.noteTold(name) // Its volumes have not left.
		case err == nil && holdsVolume(ctx, topOf(ctx, b), amongProducts):
			taken[stem] = true
			v.nested = append(v.nested, name)
			top := topOf(ctx, b)
			d.selectFolder(ctx, d.volume(ctx, top, v.within), "", filename.Join(rel, top.Base()))
		}
	}
}

// holdsVolume looks for the marks of a volume. Loose labels do too, unless it must be sure.
func holdsVolume(ctx context.Context, top storage.Place, sure bool) bool {
	files := top.View(ctx)
	for l := range files.Walk("", func(string) bool { return true }) {
		_, base := filename.Split(l.Dir)
		mayBeProduct := func(e storage.Entry) bool { return filename.HasExt(e.Name, "LBL", "IMG", "IMQ", "QUB") }
		if markOf(files, l, base) >= indexed || !sure && slices.ContainsFunc(l.Entries, mayBeProduct) {
			return true
		}
	}
	return false
}

// Bundle returns the path or URL of the bundle that holds the volume, and the path of
// the volume's root in it. Both are "" for a volume that is not packed.
func (v *Volume) Bundle() (location, root string) {
	if b := bundle.Of(v.place); b != nil {
		return b.Location, v.place.Name
	}
	return "", ""
}

// IsLocal reports whether Root is a folder of the operating system.
func (v *Volume) IsLocal() bool { return bundle.Of(v.place) == nil && !v.FS.IsDistant() }

// mayLieInVolume reports whether to look above a PATH for a volume's root. On a server,
// nothing outside the URL of a folder is asked for, unless it is DATA or the like, or
// lies in one and holds no volumes.
func mayLieInVolume(ctx context.Context, t storage.Target) bool {
	files := t.Folder.View(ctx)
	if t.File != "" || !files.IsDistant() || bundle.Of(t.Folder) != nil {
		return true
	}
	return slices.ContainsFunc(strings.Split(t.Folder.Name, "/"), isStandard) && !showsVolumes(files)
}

// showsVolumes looks for a volume or a bundle in the first few folders of a tree.
func showsVolumes(files *storage.View) bool {
	const sample = 8
	seen := 0
	for l := range files.Walk("", func(string) bool { return seen < sample }) {
		seen++
		_, base := filename.Split(l.Dir)
		if markOf(files, l, base) >= indexed {
			return true
		}
		for name := range l.Files() {
			if bundle.IsBundle(name) && !isLabelled(files, name) {
				return true
			}
		}
	}
	return false
}
