package stacout

import (
	"hash/maphash"
	"strings"
	"unique"

	"github.com/pds3stac/pds3stac/internal/catalog/identity"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// An entry is all that stays in memory of a record. An update of a million
// products holds two million, so it is kept small.
type entry struct {
	ref        ledger.Ref
	name       string // the id that it asks for
	collection *collection
	spot       uint64 // a digest of its identity.Spot

	staged     bool // its item was made by this run
	superseded bool
	fromRow    bool
	renamed    bool // the configuration would now give it another id
	moved      bool // this run puts its product in another collection
	inherits   bool // its file is there already
	stale      bool // its file may need writing

	*placement // nil unless the plan publishes it
}

type placement struct {
	place   ledger.Place // as it is to be; Size is set by writing
	product uint64       // a digest of its PRODUCT_ID
	targets unique.Handle[string]
	parent  *node
}

func (e *entry) path() string { return itemPath(e.collection.id, e.place.ID) }

var seed = maphash.MakeSeed()

func digestOf(text string) uint64 { return maphash.String(seed, text) }

func (t *Tree) add(ref ledger.Ref, r *ledger.Record, staged bool) *entry {
	c := t.collections[r.Collection]
	if c == nil {
		c = &collection{id: strings.Clone(r.Collection)}
		t.collections[c.id] = c
	}
	e := t.arena.entries.keep(entry{ref: ref, name: t.arena.clone(r.Name), staged: staged, fromRow: r.FromRow, spot: digestOf(identity.Spot(r)), collection: c})
	if !staged {
		t.sources.add(r, e)
	}
	c.entries = append(c.entries, e)
	return e
}
