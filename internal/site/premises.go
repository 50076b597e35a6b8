package site

import (
	"slices"
	"time"

	"github.com/pds3stac/pds3stac/internal/catalog/published"
)

// premises are what the pages of some products depend on that can change while their items do not.
type premises struct {
	Openings []time.Time // the ends of their proprietary periods
	Linked   []string    // the items that they link to
}

func premisesOf(item *published.Item) premises {
	p := premises{Openings: periodEnds(item)}
	for _, each := range item.Links {
		if name := linkedItem(item.Path, each); name != "" {
			p.Linked = append(p.Linked, name)
		}
	}
	return p
}

func (p *premises) add(other premises) {
	p.Openings = append(p.Openings, other.Openings...)
	p.Linked = append(p.Linked, other.Linked...)
}

// judge says, for each premise, whether that period has ended or that item is there.
func (b *builder) judge(p premises) (verdicts []bool) {
	for _, opens := range p.Openings {
		verdicts = append(verdicts, !b.asOf.Before(opens))
	}
	for _, name := range p.Linked {
		verdicts = append(verdicts, b.exists(name))
	}
	return verdicts
}

// stillHolds reports whether a sheet's premises are as they were when it was written.
func (b *builder) stillHolds(m *memo) bool { return slices.Equal(m.Verdicts, b.judge(m.Premises)) }
