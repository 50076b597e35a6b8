package plan

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// askedID returns an item's id without the suffix that a clash or a later version may have added.
func askedID(item *stac.Item) string {
	return cmp.Or(item.Properties.String(field.ClashingID), item.Properties.String(field.PlainID), item.ID)
}

// describe takes the record of the item at name from the item alone.
func describe(item *stac.Item, name string) *ledger.Record {
	p := item.Properties
	r := &ledger.Record{
		Collection: item.Collection,
		Name:       askedID(item),
		Volume:     p.String(field.SourceVolume),
		VolumeID:   p.String(field.VolumeID),
		Path:       p.String(field.SourcePath),
		FromRow:    p.String(field.SourceKind) == "index",
		DataSet:    strings.ToUpper(p.String(field.DataSetID)),
		ProductID:  p.String(field.ProductID),
		Version:    p.String(field.ProductVersionID),
		Release:    p.String(field.ReleaseID),
		Revision:   p.String(field.RevisionID),
		Sources:    p.Strings(field.SourceProductID),
		BBox:       item.BBox,
		StandIn:    field.HasStandInTime(p),
		Facts:      int64(len(p) + len(item.Assets)),
		Terms:      make([]ledger.Term, 0, len(ledger.TermKeys)),
		Measures:   make([]ledger.Measure, 0, len(ledger.MeasureKeys)),
	}
	if p[field.ClashingID] != nil { // That one is added later.
		r.Facts--
	}
	if p[field.PlainID] != nil { // So is that one, with "deprecated".
		r.Facts -= 2
	}
	r.Created, _ = p.Time(field.Created)
	r.Updated, _ = p.Time(field.Updated)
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
			size, _ := asset.Extra.Number(field.FileSize)
			r.Copies = append(r.Copies, ledger.Copy{To: target, Size: int64(size)})
		}
	}
	slices.SortFunc(r.Copies, func(a, b ledger.Copy) int { return strings.Compare(a.To, b.To) })
	return r
}
