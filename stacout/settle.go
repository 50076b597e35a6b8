package stacout

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/catalog/identity"
	"github.com/pds3stac/pds3stac/internal/catalog/layout"
)

// A plan is the tree as it is to be.
type plan struct {
	root        *node
	collections []*collection // by id
	deliveries  map[string]pastDelivery
	sources     map[*entry][]string // product ids, and then the paths of their items
	result      Result
	undelivered bool // some items are not from this run

	retired      []*entry // published until now, and superseded
	doomedItems  []string
	doomedCopies map[string]bool
	keptCopies   map[uint64]bool
}

// entries yields the published and the superseded.
func (p *plan) entries() iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		for _, c := range p.collections {
			for _, e := range c.entries {
				if !yield(e) {
					return
				}
			}
		}
	}
}

func (p *plan) published() iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		for e := range p.entries() {
			if !e.superseded && !yield(e) {
				return
			}
		}
	}
}

// settle decides what becomes of every record.
func (t *Tree) settle(ctx context.Context) (*plan, error) {
	if err := t.spool.Flush(); err != nil {
		return nil, err
	}
	t.sources = sources{}
	p := &plan{
		deliveries:   map[string]pastDelivery{},
		sources:      map[*entry][]string{},
		doomedCopies: map[string]bool{},
		keptCopies:   map[uint64]bool{},
	}
	s := settler{Tree: t, plan: p, wholeVolumes: map[string][]*delivery{}, broken: map[string]bool{}}
	for stamp, d := range t.deliveries {
		p.deliveries[stamp] = pastDelivery{Dir: d.volume.Dir, DataSets: d.volume.DataSets, Whole: d.volume.Whole, Cumulative: d.cumulative, Intact: true}
		t.outdated = t.outdated || !t.state.Deliveries[stamp].Intact
		if d.volume.Whole {
			s.wholeVolumes[d.volume.Name] = append(s.wholeVolumes[d.volume.Name], d)
		}
	}
	for _, d := range t.state.Drafts {
		if c := t.collections[d.Collection.ID]; c != nil {
			c.drafts = append(c.drafts, d)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(t.collections)) {
		c := t.collections[id]
		if err := s.collection(ctx, c); err != nil {
			return nil, err
		}
		if c.tally.items > 0 {
			p.collections = append(p.collections, c)
		}
	}
	for stamp := range s.broken {
		if d, ok := p.deliveries[stamp]; ok {
			p.deliveries[stamp] = d.broken()
		}
	}
	return p, t.spool.Flush()
}

type settler struct {
	*Tree
	plan         *plan
	wholeVolumes map[string][]*delivery // by name
	broken       map[string]bool        // the stamps of earlier deliveries that lose a record
}

// A contest is the entries that ask for one id, and their records.
type contest struct {
	entries    []*entry
	candidates []*identity.Candidate
}

func (s *settler) collection(ctx context.Context, c *collection) error {
	all := c.entries
	joinRowsToLabels(all)
	slices.SortFunc(all, func(a, b *entry) int { return filename.CompareLower(a.name, b.name) })
	contests := func(yield func([]*entry) bool) {
		for start, end := 0, 0; start < len(all); start = end {
			for end < len(all) && filename.CompareLower(all[start].name, all[end].name) == 0 {
				end++
			}
			if !yield(all[start:end]) {
				return
			}
		}
	}
	var names []string
	for entries := range contests {
		names = append(names, entries[0].name)
	}
	taken := func(id string) bool {
		_, found := slices.BinarySearchFunc(names, id, filename.CompareLower)
		return found
	}

	c.entries, c.node = make([]*entry, 0, len(names)), &node{path: collectionPath(c.id), collection: c}
	grouping := cmp.Or(layout.Grouping(c.bestDraft().Collection.Extra.String("pds3:group_by")), s.layout.Group)
	volumes, vacated := map[string]bool{}, map[string]bool{}
	err := parallel.Map(ctx, s.options.Workers, contests, func(entries []*entry) (contest, error) {
		candidates := make([]*identity.Candidate, len(entries))
		for i, e := range entries {
			r, err := e.ref.Record()
			if err != nil {
				return contest{}, err
			}
			candidates[i] = s.candidate(e, r)
		}
		identity.Settle(candidates, s.options.Prune, taken)
		return contest{entries, candidates}, nil
	}, func(settled contest) error {
		for _, i := range settled.inSourceOrder() {
			e, candidate := settled.entries[i], settled.candidates[i]
			s.account(e, candidate)
			if winner := cmp.Or(candidate.Heir, candidate); candidate.Published() && (winner.Fate != identity.Published || winner.ID != candidate.Place.ID) {
				vacated[candidate.Place.ID] = true
			}
			if err := s.apply(e, candidate); err != nil {
				return err
			}
			if candidate.Fate == identity.Published {
				c.add(e, candidate.Record, grouping)
			}
			if candidate.Fate != identity.Dropped {
				c.entries = append(c.entries, e)
				volumes[candidate.Volume] = true
			}
		}
		clear(settled.entries) // so that those replaced make room for the placements
		return nil
	})
	for _, e := range c.entries {
		if !e.superseded {
			delete(vacated, e.place.ID)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(vacated)) {
		s.plan.doomedItems = append(s.plan.doomedItems, itemPath(c.id, id))
	}
	if kept := slices.DeleteFunc(slices.Clone(c.drafts), func(d *draft) bool { return !volumes[d.Volume] }); len(kept) > 0 {
		c.drafts = kept
	}
	return err
}

// joinRowsToLabels sends a row to the contest of the label at its spot, which
// may ask for another id than the row alone would.
func joinRowsToLabels(entries []*entry) {
	if !slices.ContainsFunc(entries, func(e *entry) bool { return e.fromRow }) {
		return
	}
	names := map[uint64]string{}
	for _, e := range entries {
		if name, ok := names[e.spot]; !e.fromRow && (!ok || e.name < name) {
			names[e.spot] = e.name
		}
	}
	for _, e := range entries {
		if name, ok := names[e.spot]; e.fromRow && ok {
			e.name = name
		}
	}
}

// inSourceOrder undoes the order in which the workers happened to finish.
func (c contest) inSourceOrder() []int {
	order := make([]int, len(c.candidates))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return identity.CompareSources(c.candidates[i], c.candidates[j]) })
	return order
}
