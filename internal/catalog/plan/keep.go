package plan

import (
	"hash/maphash"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// An offer is an item as a delivery brought it.
type offer struct{ stamp, collection, id, path string }

// An offered entry may be kept. The zero value may not.
type offered struct {
	*Entry
	isForeignRow bool
}

// addOffer lets [Planner.Keep] find a published record, unless another is just like it.
func (p pastEntries) addOffer(r *ledger.Record, e *Entry) {
	digest := maphash.Comparable(seed, offer{r.Stamp, r.Collection, r.Name, r.Path})
	if _, isTwin := p.offers[digest]; isTwin || !r.Published() {
		e = nil
	}
	p.offers[digest] = offered{e, isForeignRow(r)}
}

// Keep hands a published item on to d, as if d had brought it again. earlier is the
// stamp of the volume that did bring it. It reports false unless the item is surely
// as it was then. It is safe for concurrent use.
func (p *Planner) Keep(d *Delivery, earlier, collection, id, path string) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if d.earlier.given != earlier {
		d.earlier.given, d.earlier.stamp = earlier, p.stampOf(earlier)
	}
	stamp := d.earlier.stamp
	e := p.past.offers[maphash.Comparable(seed, offer{stamp, collection, id, path})]
	heir, hasHeir := p.heirs[stamp]
	if e.Entry == nil || e.kept || !p.History.Deliveries[stamp].Intact || hasHeir && heir != d.stamp {
		return false
	}
	e.kept, p.changed, p.heirs[stamp] = true, true, d.stamp
	d.take(e.isForeignRow)
	return true
}

// Restamp makes the record of an entry that was kept one of the delivery that kept it.
func (p *Planner) Restamp(e *Entry, r *ledger.Record) {
	if e.kept {
		r.Stamp = p.heirs[r.Stamp]
	}
}

// recordOf is called once all deliveries have ended.
func (p *Planner) recordOf(e *Entry) (*ledger.Record, error) {
	r, err := p.records.Record(e.Ref)
	if err == nil {
		p.Restamp(e, r)
	}
	return r, err
}
