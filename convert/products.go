package convert

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/codec"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/mapper"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
	"github.com/pds3stac/pds3stac/stac"
)

func (r *run) openReading(
	ctx context.Context, v *volume.Volume, checks bool, report diag.Reporter,
) (*pipeline.Reading, error) {
	options := pipeline.Options{Defaults: r.options.Defaults, Workers: r.options.Workers, Check: checks}
	return pipeline.Open(ctx, r.config, v, options, report)
}

// A note is what is remembered of a product, so that its item can be kept.
type note struct {
	offered cover
	cleared clearance
}

func (n *note) carry(c *codec.Codec) {
	n.offered.carry(c)
	n.cleared.carry(c)
}

// readProducts gives the sink a volume's items, with their checksums and their
// public hrefs. It returns the drafts of their collections.
func (r *run) readProducts(
	ctx context.Context, visit visit, report diag.Reporter,
) (pipeline.Summary, []*stac.Collection, error) {
	v, delivered := visit.Volume, visit.delivered
	reading, err := r.openReading(ctx, v, r.checks, report)
	if err != nil {
		return pipeline.Summary{}, nil, err
	}
	at := r.locate(v, visit.stamp)
	checksums := newChecksummer(r.options.Checksum, v, at, report)
	defer checksums.digests.close()
	pictures := newIllustrator(v, reading, r.pictures, at)
	defer pictures.close()

	deliver := func(p *volume.Product, item *stac.Item) error {
		cleared := r.clear(visit.closed, reading, p, item)
		cleared.markImages(item, r.localBrowse)
		if err := r.vetAssets(ctx, v, delivered, p, item.Assets); err != nil {
			return err
		}
		if err := checksums.add(ctx, p, item.Assets); err != nil {
			return err
		}
		offered, err := pictures.illustrate(ctx, p, item, cleared)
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
			p.Note = codec.Append(nil, (&note{offered, cleared}).carry)
		}
		return nil
	}
	keep := func(item inventory.Product, packed []byte) (bool, error) {
		var n note
		if !codec.Decode(packed, n.carry) || n.cleared.state != visit.closed.stateOf(n.cleared.files) {
			return false, nil
		}
		earlier := EarlierItem{Stamp: v.FS.Recipes.Earlier, Collection: item.Collection, ID: item.ID, Path: item.Path}
		kept, err := r.keeper.Keep(delivered, earlier)
		if kept {
			pictures.offer(item.Collection, n.offered)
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
	countOne := r.progress(visit)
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
func (r *run) progress(v visit) (countOne func()) {
	var mu sync.Mutex
	done, name, estimate := 0, v.Name, v.stamp.Products
	return func() {
		if r.options.Progress != nil {
			mu.Lock()
			defer mu.Unlock()
			done++
			sofar := done
			v.turn.tell(func() { r.options.Progress(name, sofar, estimate) })
		}
	}
}
