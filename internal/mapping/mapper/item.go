package mapper

import (
	"slices"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/stac"
)

func (r *reading) item() (*stac.Item, Status) {
	periods := r.choosePeriods()
	images := r.browseImages() // early, so that those of a rejected product are not reported as orphans too
	r.trace.Closure = doubtfulClosure(r.product, images, periods)
	r.identify()
	r.findTargets()
	r.lookAtTarget()
	if !r.inVocabulary(field.Targets) || !r.findTime() {
		return nil, Rejected
	}
	r.findRest()
	r.findPeriod(periods, images)
	if !r.meetsProfile() {
		return nil, Rejected
	}
	item := &stac.Item{
		Extensions: slices.Clone(r.set.extensions),
		ID:         r.id,
		Collection: r.set.collection,
		Geometry:   r.place.Geometry,
		BBox:       r.place.BBox,
		Properties: r.properties,
		Assets:     r.assets(images),
		Links:      config.AppendLinks(r.credit(), r.set.ItemLinks, r),
	}
	r.traceTraits(item)
	r.trace.surroundings = r.surroundingsOf(r.product, r.trace.readsRelease)
	r.set.noteTraits(&r.trace)
	if r.origins != nil {
		r.explain(item)
	}
	return item, Mapped
}

func (r *reading) identify() {
	if !r.set.named {
		r.Report(diag.Warnf("data-set-missing", r.product.Path, 0,
			"no DATA_SET_ID is given, so the collection is named after the folder: %s", r.set.collection).
			WithHint("give --default DATA_SET_ID=ID"))
	}
	if template := r.set.ItemID; template != nil {
		if id, ok := template.Text(r); ok {
			r.id = config.SafeID(id)
			r.origins.note("id", "item_id of the configuration")
			return
		}
		r.Report(diag.Warnf("id-fallback", r.product.Path, 0,
			"item_id %q lacks a value, so the id is the usual one", template).
			WithHint("give the keyword a default, or use ?? in the template"))
	}
	r.id = r.naturalID()
}

// findRest follows the targets and the time, which it builds on.
func (r *reading) findRest() {
	r.findCreation()
	r.findPlace()
	r.findExposure()
	r.findSeason()
	for position := range r.set.Properties {
		r.apply(position)
	}
	r.keepKeywords()
	r.noteRulesInUse()
	r.doubtLevel()
	r.doubtTarget()
}

func (r *reading) findPlace() {
	r.place = r.options.Footprints.Find(r.product, r.set.statedID(), r.body, r.set.Footprint)
	if r.place.Geometry != nil {
		r.properties[field.FootprintSource] = r.place.Source
	}
	if wkt2, code := r.body.CRS(); wkt2 != "" {
		r.properties[field.ProjWKT2], r.properties[field.ProjCode] = wkt2, orNull(code)
	}
}

func orNull(text string) any {
	if text == "" {
		return nil
	}
	return text
}
