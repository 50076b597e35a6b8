package stacout

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/catalog/plan"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
)

// ConvertOptions say what [Convert] does. The zero value suits most archives.
type ConvertOptions struct {
	// Read has the configuration, as a path or as bytes. Its Output is not needed.
	Read convert.Options
	// Write takes its Root and Validator from the configuration. Its Report,
	// Workers and AsOf default to those of Read.
	Write Options
	// Approve, unless nil, is called once everything has been read. If it returns
	// an error, the catalogue stays as it was.
	Approve func() error
	// Confirm, unless nil, is called after Approve with what the changes would be. If it
	// returns an error, the catalogue stays as it was, and so does its cache.
	Confirm func(convert.Counts, Result) error
	// Inventory, unless nil, is given a CSV table of what became of every file and
	// index row, once the catalogue is written.
	Inventory io.Writer
}

// A wideTree tells a job that it may be given the items of several volumes at once. Tree
// does not say so itself, since a sink that embeds it may count on one after another.
type wideTree struct{ *Tree }

func (wideTree) TakesVolumesAtOnce() {}

// A listingTree is a tree that takes an inventory.
type listingTree struct {
	wideTree
	*inventory.List
}

// Convert writes or updates the catalogue in dir from the PDS3 volumes that paths
// name, hold or lie in, as 'pds3stac convert' does. A product that fails is no
// error: it is reported and counted as rejected, and the others are written.
func Convert(
	ctx context.Context, paths []string, dir string, options ConvertOptions,
) (counts convert.Counts, result Result, err error) {
	read, write := options.Read, options.Write
	read.Output = dir
	if read.Report == nil {
		read.Report = write.Report
	}
	if write.Report == nil {
		write.Report = read.Report
	}
	job, err := convert.NewContext(ctx, paths, read)
	if err != nil {
		return counts, result, err
	}
	write.Root, write.Validator = job.Root(), job.Validator()
	write.Workers = cmp.Or(write.Workers, read.Workers)
	write.AsOf = cmp.Or(write.AsOf, read.AsOf)
	var list *inventory.List
	if options.Inventory != nil {
		list, err = inventory.NewList()
		if err != nil {
			return counts, result, err
		}
		defer list.Close()
		write.settled = func(e plan.Exception) {
			product := inventory.Product{Path: e.Path, Collection: e.Collection, ID: e.AskedID}
			list.Settle(e.Dir, product, inventory.Fate{Superseded: e.Superseded, ID: e.ID})
		}
	}
	tree, err := Open(ctx, dir, write)
	if err != nil {
		return counts, result, pipeline.SetupError{Err: err}
	}
	defer func() { err = errors.Join(err, tree.Close()) }()

	var sink convert.Sink = wideTree{tree}
	if list != nil {
		sink = listingTree{wideTree{tree}, list}
	}
	cache := convert.Cache{Dir: tree.CacheDir(), ReadOnly: write.DryRun}
	if options.Confirm != nil {
		cache.Pending = filepath.Join(tree.TempDir(), "cache")
	}
	counts, err = job.Run(ctx, sink, cache)
	if err == nil && options.Approve != nil {
		err = options.Approve()
	}
	if options.Confirm != nil {
		if err == nil {
			err = tree.confirm(ctx, cache, func(foreseen Result) error { return options.Confirm(counts, foreseen) })
		}
		if err != nil {
			return counts, result, err
		}
	}
	if err == nil {
		result, err = tree.Commit(ctx)
	}
	if list != nil && inventory.IsWhole(err) {
		err = cmp.Or(list.WriteCSV(options.Inventory), err)
	}
	return counts, result, err
}

// confirm tells what a commit would do. If that is accepted, it takes in the pending cache.
func (t *Tree) confirm(ctx context.Context, cache convert.Cache, accept func(Result) error) error {
	foreseen, err := t.store.Rehearse(ctx)
	if err == nil {
		err = accept(Result(foreseen))
	}
	if err != nil {
		return err
	}
	entries, _ := os.ReadDir(cache.Pending)
	for _, entry := range entries { // A cache only saves time, so a failure here does no harm.
		os.MkdirAll(cache.Dir, 0o777)
		os.Rename(filepath.Join(cache.Pending, entry.Name()), filepath.Join(cache.Dir, entry.Name()))
	}
	return nil
}
