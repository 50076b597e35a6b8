package plan

import (
	"cmp"
	"hash/maphash"
	"maps"
	"slices"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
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
	Name       string   `json:"name"`
	Dir        string   `json:"dir"`              // "" if unknown
	Home       string   `json:"home,omitempty"`   // of one that was recovered from its items; see [homeOf]
	Series     string   `json:"series,omitempty"` // the stamp of some delivery of the same volume; "" for its own
	DataSets   []string `json:"data_sets"`
	Whole      bool     `json:"whole"`
	Cumulative bool     `json:"cumulative"` // it had index rows of other volumes
	Intact     bool     `json:"intact"`     // it was read without a failure, and all its records are still there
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

// AddAltered is [Planner.AddPast] for an item that somebody else has changed.
func (p *Planner) AddAltered(ref ledger.Ref, r *ledger.Record) {
	e := p.add(ref, r)
	e.altered = true
	p.past.add(r, e)
}

// Refs returns where all the records given so far are, by collection.
func (p *Planner) Refs() (refs []ledger.Ref) {
	for e := range p.entries {
		refs = append(refs, e.Ref)
	}
	return refs
}

func (p *Planner) entries(yield func(*Entry) bool) {
	for _, id := range slices.Sorted(maps.Keys(p.collections)) {
		for _, e := range p.collections[id].entries {
			if !yield(e) {
				return
			}
		}
	}
}

// pastEntries finds what earlier runs made of a product, under whatever id and
// in whatever collection their configuration gave it.
type pastEntries struct {
	last   map[uint64]*Entry  // by a digest of the origin
	before map[*Entry]*Entry  // a killed run may leave a product in two collections
	offers map[uint64]offered // by a digest of the offer
}

func (p pastEntries) add(r *ledger.Record, e *Entry) {
	digest := maphash.Comparable(seed, r.Origin())
	if other := p.last[digest]; other != nil {
		p.before[e] = other
	}
	p.last[digest] = e
	p.addOffer(r, e)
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
