package index

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// A run is a few hundred items of one collection, in the order of their links.
type run struct {
	dataSet *DataSet
	paths   []string
	names   string // digests the collection's ids and the paths
	stamp   string // digests the names, and the size and time of each file
}

// A run ends after a path whose hash says so, not after a fixed count. An item
// that is added or removed thus alters its own run and leaves the later ones.
const (
	shortestRun = 256
	runEndOdds  = 256
	longestRun  = 2048
)

// knowledge is what a survey need not find out again. It is empty when in doubt.
type knowledge struct {
	revision string // of the catalogue, when this was true
	listings published.Listings
	stamps   map[string]string // by the digest of a run's names
	written  []string          // the files that have changed since, sorted
}

func noKnowledge() *knowledge { return &knowledge{listings: published.Listings{}} }

// afterChanges returns what is still known of the catalogue in dir, by its list of changes.
func (k *knowledge) afterChanges(dir string) *knowledge {
	changes, listed := published.ChangesSince(dir, k.revision)
	if !listed || k.revision == "" {
		return noKnowledge()
	}
	k.listings.Forget(changes)
	return &knowledge{listings: k.listings, stamps: k.stamps, written: changes.Written}
}

// learn keeps the stamps of an index, which holds a revision of the catalogue.
func (k *knowledge) learn(revision string, x *Index) {
	k.revision, k.stamps = revision, map[string]string{}
	for _, s := range x.file.Segments {
		k.stamps[s.Names] = s.Stamp
	}
}

// stamp returns the stamp of a run in which no item has changed, or else nothing.
func (k *knowledge) stamp(r *run) string {
	isWritten := func(name string) bool {
		_, found := slices.BinarySearch(k.written, name)
		return found
	}
	if slices.ContainsFunc(r.paths, isWritten) {
		return ""
	}
	return k.stamps[r.names]
}

// A survey is a catalogue cut into runs.
type survey struct {
	catalog  *published.Catalog
	dataSets []*DataSet // one for each collection, as yet without its products
	runs     []*run
	stamp    string // digests all that an index depends on
}

// surveyOf looks at the files of each run, unless it is known to be as it was.
func surveyOf(ctx context.Context, dir string, known *knowledge) (*survey, error) {
	catalog, err := published.Open(dir)
	if err != nil {
		return nil, err
	}
	var dataSets []*DataSet
	var runs []*run
	for _, collection := range catalog.Collections {
		dataSet := newDataSet(collection)
		dataSets = append(dataSets, dataSet)
		var last *run
		err := catalog.ItemPathsWith(known.listings, collection, func(name string) bool {
			if last == nil || last.isFull() {
				last = &run{dataSet: dataSet}
				runs = append(runs, last)
			}
			last.paths = append(last.paths, name)
			return ctx.Err() == nil
		})
		if err != nil {
			return nil, err
		}
	}
	err = parallel.Each(ctx, 0, slices.Values(runs), func(r *run) error {
		r.names = digest(append([]string{r.dataSet.Path, r.dataSet.Collection, r.dataSet.ID}, r.paths...))
		r.stamp = known.stamp(r)
		if r.stamp == "" {
			r.stamp = digest(append(fileStates(catalog.Dir, r.paths), r.names))
		}
		return nil
	})
	if err := errors.Join(err, ctx.Err()); err != nil {
		return nil, err
	}
	return &survey{catalog, dataSets, runs, catalogStamp(catalog, runs)}, nil
}

func (r *run) isFull() bool {
	count := len(r.paths)
	if count < shortestRun {
		return false
	}
	return count == longestRun || crc32.ChecksumIEEE([]byte(r.paths[count-1]))%runEndOdds == 0
}

func catalogStamp(catalog *published.Catalog, runs []*run) string {
	paths := []string{catalog.Root.Path}
	for _, collection := range catalog.Collections {
		paths = append(paths, collection.Path)
	}
	lines := append(fileStates(catalog.Dir, paths), writer())
	for _, r := range runs {
		lines = append(lines, r.stamp)
	}
	return digest(lines)
}

func digest(lines []string) string {
	sum := sha256.New()
	var text []byte
	for _, line := range lines {
		text = append(append(text[:0], line...), 0)
		sum.Write(text)
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:12])
}

// fileStates returns, for each file, text that changes when it does.
func fileStates(dir string, paths []string) []string {
	states := make([]string, len(paths))
	for i, name := range paths {
		info, err := os.Stat(filepath.Join(dir, filepath.FromSlash(name)))
		if err == nil {
			states[i] = fmt.Sprint(info.Size(), info.ModTime().UnixNano(), uint32(info.Mode()))
		}
	}
	return states
}
