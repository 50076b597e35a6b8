package access

import (
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/server/files"
)

// A key is the hash of one way to know a file. It ignores letter case, ".gz" and ";1".
type key uint64

// A tie says how a file belongs to a closed product.
type tie string

const (
	// named is for the product's assets, which are closed whoever else names them.
	named tie = "named"
	// kindred is for files that only seem to be the product's, and for its format
	// files. They are open to whoever may have another product that names them.
	kindred tie = "kindred"
)

func pathKey(t tie, absolute string) key { return key(filename.Hash(string(t), "path", absolute)) }

func urlKey(t tie, ref string) key { return key(filename.Hash(string(t), "url", ref)) }

// tailKey knows a file by its name and its folder's, which is all that a URL tells of a copy here.
func tailKey(t tie, slashed string) key {
	return key(filename.Hash(string(t), "tail", path.Base(path.Dir(slashed)), path.Base(slashed)))
}

func nodeKey(t tie, n node) key {
	return key(filename.Hash(string(t), "node", strconv.FormatUint(n.device, 16), strconv.FormatUint(n.number, 16)))
}

// stemKey knows the files in a folder, or with "" in any, whose names start with a stem.
func stemKey(folder, stem string) key { return key(filename.Hash("stem", folder, stem)) }

// volumeKey knows the bundles whose names start with the id of a volume.
func volumeKey(id string) key { return key(filename.Hash("volume", id)) }

// isTelling reports whether a stem is likely to mean the same product in any
// folder, as FRAME_0042 is and IMAGE or 001 is not.
func isTelling(stem string) bool {
	const leastNumber = 5 // digits, where there is nothing else
	hasDigit := strings.ContainsFunc(stem, unicode.IsDigit)
	return hasDigit && (len(stem) >= leastNumber || strings.ContainsFunc(stem, unicode.IsLetter))
}

// stemsOf returns the starts of a name that end at a word: A, A_1 and A_1.IMG for A_1.IMG.
func stemsOf(name string) []string {
	var stems []string
	for i, r := range name {
		if i > 0 && !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			stems = append(stems, name[:i])
		}
	}
	return append(stems, name)
}

// pathKeys returns the keys of the paths by which a file was reached.
func pathKeys(t tie, f *files.File) []key {
	return []key{
		pathKey(t, f.Asked), tailKey(t, filepath.ToSlash(f.Asked)),
		pathKey(t, f.Real), tailKey(t, filepath.ToSlash(f.Real)),
	}
}

// nameKeys returns the keys by which a file's name may tie it to a product.
func nameKeys(f *files.File) (keys []key) {
	for _, absolute := range []string{f.Asked, f.Real} {
		folder, name := filepath.Dir(absolute), filepath.Base(absolute)
		isBundle := filename.HasExt(name, "zip", "tar", "tgz", "iso")
		for _, stem := range stemsOf(name) {
			keys = append(keys, stemKey(folder, stem), stemKey("", stem))
			if isBundle {
				keys = append(keys, volumeKey(stem))
			}
		}
	}
	return keys
}

// isDocument reports whether a file is of the kind that a catalogue and its site are made of, and has no other name.
func isDocument(f *files.File) bool {
	n, _ := nodeOf(f.Info)
	return !f.Foreign && n.links <= 1 && filename.HasExt(filepath.Base(f.Real), "json", "html", "js", "css", "svg")
}
