package plan

import (
	"cmp"
	"hash/maphash"
	"maps"
	"slices"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
	"github.com/pds3stac/pds3stac/stac"
)

// A History is what one run leaves to the next, beside the records. Its JSON is
// part of the state's format.
type History struct {
	Deliveries map[string]PastDelivery `json:"deliveries"` // by stamp
	Drafts     []*Draft                `json:"drafts"`
	Catalogs   []string                `json:"catalogs"` // paths, parents first
}

// A PastDelivery is a volume as an earlier run was given it.
type PastDelivery struct {
	Dir        string   `json:"dir"`
	DataSets   []string `json:"data_sets"`
	Whole      bool     `json:"whole"`
	Cumulative bool     `json:"cumulative"` // it had index rows of other volumes
	Intact     bool     `json:"intact"`     // all its records are still there
}

// Distrust notes that a delivery has lost records, so its volume is read again.
func (h History) Distrust(stamp string) {
	if d, ok := h.Deliveries[stamp]; ok {
		d.Intact = false
		h.Deliveries[stamp] = d
	}
}

// AddPast takes a record of an earlier run. All come before the first delivery.
func (p *Planner) AddPast(ref ledger.Ref, r *ledger.Record) { p.past.add(r, p.add(ref, r)) }

// Refs returns where all the records given so far are, by collection.
func (p *Planner) Refs() (refs []ledger.Ref) {
	for _, id := range slices.Sorted(maps.Keys(p.collections)) {
		for _, e := range p.collections[id].entries {
			refs = append(refs, e.Ref)
		}
	}
	return refs
}

// RecoverDraft takes a published collection for the draft of the volume that it
// names, unless the history has that draft.
func (p *Planner) RecoverDraft(c *stac.Collection) {
	d := &Draft{Volume: c.Extra.String(field.SourceVolume), Collection: c}
	if !slices.ContainsFunc(p.History.Drafts, d.sameOrigin) {
		undoSummary(c, p.options.Layout)
		p.History.Drafts = append(p.History.Drafts, d)
	}
}

// RecoverRecord returns the record of the item in the file at name, or nil if
// that is not one of our items in its place.
func RecoverRecord(item *stac.Item, name string, size int) *ledger.Record {
	if item.Properties[field.SourceVolume] == nil || name != layout.ItemPath(item.Collection, item.ID) {
		return nil
	}
	r := describe(item, name)
	links := slices.DeleteFunc(item.Links, func(l stac.Link) bool { return !isStructural(l, name) })
	r.Place = ledger.Place{ID: item.ID, Created: r.Created, Links: digestLinks(links), Size: int64(size)}
	return r
}

// pastEntries finds what earlier runs made of a product, under whatever id and
// in whatever collection their configuration gave it.
type pastEntries struct {
	last   map[uint64]*Entry // by a digest of the origin
	before map[*Entry]*Entry // a killed run may leave a product in two collections
}

func (p pastEntries) add(r *ledger.Record, e *Entry) {
	digest := maphash.Comparable(seed, r.Origin())
	if other := p.last[digest]; other != nil {
		p.before[e] = other
	}
	p.last[digest] = e
}

// find returns a product's entry in the collection that r asks for, or nil, and
// its entries in any other.
func (p pastEntries) find(r *ledger.Record) (here *Entry, elsewhere []*Entry) {
	origin := r.Origin()
	e := p.last[maphash.Comparable(seed, origin)]
	if e == nil { // The product may have been given its data set since.
		origin.DataSet = ""
		e = p.last[maphash.Comparable(seed, origin)]
	}
	for ; e != nil; e = p.before[e] {
		if e.collection.id == r.Collection {
			here = cmp.Or(here, e)
		} else {
			elsewhere = append(elsewhere, e)
		}
	}
	return here, elsewhere
}
