package pipeline

import (
	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/mapping/mapper"
)

// Images returns the browse images of a product that has been mapped to an item, best
// first. Any doubts about them were reported then.
func (r *Reading) Images(p *volume.Product) []browse.Image {
	return r.mapper.Images(p, func(diag.Finding) {})
}

// checkImages also tells the doubts about the images of a product that has no item.
func (r *Reading) checkImages(o Outcome) {
	if o.Status == mapper.Mapped {
		r.checker.Images(r.Images(o.Product))
	} else {
		r.checker.Images(r.mapper.Images(o.Product, o.Product.Report))
	}
}

// WithUnknownSources returns, after [Reading.Run], the overviews that also show a product which it has not met.
func (r *Reading) WithUnknownSources() []string { return r.source.Browse.WithUnknownSources() }
