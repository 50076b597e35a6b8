package picture

import (
	"context"
	"slices"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/internal/archive/raster"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/pds3"
)

// largestPostcard is the longer side, in pixels, above which a postcard is too large to be a thumbnail.
const largestPostcard = 600

// A Source is something that a picture can be made of.
type Source struct {
	Label *pds3.Label // nil for a file in a common format
	Files []string    // all that would be read, apart from the label; nil if that is not known
	Title string      // the archive's own, if it has one
}

// Make makes the picture of a source.
func (s Source) Make(ctx context.Context, files raster.Files) (*Picture, error) {
	if s.Label == nil {
		return OfFile(ctx, files, s.Files[0])
	}
	return OfLabel(ctx, files, s.Label)
}

// Postcard returns the archive's own picture of a product, if one is on disk, and
// whether that is small enough to serve as it is.
func Postcard(images []browse.Image) (postcard Source, isSmall, ok bool) {
	at := slices.IndexFunc(images, func(i browse.Image) bool { return i.Postcard && i.OnDisk })
	if at < 0 {
		return Source{}, false, false
	}
	image := images[at]
	isSmall = max(image.Width, image.Height) <= largestPostcard
	return Source{Files: []string{image.Path}, Title: image.Title}, isSmall, true
}

// Sources returns what to try for a product that has no postcard, best first: its own
// browse products, its data, and then the overviews that it shares with others.
func Sources(labels *pds3.Loader, p *volume.Product, images []browse.Image) []Source {
	var own, shared []Source
	for _, image := range images {
		source, ok := sourceOf(labels, p, image)
		if ok && image.Usage == browse.Overview {
			shared = append(shared, source)
		} else if ok {
			own = append(own, source)
		}
	}
	var names []string
	var pictures []Source // data files that are pictures, whatever the label calls them
	for _, file := range p.Files {
		if file.OnDisk {
			names = append(names, file.Path)
		}
		if file.OnDisk && isRasterFormat(file.Path) && (p.Label == nil || !raster.Describes(p.Label)) {
			pictures = append(pictures, Source{Files: []string{file.Path}})
		}
	}
	if len(names) < len(p.Files) {
		names = nil // A file may be read in the place of the missing one.
	}
	if p.Label != nil {
		own = append(own, Source{Label: p.Label, Files: names})
	}
	return slices.Concat(own, pictures, shared)
}

func sourceOf(labels *pds3.Loader, p *volume.Product, image browse.Image) (Source, bool) {
	source := Source{Files: []string{image.Path}, Title: image.Title}
	if !image.OnDisk || isRasterFormat(image.Path) {
		return source, image.OnDisk
	}
	if image.MediaType != mediatype.Unknown && image.MediaType != "application/fits" {
		return source, false
	}
	name := image.Label
	if name == "" {
		name = image.Path
	}
	// A label that cannot be read has been reported with the other browse products.
	source.Label, _ = labels.Label(name)
	p.DependOn(name)
	if source.Label != nil {
		p.DependOnLabel(source.Label)
	}
	return source, source.Label != nil && raster.Describes(source.Label)
}

func isRasterFormat(name string) bool {
	return mediatype.IsImage(name) && mediatype.Of(name) != "image/svg+xml"
}
