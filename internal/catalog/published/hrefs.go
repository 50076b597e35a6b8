package published

import (
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/stac"
)

// OutwardHrefs returns the hrefs of the links that are no part of the tree's own structure.
func OutwardHrefs(links []stac.Link) (hrefs []string) {
	for _, link := range links {
		switch link.Rel {
		case "self", "root", "parent", "child", "collection", "item":
		default:
			hrefs = append(hrefs, link.Href)
		}
	}
	return hrefs
}

// Hrefs returns what the collections and the catalogues above them lead to outside
// the tree, by the path of the file that has the hrefs.
func (c *Catalog) Hrefs() map[string][]string {
	byPath := map[string][]string{}
	add := func(from string, catalog *stac.Catalog) {
		byPath[from] = append(byPath[from], OutwardHrefs(catalog.Links)...)
		byPath[from] = appendHrefs(byPath[from], map[string]any(catalog.Extra))
	}
	for nodes := []*Node{c.Root}; len(nodes) > 0; nodes = append(nodes[1:], nodes[0].Children...) {
		add(nodes[0].Path, &nodes[0].Catalog)
	}
	for _, collection := range c.Collections {
		add(collection.Path, &collection.Catalog)
		for _, asset := range collection.Assets {
			byPath[collection.Path] = append(byPath[collection.Path], asset.Href)
		}
	}
	return byPath
}

// appendHrefs finds the hrefs at any depth of a value, such as those of the root's assets and base pictures.
func appendHrefs(hrefs []string, value any) []string {
	for name, member := range jsonval.Object(value) {
		if text := jsonval.Text(member); name == "href" && text != "" {
			hrefs = append(hrefs, text)
		}
		hrefs = appendHrefs(hrefs, member)
	}
	for _, member := range jsonval.List(value) {
		hrefs = appendHrefs(hrefs, member)
	}
	return hrefs
}
