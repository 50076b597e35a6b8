package plan

import (
	"hash/maphash"
	"strings"
	"unique"

	"github.com/pds3stac/pds3stac/internal/catalog/identity"
	"github.com/pds3stac/pds3stac/internal/catalog/jsondoc"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// An Entry is all that stays in memory of a record. An update of a million
// products holds two million, so it is kept small.
type Entry struct {
	Ref        ledger.Ref
	*Placement // nil unless the plan publishes it

	Staged   bool // its item was made by this run
	Inherits bool // its file is there already
	Stale    bool // its file may need writing
	kept     bool // this run has found that its item would be the same
	fromRow  bool
	renamed  bool // the configuration would now give it another id
	moved    bool // this run puts its product in another collection
	altered  bool // its file is not as the last run left it

	name       string // the id that it asks for
	collection *collection
	location   uint64       // a digest of its identity.Location
	parentHref jsondoc.Span // in the text of a staged item
}

// A Placement is where a plan publishes an item.
type Placement struct {
	Place ledger.Place // as it is to be; whoever writes the file sets Sum

	product uint64                // a digest of its PRODUCT_ID
	targets unique.Handle[string] // one a line
	parent  *Node
}

// Path returns the file of an entry that the plan publishes.
func (e *Entry) Path() string { return layout.ItemPathIn(e.collection.dir, e.Place.ID) }

var seed = maphash.MakeSeed()

func digestOf(text string) uint64 { return maphash.String(seed, text) }

// add makes a record's entry. It clones the texts that it keeps, since each
// would keep the whole record in memory.
func (p *Planner) add(ref ledger.Ref, r *ledger.Record) *Entry {
	p.options.NoteVersions(r.Place.IsEarlier)
	c := p.collections[r.Collection]
	if c == nil {
		c = &collection{id: strings.Clone(r.Collection), dir: layout.CollectionDir(r.Collection)}
		p.collections[c.id] = c
	}
	e := p.arena.entries.keep(Entry{
		Ref:        ref,
		name:       p.arena.clone(r.Name),
		fromRow:    r.FromRow,
		location:   digestOf(identity.Location(r)),
		collection: c,
	})
	c.entries = append(c.entries, e)
	return e
}
