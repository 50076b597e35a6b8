package access

import (
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/realpath"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/index"
)

// A node is a file as its file system knows it, under whatever names.
type node struct {
	device, number, links uint64
	changed               time.Time // when its content or its names last did
}

// A disk finds the files of closed products, for one survey. It lists each folder once.
type disk struct {
	began   time.Time
	bases   []string
	folders sync.Map // a func() *folder for each absolute path
}

type folder struct {
	real     string              // its path with links resolved
	families map[string][]string // the names in it, by their [family]
	isAbsent bool
}

func newDisk(bases []string) *disk { return &disk{began: time.Now(), bases: bases} }

// family returns what X.IMG, x.lbl and X.IMG.aux.xml have in common.
func family(name string) string {
	first, _, _ := strings.Cut(name, ".")
	return filename.Fold(first)
}

func (d *disk) folder(absolute string) *folder {
	read, known := d.folders.Load(absolute)
	if !known {
		read, _ = d.folders.LoadOrStore(absolute, sync.OnceValue(func() *folder { return readFolder(absolute) }))
	}
	return read.(func() *folder)()
}

func readFolder(absolute string) *folder {
	f := &folder{real: realpath.Of(absolute), families: map[string][]string{}}
	entries, err := os.ReadDir(f.real)
	f.isAbsent = os.IsNotExist(err)
	for _, entry := range entries {
		name := entry.Name()
		f.families[family(name)] = append(f.families[family(name)], name)
	}
	return f
}

// findings are the keys of one product's files.
type findings struct {
	keys    []key
	isLoose bool
	seen    []string // the absolute paths that have been looked at
}

// keysOf returns the keys of the files that belong to a product, and whether any is absent or a symbolic link.
func (d *disk) keysOf(p *index.Product) (keys []key, isLoose bool) {
	found := &findings{}
	found.addStem(p.ID)
	found.addStem(filename.Stem(p.Source))
	if p.Volume != "" {
		found.keys = append(found.keys, volumeKey(p.Volume))
	}
	var assets []string
	for _, f := range p.Files {
		t := named
		if strings.TrimRight(f.Key, "_0123456789") == "format" && !slices.Contains(f.Roles, "data") {
			t = kindred // It holds no data, and the open products of its volume cannot be read without it.
		}
		name, isRelative := published.Resolve(p.Path, f.Href)
		if !isRelative {
			found.addURL(t, f.Href)
			continue
		}
		found.addStem(filename.Stem(name))
		for _, base := range d.bases {
			absolute := filepath.Join(base, filepath.FromSlash(name))
			found.addFile(t, d.folder(filepath.Dir(absolute)), filepath.Base(absolute))
			assets = append(assets, absolute)
		}
	}
	for _, absolute := range assets {
		found.addFamily(d.folder(filepath.Dir(absolute)), filepath.Base(absolute))
	}
	return found.keys, found.isLoose
}

func (found *findings) addStem(stem string) {
	if isTelling(stem) {
		found.keys = append(found.keys, stemKey("", stem))
	}
}

// addURL takes in a file of another server, which may be this one, or one whose files are also here.
func (found *findings) addURL(t tie, ref string) {
	name := urlPath(ref)
	found.keys = append(found.keys, urlKey(t, ref), tailKey(t, name), stemKey("", path.Base(name)))
	found.addStem(filename.Stem(name))
}

func urlPath(ref string) string {
	address, err := url.Parse(ref)
	if err != nil {
		return ref
	}
	return address.Path
}

func (found *findings) addFile(t tie, in *folder, name string) {
	absolute := filepath.Join(in.real, name)
	if t == kindred && slices.Contains(found.seen, absolute) {
		return
	}
	found.keys, found.seen = append(found.keys, pathKey(t, absolute)), append(found.seen, absolute)
	if in.isAbsent {
		found.isLoose = true
		return
	}
	info, err := os.Lstat(absolute)
	if err == nil && info.Mode()&fs.ModeSymlink != 0 {
		found.keys, found.isLoose = append(found.keys, pathKey(t, realpath.Of(absolute))), true
		info, err = os.Stat(absolute)
	}
	if err != nil {
		found.isLoose = true
		return
	}
	if n, known := nodeOf(info); known {
		found.keys = append(found.keys, nodeKey(t, n))
	}
}

// addFamily takes in the files beside an asset that are named like it.
func (found *findings) addFamily(in *folder, asset string) {
	stem := filename.Stem(asset)
	if !isTelling(stem) {
		found.keys = append(found.keys, stemKey(in.real, stem))
	}
	for _, name := range in.families[family(asset)] {
		isAlike := slices.ContainsFunc(stemsOf(name), func(start string) bool { return strings.EqualFold(start, stem) })
		if isAlike {
			found.addFile(kindred, in, name)
		}
	}
}
