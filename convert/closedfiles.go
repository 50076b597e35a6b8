package convert

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/gob"
	"errors"
	"io"
	"maps"
	"os"
	"sync"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
	"github.com/pds3stac/pds3stac/stac"
)

// closedFiles say when the files of a volume's proprietary products open, by [pathKey]. A
// product may share a file with one that is read later, so they take a reading of their own.
// They are nil if the configuration has no periods.
type closedFiles map[recipe.Digest]time.Time

func pathKey(name string) recipe.Digest { return recipe.Key("file", filename.Fold(name)) }

// A closedList is the cache's copy of the closed files. It holds at any time.
type closedList struct {
	Stamp string
	Files closedFiles
}

// findClosed returns the files that are closed at the time of the run, and works them
// into the volume's stamp. So a date matters only to the volumes in which something opens.
func (r *run) findClosed(ctx context.Context, v visit, settings string, m *memo) (closedFiles, error) {
	if !r.config.HasPeriods() || v.Nameless {
		return nil, nil
	}
	list := closedList{Stamp: v.delivered.Stamp}
	list.Files = recallClosed(m.closed.path, list.Stamp)
	if list.Files == nil {
		var err error
		list.Files, err = r.surveyClosed(ctx, v, settings, &m.closedRecipes)
		if err != nil {
			return nil, err
		}
		if !v.FS.ReadFailed() && len(v.FS.Doubted()) == 0 {
			list.save(&m.closed)
		}
	}
	maps.DeleteFunc(list.Files, func(_ recipe.Digest, opens time.Time) bool { return !r.asOf.Before(opens) })

	var sum recipe.Digest // A sum does not depend on the order.
	for key := range list.Files {
		sum += list.Files.stateOf([]recipe.Digest{key})
	}
	v.delivered.Stamp = digest(v.delivered.Stamp, sum)
	return list.Files, nil
}

// recallClosed returns nil unless the cache has the list for a stamp.
func recallClosed(path, stamp string) closedFiles {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	zip, err := gzip.NewReader(file)
	if err != nil {
		return nil
	}
	text, err := io.ReadAll(zip) // This verifies the checksum.
	list := closedList{Files: closedFiles{}}
	if err != nil || gob.NewDecoder(bytes.NewReader(text)).Decode(&list) != nil || list.Stamp != stamp {
		return nil
	}
	return list.Files
}

func (l closedList) save(to *cacheFile) {
	if file := to.create(); file != nil {
		zip := zippers.Get().(*gzip.Writer)
		defer zippers.Put(zip)
		zip.Reset(file)
		to.finish(errors.Join(gob.NewEncoder(zip).Encode(l), zip.Close()))
	}
}

// surveyClosed maps the products that have changed since the last survey. It reports
// nothing, since the reading that follows meets the same faults.
func (r *run) surveyClosed(ctx context.Context, v visit, settings string, recipes *cacheFile) (closedFiles, error) {
	defer v.Rewind()
	if book := v.openRecipes(recipes, settings); book != nil {
		v.FS.Recipes = book
		defer func() { recipes.finish(book.Close(v.FS.Doubted()...)) }()
	}
	v.Prefetch()
	reading, err := r.openReading(ctx, v.Volume, false, func(diag.Finding) {})
	if err != nil {
		return nil, err
	}
	var mu sync.Mutex
	files := closedFiles{}
	_, err = reading.Run(ctx, pipeline.Consumer{
		Accept: func(p *volume.Product, _ *stac.Item) ([]diag.Finding, error) {
			if v.FS.Recipes != nil {
				p.Note = []byte{} // The pipeline's own note has all that is needed.
			}
			return nil, nil
		},
		Keep: func(inventory.Product, []byte) (bool, error) { return true, nil },
		Tell: func(outcome pipeline.Outcome) error {
			mu.Lock()
			defer mu.Unlock()
			files.close(outcome.Closure.Files, outcome.Closure.Opens)
			if v.FS.GivenUp() {
				return r.requireShared(v.Volume)
			}
			return nil
		},
	})
	if err != nil {
		return nil, err
	}
	// A product on another volume, or outside the paths, may have any period.
	opens, _ := r.config.WidestPeriod()
	files.close(reading.WithUnknownSources(), opens)
	return files, nil
}

func (c closedFiles) close(names []string, opens time.Time) {
	for _, name := range names {
		key := pathKey(name)
		c[key] = field.Later(c[key], opens)
	}
}

// stateOf changes whenever one of some files opens, closes or gets another date.
func (c closedFiles) stateOf(keys []recipe.Digest) (state recipe.Digest) {
	for _, key := range keys {
		state.Add(key)
		state.Texts(c[key].Format(time.RFC3339Nano))
	}
	return state
}
