package export

import (
	"encoding/json"
	"fmt"

	"github.com/paulmach/orb/encoding/wkb"
	"github.com/peterstace/simplefeatures/geom"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// envelopeColumn holds the plain bounds of each geometry. Across 180 degrees an
// item's bbox has xmin > xmax, and readers that filter by it lose the row.
const envelopeColumn = "geometry_bbox"

// projectedColumn holds a footprint in the CRS of the item's own data.
const projectedColumn = "proj:geometry"

var boxSides = [4]string{"xmin", "ymin", "xmax", "ymax"}

// parquetRow flattens an item: its properties become columns beside its other fields.
func (e *Exporter) parquetRow(item *published.Item) (map[string]any, error) {
	e.withhold(item)
	bare := item.Item
	bare.Links = e.detach(item.Path, item.Links, item.Assets)
	bare.Geometry, bare.BBox, bare.Properties = nil, nil, nil
	row := bare.Document()
	delete(row, "properties")
	row["bbox"], row[envelopeColumn] = nil, nil
	if bare.Extensions == nil {
		row["stac_extensions"] = []any{}
	}
	for name, value := range item.Properties {
		if _, taken := row[name]; taken || name == "collection" {
			name = "properties:" + name
		}
		row[name] = value
	}
	if projected := row[projectedColumn]; projected != nil {
		binary, err := asWKB(projected)
		if err != nil {
			return nil, fmt.Errorf("%s: %s is no GeoJSON geometry: %w", item.Path, projectedColumn, err)
		}
		row[projectedColumn] = binary
	}
	if item.Geometry == nil {
		return row, nil
	}
	if box, ok := boxOf(item); ok {
		bound := item.Geometry.Bound()
		sides := boxRecord(box)
		if len(item.BBox) == 6 {
			sides["zmin"], sides["zmax"] = item.BBox[2], item.BBox[5]
		}
		row["bbox"] = sides
		row[envelopeColumn] = boxRecord([4]float64{bound.Left(), bound.Bottom(), bound.Right(), bound.Top()})
	}
	var err error
	row["geometry"], err = wkb.Marshal(item.Geometry)
	return row, err
}

// asWKB converts GeoJSON, with any heights that it has.
func asWKB(geometry any) ([]byte, error) {
	text, err := json.Marshal(geometry)
	if err != nil {
		return nil, err
	}
	parsed, err := geom.UnmarshalGeoJSON(text, geom.NoValidate{})
	return parsed.AsBinary(), err
}

func boxRecord(box [4]float64) map[string]any {
	record := make(map[string]any, len(box))
	for i, side := range boxSides {
		record[side] = box[i]
	}
	return record
}
