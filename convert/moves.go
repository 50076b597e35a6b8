package convert

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/pds3stac/pds3stac/internal/archive/volume"
)

// The digests of a volume's files are kept under its folder, since two releases may have
// files of the same name, size and time. Beside them, a file says which volume lay in
// that folder, so that they can follow it when it moves.
const placePrefix = "place-"

// identityOf tells a volume from others wherever it lies. One without a VOLUME_ID is
// known only by all its files.
func identityOf(v *volume.Volume, stamp volume.Stamp) string {
	if v.ID == "" {
		return digest(stamp.Digest)
	}
	return digest(v.ID, v.DataSets)
}

// places returns the folders in which volumes have been hashed, by their identity.
func (c Cache) places() map[string][]string {
	places := map[string][]string{}
	entries, _ := os.ReadDir(c.Dir)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), placePrefix) {
			continue
		}
		text, _ := os.ReadFile(filepath.Join(c.Dir, entry.Name()))
		if identity, root, ok := strings.Cut(string(text), " "); ok && entry.Name() == placePrefix+digest(root) {
			places[identity] = append(places[identity], root)
		}
	}
	return places
}

// A site is where a volume lies, and where it lay before.
type site struct {
	cache Cache
	root  string
	left  []string // folders that held it, and are gone
}

// locate notes where a volume is about to be hashed.
func (r *run) locate(v *volume.Volume, stamp volume.Stamp) site {
	s := site{cache: r.cache, root: v.Root}
	hashes := algorithms[r.options.Checksum].function != 0 || r.pictures != nil
	if !hashes || !v.IsLocal() {
		return s
	}
	identity := identityOf(v, stamp)
	for _, root := range r.places()[identity] {
		if _, err := os.Stat(root); errors.Is(err, fs.ErrNotExist) {
			s.left = append(s.left, root)
		}
	}
	place := r.cache.file(placePrefix + digest(v.Root))
	if file := place.create(); file != nil {
		_, err := file.Write([]byte(identity + " " + v.Root))
		place.finish(err)
		place.close(true)
	}
	return s
}

// digests opens those of a kind.
func (s site) digests(kind string) *digestCache {
	fileOf := func(root string) cacheFile { return s.cache.file("digests-" + digest(kind, root)) }
	own := fileOf(s.root)
	sources := []string{own.path}
	for _, root := range s.left {
		sources = append(sources, fileOf(root).path)
	}
	return openDigestCache(sources, own)
}
