package convert

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/mapping/footprint"
	"github.com/pds3stac/pds3stac/internal/mapping/mapper"
	"github.com/pds3stac/pds3stac/stac"
)

// An outcome is what is left to know of a volume once the sink has its items.
type outcome struct {
	Counts   Counts
	DataSets []string
	Whole    bool
	Unread   []string
}

// convertVolume reads a volume, unless the sink holds it as it is now.
func (j *Job) convertVolume(ctx context.Context, v *volume.Volume, sink Sink, m *memo, cache Cache) (Counts, error) {
	files, estimate, err := v.Stamp(ctx)
	if err != nil {
		return Counts{}, err
	}
	o := &j.options
	delivered := &Volume{
		Name:     v.Name,
		Dir:      v.Root,
		Settings: j.settings,
		Stamp:    digest(j.settings, files, v.Root, v.Rel, v.Below, o.FollowSymlinks),
	}
	report := j.reporter(v)
	var done *outcome
	if sink.Holds(delivered) {
		done = m.replay(delivered.Stamp, report)
	}
	if done == nil {
		r := &reading{Job: j, volume: v, delivered: delivered, sink: sink, estimate: estimate}
		if done, err = r.run(ctx, cache, m.record(delivered.Stamp, report)); err != nil {
			return Counts{}, err
		}
		m.end(done)
	}
	delivered.DataSets, delivered.Whole, delivered.Unread = done.DataSets, done.Whole, done.Unread
	return done.Counts, sink.Done(delivered)
}

// A reading is one pass over a volume's products.
type reading struct {
	*Job
	volume    *volume.Volume
	delivered *Volume
	sink      Sink
	estimate  int

	images    *browse.Set
	mapper    *mapper.Mapper
	checksums *checksummer

	mu          sync.Mutex
	counts      Counts
	collections map[string]bool
	dataSets    map[string]bool
	unread      map[string]bool
}

func (r *reading) run(ctx context.Context, cache Cache, report diag.Reporter) (_ *outcome, err error) {
	v := r.volume
	r.collections, r.dataSets, r.unread = map[string]bool{}, map[string]bool{}, map[string]bool{}
	if r.images, err = browse.Load(ctx, v.FS, r.config.Browse(), r.options.Workers, report); err != nil {
		return nil, err
	}
	footprints, err := footprint.New(ctx, v, report)
	if err != nil {
		return nil, err
	}
	r.mapper = mapper.New(r.config, v, mapper.Options{Defaults: r.options.Defaults, Browse: r.images, Footprints: footprints}, report)
	r.checksums = newChecksummer(r.options.Checksum, v, cache, report)
	defer r.checksums.close()

	// An error that is about no one product, such as an unreadable folder or
	// index, may hide products. Then none may be taken to have vanished.
	whole := v.Whole
	err = v.Products(ctx, r.images.InFolder, func(p *volume.Product) error { return r.product(ctx, p) }, func(f diag.Finding) {
		r.mu.Lock()
		if strings.HasPrefix(f.Code, "symlink-") {
			r.unread[sourcePath(f.File)] = true
		}
		whole = whole && (f.Severity != diag.Error || r.unread[sourcePath(f.File)])
		r.mu.Unlock()
		report(f)
	})
	if err != nil {
		return nil, err
	}
	if v.Whole {
		r.images.Finish(report)
	}
	if refusals := r.mapper.Refusals(); len(refusals) > 0 {
		for _, f := range refusals[1:] {
			report(f)
		}
		return nil, refusals[0]
	}
	for _, id := range slices.Sorted(maps.Keys(r.collections)) {
		collection := r.mapper.Collection(id)
		r.publish(collection.Links, collection.Assets, v.ID)
		if err := r.sink.Collection(r.delivered, collection); err != nil {
			return nil, err
		}
	}
	for _, id := range v.DataSets {
		r.dataSets[strings.ToUpper(id)] = true
	}
	return &outcome{r.counts, slices.Sorted(maps.Keys(r.dataSets)), whole, slices.Sorted(maps.Keys(r.unread))}, nil
}

func (r *reading) product(ctx context.Context, p *volume.Product) error {
	if p.Unreadable {
		// It is still the source that its browse images name.
		named := browse.Product{Path: p.Path, DataSet: p.DataSetID()}
		if id, ok := p.Get("PRODUCT_ID"); ok {
			named.ID = id.ID()
		}
		r.images.For(named, func(diag.Finding) {})
		r.count(p, nil, mapper.Rejected)
		return nil
	}
	item, result := r.mapper.Item(p)
	if result != mapper.Mapped {
		r.count(p, nil, result)
		return nil
	}
	item.Properties["pds3:source_volume"] = r.volume.Name
	item.Properties["pds3:source_path"] = sourcePath(p.Path)
	item.Properties["pds3:source_kind"] = "label"
	if p.Label == nil {
		item.Properties["pds3:source_kind"] = "index"
	}
	err := r.checksums.add(ctx, p, item.Assets)
	if err == nil {
		r.publish(item.Links, item.Assets, item.Properties.String("pds3:volume_id"))
		err = r.sink.Item(r.delivered, item)
	}
	if reasons, ok := errors.AsType[Rejection](err); ok {
		for _, f := range reasons {
			f.Hint = cmp.Or(f.Hint, "'pds3stac inspect --item' shows where each field of the item came from")
			p.Report(f)
		}
		result, err = mapper.Rejected, nil
	}
	r.count(p, item, result)
	return err
}

// sourcePath spells a path so that JSON can hold it without loss.
func sourcePath(path string) string {
	if utf8.ValidString(path) {
		return path
	}
	return href.Escape(path)
}

func (r *reading) count(p *volume.Product, item *stac.Item, result mapper.Outcome) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch result {
	case mapper.Mapped:
		r.counts.Converted++
		r.collections[item.Collection] = true
		r.dataSets[strings.ToUpper(item.Properties.String("pds3:data_set_id"))] = true
	case mapper.Rejected:
		r.counts.Rejected++
		r.unread[strings.Clone(sourcePath(p.Path))] = true
	default:
		r.counts.Excluded++
	}
	if r.options.Progress != nil {
		r.options.Progress(r.volume.Name, r.counts.Converted+r.counts.Rejected+r.counts.Excluded, r.estimate)
	}
}
