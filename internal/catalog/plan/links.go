package plan

import (
	"hash/fnv"
	"io"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// A Relation is a link from one item to another.
type Relation struct{ rel, path string }

// The kinds of relation.
const (
	sourceRel      = "derived_from"
	predecessorRel = "predecessor-version"
	successorRel   = "successor-version"
	latestRel      = "latest-version"
)

func link(rel, from, to, mediaType string) stac.Link {
	return stac.Link{Rel: rel, Href: href.Relative(from, to), Type: mediaType}
}

// upLinks returns the links from the file at name to itself and those above it.
func (s Settings) upLinks(name, parent, mediaType string) []stac.Link {
	links := make([]stac.Link, 0, 4)
	links = append(links, link("root", name, layout.RootPath, mediatype.JSON))
	if s.BaseURL != "" {
		links = append(links, stac.Link{Rel: "self", Href: s.BaseURL + name, Type: mediaType})
	}
	if parent != "" {
		links = append(links, link("parent", name, parent, mediatype.JSON))
	}
	return links
}

// itemLinks returns an item's links within the catalogue. The texts are paths.
func (s Settings) itemLinks(name, collection, parent string, related []Relation) []stac.Link {
	links := s.upLinks(name, parent, mediatype.GeoJSON)
	links = append(links, link("collection", name, collection, mediatype.JSON))
	for _, other := range related {
		links = append(links, link(other.rel, name, other.path, mediatype.GeoJSON))
	}
	return links
}

// isStructural reports whether a link in the file at name is one that we lay.
func isStructural(l stac.Link, name string) bool {
	switch l.Rel {
	case "root", "self", "parent", "collection", "child", "item":
		return true
	case sourceRel, predecessorRel, successorRel, latestRel:
		target, ok := published.Resolve(name, l.Href)
		return ok && layout.InItems(target)
	}
	return false
}

// OwnLinks returns the links that came with the document at name.
func OwnLinks(links []stac.Link, name string) []stac.Link {
	return slices.DeleteFunc(slices.Clone(links), func(l stac.Link) bool { return isStructural(l, name) })
}

func digestLinks(links []stac.Link) int64 {
	digest := fnv.New64a()
	for _, l := range links {
		io.WriteString(digest, l.Href+" ")
	}
	return int64(digest.Sum64())
}

// Rebase passes each relative href of a document through move, with the fields
// of the asset that has it.
func Rebase(links []stac.Link, assets map[string]stac.Asset, move func(ref string, owner stac.Fields) string) {
	for i, l := range links {
		if href.IsRelative(l.Href) {
			links[i].Href = move(l.Href, nil)
		}
	}
	for key, asset := range assets {
		if href.IsRelative(asset.Href) {
			asset.Href = move(asset.Href, asset.Extra)
			assets[key] = asset
		}
	}
}
