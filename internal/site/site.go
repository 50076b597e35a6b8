// Package site adds static pages to a written catalogue: index.html, and the
// folder site beside it.
package site

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/lock"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/site/search"
)

// Options say how to build. The zero value gives an update as of now.
type Options struct {
	IsFull bool      // trust nothing of the last build: read every item, and compare every page
	AsOf   time.Time // when proprietary periods are judged

	sheetSize int // products on a page of a list, if not the usual number
}

// A Result says what a build did.
type Result struct {
	Home     string // the path of index.html
	Products int
	Read     int // the products whose items were read

	Written, Unchanged, Removed int // files

	// Products with a browse image that is a file outside the catalogue's
	// folder, and products with one at a URL.
	ImagesOutside, ImagesRemote int

	Closed          int      // products in their proprietary period
	MissingPictures []string // the paths of base pictures that are not there
}

func (r *Result) count(product record) {
	r.Products++
	if product.IsClosed {
		r.Closed++
	}
	if product.HasRemoteImage {
		r.ImagesRemote++
	}
	if product.HasOutsideImage {
		r.ImagesOutside++
	}
}

type builder struct {
	catalog   *published.Catalog
	asOf      time.Time
	sheetSize int
	out       *folder
	memory    *memory
	index     *search.Index
	read      atomic.Int64 // items
	result    Result
}

// Build brings the pages of a catalogue up to date, given its folder or its root file. It reads
// only the products that may have changed since the last build.
func Build(ctx context.Context, start string, options Options) (Result, error) {
	dir := published.DirOf(start)
	held, err := lockCatalog(dir)
	if err != nil {
		return Result{}, err
	}
	defer held.Release()
	revision, settled := published.Revision(dir)
	if !settled {
		return Result{}, fmt.Errorf("the last change to %s was interrupted: run that command again first", dir)
	}
	catalog, err := published.Open(start)
	if err != nil {
		return Result{}, err
	}
	b := &builder{
		catalog: catalog, out: newFolder(dir), index: search.NewIndex(),
		asOf: cmp.Or(options.AsOf, time.Now()), sheetSize: cmp.Or(options.sheetSize, pageSize),
	}
	defer b.index.Close()
	if _, err := b.out.current(homePage); err != nil {
		return Result{}, err // The likeliest refusal comes before anything is written.
	}
	b.memory, err = openMemory(catalog, revision)
	if err != nil {
		return Result{}, err
	}
	if options.IsFull {
		b.memory.forget()
	}
	if err := b.build(ctx); err != nil {
		return Result{}, err
	}
	b.result.Home, b.result.Read = b.out.file(homePage), int(b.read.Load())
	b.result.Written, b.result.Unchanged = int(b.out.written.Load()), int(b.out.unchanged.Load())
	b.result.Removed, b.result.MissingPictures = b.out.removed, b.missingPictures()
	return b.result, nil
}

// build writes each page after those that it leads down to, and removes
// nothing until no page links to it.
func (b *builder) build(ctx context.Context) error {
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
	if err := b.out.prune(ctx); err != nil {
		return err
	}
	return b.memory.finish()
}

// lockCatalog keeps other writers out of a catalogue that has a lock file.
func lockCatalog(dir string) (*lock.Lock, error) {
	name := filepath.Join(dir, published.LockFile)
	if _, err := os.Stat(name); err != nil {
		return nil, nil
	}
	return lock.Take(name, dir)
}
