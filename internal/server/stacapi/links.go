package stacapi

import (
	"cmp"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/stac"
)

// addresses makes the URLs of one server.
type addresses struct{ base string }

// api returns the URL of a route.
func (a addresses) api(steps ...string) string {
	address := a.base + Path
	for _, step := range steps {
		address += "/" + strings.ReplaceAll(href.Escape(step), "/", "%2F")
	}
	return address
}

// file returns where a browser would look for an href in the file from. One that
// climbs out of the catalogue loses its extra steps, which package files undoes.
func (a addresses) file(from, ref string) string {
	name, isRelative := published.Resolve(from, ref)
	target, err := url.Parse(ref)
	if !isRelative || err != nil || ref == "" {
		return ref
	}
	if target.Path == "" {
		name = from
	}
	address := a.base + href.Escape(path.Clean("/"+name))
	if strings.HasSuffix(target.Path, "/") && !strings.HasSuffix(address, "/") {
		address += "/"
	}
	target.Path, target.RawPath = "", "" // The query and the fragment are left.
	return address + target.String()
}

func (c *call) title() string { return cmp.Or(c.index.Title, c.index.Catalog.Root.ID) }

// landingLink leads to the landing page.
func (c *call) landingLink(rel string) stac.Link {
	return stac.Link{Rel: rel, Href: c.api(), Type: jsonType, Title: c.title()}
}

// collectionLink leads to a collection.
func (a addresses) collectionLink(rel string, d *index.DataSet) stac.Link {
	return stac.Link{Rel: rel, Href: a.api("collections", d.Collection), Type: jsonType, Title: d.Name}
}

// schemaLinks lead to the queryables and the sortables below an address.
func schemaLinks(address string) []stac.Link {
	const rel = "http://www.opengis.net/def/rel/ogc/1.0/"
	return []stac.Link{
		{Rel: rel + "queryables", Href: address + "/queryables", Type: schemaType, Title: "Queryables"},
		{Rel: rel + "sortables", Href: address + "/sortables", Type: schemaType, Title: "Sortables"},
	}
}

// replacedRels are those of the links that hold a tree together, for which the API has its own.
var replacedRels = []string{
	"self", "root", "parent", "collection", "child", "item", "items", "next", "prev",
	"data", "search", "conformance", "service-desc", "service-doc",
}

// keptLinks returns the other links of the file from, as URLs.
func (a addresses) keptLinks(from string, links []stac.Link) (kept []stac.Link) {
	for _, link := range links {
		if !slices.Contains(replacedRels, link.Rel) {
			link.Href = a.file(from, link.Href)
			kept = append(kept, link)
		}
	}
	return kept
}
