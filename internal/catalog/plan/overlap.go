package plan

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/ledger"
)

// An overlap says how many products some deliveries have, alone and in common.
type overlap struct {
	numbers    map[string]int32 // of the deliveries, by stamp
	products   map[int32]int
	shared     map[[2]int32]int // the lower number first
	identified map[int32]bool   // its products state its name as their VOLUME_ID
}

// A holding is one product of one delivery.
type holding struct {
	product    uint64
	delivery   int32 // 0 for one that is in no doubt
	identified bool
}

// productOf tells products apart by what a correction or a new version rarely
// changes: the id that they ask for, and the day of their observation.
func productOf(r *ledger.Record) uint64 {
	if r.StandIn {
		return digestOf(strings.ToLower(r.Name))
	}
	return digestOf(strings.ToLower(r.Name) + " " + r.Start.Format(time.DateOnly))
}

// compareProducts reads every record, which is why it is called only in doubt.
func (s *settler) compareProducts(ctx context.Context, doubts []doubt) (*overlap, error) {
	o := &overlap{
		numbers:    map[string]int32{},
		products:   map[int32]int{},
		shared:     map[[2]int32]int{},
		identified: map[int32]bool{},
	}
	for _, d := range doubts {
		for _, stamp := range []string{d.own, d.other} {
			if o.numbers[stamp] == 0 {
				o.numbers[stamp] = int32(len(o.numbers) + 1)
			}
		}
	}
	var holdings []holding
	err := parallel.Map(ctx, s.options.Workers, s.entries, func(e *Entry) (holding, error) {
		r, err := s.recordOf(e)
		if err != nil {
			return holding{}, err
		}
		return holding{productOf(r), o.numbers[r.Stamp], strings.EqualFold(r.VolumeID, r.Volume)}, nil
	}, func(h holding) error {
		if h.delivery > 0 {
			holdings = append(holdings, h)
		}
		return nil
	})
	o.count(holdings)
	return o, err
}

func (o *overlap) count(holdings []holding) {
	order := func(a, b holding) int {
		return cmp.Or(cmp.Compare(a.product, b.product), cmp.Compare(a.delivery, b.delivery))
	}
	slices.SortFunc(holdings, order)
	holdings = slices.CompactFunc(holdings, func(a, b holding) bool { return order(a, b) == 0 })
	for holders := range runs(holdings, func(a, b holding) bool { return a.product == b.product }) {
		for i, h := range holders {
			o.products[h.delivery]++
			o.identified[h.delivery] = o.identified[h.delivery] || h.identified
			for _, lower := range holders[:i] {
				o.shared[[2]int32{lower.delivery, h.delivery}]++
			}
		}
	}
}

// confirm reports whether two deliveries are of one volume. They are if they share
// at least half of the smaller one's products. A folder counts as renamed only if they share
// half of the larger one's, and it had no name but its folder's.
func (o *overlap) confirm(d doubt) bool {
	own, other := o.numbers[d.own], o.numbers[d.other]
	shared := o.shared[[2]int32{min(own, other), max(own, other)}]
	if d.renamed {
		return !o.identified[other] && 2*shared >= max(o.products[own], o.products[other], 1)
	}
	return shared > 0 && 2*shared >= min(o.products[own], o.products[other])
}
