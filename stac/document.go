package stac

import (
	"encoding/json"
	"time"

	"github.com/paulmach/orb"
)

// Document returns the item as encoding/json would decode it, which is what
// schema validators take.
func (it *Item) Document() map[string]any {
	doc := header("Feature", it.Version, it.Extensions, it.ID, it.Links, it.Extra)
	setText(doc, "collection", it.Collection)
	doc["geometry"] = geometryValue(it.Geometry)
	if it.BBox != nil {
		doc["bbox"] = plain(it.BBox)
	}
	doc["properties"] = object(it.Properties, 0)
	doc["assets"] = assetsValue(it.Assets)
	return doc
}

// Document returns the catalogue as encoding/json would decode it.
func (c *Catalog) Document() map[string]any {
	doc := header("Catalog", c.Version, c.Extensions, c.ID, c.Links, c.Extra)
	setText(doc, "title", c.Title)
	doc["description"] = c.Description
	return doc
}

// Document returns the collection as encoding/json would decode it.
func (c *Collection) Document() map[string]any {
	doc := c.Catalog.Document()
	doc["type"] = "Collection"
	doc["license"] = c.License
	doc["extent"] = c.Extent.value()
	setList(doc, "keywords", c.Keywords)
	if len(c.Providers) > 0 {
		doc["providers"] = plain(c.Providers)
	}
	if len(c.Summaries) > 0 {
		doc["summaries"] = plain(c.Summaries)
	}
	if len(c.Assets) > 0 {
		doc["assets"] = assetsValue(c.Assets)
	}
	return doc
}

func header(kind, version string, extensions []string, id string, links []Link, extra Fields) map[string]any {
	doc := object(extra, 10)
	doc["type"], doc["stac_version"], doc["id"] = kind, version, id
	setList(doc, "stac_extensions", extensions)
	doc["links"] = list(links, Link.value)
	return doc
}

func (l Link) value() any {
	link := object(l.Extra, 4)
	link["rel"], link["href"] = l.Rel, l.Href
	setText(link, "type", l.Type)
	setText(link, "title", l.Title)
	return link
}

func assetsValue(assets map[string]Asset) map[string]any {
	values := make(map[string]any, len(assets))
	for key, asset := range assets {
		values[key] = asset.value()
	}
	return values
}

func (a Asset) value() any {
	asset := object(a.Extra, 4)
	asset["href"] = a.Href
	setText(asset, "type", a.Type)
	setText(asset, "title", a.Title)
	setList(asset, "roles", a.Roles)
	return asset
}

func (p Provider) value() any {
	provider := object(p.Extra, 4)
	provider["name"] = p.Name
	setText(provider, "description", p.Description)
	setText(provider, "url", p.URL)
	setList(provider, "roles", p.Roles)
	return provider
}

func (e Extent) value() any {
	interval := func(ends [2]string) any {
		return list(ends[:], func(end string) any {
			if end == "" {
				return nil
			}
			return end
		})
	}
	return map[string]any{
		"spatial":  map[string]any{"bbox": list(e.BBoxes, func(box []float64) any { return plain(box) })},
		"temporal": map[string]any{"interval": list(e.Intervals, interval)},
	}
}

func geometryValue(g orb.Geometry) any {
	point := func(p orb.Point) any { return []any{p[0], p[1]} }
	line := func(l orb.LineString) any { return list(l, point) }
	polygon := func(p orb.Polygon) any { return list(p, func(r orb.Ring) any { return list(r, point) }) }
	var coordinates any
	switch g := g.(type) {
	case orb.Point:
		coordinates = point(g)
	case orb.MultiPoint:
		coordinates = list(g, point)
	case orb.LineString:
		coordinates = line(g)
	case orb.MultiLineString:
		coordinates = list(g, line)
	case orb.Polygon:
		coordinates = polygon(g)
	case orb.MultiPolygon:
		coordinates = list(g, polygon)
	case orb.Ring:
		coordinates = polygon(orb.Polygon{g})
	case orb.Bound:
		coordinates = polygon(g.ToPolygon())
	case orb.Collection:
		return map[string]any{"type": "GeometryCollection", "geometries": list(g, geometryValue)}
	default:
		return nil
	}
	return map[string]any{"type": g.GeoJSONType(), "coordinates": coordinates}
}

// plain reduces a field's value to the types that encoding/json decodes to.
func plain(value any) any {
	switch v := value.(type) {
	case nil, bool, string, float64:
		return value
	case int:
		return float64(v)
	case int64:
		return float64(v)
	case time.Time:
		return v.UTC().Format(time.RFC3339Nano)
	case []any:
		return list(v, plain)
	case []string:
		return list(v, func(s string) any { return s })
	case []float64:
		return list(v, func(f float64) any { return f })
	case []int:
		return list(v, func(n int) any { return float64(n) })
	case []Provider:
		return list(v, Provider.value)
	case Fields:
		return object(v, 0)
	case map[string]any:
		return object(v, 0)
	}
	var decoded any
	if text, err := json.Marshal(value); err != nil || json.Unmarshal(text, &decoded) != nil {
		return value // writing it will fail and say why
	}
	return decoded
}

// object returns the plain values of fields, in a map with room for some more.
func object(fields map[string]any, room int) map[string]any {
	values := make(map[string]any, len(fields)+room)
	for key, value := range fields {
		values[key] = plain(value)
	}
	return values
}

func list[T any](members []T, value func(T) any) []any {
	values := make([]any, len(members))
	for i, member := range members {
		values[i] = value(member)
	}
	return values
}

func setText(doc map[string]any, key, text string) {
	if text != "" {
		doc[key] = text
	}
}

func setList(doc map[string]any, key string, texts []string) {
	if len(texts) > 0 {
		doc[key] = plain(texts)
	}
}
