// Package site adds static pages to a written catalogue: index.html, and the
// folder site beside it.
package site

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/pds3stac/pds3stac/internal/base/lock"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/site/search"
)

// A Result says what a build did.
type Result struct {
	Home     string // the path of index.html
	Products int

	Written, Unchanged, Removed int // files

	// Products with a browse image that is a file outside the catalogue's
	// folder, and products with one at a URL.
	ImagesOutside, ImagesRemote int
}

type builder struct {
	catalog *published.Catalog
	out     *folder
	finder  *search.Index
	result  Result
}

// Build brings the pages of the catalogue in dir up to date.
func Build(ctx context.Context, dir string) (Result, error) {
	start := dir
	dir = published.DirOf(start)
	held, err := lockCatalog(dir)
	if err != nil {
		return Result{}, err
	}
	defer held.Release()
	if _, settled := published.Revision(dir); !settled {
		return Result{}, fmt.Errorf("the last change to %s was interrupted: run that command again first", dir)
	}
	catalog, err := published.Open(start)
	if err != nil {
		return Result{}, err
	}
	out := newFolder(dir)
	b := &builder{catalog: catalog, out: out, finder: search.NewIndex()}
	defer b.finder.Close()
	if err := b.build(ctx); err != nil {
		return Result{}, err
	}
	b.result.Home = out.file(homePage)
	b.result.Written, b.result.Unchanged = int(out.written.Load()), int(out.unchanged.Load())
	b.result.Removed = out.removed
	return b.result, nil
}

// build writes each page after those that it leads down to, and removes
// nothing until no page links to it.
func (b *builder) build(ctx context.Context) error {
	if _, err := b.out.current(homePage); err != nil {
		return err // the likeliest refusal comes before anything is written
	}
	if err := writeStatic(b.out); err != nil {
		return err
	}
	root, err := b.branch(ctx, b.catalog.Root, nil)
	if err != nil {
		return err
	}
	if err := b.writeSearch(ctx); err != nil {
		return err
	}
	if err := b.writeCatalog(root); err != nil {
		return err
	}
	return b.out.prune(ctx)
}

// lockCatalog keeps other writers out of a catalogue that has a lock file.
func lockCatalog(dir string) (*lock.Lock, error) {
	name := filepath.Join(dir, published.LockFile)
	if _, err := os.Stat(name); err != nil {
		return nil, nil
	}
	return lock.Take(name, dir)
}
