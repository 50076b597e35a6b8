package access

import (
	"hash/maphash"
	"net/url"
	"path"
	"path/filepath"
	"strconv"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/realpath"
	"github.com/pds3stac/pds3stac/internal/server/files"
)

// A key is the hash of one way to know a file.
type key uint64

// The keys that close a file are broad: they ignore letter case, ".gz" and ";1".

func pathKey(absolute string) key { return key(filename.Hash("path", absolute)) }

func urlKey(ref string) key { return key(filename.Hash("url", ref)) }

// tailKey knows a file by its name and its folder's, which is all that a URL tells of a copy here.
func tailKey(slashed string) key {
	return key(filename.Hash("tail", path.Base(path.Dir(slashed)), path.Base(slashed)))
}

func nodeKey(n node) key {
	return key(filename.Hash("node", strconv.FormatUint(n.device, 16), strconv.FormatUint(n.number, 16)))
}

// pathKeys returns the closing keys of the paths by which a file was reached.
func pathKeys(f *files.File) []key {
	return []key{
		pathKey(f.Asked), tailKey(filepath.ToSlash(f.Asked)),
		pathKey(f.Real), tailKey(filepath.ToSlash(f.Real)),
	}
}

// The keys that list a file are exact, since a file of nearly the same name may be another version.

var seed = maphash.MakeSeed()

// placeKey takes an absolute path whose folder has its links resolved.
func placeKey(absolute string) key {
	return key(maphash.Comparable(seed, [2]string{"place", absolute}))
}

// addressKey takes the path of a URL.
func addressKey(slashed string) key {
	return key(maphash.Comparable(seed, [2]string{"address", slashed}))
}

// placeKeys returns the listing keys of a file, and of the link by which it was reached.
func placeKeys(f *files.File) []key {
	if f.Asked == f.Real {
		return []key{placeKey(f.Real)}
	}
	asked := filepath.Join(realpath.Of(filepath.Dir(f.Asked)), filepath.Base(f.Asked))
	return []key{placeKey(f.Real), placeKey(asked)}
}

func urlPath(ref string) string {
	address, err := url.Parse(ref)
	if err != nil {
		return ref
	}
	return address.Path
}
