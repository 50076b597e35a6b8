package export

import (
	"cmp"
	"math"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/multihash"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// access fills the columns that lead to a granule's files.
func (g *granule) access() {
	c := g.cells
	if g.home.url != nil {
		c["external_link"] = g.home.url.String()
	}
	// The asset of that key goes before a large postcard, which has the role too.
	if ref := cmp.Or(g.Assets["thumbnail"].Href, published.Asset(g.Assets, "thumbnail").Href); ref != "" {
		c["thumbnail_url"], _ = g.home.resolve(ref)
	}
	if g.data.Href == "" {
		g.warn(diag.Warnf("access-url-missing", g.Path, 0, "the item has no data asset, so access_url is empty").
			WithHint("convert the product's label, which names its data file"))
		return
	}
	address, absolute := g.home.resolve(g.data.Href)
	c["access_url"] = address
	if !absolute {
		g.warn(diag.Warnf("access-url-relative", g.Path, 0,
			"access_url %s is not absolute, so no client can fetch it", address).
			WithHint("convert with --asset-base URL, which says where the archive is published"))
	}
	c["access_format"], c["file_name"] = strings.ToLower(g.data.Type), href.FileName(g.data.Href)
	if size := sizeOf(g.data); size >= 0 {
		c["access_estsize"] = decimal(min(math.Ceil(size/1000), math.MaxInt32))
	}
	if digest, ok := strings.CutPrefix(g.data.Extra.String(field.FileChecksum), multihash.MD5Prefix); ok {
		c["access_md5"] = digest
	}
}

// mapAsset returns the data file that has a projection of its own, or nothing.
func (g *granule) mapAsset() stac.Asset {
	for _, a := range published.Assets(g.Assets, "data") {
		if a.Extra.String(field.ProjWKT2) != "" {
			return a
		}
	}
	return stac.Asset{}
}

// sizeOf is -1 for a file of unknown size.
func sizeOf(a stac.Asset) float64 {
	if size, ok := a.Extra.Number(field.FileSize); ok {
		return size
	}
	return -1
}
