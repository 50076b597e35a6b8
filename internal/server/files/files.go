// Package files decides which files a server may send, and serves them by path.
// Every route opens files through [Folders], so no other file can leave.
package files

import (
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/realpath"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

// Folders holds what may be read: the plain files, not hidden, that really lie
// in the catalogue's folder or in one named by --assets.
type Folders struct {
	// Admit must be set before a file is sent by its path. If it says no, it has answered the request.
	Admit func(http.ResponseWriter, *http.Request, *File) bool

	folders []folder // the catalogue's first
	bases   []string // the catalogue's folder with links resolved and, if that differs, as given
}

type folder struct {
	path string // absolute, with links resolved
	name string // in a tar; no two are alike
}

// New takes the absolute path of a catalogue, and the other folders to serve.
func New(dir string, assets []string) (*Folders, error) {
	var f Folders
	for _, given := range slices.Concat([]string{dir}, assets) {
		resolved, err := filepath.Abs(given)
		if err == nil {
			resolved, err = filepath.EvalSymlinks(resolved)
		}
		if err != nil {
			return nil, fmt.Errorf("cannot serve %s: %w", given, err)
		}
		if info, err := os.Stat(resolved); err != nil || !info.IsDir() {
			return nil, fmt.Errorf("cannot serve %s: it is not a folder", given)
		}
		name := strings.TrimLeft(filepath.Base(resolved), `./\`)
		sameName := func(other folder) bool { return strings.EqualFold(other.name, name) }
		for name == "" || slices.ContainsFunc(f.folders, sameName) {
			name += "_"
		}
		f.folders = append(f.folders, folder{resolved, name})
	}
	f.bases = slices.Compact([]string{f.folders[0].path, dir})
	return &f, nil
}

// A File is open, and may be served.
type File struct {
	*os.File
	Info    fs.FileInfo
	Path    string // the name of its folder and its path in there
	Foreign bool   // not in the catalogue's folder

	Asked, Real string // its absolute path as it was asked for, and with links resolved
}

// Bases returns the absolute paths of the catalogue's folder, from which hrefs count.
func (f *Folders) Bases() []string { return f.bases }

func hidden(name string) bool { return strings.HasPrefix(name, ".") || strings.Contains(name, "/.") }

// within returns the slash path from the folder to an absolute path, and whether
// that lies in the folder under no hidden name.
func (f folder) within(absolute string) (string, bool) {
	inner, err := filepath.Rel(f.path, absolute)
	return filepath.ToSlash(inner), err == nil && filepath.IsLocal(inner) && !hidden(filepath.ToSlash(inner))
}

// hides reports whether a path lies in the folder under a hidden name, which may
// be that of a link. The folders above it may be called anything.
func (f folder) hides(absolute string) bool {
	for name := absolute; name != filepath.Dir(name); name = filepath.Dir(name) {
		if !hidden(filepath.Base(name)) {
			continue
		}
		parent, _ := filepath.EvalSymlinks(filepath.Dir(name))
		if inner, err := filepath.Rel(f.path, parent); err == nil && filepath.IsLocal(inner) {
			return true
		}
	}
	return false
}

// open returns the file at an absolute path, or nil.
func (f *Folders) open(absolute string) *File {
	resolved, err := filepath.EvalSymlinks(absolute)
	if err != nil {
		return nil
	}
	for i, folder := range f.folders {
		inner, ok := folder.within(resolved)
		if !ok || folder.hides(absolute) {
			continue
		}
		if info, err := os.Stat(resolved); err != nil || !info.Mode().IsRegular() { // opening a pipe would block
			return nil
		}
		opened, err := os.OpenInRoot(folder.path, filepath.FromSlash(inner)) // safe against a link made since
		if err != nil {
			return nil
		}
		info, err := opened.Stat()
		if err != nil {
			opened.Close()
			return nil
		}
		if asked, ok := folder.within(absolute); ok {
			inner = asked // a label names the link, not its target
		}
		return &File{opened, info, folder.name + "/" + inner, i > 0, absolute, resolved}
	}
	return nil
}

// OpenHref returns the file that an href leads to from a file of the catalogue, or nil.
func (f *Folders) OpenHref(from, ref string) *File {
	name, ok := published.Resolve(from, ref)
	if !ok {
		return nil
	}
	for _, base := range f.bases {
		if found := f.open(filepath.Join(base, filepath.FromSlash(name))); found != nil {
			return found
		}
	}
	return nil
}

// openPath returns the file for the path of a URL, or nil. An href that climbs
// out of the catalogue loses its extra ".." in a browser, so ../archive/a.jpg
// arrives as archive/a.jpg. It is found by climbing again.
func (f *Folders) openPath(name string) *File {
	local, err := filepath.Localize(name)
	if err != nil {
		return nil
	}
	if found := f.open(filepath.Join(f.bases[0], local)); found != nil || len(f.folders) == 1 {
		return found
	}
	for _, dir := range f.bases {
		for dir != filepath.Dir(dir) {
			dir = filepath.Dir(dir)
			if found := f.open(filepath.Join(dir, local)); found != nil {
				return found
			}
		}
	}
	return nil
}

// Open returns a file of the catalogue's own folder, by its slash path, or nil.
func (f *Folders) Open(name string) *File {
	return f.open(filepath.Join(f.bases[0], filepath.FromSlash(name)))
}

// exists closes a file that was opened only to see whether it is served.
func exists(found *File) bool {
	if found != nil {
		found.Close()
	}
	return found != nil
}

// Holds reports whether an href leads from a file of the catalogue to one that is served.
func (f *Folders) Holds(from, ref string) bool { return exists(f.OpenHref(from, ref)) }

// SiteSearch returns the path of the site's search page, or "" if the catalogue has none.
func (f *Folders) SiteSearch() string {
	if !f.Holds(sitefile.Home, sitefile.Search) {
		return ""
	}
	return sitefile.Search
}

// Serves reports whether a file lies where it is served.
func (f *Folders) Serves(name string) bool {
	absolute, _ := filepath.Abs(name)
	return exists(f.open(realpath.Of(absolute)))
}

// Unserved returns a file that the first item of some collection leads to, and
// that is there but outside the served folders; or "".
func (f *Folders) Unserved(catalog *published.Catalog) string {
	for _, collection := range catalog.Collections {
		var item *published.Item
		// Indexing reports what cannot be read.
		_ = catalog.ItemPaths(collection, func(name string) bool {
			item, _ = catalog.Item(name)
			return false
		})
		if item == nil {
			continue
		}
		for _, key := range published.AssetKeys(item.Assets) {
			name, relative := published.Resolve(item.Path, item.Assets[key].Href)
			name = filepath.Join(f.bases[0], filepath.FromSlash(name))
			if _, err := os.Stat(name); err == nil && relative && !exists(f.open(name)) {
				return name
			}
		}
	}
	return ""
}
