package plan

import (
	"hash/maphash"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// An offer is an item as a delivery brought it.
type offer struct{ stamp, collection, id, path string }

func offerOf(r *ledger.Record) offer { return offer{r.Stamp, r.Collection, r.Name, r.Path} }

// addOffer lets [Planner.Keep] find a published record, unless another is just like it.
func (p pastEntries) addOffer(r *ledger.Record, e *Entry) {
	digest := maphash.Comparable(seed, offerOf(r))
	if _, isTwin := p.offers[digest]; isTwin || !r.Published() {
		e = nil
	}
	p.offers[digest] = e
}

// Keep hands a published item on to d, as if d had brought it again. earlier is the
// stamp of the volume that did bring it. It reports false unless the item is surely
// as it was then. It is safe for concurrent use.
func (p *Planner) Keep(d *Delivery, earlier, collection, id, path string) (bool, error) {
	p.mu.Lock()
	if d.earlier.given != earlier {
		d.earlier.given, d.earlier.stamp = earlier, p.stampOf(earlier)
	}
	wanted := offer{d.earlier.stamp, collection, id, path}
	digest := maphash.Comparable(seed, wanted)
	e := p.past.offers[digest]
	delete(p.past.offers, digest)
	p.mu.Unlock()
	if e == nil || !p.History.Deliveries[wanted.stamp].Intact {
		return false, nil
	}

	r, err := p.records.Record(e.Ref)
	if err != nil || offerOf(r) != wanted {
		return false, err
	}
	r.Stamp = d.stamp
	ref, err := p.records.Append(r, nil)
	if err != nil {
		return false, err
	}

	p.mu.Lock()
	defer p.mu.Unlock()
	e.Ref, e.kept = ref, true
	d.take(r)
	p.changed = true
	if wanted.stamp != d.stamp {
		p.broken[wanted.stamp] = true
	}
	return true, nil
}
