package stacapi

import (
	"maps"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/search/cql2"
	"github.com/pds3stac/pds3stac/internal/search/filter"
	"github.com/pds3stac/pds3stac/internal/search/index"
)

// A schema is a JSON Schema, or a part of an OpenAPI description.
type schema map[string]any

// commonKinds are those of the properties that can be named even in an empty catalogue.
var commonKinds = map[string]filter.Kinds{
	index.IDColumn: filter.Text.Set(), index.CollectionColumn: filter.Text.Set(), field.Datetime: filter.Time.Set(),
}

// kinds returns what a property holds anywhere in the catalogue.
func (c *call) kinds(property string) filter.Kinds {
	kinds := commonKinds[property]
	for _, d := range c.index.DataSets {
		kinds |= d.Kinds[property]
	}
	return kinds
}

func isSortable(kinds filter.Kinds) bool { return kinds&^(filter.List.Set()|filter.Object.Set()) != 0 }

func (c *call) queryables() (any, error) {
	footprint := schema{"title": "Footprint", "format": "geometry-any", "x-ogc-role": "primary-geometry"}
	// A filter may name any property, since one that an item lacks is null.
	return c.describe("queryables", schema{cql2.GeometryProperty: footprint}, true)
}

func (c *call) sortables() (any, error) { return c.describe("sortables", schema{}, false) }

// describe adds the properties of the collection in the path, or else of the whole catalogue, to some others.
func (c *call) describe(route string, properties schema, takesAny bool) (schema, error) {
	address, title, dataSets := c.api(route), c.index.Title, c.index.DataSets
	if c.collectionID != "" {
		n, err := c.dataSetNumber()
		if err != nil {
			return nil, err
		}
		address, title, dataSets = c.api("collections", c.collectionID, route), dataSets[n].Name, dataSets[n:n+1]
	}
	all := maps.Clone(commonKinds)
	for _, d := range dataSets {
		for name, kinds := range d.Kinds {
			all[name] |= kinds
		}
	}
	for name, kinds := range all {
		if properties[name] == nil && isSortable(kinds) { // Nothing can be asked of an object but whether it is there.
			properties[name] = describeProperty(name, kinds)
		}
	}
	return schema{
		"$schema": "https://json-schema.org/draft/2020-12/schema", "$id": address, "type": "object", "title": title,
		"properties": properties, "additionalProperties": takesAny,
	}, nil
}

func describeProperty(name string, kinds filter.Kinds) schema {
	known := field.Lookup(name)
	s := typeOf(kinds&^filter.List.Set(), known)
	if kinds.Has(filter.List) {
		s = schema{"type": "array", "items": s}
	}
	s["title"] = field.Heading(name)
	if known.Unit.Code != "" {
		s["x-ogc-unit"] = known.Unit.Code
		s["description"] = "The unit is " + strings.TrimSpace(known.Unit.Suffix) + "."
	}
	return s
}

// typeOf gives no type to a property that has several.
func typeOf(kinds filter.Kinds, known field.Field) schema {
	switch {
	case kinds.Only(filter.Bool):
		return schema{"type": "boolean"}
	case kinds.Only(filter.Numeric) && known.Type == field.Integer:
		return schema{"type": "integer"}
	case kinds.Only(filter.Numeric):
		return schema{"type": "number"}
	case kinds.Only(filter.Time):
		return schema{"type": "string", "format": "date-time"}
	case kinds&^filter.Time.Set() == filter.Text.Set():
		return schema{"type": "string"}
	}
	return schema{}
}
