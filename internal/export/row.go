package export

import (
	"github.com/paulmach/orb/encoding/wkb"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// envelopeColumn holds the plain bounds of each geometry. Across 180 degrees an
// item's bbox has xmin > xmax, and readers that filter by it lose the row.
const envelopeColumn = "geometry_bbox"

var boxSides = [4]string{"xmin", "ymin", "xmax", "ymax"}

// parquetRow flattens an item: its properties become columns beside its other fields.
func (e *Exporter) parquetRow(item *published.Item) (map[string]any, error) {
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
	if item.Geometry == nil {
		return row, nil
	}
	if box, ok := boxOf(item); ok {
		bound := item.Geometry.Bound()
		row["bbox"] = boxRecord(box)
		row[envelopeColumn] = boxRecord([4]float64{bound.Left(), bound.Bottom(), bound.Right(), bound.Top()})
	}
	var err error
	row["geometry"], err = wkb.Marshal(item.Geometry)
	return row, err
}

func boxRecord(box [4]float64) map[string]any {
	record := make(map[string]any, len(box))
	for i, side := range boxSides {
		record[side] = box[i]
	}
	return record
}
