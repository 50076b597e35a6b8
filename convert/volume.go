package convert

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/archive/recipe"
	"github.com/pds3stac/pds3stac/internal/archive/side"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/codec"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/mapper"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
	"github.com/pds3stac/pds3stac/stac"
)

// A run is a job together with the sink that it feeds.
type run struct {
	*Job
	sink        Sink
	cache       Cache
	localBrowse bool        // the sink copies browse images, so their hrefs stay relative
	settings    string      // see [Volume.Settings]
	lister      lister      // nil unless the sink takes an inventory
	keeper      KeepingSink // nil unless the sink is one

	given    *volume.GivenTables // nil if there are none
	givenUse side.Use            // by all volumes so far

	pictures        PictureSink // nil unless thumbnails are made
	decodesJPEG2000 bool        // once that changes, a volume is read again

	fetchedImages sync.Map // of func() (bool, error), by the path of a browse image's copy
}

// A lister is a sink that takes an inventory.
type lister interface {
	AddLine(inventory.Volume, inventory.Line) error
}

// convertVolume reads a volume, unless the sink holds it as it is now.
func (r *run) convertVolume(ctx context.Context, v *volume.Volume, m *memo) (*summary, error) {
	if err := v.Survey(ctx); err != nil {
		return nil, err
	}
	stamp, err := v.Stamp(ctx)
	if err != nil {
		return nil, err
	}
	v.Given = r.given
	settings := digest(r.settings, v.Name, v.Root, v.Rel, v.Below, r.options.FollowSymlinks, r.decodesJPEG2000)
	files := stamp.Digest
	if r.given != nil {
		files += r.given.Stamp
	}
	delivered := &Volume{
		Name:     v.Name,
		Dir:      v.Root,
		HrefDir:  hrefDir(v),
		Within:   v.Within(),
		Settings: r.settings,
		Stamp:    digest(settings, files),
	}
	delivered.BrowseDir, err = r.browseDir(v)
	if err != nil {
		return nil, err
	}
	to := r.audience(v)
	var done *summary
	if r.sink.Holds(delivered) && !v.FS.ReadFailed() {
		done, err = m.replay(delivered.Stamp, to)
	}
	if done == nil && err == nil {
		if r.keeper != nil && stamp.Files != nil {
			title := recipe.Title{Settings: digest(settings, v.ID, stamp.Frame), Stamp: delivered.Stamp}
			v.FS.Recipes = m.openRecipes(title, stamp.Files)
		}
		done, err = r.readVolume(ctx, v, delivered, stamp.Products, m.record(delivered.Stamp, to))
		m.end(done)
		v.FS.Recipes = nil
	}
	if err != nil {
		return nil, err
	}
	if delivered.ReadFailed { // The next run may have better luck.
		m.close(false)
	}
	hidden, err := v.ListHidden(to.list)
	if err != nil {
		return nil, err
	}
	done.Totals.Add(hidden)
	delivered.DataSets, delivered.Whole, delivered.Unread = done.DataSets, done.Whole, done.Unread
	return done, r.sink.Done(delivered)
}

func (r *run) audience(v *volume.Volume) audience {
	to := audience{report: r.reporter(v)}
	if r.lister != nil {
		listed := inventory.Volume{Name: v.Name, Dir: v.Root}
		to.list = func(line inventory.Line) error { return r.lister.AddLine(listed, line) }
	}
	return to
}

// readVolume gives the sink a volume's items and then its collections, and accounts
// for the volume's files.
func (r *run) readVolume(
	ctx context.Context, v *volume.Volume, delivered *Volume, estimate int, to audience,
) (*summary, error) {
	report := v.FS.Explaining(to.report)
	files, err := v.StartInventory(to.list)
	if err != nil {
		return nil, err
	}
	defer files.Close()

	v.Prefetch()
	done := &summary{}
	var collections []*stac.Collection
	if v.Nameless {
		done.Rejected = 1
		report(diag.Errorf("volume-unidentified", "", 0,
			"nothing in %s is converted, as its description cannot be read", v.Root).
			WithHint("make VOLDESC.CAT readable, and run the command again"))
	} else {
		done.Summary, collections, err = r.readProducts(ctx, v, delivered, estimate, report)
	}
	if err == nil {
		done.Totals, err = files.Finish(ctx, report)
	}
	if err := cmp.Or(ctx.Err(), r.requireShared(v), err); err != nil {
		return nil, err
	}
	done.GivenUse = v.GivenUse
	v.FS.ReportFailures(to.report)
	delivered.ReadFailed = v.FS.ReadFailed()
	done.Whole = done.Whole && !delivered.ReadFailed && !v.RowsLacking

	for _, collection := range collections {
		r.publish(v, v.ID, collection.Links, collection.Assets)
		if err := r.sink.Collection(delivered, collection); err != nil {
			return nil, err
		}
	}
	return done, nil
}

