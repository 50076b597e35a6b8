package stacapi

import (
	"net/http"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
)

const (
	jsonType    = "application/json"
	geoJSONType = "application/geo+json"
	schemaType  = "application/schema+json"
	openAPIType = "application/vnd.oai.openapi+json;version=3.0"
	htmlType    = "text/html"
)

// A route is one row of the table that drives both the service and its description.
type route struct {
	path       string // below Path
	name       string // of the operation in OpenAPI
	summary    string
	mediaType  string
	parameters []*parameter
	takesPost  bool
	answer     func(*call) (any, error) // a value for JSON, or the bytes of a page
}

const (
	collectionStep = "{collectionId}"
	itemStep       = "{featureId}"
	collectionPath = "/collections/" + collectionStep
)

func routes() []*route {
	plain := []*parameter{format}
	ofItems := []*parameter{ // pystac-client sends collections even to the route of one.
		collections, bbox, datetime, intersects, ids,
		cql, cqlLanguage, cqlCRS, sortBy, fields, itemLimit, cursor, format,
	}
	return []*route{
		{"", "getLandingPage", "The landing page", jsonType, plain, false, (*call).landingPage},
		{"/conformance", "getConformance", "The conformance classes", jsonType, plain, false, (*call).conformance},
		{"/api", "getDescription", "This API in OpenAPI 3.0", openAPIType, plain, false, (*call).openAPI},
		{"/api.html", "getManual", "This API as a page", htmlType, nil, false, (*call).manual},
		{"/queryables", "getQueryables", "What a filter can name", schemaType, plain, false, (*call).queryables},
		{"/sortables", "getSortables", "What sortby can name", schemaType, plain, false, (*call).sortables},
		{"/search", "search", "Search the items of all collections", geoJSONType, ofItems, true, (*call).items},
		{"/collections", "getCollections", "List or search the collections", jsonType,
			[]*parameter{freeText, bbox, datetime, intersects, ids, collectionLimit, cursor, format},
			false, (*call).collections},
		{collectionPath, "getCollection", "One collection", jsonType, plain, false, (*call).collection},
		{collectionPath + "/queryables", "getCollectionQueryables", "What a filter can name in one collection",
			schemaType, plain, false, (*call).queryables},
		{collectionPath + "/sortables", "getCollectionSortables", "What sortby can name in one collection",
			schemaType, plain, false, (*call).sortables},
		{collectionPath + "/items", "getFeatures", "Search the items of one collection", geoJSONType,
			ofItems, false, (*call).items},
		{collectionPath + "/items/" + itemStep, "getFeature", "One item", geoJSONType, plain, false, (*call).item},
	}
}

func (r *route) methods() []string {
	if r.takesPost {
		return []string{http.MethodGet, http.MethodHead, http.MethodPost}
	}
	return []string{http.MethodGet, http.MethodHead}
}

func (r *route) allowed() string { return strings.Join(append(r.methods(), http.MethodOptions), ", ") }

// findRoute splits the path before it unescapes it, since an id may hold a slash.
func (c *call) findRoute() {
	steps := strings.Split(strings.TrimSuffix(c.url.EscapedPath(), "/"), "/")
	fits := func(pattern, step string) bool {
		return pattern == step || step != "" && (pattern == collectionStep || pattern == itemStep)
	}
	for _, r := range routes() {
		patterns := strings.Split(Path+r.path, "/")
		if !slices.EqualFunc(patterns, steps, fits) {
			continue
		}
		c.route = r
		for i, pattern := range patterns {
			switch pattern {
			case collectionStep:
				c.collectionID = href.Unescape(steps[i])
			case itemStep:
				c.itemID = href.Unescape(steps[i])
			}
		}
	}
}
