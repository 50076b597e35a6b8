package access

import (
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/realpath"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// A node is a file as its file system knows it, under whatever names.
type node struct {
	device, number, links uint64
	changed               time.Time // when its content or its names last did
}

// A disk finds the files that hrefs lead to, for one survey.
type disk struct {
	began   time.Time
	bases   []string
	folders sync.Map // for each absolute path, the same with links resolved
}

func newDisk(bases []string) *disk { return &disk{began: time.Now(), bases: bases} }

// places returns the paths that an href may mean, with the links among their folders resolved. A URL has none.
func (d *disk) places(from, ref string) (paths []string) {
	name, isRelative := published.Resolve(from, ref)
	if !isRelative {
		return nil
	}
	for _, base := range d.bases {
		absolute := filepath.Join(base, filepath.FromSlash(name))
		paths = append(paths, filepath.Join(d.realFolder(filepath.Dir(absolute)), filepath.Base(absolute)))
	}
	return paths
}

func (d *disk) realFolder(absolute string) string {
	real, known := d.folders.Load(absolute)
	if !known {
		real = realpath.Of(absolute)
		d.folders.Store(absolute, real)
	}
	return real.(string)
}

// listingKeys returns the keys of exactly the file that an href names.
func (d *disk) listingKeys(from, ref string) (keys []key) {
	places := d.places(from, ref)
	if places == nil {
		return []key{addressKey(urlPath(ref))}
	}
	for _, place := range places {
		keys = append(keys, placeKey(place))
	}
	return keys
}

// closingKeys returns the keys of that file under any name, and whether it is absent or a symbolic link.
func (d *disk) closingKeys(from, ref string) (keys []key, isLoose bool) {
	places := d.places(from, ref)
	if places == nil { // The other server may be this one, or one whose files are also here.
		return []key{urlKey(ref), tailKey(urlPath(ref))}, false
	}
	for _, place := range places {
		keys = append(keys, pathKey(place))
		info, err := os.Lstat(place)
		if err == nil && info.Mode()&fs.ModeSymlink != 0 {
			keys, isLoose = append(keys, pathKey(realpath.Of(place))), true
			info, err = os.Stat(place)
		}
		if err != nil {
			isLoose = true
		} else if n, known := nodeOf(info); known {
			keys = append(keys, nodeKey(n))
		}
	}
	return keys, isLoose
}