// readProducts gives the sink a volume's items, with their checksums and their
// public hrefs. It returns the drafts of their collections.
func (r *run) readProducts(
	ctx context.Context, v *volume.Volume, delivered *Volume, estimate int, report diag.Reporter,
) (pipeline.Summary, []*stac.Collection, error) {
	options := pipeline.Options{Defaults: r.options.Defaults, Workers: r.options.Workers}
	reading, err := pipeline.Open(ctx, r.config, v, options, report)
	if err != nil {
		return pipeline.Summary{}, nil, err
	}
	checksums := newChecksummer(r.options.Checksum, v, r.cache, report)
	defer checksums.digests.close()
	pictures := newIllustrator(v, reading, r.pictures, r.cache)
	defer pictures.close()

	deliver := func(p *volume.Product, item *stac.Item) error {
		if err := r.vetAssets(ctx, v, delivered, p, item.Assets); err != nil {
			return err
		}
		if err := checksums.add(ctx, p, item.Assets); err != nil {
			return err
		}
		offered, err := pictures.illustrate(ctx, p, item)
		if err != nil {
			return err
		}
		if err := requireFiles(v, item.Assets); err != nil {
			return err
		}
		r.address(v, p, item)
		askedID := item.ID
		if err := r.sink.Item(delivered, item); err != nil {
			return err
		}
		pictures.offer(item.Collection, offered)
		if v.FS.Recipes != nil && item.ID == askedID && !offered.inDoubt {
			p.Note = codec.Append(nil, offered.carry)
		}
		return nil
	}
	keep := func(item inventory.Product, note []byte) (bool, error) {
		var offered cover
		if !codec.Decode(note, offered.carry) {
			return false, nil
		}
		earlier := EarlierItem{Stamp: v.FS.Recipes.Earlier, Collection: item.Collection, ID: item.ID, Path: item.Path}
		kept, err := r.keeper.Keep(delivered, earlier)
		if kept {
			pictures.offer(item.Collection, offered)
		}
		return kept, err
	}
	accept := func(p *volume.Product, item *stac.Item) ([]diag.Finding, error) {
		err := deliver(p, item)
		if reasons, ok := errors.AsType[Rejection](err); ok {
			return append([]diag.Finding{}, reasons...), nil // A rejection counts even without reasons.
		}
		return nil, err
	}
	countOne := r.progress(v.Name, estimate)
	tell := func(outcome pipeline.Outcome) error {
		settle(outcome)
		countOne()
		if v.FS.GivenUp() {
			return r.requireShared(v)
		}
		return nil
	}
	products, err := reading.Run(ctx, pipeline.Consumer{Accept: accept, Keep: keep, Tell: tell})
	if err != nil {
		return pipeline.Summary{}, nil, err
	}
	collections := reading.Collections()
	return *products, collections, pictures.addCovers(ctx, collections, report)
}

// address gives an item's files the hrefs and types under which they are published.
func (r *run) address(v *volume.Volume, p *volume.Product, item *stac.Item) {
	volumeID := item.Properties.String(field.VolumeID)
	typeGzipped(item.Assets)
	if p.Label == nil {
		r.respell(cmp.Or(volumeID, v.Name), item.Assets)
	}
	r.publish(v, volumeID, item.Links, item.Assets)
}

// vetAssets drops the browse images that the sink would fail to copy, and notes for
// the inventory which files the other assets are.
func (r *run) vetAssets(
	ctx context.Context, v *volume.Volume, delivered *Volume, p *volume.Product, assets map[string]stac.Asset,
) error {
	for key, asset := range assets {
		if !href.IsRelative(asset.Href) {
			continue
		}
		name := href.Unescape(asset.Href)
		p.DependOn(name)
		switch {
		case r.localBrowse && field.IsBrowseFile(asset.Extra):
			ok, err := r.provideBrowse(ctx, v, delivered.BrowseDir, name)
			if err != nil {
				return err
			}
			if _, failed := v.FS.FailureAt(name); !ok && !failed {
				delete(assets, key)
			}
		case asset.Extra[field.FileSize] == nil: // A configured asset has not been looked for.
			if actual, ok := v.FS.Resolve(name); ok {
				p.Link(actual)
			}
		}
	}
	return nil
}

// settle tells the inventory what became of a product.
func settle(outcome pipeline.Outcome) {
	switch outcome.Status {
	case mapper.Mapped:
		outcome.Product.Settle(inventory.Written, outcome.Offered)
	case mapper.Excluded:
		outcome.Product.Settle(inventory.Excluded, inventory.Product{})
	default:
		outcome.Product.Settle(inventory.Rejected, inventory.Product{})
	}
}

// progress counts products for Options.Progress, which it calls one at a time.
func (r *run) progress(volumeName string, estimate int) (countOne func()) {
	var mu sync.Mutex
	done := 0
	return func() {
		if r.options.Progress != nil {
			mu.Lock()
			defer mu.Unlock()
			done++
			r.options.Progress(volumeName, done, estimate)
		}
	}
}
