package convert

import (
	"context"
	"errors"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
	"github.com/pds3stac/pds3stac/stac"
)

// A run is a job together with the sink that it feeds.
type run struct {
	*Job
	sink        Sink
	cache       Cache
	localBrowse bool   // the sink copies browse images, so their hrefs stay relative
	settings    string // see [Volume.Settings]
}

// convertVolume reads a volume, unless the sink holds it as it is now.
func (r *run) convertVolume(ctx context.Context, v *volume.Volume, m *memo) (*pipeline.Summary, error) {
	files, estimate, err := v.Stamp(ctx)
	if err != nil {
		return nil, err
	}
	delivered := &Volume{
		Name:     v.Name,
		Dir:      v.Root,
		Settings: r.settings,
		Stamp:    digest(r.settings, files, v.Root, v.Rel, v.Below, r.options.FollowSymlinks),
	}
	report := r.reporter(v)
	var summary *pipeline.Summary
	if r.sink.Holds(delivered) {
		summary = m.replay(delivered.Stamp, report)
	}
	if summary == nil {
		summary, err = r.readVolume(ctx, v, delivered, estimate, m.record(delivered.Stamp, report))
		if err != nil {
			return nil, err
		}
		m.end(summary)
	}
	delivered.DataSets, delivered.Whole, delivered.Unread = summary.DataSets, summary.Whole, summary.Unread
	return summary, r.sink.Done(delivered)
}

// readVolume gives the sink a volume's items, with their checksums and their
// public hrefs, and then its collections.
func (r *run) readVolume(
	ctx context.Context, v *volume.Volume, delivered *Volume, estimate int, report diag.Reporter,
) (*pipeline.Summary, error) {
	options := pipeline.Options{Defaults: r.options.Defaults, Workers: r.options.Workers}
	reading, err := pipeline.Open(ctx, r.config, v, options, report)
	if err != nil {
		return nil, err
	}
	checksums := newChecksummer(r.options.Checksum, v, r.cache, report)
	defer checksums.digests.close()

	accept := func(p *volume.Product, item *stac.Item) ([]diag.Finding, error) {
		err := checksums.add(ctx, p, item.Assets)
		if err == nil {
			r.publish(v, item.Properties.String(field.VolumeID), item.Links, item.Assets)
			err = r.sink.Item(delivered, item)
		}
		if reasons, ok := errors.AsType[Rejection](err); ok {
			return append([]diag.Finding{}, reasons...), nil // A rejection counts even without reasons.
		}
		return nil, err
	}
	summary, err := reading.Run(ctx, pipeline.Consumer{Accept: accept, Tell: r.progress(v.Name, estimate)})
	if err != nil {
		return nil, err
	}
	for _, collection := range reading.Collections() {
		r.publish(v, v.ID, collection.Links, collection.Assets)
		if err := r.sink.Collection(delivered, collection); err != nil {
			return nil, err
		}
	}
	return summary, nil
}

// progress counts outcomes for Options.Progress, which it calls one at a time.
func (r *run) progress(volumeName string, estimate int) func(pipeline.Outcome) error {
	var mu sync.Mutex
	done := 0
	return func(pipeline.Outcome) error {
		if r.options.Progress != nil {
			mu.Lock()
			defer mu.Unlock()
			done++
			r.options.Progress(volumeName, done, estimate)
		}
		return nil
	}
}
