package mapper

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/browse"
	"github.com/pds3stac/pds3stac/internal/archive/source"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/pds3"
	"github.com/pds3stac/pds3stac/stac"
)

// thumbnailSide is the size in pixels above which a postcard is also an overview.
const thumbnailSide = 600

func (r *reading) browseImages() []browse.Image {
	return source.Images(r.options.Browse, r.product, r.set.statedID(), r.Report)
}

func (r *reading) assets(images []browse.Image) map[string]stac.Asset {
	p := r.product
	assets := make(map[string]stac.Asset, len(p.Files)+1+len(images))
	files := r.files()
	mapAt := r.mapFile(files)
	for i, file := range files {
		asset := fileAsset(file.File, file.role)
		if strings.HasPrefix(asset.Type, "text/") && isBinary(file.Pointer) {
			asset.Type = mediatype.Unknown
		}
		// Without the nulls, the file would inherit the CRS of the footprint.
		asset.Extra[field.ProjWKT2], asset.Extra[field.ProjCode] = nil, nil
		if grid := r.place.Grid; i == mapAt {
			asset.Extra[field.ProjWKT2], asset.Extra[field.ProjCode] = orNull(grid.WKT2), orNull(grid.Code)
			if grid.Shape != nil {
				asset.Extra["proj:shape"] = grid.Shape
			}
			if grid.Transform != nil {
				asset.Extra["proj:transform"] = grid.Transform
			}
		}
		assets[numbered("data", i+1)] = asset
	}
	if p.LabelFile.Path != "" {
		label := fileAsset(p.LabelFile, "metadata")
		label.Type = mediatype.Text
		assets["label"] = label
	}
	next := 2
	for _, image := range images {
		if image.Postcard {
			assets["browse"] = browseAsset(image)
		} else {
			assets[numbered("browse", next)] = browseAsset(image)
			next++
		}
	}
	config.AddAssets(assets, r.set.ItemAssets, r)
	return assets
}

// isBinary tells a binary table from the text that a name such as .TAB suggests.
func isBinary(p pds3.Pointer) bool {
	format, _ := p.In.Child(p.Name).Get("INTERCHANGE_FORMAT")
	return strings.EqualFold(format.Text(), "BINARY")
}

func numbered(key string, n int) string {
	if n == 1 {
		return key
	}
	return key + "_" + strconv.Itoa(n)
}

func fileAsset(file volume.File, roles ...string) stac.Asset {
	asset := stac.Asset{Href: href.Escape(file.Path), Type: mediatype.Of(file.Path), Roles: roles, Extra: stac.Fields{}}
	if file.OnDisk {
		asset.Extra[field.FileSize] = file.Size
	}
	return asset
}

func browseAsset(image browse.Image) stac.Asset {
	roles := []string{"overview"}
	if image.Postcard && max(image.Width, image.Height) > thumbnailSide {
		roles = []string{"thumbnail", "overview"}
	} else if image.Postcard {
		roles = []string{"thumbnail"}
	}
	asset := fileAsset(volume.File{Path: image.Path, OnDisk: image.OnDisk, Size: image.Size}, roles...)
	asset.Type, asset.Title = cmp.Or(image.MediaType, asset.Type), image.Title
	asset.Extra[field.BrowseUsage] = string(image.Usage)
	return asset
}

// mapFile returns which of the product's files holds its map, or -1.
func (r *reading) mapFile(files []productFile) int {
	grid, p := r.place.Grid, r.product
	if grid == nil {
		return -1
	}
	for _, pointer := range p.Pointers {
		if grid.Image == nil || pointer.Name != grid.Image.Name {
			continue
		}
		// A file keeps only the first pointer to it, which may be its header's.
		isTarget := func(f productFile) bool { return strings.EqualFold(f.Pointer.File, pointer.File) }
		if i := slices.IndexFunc(files, isTarget); i >= 0 {
			return i
		}
	}
	return 0
}
