package field

import (
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/stac"
)

// An extension is a STAC extension, and the signs that a document uses it.
type extension struct {
	name    string
	version string   // the one that we declare; "" for an extension that we only recognise
	fields  []string // names, or prefixes that end in a colon
	rels    []string // if there are any, only a link with one of them has it declared
}

// extensions is in the order of their declaration.
var extensions = []extension{
	{name: "classification", fields: []string{"classification:"}},
	{name: "contacts", version: "0.1.1", fields: []string{"contacts"}},
	{name: "datacube", fields: []string{"cube:"}},
	{name: "eo", version: "2.0.0", fields: []string{"eo:"}},
	{name: "file", version: "2.1.0", fields: []string{"file:"}},
	{name: "label", fields: []string{"label:"}},
	{name: "pointcloud", fields: []string{"pc:"}},
	{name: "processing", version: "1.2.0", fields: []string{"processing:"}},
	{name: "product", version: "1.0.0", fields: []string{"product:"}},
	{name: "projection", version: "2.0.0", fields: []string{"proj:"}},
	{name: "raster", version: "2.0.0", fields: []string{"raster:"}},
	{name: "sar", fields: []string{"sar:"}},
	{name: "sat", version: "1.1.0", fields: []string{"sat:"}},
	{name: "scientific", version: "1.0.0", fields: []string{"sci:"}},
	{name: "ssys", version: "1.1.1", fields: []string{"ssys:"}},
	{name: "table", version: "1.2.0", fields: []string{"table:"}},
	{name: "version", version: "1.2.0", fields: []string{"version", "deprecated", "experimental"}},
	{name: "view", version: "1.1.0", fields: []string{"view:"}},
	{
		name: "web-map-links", version: "1.2.0", fields: []string{"wms:", "wmts:", "pmtiles:"},
		rels: []string{"wms", "wmts", "xyz", "tilejson", "pmtiles", "3d-tiles"},
	},
}

// owners gives the extension of each name and prefix. schemaURLs gives, by
// name, the schema of each extension that we declare.
var owners, schemaURLs = indexExtensions()

func indexExtensions() (owners, schemaURLs map[string]string) {
	owners, schemaURLs = map[string]string{}, map[string]string{}
	for _, e := range extensions {
		for _, name := range e.fields {
			owners[name] = e.name
		}
		if e.version != "" {
			schemaURLs[e.name] = "https://stac-extensions.github.io/" + e.name + "/v" + e.version + "/schema.json"
		}
	}
	return owners, schemaURLs
}

// ExtensionOf names the extension that defines a field, or returns "".
func ExtensionOf(name string) string {
	if strings.HasPrefix(name, Prefix) { // most fields are ours
		return ""
	}
	if colon := strings.IndexByte(name, ':'); colon >= 0 {
		name = name[:colon+1]
	}
	return owners[name]
}

// Declare returns a document's stac_extensions: those that its links, assets
// and fields use, then the others that it was given. An unused one of ours is
// dropped, because several schemas refuse a declaration without use. Another
// version of an extension, where given, stands for ours.
func Declare(given []string, links []stac.Link, assets map[string]stac.Asset, fields ...stac.Fields) []string {
	used := make([]string, 0, 16)
	noteUses := func(fields stac.Fields) {
		for name := range fields {
			if owner := ExtensionOf(name); owner != "" && !slices.Contains(used, owner) {
				used = append(used, owner)
			}
		}
	}
	for _, asset := range assets {
		noteUses(asset.Extra)
		for _, band := range jsonval.List(asset.Extra[Bands]) {
			noteUses(jsonval.Object(band))
		}
	}
	for _, link := range links {
		noteUses(link.Extra)
	}
	for _, f := range fields {
		noteUses(f)
	}

	others := slices.DeleteFunc(slices.Clone(given), isOurSchema)
	var urls []string
	for _, e := range extensions {
		isUsed := slices.Contains(used, e.name)
		if e.rels != nil {
			isUsed = slices.ContainsFunc(links, func(l stac.Link) bool { return slices.Contains(e.rels, l.Rel) })
		}
		isGiven := slices.ContainsFunc(others, func(url string) bool { return strings.Contains(url, "/"+e.name+"/") })
		if isUsed && !isGiven && e.version != "" {
			urls = append(urls, schemaURLs[e.name])
		}
	}
	return append(urls, others...)
}

func isOurSchema(url string) bool {
	for _, ours := range schemaURLs {
		if url == ours {
			return true
		}
	}
	return false
}
