package stacapi

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/pds3stac/pds3stac/stac"
)

// conformsTo lists the classes that hold.
var conformsTo = slices.Concat(
	below("https://api.stacspec.org/v1.0.0/", "core", "collections",
		"ogcapi-features", "ogcapi-features#sort", "ogcapi-features#fields",
		"item-search", "item-search#sort", "item-search#fields", "item-search#filter"),
	below("https://api.stacspec.org/v1.0.0-rc.1/", "collection-search", "collection-search#free-text"),
	below("http://www.opengis.net/spec/ogcapi-common-2/1.0/conf/", "simple-query"),
	below("http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/", "core", "geojson", "oas30"),
	below("http://www.opengis.net/spec/ogcapi-features-3/1.0/conf/", "queryables", "filter", "features-filter"),
	below("http://www.opengis.net/spec/cql2/1.0/conf/", "cql2-text", "cql2-json", "basic-cql2",
		"advanced-comparison-operators", "case-insensitive-comparison", "accent-insensitive-comparison",
		"basic-spatial-functions", "basic-spatial-functions-plus", "spatial-functions",
		"temporal-functions", "array-functions", "property-property", "arithmetic"),
)

func below(prefix string, names ...string) (uris []string) {
	for _, name := range names {
		uris = append(uris, prefix+name)
	}
	return uris
}

func (c *call) conformance() (any, error) { return map[string][]string{"conformsTo": conformsTo}, nil }

func (c *call) landingPage() (any, error) {
	root := c.index.Catalog.Root
	searchBy := func(method string) stac.Link {
		return stac.Link{Rel: "search", Href: c.api("search"), Type: geoJSONType, Extra: stac.Fields{"method": method}}
	}
	links := []stac.Link{
		c.landingLink("self"),
		c.landingLink("root"),
		{Rel: "service-desc", Href: c.api("api"), Type: openAPIType, Title: "The API in OpenAPI 3.0"},
		{Rel: "service-doc", Href: c.api("api.html"), Type: htmlType, Title: "The API as a page"},
		{Rel: "conformance", Href: c.api("conformance"), Type: jsonType, Title: "Conformance classes"},
		{Rel: "data", Href: c.api("collections"), Type: jsonType, Title: "Collections"},
		searchBy(http.MethodGet),
		searchBy(http.MethodPost),
	}
	links = slices.Concat(links, schemaLinks(c.api()), c.keptLinks(root.Path, root.Links))
	for _, d := range c.index.DataSets {
		links = append(links, c.collectionLink("child", d))
	}
	return stac.Catalog{
		Version: root.Version, ID: root.ID, Title: root.Title, Description: cmp.Or(root.Description, root.ID),
		Links: links, Extra: stac.Fields{"conformsTo": conformsTo},
	}, nil
}
