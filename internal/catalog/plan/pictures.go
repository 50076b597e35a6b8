package plan

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// linkPicture makes the href of a thumbnail relative, if it is the URL of one of
// this catalogue's pictures. name is the document's path.
func (p *Planner) linkPicture(assets map[string]stac.Asset, name string) {
	asset := assets[layout.ThumbnailKey]
	if target, ok := strings.CutPrefix(asset.Href, p.options.URL); ok && layout.IsPicture(target) {
		asset.Href = href.Relative(name, target)
		assets[layout.ThumbnailKey] = asset
	}
}

// pictureOf returns the path of the picture that was made for a collection, or "".
func pictureOf(c *stac.Collection) string {
	target, ok := published.Resolve(layout.CollectionPath(c.ID), c.Assets[layout.ThumbnailKey].Href)
	if !ok || !layout.IsPicture(target) || !strings.HasPrefix(target, layout.CollectionDir(c.ID)+"/") {
		return ""
	}
	return target
}

// Pictures returns the paths of the pictures that the volumes offer for their collections.
func (h History) Pictures() (names []string) {
	for _, d := range h.Drafts {
		if name := pictureOf(d.Collection); name != "" {
			names = append(names, name)
		}
	}
	return names
}

// CompareCovers orders thumbnails by how well they would stand for a collection. An
// image beats a plot, and a larger file has more to show.
func CompareCovers(a, b stac.Asset) int {
	merit := func(asset stac.Asset) float64 {
		size, _ := asset.Extra.Number(field.FileSize)
		if slices.Contains(asset.Roles, "graphic") {
			return -1 / (1 + size)
		}
		return size
	}
	return cmp.Or(cmp.Compare(merit(a), merit(b)), strings.Compare(a.Href, b.Href), strings.Compare(a.Title, b.Title))
}

// chooseCover gives a collection the best picture that its volumes offer, unless its
// configuration gives it a thumbnail.
func (p *Plan) chooseCover(c *collection) {
	var offered []stac.Asset
	for _, d := range c.drafts {
		if pictureOf(d.Collection) != "" {
			offered = append(offered, d.Collection.Assets[layout.ThumbnailKey])
		}
	}
	_, hasOne := c.summary.Assets[layout.ThumbnailKey]
	if len(offered) == 0 || hasOne && pictureOf(c.summary) == "" {
		return
	}
	assets := map[string]stac.Asset{} // The summary shares its own with a draft.
	maps.Copy(assets, c.summary.Assets)
	assets[layout.ThumbnailKey] = slices.MaxFunc(offered, CompareCovers)
	c.summary.Assets = assets
	declareExtensions(c.summary)
	p.Covers = append(p.Covers, pictureOf(c.summary))
	p.keptCopies[digestOf(pictureOf(c.summary))] = true
}
