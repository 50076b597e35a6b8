package stacapi

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path/filepath"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/search/index"
	"github.com/pds3stac/pds3stac/stac"
)

// present is the one place where an item becomes an answer.
func (c *call) present(p *index.Product) (json.RawMessage, error) {
	text, err := published.ReadFile(filepath.Join(c.index.Catalog.Dir, filepath.FromSlash(p.Path)))
	if err != nil {
		return nil, err
	}
	item := objectOf(bytes.TrimPrefix(text, []byte("\ufeff")))
	var links []stac.Link
	if item == nil || item["links"] != nil && json.Unmarshal(item["links"], &links) != nil {
		return nil, fmt.Errorf("%s is no longer an item", p.Path)
	}
	id := p.DataSet.Collection
	item["collection"] = raw(id)
	item["links"] = raw(append([]stac.Link{
		{Rel: "self", Href: c.api("collections", id, "items", p.Item), Type: geoJSONType},
		c.collectionLink("collection", p.DataSet),
		c.collectionLink("parent", p.DataSet),
		c.landingLink("root"),
	}, c.keptLinks(p.Path, links)...))
	if item["assets"] != nil {
		item["assets"] = c.withURLs(p.Path, item["assets"])
	}
	if c.selection != nil {
		c.selection.trim(item, "", c.selection.all)
	}
	return item.MarshalJSON()
}

// withURLs makes URLs of the hrefs in some assets of the file from, and in their alternates.
func (a addresses) withURLs(from string, text json.RawMessage) json.RawMessage {
	var assets map[string]map[string]json.RawMessage
	if json.Unmarshal(text, &assets) != nil {
		return text
	}
	for _, asset := range assets {
		if ref := object(asset).text("href"); ref != "" {
			asset["href"] = raw(a.file(from, ref))
		}
		if asset["alternate"] != nil {
			asset["alternate"] = a.withURLs(from, asset["alternate"])
		}
	}
	return raw(assets)
}
