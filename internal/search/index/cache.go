package index

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/base/version"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// stamp digests all that an index depends on: the program, the collections,
// and the name, size and time of every item.
func stamp(ctx context.Context, catalog *published.Catalog) (string, error) {
	digest := sha256.New()
	fmt.Fprintln(digest, format, version.String(), catalog.Root.Title)
	for _, collection := range catalog.Collections {
		if err := json.NewEncoder(digest).Encode(newDataSet(collection)); err != nil {
			return "", err
		}
		var walkErr error
		names := func(yield func(string) bool) { walkErr = catalog.ItemPaths(collection, yield) }
		err := parallel.Map(ctx, 0, names,
			func(name string) (string, error) {
				return name + " " + fileState(filepath.Join(catalog.Dir, filepath.FromSlash(name))), nil
			},
			func(line string) error {
				_, err := fmt.Fprintln(digest, line)
				return err
			})
		if err := errors.Join(err, walkErr); err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("%x", digest.Sum(nil)[:12]), nil
}

// fileState returns text that changes when a file does.
func fileState(file string) string {
	info, err := os.Stat(file)
	if err != nil {
		return "absent"
	}
	return fmt.Sprint(info.Size(), info.ModTime().UnixNano(), info.Mode())
}

// A cache keeps index files, named STAMP-CHECKSUM.sqlite, in the first of its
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

func fileName(stamp, file string) (string, error) {
	f, err := os.Open(file)
	if err != nil {
		return "", err
	}
	defer f.Close()
	sum := crc32.NewIEEE()
	_, err = io.Copy(sum, f)
	return fmt.Sprintf("%s-%08x.sqlite", stamp, sum.Sum32()), err
}

// find opens a sound index with the stamp, or returns nil.
func (c *cache) find(ctx context.Context, stamp string) *Index {
	for _, folder := range c.folders {
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if !strings.HasPrefix(entry.Name(), stamp) || !entry.Type().IsRegular() {
				continue
			}
			file := filepath.Join(folder, entry.Name())
			if name, err := fileName(stamp, file); err == nil && name == entry.Name() {
				if x, err := open(ctx, file); err == nil {
					return x
				}
			}
		}
	}
	return nil
}

// build makes and opens an index in the first folder where that works.
func (c *cache) build(ctx context.Context, catalog *published.Catalog, stamp string) (*Index, error) {
	for _, folder := range c.folders {
		x, err := buildIn(ctx, folder, catalog, stamp)
		if err == nil || ctx.Err() != nil || folder == c.temporary {
			return x, err
		}
	}
	folder, err := os.MkdirTemp("", "pds3stac-index-")
	if err != nil {
		return nil, fmt.Errorf("no folder can hold the search index: %w", err)
	}
	c.folders, c.temporary = append(c.folders, folder), folder
	return buildIn(ctx, folder, catalog, stamp)
}

func buildIn(ctx context.Context, folder string, catalog *published.Catalog, stamp string) (*Index, error) {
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
	if err := errors.Join(draft.Close(), build(ctx, catalog, draft.Name())); err != nil {
		return nil, err
	}
	name, err := fileName(stamp, draft.Name())
	if err != nil {
		return nil, err
	}
	file := filepath.Join(folder, name)
	if err := os.Rename(draft.Name(), file); err != nil {
		return nil, err
	}
	return open(ctx, file)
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
			replaced := filepath.Ext(file) == ".sqlite" && file != keep
			if abandoned || replaced {
				os.Remove(file)
			}
		}
	}
}
