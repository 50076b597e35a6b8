package stac

import (
	"encoding/json"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/pds3stac/pds3stac/internal/base/quickjson"
)

// UnmarshalJSON reads an item, keeping unknown fields in Extra.
func (it *Item) UnmarshalJSON(data []byte) error {
	return decode(data, "Feature", func(d *decoder, doc Fields) {
		*it = Item{
			Version:    take[string](d, doc, "stac_version"),
			Extensions: takeList(d, doc, "stac_extensions", as[string]),
			ID:         take[string](d, doc, "id"),
			Collection: take[string](d, doc, "collection"),
			Geometry:   d.geometry(take[map[string]any](d, doc, "geometry")),
			BBox:       takeList(d, doc, "bbox", as[float64]),
			Properties: take[map[string]any](d, doc, "properties"),
			Assets:     d.assets(doc),
			Links:      takeList(d, doc, "links", (*decoder).link),
			Extra:      rest(doc),
		}
	})
}

// UnmarshalJSON reads a catalogue, keeping unknown fields in Extra.
func (c *Catalog) UnmarshalJSON(data []byte) error {
	return decode(data, "Catalog", func(d *decoder, doc Fields) { *c = d.catalog(doc) })
}

// UnmarshalJSON reads a collection, keeping unknown fields in Extra.
func (c *Collection) UnmarshalJSON(data []byte) error {
	return decode(data, "Collection", func(d *decoder, doc Fields) {
		*c = Collection{
			Keywords:  takeList(d, doc, "keywords", as[string]),
			License:   take[string](d, doc, "license"),
			Providers: takeList(d, doc, "providers", (*decoder).provider),
			Extent:    d.extent(take[map[string]any](d, doc, "extent")),
			Summaries: take[map[string]any](d, doc, "summaries"),
			Assets:    d.assets(doc),
			Catalog:   d.catalog(doc),
		}
	})
}

// UnmarshalJSON reads a link, keeping unknown fields in Extra.
func (l *Link) UnmarshalJSON(data []byte) error { return decodePart(data, l, (*decoder).link) }

// UnmarshalJSON reads an asset, keeping unknown fields in Extra.
func (a *Asset) UnmarshalJSON(data []byte) error { return decodePart(data, a, (*decoder).asset) }

// UnmarshalJSON reads a provider, keeping unknown fields in Extra.
func (p *Provider) UnmarshalJSON(data []byte) error { return decodePart(data, p, (*decoder).provider) }

// UnmarshalJSON reads an extent.
func (e *Extent) UnmarshalJSON(data []byte) error { return decodePart(data, e, (*decoder).extent) }

// A decoder moves known members out of decoded JSON and keeps the first fault.
type decoder struct {
	key string // the member being read, for the message
	err error
}

// decode has fill read a document whose type is kind.
func decode(data []byte, kind string, fill func(*decoder, Fields)) error {
	doc, err := quickjson.Object(data)
	if err != nil {
		return err
	}
	var d decoder
	if got := take[string](&d, doc, "type"); got != kind {
		return fmt.Errorf("type is %q, not %q", got, kind)
	}
	fill(&d, doc)
	return d.err
}

// decodePart reads an object that is a part of a document. A null changes
// nothing, as is the custom of encoding/json.
func decodePart[T any](data []byte, into *T, read func(*decoder, any) T) error {
	var part map[string]any
	if err := json.Unmarshal(data, &part); err != nil || part == nil {
		return err
	}
	var d decoder
	*into = read(&d, part)
	return d.err
}

func (d *decoder) fail() {
	if d.err == nil {
		d.err = fmt.Errorf("%q holds a value of the wrong kind", d.key)
	}
}

// as returns value as a T. A null is the zero T, and any other kind is a fault.
func as[T any](d *decoder, value any) T {
	typed, ok := value.(T)
	if !ok && value != nil {
		d.fail()
	}
	return typed
}

// take removes a member from doc and returns it.
func take[T any](d *decoder, doc Fields, key string) T {
	value := doc[key]
	delete(doc, key)
	d.key = key
	return as[T](d, value)
}

func takeList[T any](d *decoder, doc Fields, key string, member func(*decoder, any) T) []T {
	return listOf(d, take[[]any](d, doc, key), member)
}

