package index

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// A cache keeps index files, named STAMP.index, in the first of its
// folders that can take one.
type cache struct {
	folders   []string
	temporary string // the last resort, once made
}

// cacheFolder keeps the name that releases have used, so that their indexes are swept too.
const cacheFolder = "pdap"

func newCache(dir string) *cache {
	c := &cache{folders: []string{filepath.Join(dir, published.StateDir, cacheFolder)}}
	if user, err := os.UserCacheDir(); err == nil {
		key := sha256.Sum256([]byte(dir))
		c.folders = append(c.folders, filepath.Join(user, "pds3stac", cacheFolder, fmt.Sprintf("%x", key[:12])))
	}
	return c
}

const indexSuffix = ".index"

// find opens a sound index file, or returns nil. It may be of an earlier state of the catalogue.
func (c *cache) find() *file {
	for _, folder := range c.folders {
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if filepath.Ext(entry.Name()) != indexSuffix || !entry.Type().IsRegular() {
				continue
			}
			f, err := openFile(filepath.Join(folder, entry.Name()))
			if err == nil {
				return f
			}
		}
	}
	return nil
}

// create makes and opens an index file in the first folder where that works.
func (c *cache) create(ctx context.Context, write func(io.Writer) (contents, error)) (*file, error) {
	for _, folder := range c.folders {
		f, err := createIn(folder, write)
		if err == nil || ctx.Err() != nil || folder == c.temporary {
			return f, err
		}
	}
	folder, err := os.MkdirTemp("", "pds3stac-index-")
	if err != nil {
		return nil, fmt.Errorf("no folder can hold the search index: %w", err)
	}
	c.folders, c.temporary = append(c.folders, folder), folder
	return createIn(folder, write)
}

func createIn(folder string, write func(io.Writer) (contents, error)) (*file, error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	if err := atomicfile.WriteBytes(filepath.Join(folder, ".gitignore"), []byte("*\n")); err != nil {
		return nil, err
	}
	draft, err := os.CreateTemp(folder, "*.draft")
	if err != nil {
		return nil, err
	}
	defer os.Remove(draft.Name())
	written, err := write(draft)
	if err := errors.Join(err, draft.Close()); err != nil {
		return nil, err
	}
	name := filepath.Join(folder, written.Stamp+indexSuffix)
	if err := os.Rename(draft.Name(), name); err != nil {
		return nil, err
	}
	handle, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	f := &file{File: handle, contents: written}
	f.setBodies()
	return f, nil
}

// sweep removes every index but one, and the drafts of builds that were killed.
// What cannot be removed now goes next time.
func (c *cache) sweep(keep string) {
	for _, folder := range c.folders {
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			file := filepath.Join(folder, entry.Name())
			info, err := entry.Info()
			abandoned := err == nil && filepath.Ext(file) == ".draft" && time.Since(info.ModTime()) > time.Hour
			replaced := filepath.Ext(file) == indexSuffix && file != keep
			ofEarlierRelease := filepath.Ext(file) == ".sqlite"
			if abandoned || replaced || ofEarlierRelease {
				os.Remove(file)
			}
		}
	}
}
