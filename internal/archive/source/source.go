// Package source reads a volume's products together with its browse images. It
// is the first step of every command that looks at products, so that all of them
// agree on what the products are and on which images they have.
package source

import (
	"context"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
)

// A Source is a volume whose browse products have been loaded.
type Source struct {
	Browse *browse.Set

	volume *volume.Volume
	report diag.Reporter
}

// Open loads the browse products. Findings about them go to report.
func Open(
	ctx context.Context, v *volume.Volume, rules browse.Rules, workers int, report diag.Reporter,
) (*Source, error) {
	images, err := browse.Load(ctx, v.FS, rules, workers, report)
	if err != nil {
		return nil, err
	}
	return &Source{Browse: images, volume: v, report: report}, nil
}

// Products is [volume.Volume.Products] without the labels of browse images. The
// visitor must ask for the [Images] of every product, because the browse products
// of a whole volume that nobody asked for are reported at the end.
func (s *Source) Products(ctx context.Context, visit func(*volume.Product) error, report diag.Reporter) error {
	err := s.volume.Products(ctx, s.Browse.InFolder, visit, report)
	if err == nil && s.volume.Whole {
		s.Browse.Finish(s.report)
	}
	return err
}

// Images returns the browse images of a product of the given data set. A nil
// set has none.
func Images(set *browse.Set, p *volume.Product, dataSet string, report diag.Reporter) []browse.Image {
	named := browse.Product{DataSet: dataSet, Path: p.Path, Files: make([]string, len(p.Files))}
	if id, ok := p.Get("PRODUCT_ID"); ok {
		named.ID = id.ID()
	}
	for i, file := range p.Files {
		named.Files[i] = file.Path
	}
	images := set.For(named, report)
	for _, image := range images {
		if image.OnDisk {
			p.Link(image.Path)
		}
	}
	return images
}
