package pipeline

import (
	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/source"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/stac"
)

// Images returns the browse images of a product that has been mapped to an item, best
// first. Any doubts about them were reported then.
func (r *Reading) Images(p *volume.Product, item *stac.Item) []browse.Image {
	return source.Images(r.source.Browse, p, item.Properties.String(field.DataSetID), func(diag.Finding) {})
}

// WithUnknownSources returns, after [Reading.Run], the overviews that also show a product which it has not met.
func (r *Reading) WithUnknownSources() []string { return r.source.Browse.WithUnknownSources() }
