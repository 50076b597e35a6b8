package stacout

import (
	"cmp"
	"hash/maphash"

	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// sources finds what earlier runs made of a product, under whatever id and in
// whatever collection their configuration gave it.
type sources struct {
	last   map[uint64]*entry // by sourceDigest
	before map[*entry]*entry // a killed run may leave a product in two collections
}

func newSources() sources { return sources{map[uint64]*entry{}, map[*entry]*entry{}} }

func sourceDigest(r *ledger.Record, dataSet string) uint64 {
	return maphash.Comparable(seed, [...]string{r.Volume, r.Path, dataSet, r.ProductID, r.Version, r.Release, r.Revision})
}

func (s sources) add(r *ledger.Record, e *entry) {
	digest := sourceDigest(r, r.DataSet)
	if other := s.last[digest]; other != nil {
		s.before[e] = other
	}
	s.last[digest] = e
}

// find returns a product's entry in the collection that r asks for, or nil, and
// its entries in any other.
func (s sources) find(r *ledger.Record) (here *entry, elsewhere []*entry) {
	for e := cmp.Or(s.last[sourceDigest(r, r.DataSet)], s.last[sourceDigest(r, "")]); e != nil; e = s.before[e] {
		if e.collection.id == r.Collection {
			here = cmp.Or(here, e)
		} else {
			elsewhere = append(elsewhere, e)
		}
	}
	return here, elsewhere
}
