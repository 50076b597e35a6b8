package plan

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// The fields by which published files say what the state would.
const (
	formatField       = "pds3:format"
	pathField         = "pds3:path"
	sourceVolumeField = "pds3:source_volume"
	sourcePathField   = "pds3:source_path"
	sourceKindField   = "pds3:source_kind"
	clashingIDField   = "pds3:clashing_id"
)

// askedID returns an item's id without the suffix that a clash may have added.
func askedID(item *stac.Item) string { return cmp.Or(item.Properties.String(clashingIDField), item.ID) }

// describe takes the record of the item at name from the item alone.
func describe(item *stac.Item, name string) *ledger.Record {
	p := item.Properties
	r := &ledger.Record{
		Collection: item.Collection,
		Name:       askedID(item),
		Volume:     p.String(sourceVolumeField),
		VolumeID:   p.String("pds3:volume_id"),
		Path:       p.String(sourcePathField),
		FromRow:    p.String(sourceKindField) == "index",
		DataSet:    strings.ToUpper(p.String("pds3:data_set_id")),
		ProductID:  p.String("pds3:product_id"),
		Version:    p.String("pds3:product_version_id"),
		Release:    p.String("pds3:release_id"),
		Revision:   p.String("pds3:revision_id"),
		Sources:    p.Strings("pds3:source_product_id"),
		BBox:       item.BBox,
	}
	r.Created, _ = p.Time("created")
	r.Updated, _ = p.Time("updated")
	r.Start, r.End, _ = item.Interval()
	for i, key := range ledger.TermKeys {
		for _, value := range p.Strings(key) {
			r.Terms = append(r.Terms, ledger.Term{Key: int64(i), Value: value})
		}
	}
	for i, key := range ledger.MeasureKeys {
		if value, ok := p.Number(key); ok {
			r.Measures = append(r.Measures, ledger.Measure{Key: int64(i), Value: value})
		}
	}
	for _, asset := range item.Assets {
		if !strings.HasPrefix(asset.Href, "../../browse/") {
			continue
		}
		if target, ok := published.Resolve(name, asset.Href); ok && layout.InBrowse(target) {
			size, _ := asset.Extra.Number("file:size")
			r.Copies = append(r.Copies, ledger.Copy{To: target, Size: int64(size)})
		}
	}
	slices.SortFunc(r.Copies, func(a, b ledger.Copy) int { return strings.Compare(a.To, b.To) })
	return r
}