func listOf[T any](d *decoder, value any, member func(*decoder, any) T) []T {
	values := as[[]any](d, value)
	if len(values) == 0 {
		return nil
	}
	members := make([]T, len(values))
	for i, v := range values {
		members[i] = member(d, v)
	}
	return members
}

// rest returns the members that have not been taken, so it is called last.
func rest(doc Fields) Fields {
	if len(doc) == 0 {
		return nil
	}
	return doc
}

func (d *decoder) catalog(doc Fields) Catalog {
	return Catalog{
		Version:     take[string](d, doc, "stac_version"),
		Extensions:  takeList(d, doc, "stac_extensions", as[string]),
		ID:          take[string](d, doc, "id"),
		Title:       take[string](d, doc, "title"),
		Description: take[string](d, doc, "description"),
		Links:       takeList(d, doc, "links", (*decoder).link),
		Extra:       rest(doc),
	}
}

func (d *decoder) link(value any) Link {
	doc := as[map[string]any](d, value)
	return Link{
		Rel:   take[string](d, doc, "rel"),
		Href:  take[string](d, doc, "href"),
		Type:  take[string](d, doc, "type"),
		Title: take[string](d, doc, "title"),
		Extra: rest(doc),
	}
}

func (d *decoder) provider(value any) Provider {
	doc := as[map[string]any](d, value)
	return Provider{
		Name:        take[string](d, doc, "name"),
		Description: take[string](d, doc, "description"),
		URL:         take[string](d, doc, "url"),
		Roles:       takeList(d, doc, "roles", as[string]),
		Extra:       rest(doc),
	}
}

func (d *decoder) assets(owner Fields) map[string]Asset {
	values := take[map[string]any](d, owner, "assets")
	assets := make(map[string]Asset, len(values))
	for key, value := range values {
		assets[key] = d.asset(value)
	}
	return assets
}

func (d *decoder) asset(value any) Asset {
	doc := as[map[string]any](d, value)
	return Asset{
		Href:  take[string](d, doc, "href"),
		Type:  take[string](d, doc, "type"),
		Title: take[string](d, doc, "title"),
		Roles: takeList(d, doc, "roles", as[string]),
		Extra: rest(doc),
	}
}

func (d *decoder) extent(value any) Extent {
	doc := as[map[string]any](d, value)
	box := func(d *decoder, value any) []float64 { return listOf(d, value, as[float64]) }
	interval := func(d *decoder, value any) (ends [2]string) {
		copy(ends[:], listOf(d, value, as[string]))
		return ends
	}
	return Extent{
		BBoxes:    takeList(d, take[map[string]any](d, doc, "spatial"), "bbox", box),
		Intervals: takeList(d, take[map[string]any](d, doc, "temporal"), "interval", interval),
	}
}

func (d *decoder) geometry(value any) orb.Geometry {
	doc := as[map[string]any](d, value)
	if doc == nil {
		return nil
	}
	coordinates := doc["coordinates"]
	switch doc["type"] {
	case "Point":
		return d.point(coordinates)
	case "MultiPoint":
		return orb.MultiPoint(d.line(coordinates))
	case "LineString":
		return d.line(coordinates)
	case "MultiLineString":
		return orb.MultiLineString(listOf(d, coordinates, (*decoder).line))
	case "Polygon":
		return d.polygon(coordinates)
	case "MultiPolygon":
		return orb.MultiPolygon(listOf(d, coordinates, (*decoder).polygon))
	case "GeometryCollection":
		return orb.Collection(listOf(d, doc["geometries"], (*decoder).geometry))
	}
	d.fail()
	return nil
}

func (d *decoder) point(value any) orb.Point {
	position := as[[]any](d, value)
	if len(position) < 2 {
		d.fail()
		return orb.Point{}
	}
	return orb.Point{as[float64](d, position[0]), as[float64](d, position[1])}
}

func (d *decoder) line(value any) orb.LineString { return listOf(d, value, (*decoder).point) }

func (d *decoder) polygon(value any) orb.Polygon {
	return listOf(d, value, func(d *decoder, ring any) orb.Ring { return orb.Ring(d.line(ring)) })
}
