package mapper

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/browse"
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

func (r *reading) browseImages() (images []browse.Image) {
	images, r.trace.images = r.imagesOf(r.product, r.set, r.Report)
	return images
}

// mapType is the usual, though unregistered, media type of an image with a PDS3 label.
const mapType = "image/x-pds"

// writesOldSTAC reports whether the version is 1.0.0, which has neither bands nor item_assets in its core.
func (r *reading) writesOldSTAC() bool { return r.config.STACVersion == "1.0.0" }

func (r *reading) assets(images []browse.Image) map[string]stac.Asset {
	p := r.product
	assets := make(map[string]stac.Asset, len(p.Files)+2+len(images))
	files := r.files()
	mapAt, contents := r.mapFile(files), r.contents()
	for i, file := range files {
		asset := fileAsset(file.File, file.role)
		asset.Title = file.title(i)
		if strings.HasPrefix(asset.Type, "text/") && isBinary(file.Pointer) {
			asset.Type = mediatype.Unknown
		}
		if file.role == "data" {
			r.describeContents(asset.Extra, contents[strings.ToUpper(file.Pointer.File)])
		}
		if i == mapAt {
			r.addMap(assets, &asset)
		} else {
			r.disownCRS(asset)
		}
		assets[numbered("data", i+1)] = asset
	}
	if p.LabelFile.Path != "" {
		label := fileAsset(p.LabelFile, "metadata")
		label.Type, label.Title = mediatype.Text, usualAssets["label"].title
		assets["label"] = label
	}
	for i, file := range r.formatFiles() {
		format := fileAsset(file, "metadata")
		format.Type, format.Title = mediatype.Text, "Format file"
		assets[numbered("format", i+1)] = format
	}
	next := 2
	for _, image := range images {
		asset := browseAsset(image)
		if r.properties[field.ProjWKT2] != nil {
			r.disownCRS(asset)
		}
		if image.Postcard {
			assets["browse"] = asset
		} else {
			assets[numbered("browse", next)] = asset
			next++
		}
	}
	config.AddAssets(assets, r.set.ItemAssets, r)
	return assets
}

// disownCRS keeps a file from inheriting the CRS of the footprint. Some profiles
// allow no proj: field in an item that has no CRS.
func (r *reading) disownCRS(asset stac.Asset) {
	if r.properties[field.ProjWKT2] != nil || !r.config.Profile.ProjectionNeedsCRS {
		asset.Extra[field.ProjWKT2], asset.Extra[field.ProjCode] = nil, nil
	}
}

// addMap gives the file of a map its grid, and sees that raster readers find an
// asset that they can open. They go by the media type, and a bare data file
// means nothing to them without its label.
func (r *reading) addMap(assets map[string]stac.Asset, data *stac.Asset) {
	grid, label := r.place.Grid, r.product.LabelFile
	data.Extra[field.ProjWKT2], data.Extra[field.ProjCode] = orNull(grid.WKT2), orNull(grid.Code)
	if grid.Shape != nil {
		data.Extra["proj:shape"] = grid.Shape
	}
	if grid.Transform == nil {
		return
	}
	data.Extra["proj:transform"], data.Extra["proj:bbox"] = grid.Transform, grid.BBox()
	switch {
	case data.Type != mediatype.Unknown:
	case label.Path == "":
		data.Type = mapType
	default:
		asset := fileAsset(label, usualAssets["map"].role)
		asset.Type, asset.Title = mapType, usualAssets["map"].title
		for name, value := range data.Extra {
			if name != field.FileSize {
				asset.Extra[name] = value
			}
		}
		assets["map"] = asset
	}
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
	asset.Type, asset.Title = cmp.Or(image.MediaType, asset.Type), cmp.Or(image.Title, "Browse image")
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
