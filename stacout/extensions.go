package stacout

import (
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/stac"
)

// An extension is declared exactly where it is used, because several schemas
// refuse a declaration without use.
type extension struct {
	name, version string
	fields        []string // names, or prefixes that end in a colon
	rels          []string
}

var extensions = []extension{
	{name: "contacts", version: "0.1.1", fields: []string{"contacts"}},
	{name: "file", version: "2.1.0", fields: []string{"file:"}},
	{name: "processing", version: "1.2.0", fields: []string{"processing:"}},
	{name: "product", version: "1.0.0", fields: []string{"product:"}},
	{name: "projection", version: "2.0.0", fields: []string{"proj:"}},
	{name: "sat", version: "1.1.0", fields: []string{"sat:"}},
	{name: "scientific", version: "1.0.0", fields: []string{"sci:"}},
	{name: "ssys", version: "1.1.1", fields: []string{"ssys:"}},
	{name: "version", version: "1.2.0", fields: []string{"version", "deprecated", "experimental"}},
	{name: "view", version: "1.1.0", fields: []string{"view:"}},
	{name: "web-map-links", version: "1.2.0", rels: []string{"wms", "wmts", "xyz", "tilejson", "pmtiles", "3d-tiles"}},
}

// extensionURLs parallels extensions; fieldUses and relUses give a bit for each.
var extensionURLs, fieldUses, relUses = indexExtensions()

func indexExtensions() (urls []string, byField, byRel map[string]uint) {
	byField, byRel = map[string]uint{}, map[string]uint{}
	for i, e := range extensions {
		urls = append(urls, "https://stac-extensions.github.io/"+e.name+"/v"+e.version+"/schema.json")
		for _, field := range e.fields {
			byField[field] = 1 << i
		}
		for _, rel := range e.rels {
			byRel[rel] = 1 << i
		}
	}
	return urls, byField, byRel
}

// declare returns the extensions that a document uses, then the others that it
// came with. Another version of an extension, where given, stands for ours.
func declare(given []string, links []stac.Link, assets map[string]stac.Asset, fields ...stac.Fields) []string {
	var used uint
	for _, asset := range assets {
		used |= uses(asset.Extra)
	}
	for _, l := range links {
		used |= relUses[l.Rel] | uses(l.Extra)
	}
	for _, f := range fields {
		used |= uses(f)
	}
	others := slices.DeleteFunc(slices.Clone(given), func(url string) bool { return slices.Contains(extensionURLs, url) })
	var urls []string
	for i, e := range extensions {
		if used&(1<<i) != 0 && !slices.ContainsFunc(others, func(url string) bool { return strings.Contains(url, "/"+e.name+"/") }) {
			urls = append(urls, extensionURLs[i])
		}
	}
	return append(urls, others...)
}

func uses(fields stac.Fields) (used uint) {
	for key := range fields {
		if colon := strings.IndexByte(key, ':'); colon >= 0 {
			key = key[:colon+1]
		}
		used |= fieldUses[key]
	}
	return used
}
